import { expect, it } from 'vitest';
import { inferTraits } from '../../src/low/passes/traits.ts';
import { optimize, prepare } from '../../src/low/pipeline.ts';
import { libraryOf, parse } from '../low/oracle.ts';

const SOURCE = `
import foreign "C" c.puts(bits64), thaw.escape() noReturn;
section "mutable" { cell: bits64; }
heap.collectYoung() { }
pure(bits64 n) -> bits64 { return (n + bits64[cell]); }
loops(bits64 n) { again: n = n - 1; if n { goto again; } }
writes() { bits64[cell] = 1; }
prints() { c.puts(cell); }
allocates(bits64 n) { if n { heap.collectYoung(); } }
fails() { heap.collectYoung(); thaw.escape(); }
checks(bits64 n) { if n { writes(); fails(); } }
traps() { checks(1) catches; }
indirect(bits64 code) { code(); }
even(bits64 n) { if n { odd(n - 1); } }
odd(bits64 n) { if n { even(n - 1); } }
ping(bits64 n) { if n { pong(n - 1); } }
pong(bits64 n) { ping(n); allocates(n); }
generator counts() -> pair { yield %pair(-3, 1); return; }
`;

it('infers traits from the paths that return', () => {
  const module = parse(SOURCE);
  inferTraits(module.functions, libraryOf(module));
  const found = module.functions.map(({ name, traits }) =>
    [name, Object.entries(traits).flatMap(([trait, holds]) => (holds ? [trait] : [])).sort().join(' ')]);
  expect(Object.fromEntries(found)).toEqual({
    'heap.collectYoung': '',
    pure: 'noCollect noWrite removable',
    loops: 'noCollect noWrite',
    writes: 'noCollect',
    prints: 'noCollect',
    allocates: '',
    fails: 'noReturn',
    checks: 'noCollect noWrite',
    traps: '',
    indirect: '',
    even: 'noCollect noWrite',
    odd: 'noCollect noWrite',
    ping: '',
    pong: '',
    counts: '',
  });
});

it('names the function in which a derived address crosses a safepoint', () => {
  const module = parse('import g(); f(ref r) -> bits64 { derived at; at = r + 8; g(); return (bits64[at]); }');
  optimize(module, libraryOf(module), { level: 0 });
  expect(() => prepare(module.functions[0], libraryOf(module), { level: 0 })).toThrow(/^f: a derived .* call of g/);
});

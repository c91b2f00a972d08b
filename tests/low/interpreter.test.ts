import { describe, expect, it } from 'vitest';
import { interpret, type InterpreterOptions } from '../../src/low/interpreter/interpret.ts';
import { parseModule } from '../../src/low/text/parse.ts';

function run(text: string, options?: InterpreterOptions) {
  return interpret(parseModule({ path: 'test.cmm', text }), 'main', [], options);
}

describe('the interpreter', () => {
  it('assigns in parallel, and loops', () => {
    expect(run(`main() {
      bits64 a, b, n; a, b, n = 0, 1, 90;
      again: if n > 0 { a, b, n = b, a + b, n - 1; goto again; }
      return (a);
    }`)).toEqual([2880067194370816120n]);
  });

  it('takes the arms of a switch, and short circuits', () => {
    expect(run(`
      kind(bits64 c) {
        switch c { case 'a'..'z', '_': { return (1); } case '0': { } default: { return (2); } }
        return (3);
      }
      main() {
        bits64 a, b, c; a = kind('q'); b = kind('?'); c = kind('0');
        return (a, b, c, 0 && 1 / 0, 5 || 1 / 0, !7);
      }`)).toEqual([1n, 2n, 3n, 0n, 1n, 0n]);
  });

  it('makes deep calls and tail calls', () => {
    expect(run(`
      depth(bits64 n) { if n == 0 { return (0); } n = depth(n - 1); return (n + 1); }
      main() -> bits64 { jump depth(30000); }`)).toEqual([30000n]);
  });

  it('reads and writes memory of each width', () => {
    expect(run(`section "constant" { table: bits64{cell + 1}; } section "mutable" { cell: bits64{-1}; }
      main() {
        bits16[bits64[table]] = 0x18001;
        return (bits8[cell], bits16[cell + 1 signed], bits32[cell], bits32[cell signed], bits64[cell]);
      }`)).toEqual([255n, -32767n, 0xff8001ffn, -0x7ffe01n, -0x7ffe01n]);
  });

  it('keeps the bits of a payload', () => {
    expect(run(`main() -> (pair, float64) {
      stackdata { cell: pair; }
      pair[cell] = %pair(-4, 1.5);
      return (pair[cell], %payload(float64, pair[cell]) * 2.0);
    }`)).toEqual([{ tag: -4n, payload: 0x3ff8000000000000n }, 3]);
  });

  it('resumes a generator through its suspension', () => {
    const seen: unknown[] = [];
    run(`import show;
      generator upto(bits64 n) { yield %pair(-3, 1); yield %pair(-3, 2); return (%pair(-3, n)); }
      main() {
        pair p; ref s;
        p, s = upto(%null(), 7);
      again:
        show(%payload(bits64, p));
        if s != %null() { p, s = (bits64[s + 8])(s); goto again; }
      }`, { host: { show: ([value]) => (seen.push(value), []) } });
    expect(seen).toEqual([1n, 2n, 7n]);
  });

  it('escapes to the innermost call that catches', () => {
    expect(run(`import thaw.escape() noReturn;
      leave() -> bits64 { thaw.escape(); }
      pass() { bits64 x; x = leave(); return (x + 1); }
      guard() { bits64 x; x = 5; x = pass() catches; return (x + 10); }
      main() { bits64 x; x = guard() catches; return (x); }`)).toEqual([10n]);
  });

  it.each([
    ['main() { return (1 / 0); }', 'main, L0: div is undefined for 1 and 0'],
    ['main() { again: goto again; }', 'the limit of steps'],
    ['main() { unreachable; }', 'control reached'],
    ['import f; main() { f(); }', 'f is not a function'],
    ['main() { return (bits8[0]); }', 'there is no memory at 0x0'],
    ['section "mutable" { d: bits32; } main() { return (bits64[d]); }', 'overrun d'],
    ['section "constant" { d: bits64; } main() { bits64[d] = 1; }', 'd is constant'],
    ['f() { return (%stackData(8)); } main() { bits64 p; p = f(); bits8[p] = 1; }', 'there is no memory'],
    ['f(float64 x) { } main() { bits64 p; p = f; p(1); }', 'the call does not suit f'],
    ['import thaw.escape; main() { thaw.escape(); }', 'no call catches'],
  ])('traps in %s', (text, message) => {
    expect(() => run(text, { stepLimit: 1000 })).toThrow(message);
  });
});

import { describe, expect, it } from 'vitest';
import { Builder, newFunction } from '../../src/low/builder.ts';
import { callGenerator, type GeneratorCall } from '../../src/low/generators.ts';
import { interpret } from '../../src/low/interpreter/interpret.ts';
import type { LowFunction } from '../../src/low/ir.ts';
import { optimize, prepare } from '../../src/low/pipeline.ts';
import { verify } from '../../src/low/verify.ts';
import { libraryOf, parse } from '../low/oracle.ts';

/** `digits(n)` gives 9, then 1 to n, then 7 as a last result if n is odd. */
const SOURCE = `
section "mutable" { arena: bits8[10000]; used: bits64; }
heap.allocate(bits64 size, bits64 header) -> ref {
  bits64 at;
  at, bits64[used] = arena + bits64[used], bits64[used] + size;
  bits64[at] = header;
  return (%cast(ref, at));
}
generator digits(bits64 n) -> pair {
  bits64 i;
  pair last;
  last, i = %pair(%select(n & 1, -3, -1), (n & 1) * 7), 1;
  yield %pair(-3, 9);
again:
  if i > n { return (last); }
  yield %pair(-3, i);
  i = i + 1;
  goto again;
}`;

/** Reads the generator's results as the digits of a number. */
function newReader(calleeIn: (builder: Builder) => GeneratorCall['callee'], wantsAll: boolean): LowFunction {
  const signature = { parameters: ['word'], results: ['word'], convention: 'thaw' } as const;
  const builder = new Builder(newFunction({ name: 'read', signature, traits: {}, generator: false, inline: false }));
  const [total, result] = [builder.variable('total', 'word'), builder.variable('result', 'pair')];
  const [succeed, fail, resume] = [builder.block(), builder.block(), wantsAll ? builder.block() : null];
  builder.set(total, builder.word(0));
  const callee = calleeIn(builder);
  callGenerator(builder, { callee, args: builder.parameters, site: 0, catches: false, result, succeed, fail, resume });
  builder.enter(succeed);
  const shifted = builder.binary('mul', builder.get(total), builder.word(10));
  builder.set(total, builder.binary('add', shifted, builder.payload(builder.get(result), 'word')));
  builder.goto(resume ?? fail);
  builder.enter(fail);
  builder.return(builder.get(total));
  return builder.target;
}

describe.each([0, 2] as const)('at level %i, a generator', (level) => {
  const ways = ['copied in variable form', 'copied in SSA form', 'called by name', 'called by address'];
  it.each(ways.flatMap((way) => [[way, true], [way, false]] as const))('is %s (resumed: %s)', (way, wantsAll) => {
    const module = parse(SOURCE);
    const options = { level, verify: true };
    if (way === 'copied in SSA form') optimize(module, libraryOf(module), { level: 2 });
    const digits = module.functions[1];
    const reader = newReader((builder) => {
      if (way === 'called by address') return builder.symbol(digits.name);
      return way === 'called by name' ? { ...digits, blocks: [] } : digits;
    }, wantsAll);
    verify(reader);
    expect(reader.blocks.some(({ body }) => body.some(({ op }) => op === 'call'))).toBe(way.startsWith('called'));

    module.functions.push(reader);
    const expectResults = (functions: LowFunction[]): void => {
      const results = [0n, 2n, 3n].map((limit) => interpret({ ...module, functions }, 'read', [limit])[0]);
      expect(results).toEqual(wantsAll ? [9n, 912n, 91237n] : [9n, 9n, 9n]);
    };
    expectResults(module.functions);
    optimize(module, libraryOf(module), options);
    expectResults(module.functions);
    expectResults(module.functions.flatMap((each) => prepare(each, libraryOf(module), options)));
  });
});

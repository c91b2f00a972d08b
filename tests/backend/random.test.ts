import { expect, it } from 'vitest';
import { checksumOf, parse, seeds } from '../low/oracle.ts';
import { randomProgram } from '../low/random-program.ts';
import { withMovingHeap } from './moving-heap.ts';
import { describeNative, prepareText } from './native.ts';

describeNative('random programs as native code', (execute) => {
  it.each(seeds(16))('give what the interpreter gives: seed %i', async (seed) => {
    const text = randomProgram(seed);
    const expected = [checksumOf(parse(text))];
    for (const level of [0, 2] as const) {
      const moves = (level === 0) === (seed % 2 === 0);
      const prepared = prepareText(moves ? withMovingHeap(text) : text, level);
      for (const registers of [undefined, 4 + (seed % 7)]) {
        const results = await execute(prepared, { registers });
        expect(results, `level ${level}, ${registers ?? 'all'} registers`).toEqual(expected);
      }
    }
  });
});

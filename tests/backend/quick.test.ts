import { describe, expect, it } from 'vitest';
import { FEWEST_REGISTERS } from '../../src/backend/allocate/registers.ts';
import { checksumOf, parse, seeds } from '../low/oracle.ts';
import { randomProgram } from '../low/random-program.ts';
import { withMovingHeap } from './moving-heap.ts';
import { isNative, linkProgram, prepareText, run } from './native.ts';

describe.skipIf(!isNative)('the quick tier (needs Linux on x86-64)', () => {
  it.each(seeds(8))('gives what the interpreter gives, on a moving heap: seed %i', async (seed) => {
    const text = randomProgram(1000 + seed);
    const prepared = prepareText(withMovingHeap(text), 0);
    const expected = [checksumOf(parse(text))];
    for (const registers of [undefined, FEWEST_REGISTERS]) {
      expect(await run(linkProgram(prepared, { registers })), `${registers ?? 'all'} registers`).toEqual(expected);
    }
  });
});

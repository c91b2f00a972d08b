import { spawnSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import { printAsWasm } from '../../src/targets/wasm/compile.ts';
import { withMovingHeap } from '../backend/moving-heap.ts';
import { checksumOf, parse, seeds } from '../low/oracle.ts';
import { randomProgram } from '../low/random-program.ts';
import { linkText, prepareText, runOnWasm } from './modules.ts';

const lacksWabt = spawnSync('wasm-validate', ['--version']).error !== undefined && process.env.CI !== 'true';

/** What a tool of wabt complains of. */
function complaintsOf(tool: string, input: string | Uint8Array, ...words: string[]): string {
  const { error, stderr } = spawnSync(tool, ['--enable-tail-call', '--enable-exceptions', ...words, '-'], { input });
  return String(error ?? stderr);
}

describe('random programs as WebAssembly', () => {
  it.each(seeds(16))('give what the interpreter gives: seed %i', (seed) => {
    const text = randomProgram(seed);
    const expected = [checksumOf(parse(text))];
    for (const level of [0, 2] as const) {
      const moves = (level === 0) === (seed % 2 === 0);
      expect(runOnWasm(moves ? withMovingHeap(text) : text, level), `level ${level}`).toEqual(expected);
    }
  });

  it.skipIf(lacksWabt).each([0, 1, 2])('are valid as bytes and as text (needs wabt): seed %i', (seed) => {
    const text = randomProgram(seed);
    expect(complaintsOf('wasm-validate', linkText(text, 2))).toBe('');
    expect(complaintsOf('wat2wasm', printAsWasm(prepareText(text, 2).functions), '--output=/dev/null')).toBe('');
  });
});

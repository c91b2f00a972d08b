/** Compiled patterns must do exactly what the matcher does, and neither may be stopped by depth. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { type Outcome, runLimited } from '../../scripts/harness/process.ts';
import { inScratch } from '../../scripts/harness/scratch.ts';
import { DEFAULT_OPTIONS } from '../../src/driver/options.ts';
import { compileProgram } from './harness.ts';
import { type Form, type Mode, randomPatternProgram } from './random-patterns.ts';

const PATTERNS = 30;

function run(file: string, text: string, level: 0 | 2, environment: NodeJS.ProcessEnv = {}): Promise<Outcome> {
  return inScratch(async (folder) => {
    writeFileSync(join(folder, file), text);
    const executable = await compileProgram(join(folder, file), { ...DEFAULT_OPTIONS, level, verify: true });
    writeFileSync(join(folder, 'program'), executable, { mode: 0o700 });
    return runLimited(['./program'], { folder, environment });
  });
}

const SEEDS: [Mode, number][] = [['quickscan', 1], ['fullscan', 2], ['spitbol', 3]];

it.each(SEEDS)('random patterns: %s', async (mode, seed) => {
  const file = mode === 'spitbol' ? 'random.sbl' : 'random.sno';
  const inForm = (form: Form, level: 0 | 2) => {
    return run(file, randomPatternProgram(seed, PATTERNS, mode, form), level, { THAW_GC_STRESS: '7' });
  };
  const expected = await inForm('hidden', 0);
  expect(expected).toMatchObject({ errors: '', status: 0 });
  expect(expected.output.split('\n').length).toBeGreaterThan(PATTERNS);
  expect(await inForm('written', 2)).toEqual(expected);
  expect(await inForm('assigned', 0)).toEqual(expected);
});

describe.each([['compiled', ''], ['left to the matcher', 'SAME']])('a pattern that is %s', (_, wrapper) => {
  const program = (pattern: string, match: string) =>
    ` &FULLSCAN = 1; DEFINE('SAME(SAME)', 'RETURN')\n P = ${wrapper}(${pattern})\n ${match}\nEND\n`;

  it('nests a million deep', async () => {
    const match = "OUTPUT = SIZE(DUPL('(', 1000000) DUPL(')', 1000000) ? POS(0) P RPOS(0))";
    const outcome = await run('deep.sno', program("ARBNO('(' *P ')')", match), 0);
    expect(outcome).toEqual({ output: '2000000\n', errors: '', status: 0 });
  });

  it.each(["*P 'a' | 'b'", "*P 'a'", '*P'])('ends %s with an error', async (pattern) => {
    const { errors, status } = await run('endless.sno', program(pattern, "'ba' P"), 0);
    expect(errors).toContain('Overflow during pattern matching');
    expect(status).toBe(1);
  });
});

it('matches a pattern that sharing makes larger than memory', async () => {
  const text = "  P = 'a' | 'b'\nL P = P | 'c' P\n N = LT(N, 60) N + 1 :S(L)\n OUTPUT = 'xb' ? P\nEND\n";
  expect(await run('vast.sno', text, 0)).toEqual({ output: 'b\n', errors: '', status: 0 });
});

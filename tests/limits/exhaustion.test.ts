/** Running out of stack or of memory: in each language and on each target, the output, then a message with a line. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { BUILT_TARGETS } from '../../generators/omitted.ts';
import { BUILD_FOLDER } from '../../scripts/folders.ts';
import { type Outcome, runLimited } from '../../scripts/harness/process.ts';
import { inScratch } from '../../scripts/harness/scratch.ts';
import { obstacleTo, starter } from '../../scripts/harness/targets.ts';
import { DEFAULT_OPTIONS, type TargetName } from '../../src/driver/options.ts';
import { runModule } from '../../src/host/node/run.ts';
import { compileProgram } from '../languages/harness.ts';

const MEGABYTE = 2 ** 20;

const CASES: readonly (readonly [string, RegExp])[] = [
  ['recursion.icn', /error 301\nFile recursion.icn; Line 6\n/],
  ['coexpressions.icn', /error 301\nFile coexpressions.icn; Line 6\n/],
  ['lists.icn', /error 307\nFile lists.icn; Line 4\n.*\nTraceback:\nmain\(\)\n$/],
  ['records.icn', /error 307\nFile records.icn; Line 9\n.*\nTraceback:\nmain\(\)\ngrow\(\) from line 5/],
  ['strings.icn', /error 306\nFile strings.icn; Line 4\n/],
  ['recursion.sno', /^recursion.sno:3: Error 21 /],
  ['eval.sno', /^eval.sno:3: Error 21 /],
  ['records.sno', /^records.sno:3: Error 20 /],
  ['left.sbl', /^left.sbl\(3\) : error 246 /],
  ['recursion.sc', /^recursion.sc.2\b/],
  ['recursion.sno3', /^recursion.sno3:2: error: function calls are nested too deeply\n$/],
  ['strings.sno3', /^strings.sno3:3: error: out of memory\n$/],
  ['recursion.sm', /^recursion.sm:2: error: stack overflow/],
  ['arrays.sm', /^arrays.sm:4: error: out of memory\n/],
  ['recursion.y', /^recursion.y:5: error: stack overflow\n$/],
  ['frame.y', /^frame.y:10: error: stack overflow\n$/],
  ['recursion.cmm', /^recursion.cmm:4: error: stack overflow\n$/],
  ['foreign.cmm', /^foreign.cmm:4: error: stack overflow\n$/],
  ['foreign-computed.cmm', /^foreign-computed.cmm:6: error: stack overflow\n$/],
  ['foreign-walked.cmm', /^foreign-walked.cmm:7: error: stack overflow\n$/],
];

async function runCapped(executable: Uint8Array, target: TargetName, input?: string): Promise<Outcome> {
  if (target === 'wasm') {
    const ran = await runModule(executable, { limits: { memoryBytes: 64 * MEGABYTE } }, BUILD_FOLDER);
    const [output, errors] = [ran.output, ran.errors].map((bytes) => Buffer.from(bytes).toString('latin1'));
    return { output, errors, status: ran.status ?? ran.ending };
  }
  const emulator = starter(target).filter((word) => !/^prlimit|^--data/.test(word));
  // An emulator has its own memory within the cap.
  const cap = ['prlimit', `--data=${(emulator.length > 0 ? 320 : 64) * MEGABYTE}`];
  return inScratch((folder) => {
    writeFileSync(join(folder, 'program'), executable, { mode: 0o700 });
    return runLimited([...cap, ...emulator, './program'], { folder, input });
  });
}

async function outcomeOf(name: string, target: TargetName, level: 0 | 2, input?: string): Promise<Outcome> {
  const path = join(import.meta.dirname, 'programs', name);
  return runCapped(await compileProgram(path, { ...DEFAULT_OPTIONS, target, level }), target, input);
}

function ending(message: RegExp) {
  return { output: 'before\n', errors: expect.stringMatching(message), status: 1 };
}

describe.each(BUILT_TARGETS)('on %s', (target) => {
  const obstacle = obstacleTo(target);
  // The heap is the same code everywhere, and is slow to fill under an emulator. Each machine checks its own stack.
  const isFirst = target === BUILT_TARGETS[0];
  const everywhere = /^(recursion\.(icn|y|cmm)|frame|foreign|left|lists)/;
  const cases = CASES.filter(([name]) => isFirst || everywhere.test(name));

  it.for(cases)('%s', async ([name, message], { skip }) => {
    if (obstacle) skip(obstacle);
    for (const level of [0, 2] as const) expect(await outcomeOf(name, target, level)).toEqual(ending(message));
  });

  it.runIf(isFirst && target !== 'wasm')('a line of input that has no end', async () => {
    expect(await outcomeOf('line.icn', target, 0, '/dev/zero')).toEqual(ending(/error 306\nFile line.icn; Line 3\n/));
  });
});

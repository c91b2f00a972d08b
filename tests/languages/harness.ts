/** Compiles the language tests in this process, and runs each with the collector at ease and under stress. */
import { writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { describe, expect, it } from 'vitest';
import { BUILT_TARGETS } from '../../generators/omitted.ts';
import { BUILD_FOLDER } from '../../scripts/folders.ts';
import { companionText, environmentOf, nameOf } from '../../scripts/harness/companions.ts';
import { inScratch } from '../../scripts/harness/scratch.ts';
import { obstacleTo } from '../../scripts/harness/targets.ts';
import { chooseLanguage } from '../../src/driver/languages.ts';
import { DEFAULT_OPTIONS, type Options } from '../../src/driver/options.ts';
import { compile, emit, type Request } from '../../src/driver/pipeline.ts';
import { runnable } from '../../src/driver/runnable.ts';
import { Stopwatch } from '../../src/driver/timing.ts';
import { diskFiles } from '../../src/source/files.ts';
import type { Files } from '../../src/source/source.ts';
import { expectedOutcome, programs, runProgram } from './programs.ts';

const STRESS = { THAW_GC_STRESS: '1' };

/** As `thaw build NAME` in the program's folder, so that messages name the file without a path. */
export async function compileProgram(program: string, options: Options): Promise<Uint8Array> {
  return compile(await requestFor(program, options));
}

async function requestFor(program: string, options: Options): Promise<Request> {
  const disk = diskFiles();
  const files: Files = {
    read(path) {
      const source = disk.read(resolve(dirname(program), path));
      return source && { ...source, path };
    },
  };
  const sources = [files.read(basename(program))!];
  const frontEnd = await chooseLanguage([program], undefined).load();
  return { frontEnd, sources, files, options, buildFolder: BUILD_FOLDER, stopwatch: new Stopwatch() };
}

/** The passes before the back end are the same for every target, so they are verified for one. */
export function testPrograms(level: 0 | 2): void {
  describe.each(BUILT_TARGETS)('%s', (target) => {
    const obstacle = obstacleTo(target);
    it.for(programs())(`-O${level} %s`, async ([, path], { skip }) => {
      const reason = obstacle ?? (target === 'wasm' ? companionText(path, '.native') : undefined);
      if (reason) skip(reason);
      await tryProgram(path, { ...DEFAULT_OPTIONS, target, level, verify: target === BUILT_TARGETS[0] });
    });
  });
}

async function tryProgram(path: string, options: Options): Promise<void> {
  const executable = runnable(await compileProgram(path, options), options, BUILD_FOLDER);
  const runWith = (environment: NodeJS.ProcessEnv) =>
    inScratch((folder) => {
      writeFileSync(join(folder, nameOf(path)), executable, { mode: 0o700 });
      return runProgram(path, folder, environment, options.target);
    });
  const expected = expectedOutcome(path);
  // Another target's programs are slow to start. At -O0 no allocation is inline, so stress leaves no code untried.
  if (options.verify || options.level > 0) expect(await runWith({ THAW_GC_STRESS: undefined })).toEqual(expected);
  expect(await runWith({ ...STRESS, ...environmentOf(path) }), 'under stress').toEqual(expected);
}

/** What `--emit cmm` prints must compile, and do the same. By default one program in ten is tried, and all of C--. */
export function testReadingBack(): void {
  const step = process.env.THAW_READ_BACK === 'all' ? 1 : 10;
  const chosen = programs().filter(([name], index) => index % step === 0 || name.endsWith('.cmm'));
  it.each(chosen)('reads back %s', async (_, path) => {
    const request = await requestFor(path, DEFAULT_OPTIONS);
    const sources = [{ path: 'emitted.cmm', text: emit('cmm', request) }];
    const frontEnd = await chooseLanguage([], 'cmm').load();
    const executable = compile({ ...request, frontEnd, sources, options: { ...DEFAULT_OPTIONS, level: 0 } });
    const outcome = await inScratch((folder) => {
      writeFileSync(join(folder, nameOf(path)), executable, { mode: 0o700 });
      return runProgram(path, folder);
    });
    expect(outcome).toEqual(expectedOutcome(path));
  });
}

/**
 * Compiling and running programs from JavaScript, in Node and in browsers. See docs/library.md.
 * Both happen in workers, so neither holds up the caller, and either can be stopped.
 */
import { Compilers } from './compilers.ts';
import { jobFor } from './job.ts';
import { platform } from './node/platform.ts';
import { runProgram, unstarted } from './outcome.ts';
import type {
  Compilation, CompileOptions, Content, Diagnostic, Listing, Outcome, Program, RunOptions, SourceOptions, Stage,
} from './types.ts';

export type * from './types.ts';

const compilers = new Compilers(platform);

/** The errors and warnings, in the order of the source. If the signal aborts, the promise is rejected. */
export async function check(source: Content, options: SourceOptions = {}): Promise<readonly Diagnostic[]> {
  return (await compilers.perform(jobFor('check', source, options), options)).diagnostics;
}

/** A faulty program gives diagnostics. The promise is rejected only for wrong options, or if the signal aborts. */
export async function compile(source: Content, options: CompileOptions = {}): Promise<Compilation> {
  const job = jobFor('compile', source, options);
  const { bytes, diagnostics } = await compilers.perform(job, options);
  return { program: bytes ? { name: job.name, target: job.target, bytes } : null, diagnostics };
}

/** The program at one of the compiler's stages, as `--emit` prints it, with the source line of each line. */
export async function list(source: Content, stage: Stage, options: CompileOptions = {}): Promise<Listing> {
  const job = jobFor(stage, source, { warnings: false, ...options });
  const { lines = [], diagnostics } = await compilers.perform(job, options);
  return { lines, diagnostics };
}

/** Compiles a source, or takes a compiled program, and runs it. However that ends, the outcome tells. */
export async function run(source: Content | Program, options: RunOptions = {}): Promise<Outcome> {
  if (typeof source === 'object' && source !== null && 'target' in source) {
    return runProgram(platform, source, options, []);
  }
  const job = jobFor('compile', source, { ...options, target: 'wasm' });
  const answer = await compilers.perform(job, options).catch((cause: unknown) => {
    if (!options.signal?.aborted) throw cause;
  });
  if (!answer) return unstarted('cancelled', []);
  const { bytes, diagnostics, isLate } = answer;
  if (!bytes) return unstarted(isLate ? 'time' : 'rejected', diagnostics);
  return runProgram(platform, { name: job.name, target: 'wasm', bytes }, options, diagnostics);
}

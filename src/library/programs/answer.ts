/** Does a job, inside the worker that compiles. */
import { normalize } from 'node:path';
import { diagnose } from '../../driver/diagnose.ts';
import { chooseLanguage } from '../../driver/languages.ts';
import { DEFAULT_OPTIONS } from '../../driver/options.ts';
import { check, compile, emit, type Request } from '../../driver/pipeline.ts';
import { Stopwatch } from '../../driver/timing.ts';
import { CompileError, type Diagnostic } from '../../source/diagnostic.ts';
import { bytesToText, decodeSource } from '../../source/encoding.ts';
import { findingsOf } from '../../source/findings.ts';
import type { Source } from '../../source/source.ts';
import { type Answer, type Job, refusal } from './job.ts';
import { linkLines } from './listing.ts';

/** Gives a file that the job does not hold, if it may be read. */
export type Reader = (path: string) => Uint8Array | undefined;

export async function answer(job: Job, buildFolder: string, readOther: Reader = () => undefined): Promise<Answer> {
  let found: readonly Diagnostic[] = [];
  try {
    const request = await requestFor(job, buildFolder, readOther);
    if (job.warnings) found = await diagnose(request, job.warnings);
    const diagnostics = findingsOf(found);
    if (diagnostics.some(({ severity }) => severity === 'error')) return { diagnostics };
    if (job.goal === 'compile') return { diagnostics, bytes: compile(request) };
    if (job.goal !== 'check') return { diagnostics, lines: linkLines(bytesToText(emit(job.goal, request)), job.name) };
    if (!job.warnings) check(request);
    return { diagnostics };
  } catch (cause) {
    if (cause instanceof CompileError) return { diagnostics: findingsOf([...found, ...cause.diagnostics]) };
    return refusal(`internal error: ${(cause as Error).message}\nThis is a fault in Thaw.`);
  }
}

async function requestFor(job: Job, buildFolder: string, readOther: Reader): Promise<Request> {
  const { name, language, target, level, allow } = job;
  const given = new Map([...job.files, [name, job.source] as const].map(([path, bytes]) => [normalize(path), bytes]));
  const read = (path: string): Source | undefined => {
    const content = given.get(normalize(path)) ?? readOther(path);
    return content && { path, text: decodeSource(content) };
  };
  return {
    frontEnd: await chooseLanguage([], language).load(),
    sources: [{ path: name, text: decodeSource(job.source) }],
    files: { read },
    options: { ...DEFAULT_OPTIONS, target, level, folders: allow.folders ?? [] },
    buildFolder,
    stopwatch: new Stopwatch(),
  };
}

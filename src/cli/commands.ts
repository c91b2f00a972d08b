/** The commands that need the compiler: the entry of its bundle. Each reports the program's faults itself. */
import { basename, extname } from 'node:path';
import type { Inputs } from '../driver/cache.ts';
import { chooseLanguage, scriptLanguage } from '../driver/languages.ts';
import { compile, compileObject, compileToStartSoon, emit, type Executable, type Request } from '../driver/pipeline.ts';
import { Stopwatch } from '../driver/timing.ts';
import { isStackOverflow } from '../source/depth.ts';
import { CompileError, type Diagnostic, error, formatDiagnostic } from '../source/diagnostic.ts';
import { checkSourceSize, type DiskFiles, diskFiles, newReadings, type Readings } from '../source/files.ts';
import type { Source } from '../source/source.ts';
import type { Check, Compilation, Job, Run } from './arguments.ts';
import { executableName, readSource, save, saveExecutable, writing } from './destination.ts';
import type { Icont } from './icont.ts';
import { watchRoom, type Work } from './room.ts';
import { readThrough, STANDARD_ERROR, STANDARD_OUTPUT, write } from './streams.ts';
import { Terminal } from './terminal.ts';
import type { Linked } from './translation.ts';

export interface Compiled extends Executable {
  /** Absent if the program did not all come from files. */
  readonly inputs?: Inputs;
}

interface DiskRequest extends Request {
  readonly files: DiskFiles;
}

let handedOver: Readings | undefined;

/** For a worker, which has all the room that there is. */
export function startAgain(readings: Readings): void {
  handedOver = readings;
}

function watchedFiles(work: Work): DiskFiles {
  if (handedOver) return diskFiles(handedOver);
  const readings = newReadings();
  return diskFiles(readings, watchRoom(readings, work));
}

/** `quickly` allows a lower level than the command's, for a program that can be compiled again. */
export function compileToRun(command: Run, quickly: boolean, buildFolder: string): Promise<Compiled | undefined> {
  return attempt(command, buildFolder, (request) => {
    const rest = (command.readsInput ?? request.frontEnd.continuesOnInput) ? restOfProgram(request) : undefined;
    const { level } = command.options;
    if (rest) return { executable: compile(continuedBy(rest, request)), level };
    const compiled = quickly ? compileToStartSoon(request) : { executable: compile(request), level };
    return { ...compiled, inputs: request.files.consulted };
  });
}

export async function perform(job: Job, buildFolder: string): Promise<boolean> {
  if (job.kind === 'check') return check(job, buildFolder);
  const done = await attempt(job, buildFolder, (request, terminal) => {
    if (job.kind === 'build' && job.object) {
      save(job.output ?? `${stemOf(job.paths[0])}.o`, compileObject(request), 0o666, request.files);
    } else if (job.kind === 'build') {
      saveExecutable(job.output ?? executableName(stemOf(job.paths[0]), job.options), compile(request), request);
    } else {
      const text = Buffer.from(emit(job.stage, request), 'latin1');
      terminal.clearProgress();
      if (job.output !== undefined) save(job.output, text, 0o666, request.files);
      else writing('standard output', () => write(STANDARD_OUTPUT, text));
    }
    return true;
  });
  return done ?? false;
}

async function check(command: Check, buildFolder: string): Promise<boolean> {
  const passed = await reporting(command.timePasses, async (stopwatch, terminal) => {
    const { obeyCheck } = await import('./check.ts');
    return obeyCheck(command, { files: watchedFiles('check'), buildFolder, stopwatch }, terminal);
  });
  return passed ?? false;
}

export function icont(command: Icont, buildFolder: string): Promise<Linked | null | undefined> {
  return reporting(false, async (stopwatch) => {
    const { obeyIcont } = await import('./translation.ts');
    // One file's expansion is written before the includes of the next are read.
    const canStartAgain = command.stop !== 'preprocessed' || command.operands.length === 1;
    const files = canStartAgain ? watchedFiles(command.stop === 'linked' ? 'compile' : 'check') : diskFiles();
    return obeyIcont(command, { files, buildFolder, stopwatch });
  });
}

function attempt<Result>(
  { paths, options, timePasses }: Compilation,
  buildFolder: string,
  work: (request: DiskRequest, terminal: Terminal) => Result,
): Promise<Result | undefined> {
  return reporting(timePasses, async (stopwatch, terminal) => {
    const files = watchedFiles('compile');
    const sources = paths.map((path) => readSource(files, path));
    const frontEnd = await chooseLanguage(paths, options.language ?? scriptLanguage(sources)).load();
    const warn = (warning: Diagnostic) => {
      terminal.clearProgress();
      write(STANDARD_ERROR, `${formatDiagnostic(warning, { colour: terminal.hasColour() })}\n`);
    };
    return work({ frontEnd, sources, files, options, buildFolder, stopwatch, warn }, terminal);
  });
}

/** Undefined if the program was rejected. */
async function reporting<Result>(
  timePasses: boolean, work: (stopwatch: Stopwatch, terminal: Terminal) => Promise<Result>,
): Promise<Result | undefined> {
  const terminal = new Terminal();
  const stopwatch = new Stopwatch((step) => terminal.showProgress(step));
  let report = '';
  try {
    const result = await work(stopwatch, terminal);
    if (timePasses) report = stopwatch.report();
    return result;
  } catch (cause) {
    const colour = terminal.hasColour();
    report = diagnosticsOf(cause).map((each) => `${formatDiagnostic(each, { colour })}\n`).join('');
    return undefined;
  } finally {
    terminal.clearProgress();
    write(STANDARD_ERROR, report);
  }
}

/** The front ends bound their nesting, but the stack may be smaller than they assume. */
function diagnosticsOf(cause: unknown): readonly Diagnostic[] {
  if (cause instanceof CompileError) return cause.diagnostics;
  if (!isStackOverflow(cause) || process.env.THAW_DEBUG) throw cause;
  return [error('an expression is too long or too deeply nested to compile\nSplit it in parts.')];
}

/** The part of a program that is on standard input. What follows it there is left for the program to read. */
function restOfProgram({ sources, files, frontEnd: { isLastLine } }: DiskRequest): Source | undefined {
  if (!isLastLine || sources.some(({ text }) => text.split('\n').some(isLastLine))) return undefined;
  return files.readInput('(standard input)', () => readThrough(isLastLine, checkSourceSize));
}

/** Input in UTF-16, or with CR line ends, shows no last line until it is decoded, so its data has been read too. */
function continuedBy(rest: Source, request: Request): Request {
  const { sources, options, frontEnd } = request;
  const hasData = rest.text.replace(/\n$/, '').split('\n').slice(0, -1).some((line) => frontEnd.isLastLine?.(line));
  const snobol4 = hasData ? { ...options.snobol4, readsData: true } : options.snobol4;
  return { ...request, sources: [...sources, rest], options: { ...options, snobol4 } };
}

function stemOf(source: string): string {
  return basename(source, extname(source));
}

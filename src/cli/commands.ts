/** The commands that need the compiler: the entry of its bundle. Each reports the program's faults itself. */
import { statSync, writeFileSync } from 'node:fs';
import { basename, extname } from 'node:path';
import { getSystemErrorMap } from 'node:util';
import type { Inputs } from '../driver/cache.ts';
import { chooseLanguage, type FrontEnd, languageOfFile } from '../driver/languages.ts';
import { replaceFile } from '../driver/output.ts';
import { check, compile, emit, type Request } from '../driver/pipeline.ts';
import { Stopwatch } from '../driver/timing.ts';
import { CompileError, formatDiagnostic, reject } from '../source/diagnostic.ts';
import { decodeSource } from '../source/encoding.ts';
import { type DiskFiles, diskFiles } from '../source/files.ts';
import type { Files, Source } from '../source/source.ts';
import type { Compilation, Job, Run } from './arguments.ts';
import { readLine, STANDARD_ERROR, STANDARD_OUTPUT, write } from './streams.ts';
import { Terminal } from './terminal.ts';

export interface Compiled {
  readonly executable: Uint8Array;
  /** Absent if the program did not all come from files. */
  readonly inputs?: Inputs;
}

interface DiskRequest extends Request {
  readonly files: DiskFiles;
}

export function compileToRun(command: Run, buildFolder: string): Promise<Compiled | undefined> {
  return attempt(command, buildFolder, (request) => {
    const { sources, frontEnd } = request;
    const rest = (command.readsInput ?? frontEnd.continuesOnInput) ? restOfProgram(sources, frontEnd) : undefined;
    if (rest) return { executable: compile({ ...request, sources: [...sources, rest] }) };
    return { executable: compile(request), inputs: request.files.consulted };
  });
}

export async function perform(job: Job, buildFolder: string): Promise<boolean> {
  const done = await attempt(job, buildFolder, (request, terminal) => {
    if (job.kind === 'check') {
      check(request);
    } else if (job.kind === 'build') {
      save(job.output ?? executableName(job.paths[0]), compile(request), 0o777, request.files);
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

/** Undefined if the program was rejected. */
async function attempt<Result>(
  { paths, options, timePasses }: Compilation,
  buildFolder: string,
  work: (request: DiskRequest, terminal: Terminal) => Result,
): Promise<Result | undefined> {
  const terminal = new Terminal();
  const stopwatch = new Stopwatch((step) => terminal.showProgress(step));
  let report = '';
  try {
    const files = diskFiles();
    const sources = paths.map((path) => readSource(files, path));
    const frontEnd = await chooseLanguage(paths, options.language).load();
    const result = work({ frontEnd, sources, files, options, buildFolder, stopwatch }, terminal);
    if (timePasses) report = stopwatch.report();
    return result;
  } catch (cause) {
    if (!(cause instanceof CompileError)) throw cause;
    report = cause.diagnostics.map((each) => `${formatDiagnostic(each, { colour: terminal.hasColour() })}\n`).join('');
    return undefined;
  } finally {
    terminal.clearProgress();
    write(STANDARD_ERROR, report);
  }
}

function readSource(files: Files, path: string): Source {
  return files.read(path) ?? reject(`cannot read ${path}: ${statusOf(path) ? 'it is a folder' : 'no such file'}`);
}

/** The part of a program that is on standard input. What follows it there is left for the program to read. */
function restOfProgram(sources: readonly Source[], { isLastLine }: FrontEnd): Source | undefined {
  if (!isLastLine || sources.some(({ text }) => text.split('\n').some(isLastLine))) return undefined;
  const lines: Buffer[] = [];
  for (let line = readLine(); line.length > 0; line = readLine()) {
    lines.push(line);
    if (isLastLine(decodeSource(line))) break;
  }
  return { path: '(standard input)', text: decodeSource(Buffer.concat(lines)) };
}

function executableName(source: string): string {
  return basename(source, extname(source));
}

function save(path: string, content: Uint8Array, mode: number, files: DiskFiles): void {
  const existing = statusOf(path);
  const isExisting = (source: string) => {
    const status = statusOf(source);
    return status?.ino === existing?.ino && status?.dev === existing?.dev;
  };
  if (existing?.isDirectory()) reject(`cannot write ${path}: it is a folder\nName another output with -o.`);
  if (existing?.isFile() && (languageOfFile(path) || [...files.consulted.keys()].some(isExisting))) {
    reject(`will not overwrite the source file ${path}\nName another output with -o.`);
  }
  // A device such as /dev/null is written to, not replaced.
  if (existing && !existing.isFile()) writing(path, () => writeFileSync(path, content));
  else writing(path, () => replaceFile(path, content, mode));
}

function writing(destination: string, action: () => void): void {
  try {
    action();
  } catch (cause) {
    const { errno = 0, message } = cause as NodeJS.ErrnoException;
    reject(`cannot write ${destination}: ${getSystemErrorMap().get(errno)?.[1] ?? message}`);
  }
}

function statusOf(path: string) {
  try {
    return statSync(path, { bigint: true });
  } catch {
    return undefined;
  }
}

/** Ending the program. Nothing here allocates, so it works when the heap is full or not yet there. */
import { isWritable, PIPE, standardError, standardOutput } from '../io/file.ts';
import type { File } from '../io/file.ts';
import { exitAtOnce, strerror } from '../io/libc.ts';
import { closeFile, openFiles, shareFiles } from '../io/open.ts';
import { flushFile, writeLine, writeString } from '../io/output.ts';
import { stringAt } from '../machine.ts';
import type { i64 } from '../machine.ts';
import { lengthOfC } from '../values/memory.ts';

const FAILURE_STATUS = 1;

type Code = () => void;

let atExit: Code | null = null;
let abandoningHook: Code | null = null;

/** The code runs once the files are flushed, however the program ends. It must not allocate. */
export function runAtExit(code: Code): void {
  atExit = code;
}

function finish(status: i64): never {
  const code = atExit;
  atExit = null;
  if (code !== null) code();
  exitAtOnce(status);
}

/** The code may start the message of `abandonProgram`. */
export function beforeAbandoning(code: Code): void {
  abandoningHook = code;
}

/** Flushes every file and waits for the commands that are written to. Lost output turns success into failure. */
export function exitProgram(status: i64): never {
  shareFiles();
  let lost = status === 0 && reportLostOutput(standardOutput);
  for (let file = openFiles; file !== null; file = file.next) {
    if (status === 0 && reportLostOutput(file)) lost = true;
    if ((file.mode & PIPE) !== 0 && isWritable(file)) closeFile(file);
  }
  finish(lost ? FAILURE_STATUS : status);
}

function reportLostOutput(file: File): boolean {
  if (file.error === 0 || (!isWritable(file) && file !== standardOutput)) return false;
  writeString(standardError, 'error: cannot write ');
  writeString(standardError, file.name);
  writeString(standardError, ': ');
  const reason = strerror(file.error);
  writeLine(standardError, stringAt(reason, lengthOfC(reason)));
  return true;
}

/** Ends the program for a reason that is no language's own. */
export function abandonProgram(message: string): never {
  const hook = abandoningHook;
  abandoningHook = null;
  if (hook !== null) hook();
  writeString(standardError, 'error: ');
  writeLine(standardError, message);
  flushFile(standardError);
  shareFiles();
  finish(FAILURE_STATUS);
}

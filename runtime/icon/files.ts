/** The standard files, and the functions that open, close, position and name files. */
import { APPENDING, CREATING, File, PIPE, READABLE, standardError, standardInput, standardOutput } from '../io/file.ts';
import { WRITABLE } from '../io/file.ts';
import { FROM_END, FROM_START, seekFile, tellFile } from '../io/input.ts';
import { closeFile, openFile } from '../io/open.ts';
import { flushFile } from '../io/output.ts';
import { removeFile, renameFile } from '../io/system.ts';
import type { i64, Value } from '../machine.ts';
import { characterString } from '../values/strings.ts';
import { toText, toTextOr, tryInteger } from './conversions.ts';
import { runError, runErrorOn } from './errors.ts';
import { FILE_EXPECTED, INPUT_OUTPUT_ERROR, INVALID_OPEN_MODE } from './messages.ts';

// Icon's own bits of a file's mode, above those of `io/file.ts`.
/** Only a newline ends a line. */
export const UNTRANSLATED = 1 << 16;
const WINDOW = 1 << 17;

const LOWER_CASE_BIT = 32;

/** @keyword input @inline */
export function inputKeyword(): File {
  return standardInput;
}

/** @keyword output @inline */
export function outputKeyword(): File {
  return standardOutput;
}

/** @keyword errout @inline */
export function erroutKeyword(): File {
  return standardError;
}

export function keywordOfFile(file: File): string | undefined {
  if (file === standardInput) return '&input';
  if (file === standardOutput) return '&output';
  return file === standardError ? '&errout' : undefined;
}

/** @inline */
export function toFile(value: Value): File {
  if (!(value instanceof File)) runErrorOn(FILE_EXPECTED, value);
  return value;
}

/** The mode with one more option, or -1 if the letter is none. */
function withOption(mode: i64, letter: string): i64 {
  if (letter === 'r') return mode | READABLE;
  if (letter === 'w') return mode | WRITABLE;
  if (letter === 'b') return mode | READABLE | WRITABLE;
  if (letter === 'a') return mode | WRITABLE | APPENDING;
  if (letter === 'c') return mode | WRITABLE | CREATING;
  if (letter === 'p') return mode | PIPE;
  if (letter === 'u') return mode | UNTRANSLATED;
  if (letter === 't') return mode & ~UNTRANSLATED;
  return letter === 'g' || letter === 'x' ? mode | WINDOW : -1;
}

function parseMode(options: string): i64 {
  let mode = 0;
  for (let at = 0; at < options.length; at++) {
    mode = withOption(mode, characterString(options.charCodeAt(at) | LOWER_CASE_BIT));
    if (mode < 0) runErrorOn(INVALID_OPEN_MODE, options);
  }
  if ((mode & WRITABLE) === 0) return mode | READABLE;
  if ((mode & PIPE) !== 0 && (mode & (READABLE | APPENDING | CREATING)) !== 0) runErrorOn(INVALID_OPEN_MODE, options);
  if ((mode & CREATING) !== 0) return mode & ~APPENDING;
  return (mode & (READABLE | APPENDING)) === 0 ? mode | CREATING : mode;
}

/** open(name, options): a file, a directory or a pipe. There are no windows to open. @builtin open @quiet */
export function open(name: Value, options: Value): File | undefined {
  const path = toText(name);
  const mode = parseMode(toTextOr(options, 'r'));
  return (mode & WINDOW) === 0 ? openFile(path, mode) : undefined;
}

/** close(f): the file, or for a pipe the exit status of its command. @builtin close @quiet */
export function close(f: Value): File | i64 {
  const file = toFile(f);
  const isPipe = (file.mode & PIPE) !== 0;
  const status = closeFile(file);
  if (isPipe) return (status >> 8) & 0xff;
  if (status < 0) runError(INPUT_OUTPUT_ERROR);
  return file;
}

/** flush(f): writes out what f has buffered. @builtin flush @quiet */
export function flush(f: Value): File {
  const file = toFile(f);
  if (!flushFile(file)) runError(INPUT_OUTPUT_ERROR);
  return file;
}

/** seek(f, i): moves to a position, which counts as one in a string does. @builtin seek @quiet */
export function seek(f: Value, i: Value): File | undefined {
  const file = toFile(f);
  const index = i === null ? 1 : tryInteger(i);
  if (index === undefined) return undefined;
  const moved = index > 0 ? seekFile(file, index - 1, FROM_START) : seekFile(file, index, FROM_END);
  return moved ? file : undefined;
}

/** where(f): the position in f. @builtin where @quiet */
export function where(f: Value): i64 | undefined {
  const offset = tellFile(toFile(f));
  return offset < 0 ? undefined : offset + 1;
}

/** remove(s): deletes a file. @builtin remove @quiet */
export function remove(name: Value): boolean {
  return removeFile(toText(name));
}

/** rename(s1, s2): gives the file s1 the name s2. @builtin rename @quiet */
export function rename(from: Value, to: Value): boolean {
  return renameFile(toText(from), toText(to));
}

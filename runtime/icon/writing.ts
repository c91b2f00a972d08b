/**
 * `write`, `writes` and `stop`. An argument that is a file takes the output from there on, and the result is the last
 * argument as it was given. Calls with few arguments have versions that need no array.
 */
import { File, isWritable, standardError, standardOutput } from '../io/file.ts';
import { NEWLINE, writeByte, writeString } from '../io/output.ts';
import type { Value } from '../machine.ts';
import type { Values } from '../values/arrays.ts';
import { tryText } from './conversions.ts';
import { endProgram } from './display.ts';
import { ERROR_STATUS, runError, runErrorOn } from './errors.ts';
import { INPUT_OUTPUT_ERROR, NOT_WRITABLE, STRING_OR_FILE_EXPECTED } from './messages.ts';
import { argumentAt } from './procedures.ts';

/** @inline */
export function writable(file: File): File {
  if (!isWritable(file)) runErrorOn(NOT_WRITABLE, file);
  return file;
}

function endLine(file: File): void {
  if (!writeByte(file, NEWLINE)) runError(INPUT_OUTPUT_ERROR);
}

/** Writes an argument, and gives the file for the next. With `byLines`, it ends the line on a file that it leaves. */
function writeNext(file: File, item: Value, byLines: boolean): File {
  if (item === null) return file;
  if (item instanceof File) {
    if (byLines) endLine(file);
    return writable(item);
  }
  const text = tryText(item);
  if (text === undefined) runErrorOn(STRING_OR_FILE_EXPECTED, item);
  if (!writeString(file, text)) runError(INPUT_OUTPUT_ERROR);
  return file;
}

/** @inline */
function writeFirst(usual: File, item: Value): File {
  return item instanceof File ? writable(item) : writeNext(writable(usual), item, false);
}

function writeEach(usual: File, args: Values, byLines: boolean): Value {
  let file = writeFirst(usual, argumentAt(args, 0));
  for (let index = 1; index < args.length; index++) file = writeNext(file, args[index], byLines);
  if (byLines) endLine(file);
  return args.length === 0 ? null : args[args.length - 1];
}

/**
 * write(x, ...): writes the arguments and a newline. A file among them takes those that follow it.
 * @builtin write @quiet
 */
export function write(args: Values): Value {
  return writeEach(standardOutput, args, true);
}

/** @builtin write/1 @quiet @types result = $1 */
export function writeOne(item: Value): Value {
  endLine(writeFirst(standardOutput, item));
  return item;
}

/** @builtin write/2 @quiet @types result = $2 */
export function writeTwo(first: Value, last: Value): Value {
  endLine(writeNext(writeFirst(standardOutput, first), last, true));
  return last;
}

/** @builtin write/3 @quiet @types result = $3 */
export function writeThree(first: Value, second: Value, last: Value): Value {
  endLine(writeNext(writeNext(writeFirst(standardOutput, first), second, true), last, true));
  return last;
}

/** writes(x, ...): as write, with no newline at the end. @builtin writes @quiet */
export function writes(args: Values): Value {
  return writeEach(standardOutput, args, false);
}

/** @builtin writes/1 @quiet @types result = $1 */
export function writesOne(item: Value): Value {
  writeFirst(standardOutput, item);
  return item;
}

/** @builtin writes/2 @quiet @types result = $2 */
export function writesTwo(first: Value, last: Value): Value {
  writeNext(writeFirst(standardOutput, first), last, false);
  return last;
}

/** @builtin writes/3 @quiet @types result = $3 */
export function writesThree(first: Value, second: Value, last: Value): Value {
  writeNext(writeNext(writeFirst(standardOutput, first), second, false), last, false);
  return last;
}

/** stop(x...): writes as `write` does, to `&errout`, and ends the program in error. @builtin stop @quiet @reports */
export function stop(args: Values): never {
  writeEach(standardError, args, true);
  endProgram(ERROR_STATUS);
}

/** `read` and `reads`. Unless a file is untranslated, a line ends at a newline, a return, or the two together. */
import { DIRECTORY, isReadable, standardInput } from '../io/file.ts';
import type { File } from '../io/file.ts';
import { readBytes, readLine } from '../io/input.ts';
import { NEWLINE } from '../io/output.ts';
import { load64, load8, trailingZeros } from '../machine.ts';
import type { Address, Value } from '../machine.ts';
import { searchByte } from '../values/comparison.ts';
import { EACH_BYTE } from '../values/memory.ts';
import { toIntegerOr } from './conversions.ts';
import { runError, runErrorOn } from './errors.ts';
import { toFile, UNTRANSLATED } from './files.ts';
import { INPUT_OUTPUT_ERROR, INVALID_VALUE, NOT_READABLE } from './messages.ts';

const RETURN = 13;

/** @inline */
function toReadableFile(f: Value): File {
  const file = f === null ? standardInput : toFile(f);
  if (!isReadable(file)) runErrorOn(NOT_READABLE, file);
  return file;
}

/** Tells the end of the file from an error. @inline */
function checked(file: File, text: string | undefined): string | undefined {
  if (text === undefined && file.error !== 0) {
    file.error = 0;
    runError(INPUT_OUTPUT_ERROR);
  }
  return text;
}

/** The first newline or return from an address. If there is none before `end`, the result is not before it. @inline */
function findLineEnd(from: Address, end: Address): Address {
  let at = from;
  while (at < end) {
    const word = load64(at);
    // The lowest of these bits marks the first byte that is no greater than a return.
    const low = (word - EACH_BYTE * (RETURN + 1)) & ~word & (EACH_BYTE << 7);
    if (low === 0) {
      at += 8;
    } else {
      at += trailingZeros(low) >> 3;
      if (load8(at) === NEWLINE || load8(at) === RETURN) break;
      at++;
    }
  }
  return at;
}

/** For a line whose end is not yet in the buffer. What follows a return is given back, and is there next time. */
function readUnbufferedLine(file: File): string | undefined {
  const line = readLine(file);
  if (line === undefined) return undefined;
  const end = searchByte(line, RETURN, 0, line.length);
  if (end + 1 < line.length) file.readAt -= line.length - end - (load8(file.readAt - 1) === NEWLINE ? 0 : 1);
  return line.slice(0, end);
}

/** read(f): the next line, without its end. @builtin read @quiet */
export function read(f: Value): string | undefined {
  const file = toReadableFile(f);
  if ((file.mode & (UNTRANSLATED | DIRECTORY)) !== 0) return checked(file, readLine(file));
  const end = findLineEnd(file.readAt, file.readEnd);
  if (end + 1 >= file.readEnd) return checked(file, readUnbufferedLine(file));
  const line = end === file.readAt ? '' : readBytes(file, end - file.readAt);
  file.readAt = load8(end) === RETURN && load8(end + 1) === NEWLINE ? end + 2 : end + 1;
  return line;
}

/** reads(f, i): the next i characters, or all that are left. @builtin reads @quiet */
export function reads(f: Value, i: Value): string | undefined {
  const file = toReadableFile(f);
  const count = toIntegerOr(i, 1);
  if (count <= 0) runErrorOn(INVALID_VALUE, count);
  return checked(file, readBytes(file, count));
}

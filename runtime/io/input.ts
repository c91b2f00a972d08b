/**
 * Reading. The buffer grows to hold whatever one call returns. An error reads as the end of the file, and is left
 * in `File.error`. The end is not sticky: a later read asks the system again.
 */
import { allocateString } from '../heap/strings.ts';
import { addressOf, load8, unlikely } from '../machine.ts';
import type { i64 } from '../machine.ts';
import { copyChunks } from '../values/memory.ts';
import { stringFromC } from '../values/strings.ts';
import { DIRECTORY, growBuffer, isReadable } from './file.ts';
import type { File } from './file.ts';
import { lastError, lseek, memchr, memmove, read, readdir, shouldRetry, WAIT_TO_READ } from './libc.ts';
import { flushFile, NEWLINE, showOutput, stopWriting } from './output.ts';

export const FROM_START = 0;
export const FROM_HERE = 1;
export const FROM_END = 2;

const ENTRY_NAME_OFFSET = 19;

/** The next line without its newline, which the last one need not have. */
export function readLine(file: File): string | undefined {
  let searched = 0;
  do {
    const available = file.readEnd - file.readAt;
    const newline = available === 0 ? 0 : memchr(file.readAt + searched, NEWLINE, available - searched);
    if (newline !== 0) {
      const line = take(file, newline - file.readAt);
      file.readAt++;
      return line;
    }
    searched = available;
  } while (readMore(file));
  if ((file.mode & DIRECTORY) !== 0) return readEntry(file);
  return searched === 0 ? undefined : take(file, searched);
}

/** The next `count` bytes, or all that are left. The count is positive. In a directory, it cuts the next name. */
export function readBytes(file: File, count: i64): string | undefined {
  while (unlikely(file.readEnd - file.readAt < count)) {
    if (!readMore(file)) return readRest(file, count);
  }
  return take(file, count);
}

function readRest(file: File, count: i64): string | undefined {
  if (file.readAt < file.readEnd) return take(file, file.readEnd - file.readAt);
  if ((file.mode & DIRECTORY) === 0) return undefined;
  const name = readEntry(file);
  if (name === undefined) return undefined;
  return name.length > count ? name.slice(0, count) : name;
}

/** The next byte, or -1. */
export function readByte(file: File): i64 {
  if (unlikely(file.readAt === file.readEnd) && !readMore(file)) return -1;
  file.readAt++;
  return load8(file.readAt - 1);
}

/** @inline */
function take(file: File, count: i64): string {
  if (count === 0) return '';
  const text = allocateString(count);
  copyChunks(addressOf(text), file.readAt, count);
  file.readAt += count;
  return text;
}

function readEntry(file: File): string | undefined {
  const entry = readdir(file.handle);
  return entry === 0 ? undefined : stringFromC(entry + ENTRY_NAME_OFFSET);
}

/** Adds to the bytes that were read ahead, and tells whether there were any to add. */
function readMore(file: File): boolean {
  if (!isReadable(file) || (file.mode & DIRECTORY) !== 0) return false;
  stopWriting(file);
  // Whoever is at the other end may be waiting for a prompt.
  showOutput();
  const kept = file.readEnd - file.readAt;
  if (kept !== 0 && file.readAt !== file.buffer) memmove(file.buffer, file.readAt, kept);
  if (kept === file.capacity) growBuffer(file);
  file.readAt = file.buffer;
  file.readEnd = file.buffer + kept;
  let count = read(file.descriptor, file.readEnd, file.capacity - kept);
  while (count < 0 && shouldRetry(file.descriptor, WAIT_TO_READ)) {
    count = read(file.descriptor, file.readEnd, file.capacity - kept);
  }
  if (count < 0) file.error = lastError();
  else file.readEnd += count;
  return count > 0;
}

/** Gives back what was read ahead, so that the system's position is the program's. It fails on a pipe. */
export function returnReadAhead(file: File): boolean {
  if (file.readAt < file.readEnd && lseek(file.descriptor, file.readAt - file.readEnd, FROM_HERE) < 0) return false;
  file.readAt = file.readEnd;
  return true;
}

/** Leaves the buffer free for writing. */
export function dropReadAhead(file: File): void {
  returnReadAhead(file);
  file.readAt = file.readEnd;
}

/** Moves to an offset `FROM_START`, `FROM_HERE` or `FROM_END`. */
export function seekFile(file: File, offset: i64, origin: i64): boolean {
  return flushFile(file) && returnReadAhead(file) && lseek(file.descriptor, offset, origin) >= 0;
}

/** The offset of the next byte, counting from 0, or -1 for a file that has none. */
export function tellFile(file: File): i64 {
  flushFile(file);
  const offset = lseek(file.descriptor, 0, FROM_HERE);
  return offset < 0 ? -1 : offset - (file.readEnd - file.readAt);
}

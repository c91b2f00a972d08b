/**
 * Writing. Each function tells whether it succeeded, and `File.error` says why not. Nothing here allocates.
 *
 * A terminal is flushed at the end of each line. Standard error has no buffer, and flushes standard output before
 * it writes, so the two keep their order wherever they go.
 */
import { addressOf, below, reserve, store8, unlikely } from '../machine.ts';
import type { Address, i64 } from '../machine.ts';
import { searchByte } from '../values/comparison.ts';
import { copyBytes, copyChunks } from '../values/memory.ts';
import { characterString } from '../values/strings.ts';
import { BUFFER_SLACK_BYTES, growBuffer, isWritable, standardError, standardOutput } from './file.ts';
import type { File } from './file.ts';
import { dropReadAhead } from './input.ts';
import {
  BAD_DESCRIPTOR, BROKEN_PIPE, exitAtOnce, isatty, lastError, shouldRetry, WAIT_TO_WRITE, write,
} from './libc.ts';

export const NEWLINE = 10;
/** What a shell reports for a program that the signal of a closed pipe ended. */
const BROKEN_PIPE_STATUS = 141;

export function writeString(file: File, text: string): boolean {
  if (text.length === 0) return true;
  const at = file.writeAt;
  if (unlikely(at + text.length > file.writeEnd)) return writeSlowly(file, text);
  file.writeAt = at + text.length;
  copyChunks(at, addressOf(text), text.length);
  return true;
}

/** @inline */
export function writeByte(file: File, byte: i64): boolean {
  const at = file.writeAt;
  if (unlikely(!below(at, file.writeEnd))) return writeSlowly(file, characterString(byte));
  file.writeAt = at + 1;
  store8(at, byte);
  return true;
}

export function writeLine(file: File, text: string): boolean {
  return writeString(file, text) && writeByte(file, NEWLINE);
}

/** Standard output has lost something in a flush that the program did not ask for. */
let owesFailure: boolean = false;

/** Flushes standard output for the sake of another file. If that fails, so does the next write. */
export function showOutput(): void {
  if (flushFile(standardOutput)) return;
  stopWriting(standardOutput);
  owesFailure = true;
}

const REPORT_BYTES = 16384;
const REPORT = reserve(REPORT_BYTES + BUFFER_SLACK_BYTES);

/** Gives standard error a buffer until `stopWriting`, for a report of many lines. */
export function gatherErrors(): void {
  showOutput();
  standardError.buffer = REPORT;
  standardError.writeAt = REPORT;
  standardError.writeEnd = REPORT + REPORT_BYTES;
}

/** @cold */
function writeSlowly(file: File, text: string): boolean {
  if (!isWritable(file)) {
    file.error = BAD_DESCRIPTOR;
    return false;
  }
  if (file === standardError) {
    showOutput();
    return flushFile(file) && writeAll(file, addressOf(text), text.length);
  }
  if (file === standardOutput && owesFailure) {
    owesFailure = false;
    return false;
  }
  if (file.writeAt === 0) startWriting(file);
  if (file.writeAt + text.length > file.buffer + file.capacity && !flushFile(file)) return false;
  if (text.length >= file.capacity) return flushFile(file) && writeAll(file, addressOf(text), text.length);
  copyBytes(file.writeAt, addressOf(text), text.length);
  file.writeAt += text.length;
  const endsLine = file.writeEnd === 0 && searchByte(text, NEWLINE, 0, text.length) < text.length;
  return !endsLine || flushFile(file);
}

function startWriting(file: File): void {
  dropReadAhead(file);
  if (file.buffer === 0) growBuffer(file);
  file.writeAt = file.buffer;
  file.writeEnd = isatty(file.descriptor) === 1 ? 0 : file.buffer + file.capacity;
}

/** Flushes, and leaves the buffer free for reading. */
export function stopWriting(file: File): boolean {
  const flushed = flushFile(file);
  file.writeAt = 0;
  file.writeEnd = 0;
  return flushed;
}

/** What cannot be written is dropped. */
export function flushFile(file: File): boolean {
  if (file.writeAt === 0) return true;
  const count = file.writeAt - file.buffer;
  file.writeAt = file.buffer;
  return writeAll(file, file.buffer, count);
}

function writeAll(file: File, from: Address, count: i64): boolean {
  let done = 0;
  while (done < count) {
    const written = write(file.descriptor, from + done, count - done);
    if (written >= 0) {
      done += written;
    } else if (lastError() === BROKEN_PIPE) {
      // The parent had the signal ignored, or it would have ended the program just as quietly.
      exitAtOnce(BROKEN_PIPE_STATUS);
    } else if (!shouldRetry(file.descriptor, WAIT_TO_WRITE)) {
      file.error = lastError();
      return false;
    }
  }
  return true;
}

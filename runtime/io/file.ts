/**
 * Open files, and the one buffer that each has outside the heap. A file is reading, writing or neither, and the
 * window of the other direction is then empty, so that a fast path tests nothing but its own window.
 */
import { runOutOfMemory } from '../heap/exhaustion.ts';
import type { Address, i64 } from '../machine.ts';
import { realloc } from './libc.ts';

// The bits of a file's mode. A closed file has neither of the first two.
export const READABLE = 1;
export const WRITABLE = 2;
export const APPENDING = 4;
/** The file is made if it is missing, and emptied unless it is `APPENDING`. */
export const CREATING = 8;
/** The name is a shell command. */
export const PIPE = 16;
/** Each line is the name of an entry. Opening sets this by itself. */
export const DIRECTORY = 32;

const BUFFER_BYTES = 65536;
/** A chunk may be copied from or to the last byte of a buffer. */
export const BUFFER_SLACK_BYTES = 16;

/** The serial comes first among the integers, since a file may be a key. */
export class File {
  buffer: Address = 0;
  capacity: i64 = 0;
  /** The bytes that were read ahead. */
  readAt: Address = 0;
  readEnd: Address = 0;
  /** The bytes from `buffer` up to here are yet to be written. It is zero unless the file is writing. */
  writeAt: Address = 0;
  /** Where the fast path must stop. It is zero for a file that needs the slow path for every write. */
  writeEnd: Address = 0;
  /** The `errno` of the last read or write that failed, or 0. */
  error: i64 = 0;
  /** The next in the list of open files, which the standard ones are not in. */
  next: File | null = null;

  constructor(
    readonly serial: i64,
    readonly name: string,
    public mode: i64,
    public descriptor: i64,
    /** The C library's handle of a pipe or a directory. */
    readonly handle: Address,
  ) {}
}

export const standardInput = new File(1, 'standard input', READABLE, 0, 0);
export const standardOutput = new File(2, 'standard output', WRITABLE, 1, 0);
export const standardError = new File(3, 'standard error', WRITABLE, 2, 0);

/** @inline */
export function isReadable(file: File): boolean {
  return (file.mode & READABLE) !== 0;
}

/** @inline */
export function isWritable(file: File): boolean {
  return (file.mode & WRITABLE) !== 0;
}

/** Gives a file its first buffer, or one of twice the size with the same contents. The caller moves the windows. */
export function growBuffer(file: File): void {
  const capacity = file.capacity === 0 ? BUFFER_BYTES : file.capacity * 2;
  const buffer = realloc(file.buffer, capacity + BUFFER_SLACK_BYTES);
  if (buffer === 0) runOutOfMemory(true);
  file.capacity = capacity;
  file.buffer = buffer;
}

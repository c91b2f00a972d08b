/** Opening and closing files, directories and pipes. Open files stay in a list, so that all of them can be flushed. */
import type { Address, i64 } from '../machine.ts';
import {
  APPENDING, CREATING, DIRECTORY, File, isWritable, PIPE, READABLE, standardError, standardInput, standardOutput,
  WRITABLE,
} from './file.ts';
import { FROM_END, returnReadAhead } from './input.ts';
import {
  close, closedir, dup, fclose, fileno, free, INTERRUPTED, lastError, lseek, open, opendir, pclose, popen, tmpfile,
} from './libc.ts';
import { flushFile, showOutput, stopWriting } from './output.ts';
import { isCString, toC } from './system.ts';

const OPEN_WRITE_ONLY = 1;
const OPEN_READ_WRITE = 2;
const OPEN_CREATE = 0x40;
const OPEN_TRUNCATE = 0x200;
const OPEN_APPEND = 0x400;
const OPEN_CLOSE_ON_EXEC = 0x80000;
const ALL_READ_AND_WRITE = 0o666;

export let openFiles: File | null = null;
/** The standard files have the first serials. */
let fileCount = 3;

/** Opens a path, or with `PIPE` starts a command, in a mode made of the bits in `file.ts`. */
export function openFile(name: string, mode: i64): File | undefined {
  if (!isCString(name)) return undefined;
  const path = toC(name);
  const file = (mode & PIPE) === 0 ? openPath(name, path, mode) : openPipe(name, path, mode);
  free(path);
  return file;
}

function openPath(name: string, path: Address, mode: i64): File | undefined {
  const directory = (mode & WRITABLE) === 0 ? opendir(path) : 0;
  if (directory !== 0) return addFile(name, mode | DIRECTORY, -1, directory);
  let descriptor = open(path, openFlags(mode), ALL_READ_AND_WRITE);
  while (descriptor < 0 && lastError() === INTERRUPTED) descriptor = open(path, openFlags(mode), ALL_READ_AND_WRITE);
  if (descriptor < 0) return undefined;
  if ((mode & (APPENDING | READABLE)) === APPENDING) lseek(descriptor, 0, FROM_END);
  return addFile(name, mode, descriptor, 0);
}

/** A file for a descriptor that the program was given. It works on a copy, so closing it leaves the original open. */
export function openDescriptor(descriptor: i64, mode: i64): File | undefined {
  const copy = dup(descriptor);
  return copy < 0 ? undefined : addFile(`descriptor ${descriptor}`, mode, copy, 0);
}

/** A file with no name, for reading and writing. */
export function openTemporary(): File | undefined {
  const stream = tmpfile();
  if (stream === 0) return undefined;
  const file = openDescriptor(fileno(stream), READABLE | WRITABLE);
  fclose(stream);
  return file;
}

function openFlags(mode: i64): i64 {
  let flags = OPEN_CLOSE_ON_EXEC;
  if ((mode & WRITABLE) !== 0) flags |= (mode & READABLE) === 0 ? OPEN_WRITE_ONLY : OPEN_READ_WRITE;
  if ((mode & APPENDING) !== 0) return flags | OPEN_CREATE | OPEN_APPEND;
  return (mode & CREATING) === 0 ? flags : flags | OPEN_CREATE | OPEN_TRUNCATE;
}

/** A pipe goes one way. */
function openPipe(name: string, command: Address, mode: i64): File | undefined {
  if ((mode & READABLE) !== 0 && (mode & WRITABLE) !== 0) return undefined;
  shareFiles();
  const direction = toC((mode & WRITABLE) === 0 ? 're' : 'we');
  const stream = popen(command, direction);
  free(direction);
  return stream === 0 ? undefined : addFile(name, mode, fileno(stream), stream);
}

function addFile(name: string, mode: i64, descriptor: i64, handle: Address): File {
  fileCount++;
  const file = new File(fileCount, name, mode, descriptor, handle);
  file.next = openFiles;
  openFiles = file;
  return file;
}

/**
 * Returns a pipe's status as `waitpid` gives it. For any other file it is 0, or -1 if the last bytes could not be
 * written. A closed file can be closed again.
 */
export function closeFile(file: File): i64 {
  if ((file.mode & (READABLE | WRITABLE)) === 0) return 0;
  const flushed = stopWriting(file);
  const status = closeHandle(file);
  unlistFile(file);
  free(file.buffer);
  file.buffer = 0;
  file.capacity = 0;
  file.readAt = 0;
  file.readEnd = 0;
  file.mode = 0;
  file.descriptor = -1;
  return flushed ? status : -1;
}

function closeHandle(file: File): i64 {
  if ((file.mode & DIRECTORY) !== 0) return closedir(file.handle);
  if ((file.mode & PIPE) !== 0) {
    // The command may write when its input ends, and that comes after what this program wrote before.
    showOutput();
    return pclose(file.handle);
  }
  if (close(file.descriptor) === 0 || !isWritable(file) || lastError() === INTERRUPTED) return 0;
  file.error = lastError();
  return -1;
}

function unlistFile(file: File): void {
  if (file === standardInput || file === standardOutput || file === standardError) return;
  if (openFiles === file) openFiles = file.next;
  for (let before = openFiles; before !== null; before = before.next) {
    if (before.next === file) before.next = file.next;
  }
}

/** Brings every file to the state that another process should find it in. */
export function shareFiles(): void {
  showOutput();
  for (let file = openFiles; file !== null; file = file.next) flushFile(file);
  returnReadAhead(standardInput);
}

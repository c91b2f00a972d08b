/** The class file. `recovery.ts` has the versions of its fields for a program with `try`. */
import {
  CREATING, DIRECTORY, isReadable, isWritable, READABLE, standardError, standardInput, standardOutput, WRITABLE,
} from '../io/file.ts';
import type { File } from '../io/file.ts';
import { readBytes, readLine } from '../io/input.ts';
import { isatty } from '../io/libc.ts';
import { closeFile, openFile } from '../io/open.ts';
import { writeString } from '../io/output.ts';
import type { i64, Value } from '../machine.ts';
import { exitProgram } from '../start/exit.ts';
import type { List } from '../values/lists.ts';
import { listPull } from '../values/lists.ts';
import { emptyArray } from './arrays.ts';
import { asString, numberText } from './conversions.ts';
import { expected, lacksField, raise } from './errors.ts';
import { nextSerial } from './objects.ts';

export class Stream {
  constructor(
    readonly serial: i64,
    readonly file: File,
    readonly isTerminal: boolean,
    /** What failed attempts have read, with its newlines. The last piece is to be read first. */
    readonly returned: List,
  ) {}
}

const CHUNK_BYTES = 65536;

let input: Stream | null = null;
let output: Stream | null = null;
let errors: Stream | null = null;

/** @inline */
export function isFile(value: Value): boolean {
  return value instanceof Stream;
}

function streamOf(file: File): Stream {
  return new Stream(nextSerial(), file, isatty(file.descriptor) === 1, emptyArray());
}

export function standIn(): Stream {
  if (input === null) input = streamOf(standardInput);
  return input;
}

export function standOut(): Stream {
  if (output === null) output = streamOf(standardOutput);
  return output;
}

export function standEr(): Stream {
  if (errors === null) errors = streamOf(standardError);
  return errors;
}

/** It fails if the file cannot be opened in that way. */
export function newFile(name: Value, access: Value): Stream | undefined {
  const path = asString(name, 'file');
  const reads = asString(access, 'file') === 'r';
  if (!reads && asString(access, 'file') !== 'w') expected('file', "'r' or 'w'", access);
  if (path === 'stand_in') return reads ? standIn() : undefined;
  if (path === 'stand_out') return reads ? undefined : standOut();
  if (path === 'stand_er') return reads ? undefined : standEr();
  const file = openFile(path, reads ? READABLE : WRITABLE | CREATING);
  if (file === undefined) return undefined;
  if ((file.mode & DIRECTORY) === 0) return streamOf(file);
  closeFile(file);
  return undefined;
}

export function closeStream(self: Value): void {
  if (!(self instanceof Stream)) lacksField(self, "'close'");
  const file = self.file;
  if (!isReadable(file) && !isWritable(file)) raise(`${file.name} is closed`);
  if (closeFile(file) !== 0) raise(`cannot write ${file.name}`);
}

function notOpenFor(file: File, purpose: string): never {
  raise(file.mode === 0 ? `${file.name} is closed` : `${file.name} is not open for ${purpose}`);
}

/** @inline */
export function readable(self: Value): Stream {
  if (!(self instanceof Stream)) lacksField(self, "'get'");
  if (!isReadable(self.file)) notOpenFor(self.file, 'reading');
  return self;
}

/** @inline */
export function writable(self: Value): Stream {
  if (!(self instanceof Stream)) lacksField(self, "'put'");
  if (!isWritable(self.file)) notOpenFor(self.file, 'writing');
  return self;
}

export function getLine(self: Value): string | undefined {
  const file = readable(self).file;
  const line = readLine(file);
  if (file.error !== 0) raise(`cannot read ${file.name}`);
  return line;
}

/** All that has not been read yet. */
export function restOfFile(stream: Stream): string {
  const file = readable(stream).file;
  let text = '';
  while (stream.returned.size > 0) text = text + (listPull(stream.returned) as string);
  for (let chunk = readBytes(file, CHUNK_BYTES); chunk !== undefined; chunk = readBytes(file, CHUNK_BYTES)) {
    text = text + chunk;
  }
  if (file.error !== 0) raise(`cannot read ${file.name}`);
  return text;
}

/** One of the operands of `put`. */
export function putValue(self: Value, value: Value): void {
  writeText(writable(self), typeof value === 'string' ? value : numberText(value, 'put'));
}

/** @inline */
export function writeText(stream: Stream, text: string): void {
  // Ending in the usual way reports the output that was lost, with the reason and a status of failure.
  if (!writeString(stream.file, text)) exitProgram(0);
}

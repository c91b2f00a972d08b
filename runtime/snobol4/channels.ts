/**
 * Channels, which CSNOBOL4 calls units. A variable is associated with a channel and a channel holds a file, so a
 * channel that is opened again takes its variables along.
 */
import {
  APPENDING, CREATING, PIPE, READABLE, standardError, standardInput, standardOutput, WRITABLE,
} from '../io/file.ts';
import type { File } from '../io/file.ts';
import { FROM_END, FROM_START, readByte, readBytes, readLine, seekFile, tellFile } from '../io/input.ts';
import { closeFile, openDescriptor, openFile, openTemporary } from '../io/open.ts';
import { flushFile, NEWLINE, writeByte, writeString } from '../io/output.ts';
import type { i64, Value } from '../machine.ts';
import { searchByte } from '../values/comparison.ts';
import { newTable, tableGet, tablePut } from '../values/tables.ts';
import type { Table } from '../values/tables.ts';
import { isNull, toInteger, toText } from './conversions.ts';
import { DROPS_RETURNS, FILE_IS_THIRD_ARGUMENT, holds } from './dialect.ts';
import { raise } from './errors.ts';
import { Fault, ILLEGAL_TYPE, ILLEGAL_UNIT, OUTPUT_ERROR, READING_ERROR } from './faults.ts';
import { FileOptions } from './file-options.ts';
import { fileExists } from './host.ts';
import { program } from './program.ts';
import { foldName } from './symbols.ts';

const READ_FAILED = new Fault(202, 'input from file caused non-recoverable error', READING_ERROR);
const WRITE_FAILED = new Fault(207, 'output caused non-recoverable error', OUTPUT_ERROR);
const ENDFILE_NAME = new Fault(96, 'endfile argument is not a suitable name', ILLEGAL_TYPE);
const ENDFILE_UNKNOWN = new Fault(98, 'endfile file does not exist', ILLEGAL_UNIT);
const ENDFILE_FAILED = new Fault(100, 'endfile caused non-recoverable output error', OUTPUT_ERROR);
const REWIND_NAME = new Fault(172, 'rewind argument is not a suitable name', ILLEGAL_TYPE);
const REWIND_UNKNOWN = new Fault(174, 'rewind file does not exist', ILLEGAL_UNIT);
const SET_NAME = new Fault(291, 'set first argument is not a suitable name', ILLEGAL_TYPE);
const SET_OFFSET = new Fault(293, 'inappropriate second argument to set', ILLEGAL_TYPE);
const SET_ORIGIN = new Fault(294, 'inappropriate third argument to set', ILLEGAL_TYPE);
const SET_UNKNOWN = new Fault(295, 'set file does not exist', ILLEGAL_UNIT);
const BACKSPACE_NAME = new Fault(316, 'backspace argument is not a suitable name', ILLEGAL_TYPE);
const BACKSPACE_UNKNOWN = new Fault(317, 'backspace file does not exist', ILLEGAL_UNIT);
const BACKSPACE_REFUSED = new Fault(318, 'backspace file does not permit backspace', ILLEGAL_UNIT);
const EJECT_NAME = new Fault(92, 'eject argument is not a suitable name', ILLEGAL_TYPE);
const EJECT_UNKNOWN = new Fault(93, 'eject file does not exist', ILLEGAL_UNIT);

export const INPUT_UNIT = 5;
export const OUTPUT_UNIT = 6;
export const ERROR_UNIT = 7;
export const TERMINAL_UNIT = 8;
const FIRST_FREE_UNIT = 20;
const FORM_FEED = 12;
const CARRIAGE_RETURN = 13;

export class Channel {
  /** Null while it is closed. */
  file: File | null = null;
  /** Text that stands in for the file, and how much of it has been read: the lines after the program's END. */
  hasText: boolean = false;
  text: string = '';
  offset: i64 = 0;
  /** Whether to open the terminal at the first read. */
  awaitsTerminal: boolean = false;

  constructor(public options: FileOptions) {}
}

/** The standard channels have integers as keys, and those that a program names have strings. */
let channels: Table | null = null;

function channelOfKey(key: Value): Channel {
  if (channels === null) channels = newTable(null);
  const known = tableGet(channels, key);
  if (known instanceof Channel) return known;
  const channel = new Channel(new FileOptions());
  tablePut(channels, key, channel);
  return channel;
}

/** SPITBOL keeps no numbers for its standard files. */
export function standardChannel(unit: i64): Channel {
  return holds(FILE_IS_THIRD_ARGUMENT) ? channelOfKey(unit) : channelOfKey(`${unit}`);
}

export function openStandardChannels(): void {
  standardChannel(INPUT_UNIT).file = standardInput;
  standardChannel(INPUT_UNIT).hasText = program.readsData !== 0;
  standardChannel(INPUT_UNIT).text = program.data;
  standardChannel(OUTPUT_UNIT).file = standardOutput;
  standardChannel(ERROR_UNIT).file = standardError;
  standardChannel(TERMINAL_UNIT).awaitsTerminal = true;
}

export function channelNamed(name: Value, fault: Fault): Channel {
  return channelOfKey(foldName(toText(name, fault)));
}

/** Gives a channel the file that the options name. If that cannot be opened, the channel stays as it was. */
export function openChannel(channel: Channel, options: FileOptions, direction: i64): boolean {
  const before = channel.file;
  if (before !== null) flushFile(before);
  const file = fileFor(options, direction);
  if (file === undefined) return false;
  closeChannel(channel);
  channel.file = file;
  channel.options = options;
  return true;
}

function fileFor(options: FileOptions, direction: i64): File | undefined {
  const path = options.path;
  if (options.isCommand) return openFile(path, direction | PIPE);
  if (path === '-') return direction === READABLE ? standardInput : standardOutput;
  if (path === '/dev/stdin' || options.descriptor === 0) return standardInput;
  if (path === '/dev/stdout' || options.descriptor === 1) return standardOutput;
  if (path === '/dev/stderr' || options.descriptor === 2) return standardError;
  if (path === '/dev/tmpfile') return openTemporary();
  const mode = options.updates ? READABLE | WRITABLE : direction;
  if (options.descriptor >= 0) return openDescriptor(options.descriptor, mode);
  if (direction === READABLE) return openFile(path, mode);
  if (options.exclusive && fileExists(path)) return undefined;
  const keeps = options.updates && holds(FILE_IS_THIRD_ARGUMENT) && fileExists(path);
  return openFile(path, mode | (keeps ? 0 : CREATING) | (options.appends ? APPENDING : 0));
}

/** It tells whether all that was written has arrived. The standard files stay open for other channels. */
function closeChannel(channel: Channel): boolean {
  const file = channel.file;
  channel.file = null;
  channel.hasText = false;
  channel.awaitsTerminal = false;
  if (file === null) return true;
  if (file === standardInput || file === standardOutput || file === standardError) return flushFile(file);
  return closeFile(file) >= 0;
}

/** The next line without its end, or in a binary file the next `length` bytes. */
export function readRecord(channel: Channel, length: i64): string | undefined {
  if (channel.hasText) return readOwnText(channel);
  if (channel.awaitsTerminal) openTerminal(channel);
  const file = channel.file;
  if (file === null) return undefined;
  const options = channel.options;
  const record = options.binary ? readBytes(file, length) : readLine(file);
  if (record === undefined) {
    if (file.error !== 0) raise(READ_FAILED);
    return undefined;
  }
  if (options.binary) return record;
  if (options.verbatim) return `${record}\n`;
  return holds(DROPS_RETURNS) ? withoutReturn(record) : record;
}

/** @inline */
function withoutReturn(line: string): string {
  const last = line.length - 1;
  return last >= 0 && line.charCodeAt(last) === CARRIAGE_RETURN ? line.slice(0, last) : line;
}

function readOwnText(channel: Channel): string | undefined {
  const text = channel.text;
  const start = channel.offset;
  if (start >= text.length) return undefined;
  const end = searchByte(text, NEWLINE, start, text.length);
  channel.offset = end + 1;
  return withoutReturn(text.slice(start, end));
}

/** @cold */
function openTerminal(channel: Channel): void {
  channel.awaitsTerminal = false;
  const terminal = openFile('/dev/tty', READABLE);
  if (terminal !== undefined) channel.file = terminal;
}

export function writeRecord(channel: Channel, text: string): void {
  const file = channel.file;
  const options = channel.options;
  if (file === null || !writeString(file, text)) raise(WRITE_FAILED);
  if (!options.binary && !options.verbatim && !writeByte(file, NEWLINE)) raise(WRITE_FAILED);
  if ((options.unbuffered || options.verbatim) && !flushFile(file)) raise(WRITE_FAILED);
}

function fileOf(channel: Channel, unknown: Fault): File {
  const file = channel.file;
  if (file === null) raise(unknown);
  return file;
}

/** ENDFILE(unit): closes a file. @function ENDFILE */
export function endFile(name: Value): void {
  const channel = channelNamed(name, ENDFILE_NAME);
  if (holds(FILE_IS_THIRD_ARGUMENT)) fileOf(channel, ENDFILE_UNKNOWN);
  if (!closeChannel(channel)) raise(ENDFILE_FAILED);
}

/** REWIND(unit): goes back to the start of a file. @function REWIND */
export function rewind(name: Value): void {
  const channel = channelNamed(name, REWIND_NAME);
  channel.offset = 0;
  if (!channel.hasText) seekFile(fileOf(channel, REWIND_UNKNOWN), 0, FROM_START);
}

/** SET(channel, offset, origin): moves in a file, and gives the new position. @function SET */
export function setPosition(name: Value, offset: Value, origin: Value): i64 | undefined {
  return setScaledPosition(name, offset, origin, 1);
}

/** As SET, in units of some bytes. @function SSET */
export function setScaledPosition(name: Value, offset: Value, origin: Value, unit: Value): i64 | undefined {
  const file = fileOf(channelNamed(name, SET_NAME), SET_UNKNOWN);
  const scale = Math.max(toInteger(unit, SET_OFFSET), 1);
  const whence = toInteger(origin, SET_ORIGIN);
  if (whence < FROM_START || whence > FROM_END) return undefined;
  if (!seekFile(file, toInteger(offset, SET_OFFSET) * scale, whence)) return undefined;
  return tellFile(file) / scale;
}

/** Moves back by a record. @function BACKSPACE */
export function backspace(name: Value): void {
  const channel = channelNamed(name, BACKSPACE_NAME);
  const file = fileOf(channel, BACKSPACE_UNKNOWN);
  const position = tellFile(file);
  if (position < 0) raise(BACKSPACE_REFUSED);
  let start = Math.max(position - (channel.options.binary ? channel.options.recordLength : 1), 0);
  if (!channel.options.binary) {
    while (start > 0 && seekFile(file, start - 1, FROM_START) && readByte(file) !== NEWLINE) start--;
  }
  seekFile(file, start, FROM_START);
}

/** @function EJECT */
export function eject(name: Value): void {
  const channel = isNull(name) ? standardChannel(OUTPUT_UNIT) : channelNamed(name, EJECT_NAME);
  writeByte(fileOf(channel, EJECT_UNKNOWN), FORM_FEED);
}

/** @function IO_FINDUNIT */
export function findUnit(): i64 {
  let unit = FIRST_FREE_UNIT;
  while (channelOfKey(`${unit}`).file !== null) unit++;
  return unit;
}

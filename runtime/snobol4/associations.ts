/** INPUT, OUTPUT and DETACH. An association is a hook whose subject is a channel, and whose detail a record length. */
import { READABLE, WRITABLE } from '../io/file.ts';
import { environmentVariable } from '../io/system.ts';
import type { i64, Value } from '../machine.ts';
import {
  channelNamed, ERROR_UNIT, INPUT_UNIT, openChannel, openStandardChannels, OUTPUT_UNIT, readRecord, standardChannel,
  TERMINAL_UNIT, writeRecord,
} from './channels.ts';
import type { Channel } from './channels.ts';
import { channelFlag } from './command-line.ts';
import { isNull, toText } from './conversions.ts';
import { FILE_IS_THIRD_ARGUMENT, holds } from './dialect.ts';
import { raise } from './errors.ts';
import { Fault, ILLEGAL_TYPE } from './faults.ts';
import { channelOptions, unitOptions } from './file-options.ts';
import type { FileOptions } from './file-options.ts';
import { INPUT_KEYWORD, OUTPUT_KEYWORD, TRIM_KEYWORD } from './keyword-table.ts';
import { withoutTrailingBlanks } from './numerals.ts';
import { inOwnCase, intern, Symbol } from './symbols.ts';
import { displayed } from './types.ts';
import { Hook, hooksOf, publishHooks, tryPlace } from './variables.ts';

const INPUT_VARIABLE = new Fault(115, 'inappropriate first argument for input', ILLEGAL_TYPE);
const INPUT_CHANNEL = new Fault(114, 'inappropriate second argument for input', ILLEGAL_TYPE);
const INPUT_FILE = new Fault(113, 'input third argument is not a string', ILLEGAL_TYPE);
const OUTPUT_VARIABLE = new Fault(159, 'inappropriate first argument for output', ILLEGAL_TYPE);
const OUTPUT_CHANNEL = new Fault(158, 'inappropriate second argument for output', ILLEGAL_TYPE);
const OUTPUT_FILE = new Fault(157, 'output third argument is not a string', ILLEGAL_TYPE);
const DETACH_VARIABLE = new Fault(87, 'detach argument is not appropriate name', ILLEGAL_TYPE);

const DEFAULT_RECORD_LENGTH = 1024;

export function associateStandardFiles(): void {
  openStandardChannels();
  associate(intern(inOwnCase('INPUT')), standardChannel(INPUT_UNIT), READABLE, DEFAULT_RECORD_LENGTH);
  associate(intern(inOwnCase('OUTPUT')), standardChannel(OUTPUT_UNIT), WRITABLE, 0);
  associate(intern(inOwnCase('TERMINAL')), standardChannel(TERMINAL_UNIT), READABLE, DEFAULT_RECORD_LENGTH);
  associate(intern(inOwnCase('TERMINAL')), standardChannel(ERROR_UNIT), WRITABLE, 0);
}

function associate(place: Value, channel: Channel, direction: i64, recordLength: i64): void {
  const hooks = hooksOf(place);
  if (direction === READABLE) hooks.input = new Hook(readAssociated, channel, recordLength);
  else hooks.output = new Hook(writeAssociated, channel, 0);
  publishHooks(place);
}

/** Closing a channel ends its associations in SPITBOL. @inline */
function hasLapsed(channel: Channel): boolean {
  return channel.file === null && !channel.awaitsTerminal && holds(FILE_IS_THIRD_ARGUMENT);
}

function readAssociated(hook: Hook, held: Value): Value | undefined {
  const channel = hook.subject as Channel;
  if (INPUT_KEYWORD.value === 0 || hasLapsed(channel)) return held;
  const record = readRecord(channel, hook.detail as i64);
  if (record === undefined) return undefined;
  return TRIM_KEYWORD.value === 0 || channel.options.binary ? record : withoutTrailingBlanks(record);
}

function writeAssociated(hook: Hook, value: Value): Value | undefined {
  const channel = hook.subject as Channel;
  if (OUTPUT_KEYWORD.value === 0 || hasLapsed(channel)) return value;
  writeRecord(channel, typeof value === 'string' ? value : displayed(value));
  return value;
}

/** INPUT(variable, unit, options, file), or SPITBOL's INPUT(variable, channel, file). @function INPUT */
export function input(variable: Value, name: Value, third: Value, fourth: Value): boolean {
  const place = tryPlace(variable);
  if (!(place instanceof Symbol)) raise(INPUT_VARIABLE);
  const options = optionsOf(toText(third, INPUT_FILE), toText(fourth, INPUT_FILE));
  return options !== undefined && connect(place, toText(name, INPUT_CHANNEL), options, READABLE);
}

/** OUTPUT(variable, unit, options, file): makes assignments to the variable write. @function OUTPUT */
export function output(variable: Value, name: Value, third: Value, fourth: Value): boolean {
  const place = tryPlace(variable);
  if (place === undefined) raise(OUTPUT_VARIABLE);
  const options = optionsOf(toText(third, OUTPUT_FILE), toText(fourth, OUTPUT_FILE));
  return options !== undefined && connect(place, toText(name, OUTPUT_CHANNEL), options, WRITABLE);
}

function optionsOf(third: string, fourth: string): FileOptions | undefined {
  if (holds(FILE_IS_THIRD_ARGUMENT) && fourth.length === 0) return channelOptions(third);
  return unitOptions(third, fourth);
}

function connect(place: Value, name: string, given: FileOptions, direction: i64): boolean {
  const standard = standardChannel(direction === READABLE ? INPUT_UNIT : OUTPUT_UNIT);
  const namesFile = given.path.length > 0 || given.descriptor >= 0;
  let channel = isNull(name) && !namesFile ? standard : channelNamed(name, INPUT_CHANNEL);
  if (namesFile) {
    if (!openChannel(channel, given, direction)) return false;
  } else if (channel.file === null && holds(FILE_IS_THIRD_ARGUMENT)) {
    // SPITBOL looks for the file in a flag, and then in the environment, under the channel's name.
    let specification = channelFlag(name);
    if (specification === undefined) specification = environmentVariable(name);
    if (specification === undefined) channel = standard;
    else if (!openChannel(channel, channelOptions(specification), direction)) return false;
  } else if (given.binary || given.verbatim || given.unbuffered) {
    channel.options = given;
  }
  const recordLength = given.recordLength > 0 ? given.recordLength : channel.options.recordLength;
  associate(place, channel, direction, recordLength > 0 ? recordLength : DEFAULT_RECORD_LENGTH);
  return true;
}

/** DETACH(variable): ends its association with input or output. @function DETACH */
export function detach(variable: Value): void {
  const place = tryPlace(variable);
  if (place === undefined) raise(DETACH_VARIABLE);
  const hooks = hooksOf(place);
  hooks.input = null;
  hooks.output = null;
  publishHooks(place);
}

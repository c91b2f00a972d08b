/** The functions that reach the operating system, apart from open files. */
import { collectEverything } from '../heap/collector.ts';
import { largestSpaceBytes } from '../heap/spaces.ts';
import { objectBytesInUse, stringBytesInUse } from '../heap/statistics.ts';
import { closedir, free, opendir } from '../io/libc.ts';
import {
  environmentVariable, exitCodeOf, isCString, localTime, processorNanoseconds, removeFile, renameFile, runCommand, toC,
} from '../io/system.ts';
import { stackBytes, toFloat } from '../machine.ts';
import type { Address, f64, i32, i64, Value } from '../machine.ts';
import { argumentAt, argumentCount } from '../start/arguments.ts';
import { exitProgram } from '../start/exit.ts';
import { stringFromC } from '../values/strings.ts';
import { parameterText } from './command-line.ts';
import { isNull, toInteger, toText } from './conversions.ts';
import type { Numeric } from './conversions.ts';
import { DEFAULT_DATE_FORM, holds, setting, SPITBOL_REPORTS, TIME_IN_NANOSECONDS } from './dialect.ts';
import { failOrRaise } from './errors.ts';
import { Fault, ILLEGAL_ARGUMENT, ILLEGAL_TYPE } from './faults.ts';
import { program } from './program.ts';
import { padLeft } from './strings.ts';

/** @c access */
declare function access(path: Address, mode: i64): i32;
/** @c uname */
declare function uname(fields: Address): i32;

const HOST_ARGUMENT = new Fault(254, 'erroneous argument for host', ILLEGAL_TYPE);
const HOST_SERVICE = new Fault(254, 'erroneous argument for host', ILLEGAL_ARGUMENT);
const EXIT_ACTION = new Fault(105, 'exit action not available in this implementation', ILLEGAL_ARGUMENT);
const DATE_ARGUMENT = new Fault(330, 'date argument is not integer', ILLEGAL_TYPE);
const COLLECT_ARGUMENT = new Fault(73, 'collect argument is not integer', ILLEGAL_TYPE);
const PATH_ARGUMENT = new Fault(116, 'inappropriate file specification for input', ILLEGAL_TYPE);

const SLASH = 47;
const UNAME_FIELD_BYTES = 65;

// The services of HOST. Those from 2000 on are CSNOBOL4's, as its `host.sno` names them.
const PARAMETERS = 0;
const COMMAND = 1;
const ARGUMENT = 2;
const FIRST_ARGUMENT = 3;
const ENVIRONMENT = 4;
const DIRECTORY_SEPARATOR = 2212;
const PATH_SEPARATOR = 2213;
const INTEGER_BITS = 2300;
const REAL_BITS = 2301;
const POINTER_BITS = 2302;
const LONG_BITS = 2303;
const CHARACTER_BITS = 2306;

/** @function HOST */
export function host(service: Value, operand: Value): Value | undefined {
  if (isNull(service)) return systemName();
  switch (toInteger(service, HOST_ARGUMENT)) {
    case PARAMETERS:
      return parameterText();
    case COMMAND:
      return runCommand(toText(operand, HOST_ARGUMENT));
    case ARGUMENT:
      return argumentNumbered(toInteger(operand, HOST_ARGUMENT));
    case FIRST_ARGUMENT:
      return program.firstArgument;
    case ENVIRONMENT:
      return environmentVariable(toText(operand, HOST_ARGUMENT));
    case DIRECTORY_SEPARATOR:
      return '/';
    case PATH_SEPARATOR:
      return ':';
    case INTEGER_BITS:
    case REAL_BITS:
    case POINTER_BITS:
    case LONG_BITS:
      return 64;
    case CHARACTER_BITS:
      return 8;
    default:
      failOrRaise(HOST_SERVICE);
      return undefined;
  }
}

function argumentNumbered(index: i64): string | undefined {
  if (index < 0 || index >= argumentCount) return undefined;
  return argumentAt(index);
}

/** Programs tell the dialects apart by the last field. */
function systemName(): string {
  const fields = stackBytes(392);
  uname(fields);
  const system = `${stringFromC(fields)} ${stringFromC(fields + 2 * UNAME_FIELD_BYTES)}`;
  const dialect = holds(SPITBOL_REPORTS) ? 'Macro SPITBOL' : 'CSNOBOL4';
  return `${stringFromC(fields + 4 * UNAME_FIELD_BYTES)}:${system}:${dialect} (Thaw)`;
}

/** EXIT(command): ends with the status of a command. Saving the program's state is refused. @function EXIT */
export function exit(command: Value): boolean {
  if (typeof command === 'string' && command.length > 0) exitProgram(exitCodeOf(runCommand(command)));
  failOrRaise(EXIT_ACTION);
  return false;
}

function twoDigits(number: i64): string {
  return padLeft(number, 2, '0');
}

/** DATE(form): with a short year for 0, a long one for 1, and the year first for 2. @function DATE */
export function date(argument: Value): string {
  const form = isNull(argument) ? setting(DEFAULT_DATE_FORM) : toInteger(argument, DATE_ARGUMENT);
  const now = localTime();
  const clock = `${twoDigits(now.hour)}:${twoDigits(now.minute)}:${twoDigits(now.second)}`;
  if (form === 2) return `${now.year}-${twoDigits(now.month)}-${twoDigits(now.day)} ${clock}`;
  return `${twoDigits(now.month)}/${twoDigits(now.day)}/${twoDigits(form === 0 ? now.year % 100 : now.year)} ${clock}`;
}

export function elapsedMilliseconds(): f64 {
  return toFloat(processorNanoseconds() / 1000) / 1000.0;
}

/** The processor time that the program has used. @function TIME */
export function time(): Numeric {
  if (holds(TIME_IN_NANOSECONDS)) return processorNanoseconds();
  return elapsedMilliseconds();
}

/** COLLECT(n): the bytes that are free after a collection, if there are n. @function COLLECT */
export function collect(wanted: Value): i64 | undefined {
  const least = toInteger(wanted, COLLECT_ARGUMENT);
  collectEverything();
  const available = largestSpaceBytes - objectBytesInUse() - stringBytesInUse();
  if (available < least) return undefined;
  return available;
}

/** @function FILE */
export function fileExists(name: Value): boolean {
  const text = toText(name, PATH_ARGUMENT);
  const path = toC(text);
  const exists = isCString(text) && access(path, 0) === 0;
  free(path);
  return exists;
}

/** @function FILE_ISDIR */
export function isDirectory(name: Value): boolean {
  const path = toC(toText(name, PATH_ARGUMENT));
  const directory = opendir(path);
  free(path);
  return directory !== 0 && closedir(directory) === 0;
}

/** @function FILE_ABSPATH */
export function isAbsolutePath(name: Value): boolean {
  const path = toText(name, PATH_ARGUMENT);
  return path.length > 0 && path.charCodeAt(0) === SLASH;
}

/** @function DELETE */
export function deleteFile(name: Value): boolean {
  return removeFile(toText(name, PATH_ARGUMENT));
}

/** @function RENAME */
export function rename(to: Value, from: Value): boolean {
  return renameFile(toText(from, PATH_ARGUMENT), toText(to, PATH_ARGUMENT));
}

/** The functions and keywords that concern the process, the clock, storage and the implementation itself. */
import { collectEverything } from '../heap/collector.ts';
import { largestSpaceBytes } from '../heap/spaces.ts';
import { objectBytesAllocated, objectBytesInUse, statistics, stringBytesAllocated } from '../heap/statistics.ts';
import { stringBytesInUse } from '../heap/statistics.ts';
import { changeDirectory, environmentVariable, hostName, localTime, processorNanoseconds } from '../io/system.ts';
import { runCommand, sleepMilliseconds } from '../io/system.ts';
import type { i64, Results, Value } from '../machine.ts';
import { argumentAt } from '../start/arguments.ts';
import { notNegative, toInteger, toIntegerOr, toText } from './conversions.ts';
import { endProgram } from './display.ts';
import { runErrorOn } from './errors.ts';
import { INVALID_VALUE } from './messages.ts';

// The process

/** exit(i): ends the program with a status. @builtin exit @quiet @reports */
export function exit(status: Value): never {
  endProgram(toIntegerOr(status, 0));
}

/** system(s): runs a shell command, and gives its status as `wait` does. @builtin system @quiet */
export function system(command: Value): i64 {
  return runCommand(toText(command));
}

/** getenv(s): the value of a variable of the environment, or failure. @builtin getenv @quiet */
export function getenv(name: Value): string | undefined {
  return environmentVariable(toText(name));
}

/** chdir(s): changes the current folder. @builtin chdir @quiet */
export function chdir(name: Value): boolean {
  return changeDirectory(toText(name));
}

/** delay(i): waits for i milliseconds. @builtin delay @quiet */
export function delay(milliseconds: Value): void {
  sleepMilliseconds(toInteger(milliseconds));
}

/** @keyword host */
export function hostKeyword(): string {
  return hostName();
}

let assignedProgramName: string | undefined = undefined;

/** The name by which the program was started. @keyword progname */
export function prognameKeyword(): string {
  const name = assignedProgramName;
  return name === undefined ? argumentAt(0) : name;
}

/** @assigns progname */
export function assignProgname(value: Value): boolean {
  assignedProgramName = toText(value);
  return true;
}

// The clock

const WEEKDAYS: readonly string[] = ['Sunday', 'Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday'];
const MONTHS: readonly string[] = [
  'January',
  'February',
  'March',
  'April',
  'May',
  'June',
  'July',
  'August',
  'September',
  'October',
  'November',
  'December',
];

function twoDigits(number: i64): string {
  return `${number / 10}${number % 10}`;
}

/** Milliseconds of processor time. @keyword time */
export function timeKeyword(): i64 {
  return processorNanoseconds() / 1000000;
}

/** The time of day, as hh:mm:ss. @keyword clock */
export function clockKeyword(): string {
  const now = localTime();
  return `${twoDigits(now.hour)}:${twoDigits(now.minute)}:${twoDigits(now.second)}`;
}

/** The date, as yyyy/mm/dd. @keyword date */
export function dateKeyword(): string {
  const now = localTime();
  return `${now.year}/${twoDigits(now.month)}/${twoDigits(now.day)}`;
}

/** @keyword dateline */
export function datelineKeyword(): string {
  const now = localTime();
  const day = `${WEEKDAYS[now.weekday]}, ${MONTHS[now.month - 1]} ${now.day}, ${now.year}`;
  return `${day}  ${((now.hour + 11) % 12) + 1}:${twoDigits(now.minute)} ${now.hour < 12 ? 'am' : 'pm'}`;
}

// Storage. Icon reports on three regions: static, which is unused, strings and blocks.

const LAST_REGION = 3;

/** collect(region, bytes): the heap grows as it must, so the room asked for is always there. @builtin collect @quiet */
export function collect(region: Value, bytes: Value): void {
  const number = toIntegerOr(region, 0);
  notNegative(toIntegerOr(bytes, 0));
  if (number < 0 || number > LAST_REGION) runErrorOn(INVALID_VALUE, number);
  collectEverything();
}

function* byRegion(strings: i64, blocks: i64): Results<i64> {
  yield 0;
  yield strings;
  return blocks;
}

/** @keyword collections */
export function* collectionsKeyword(): Results<i64> {
  yield statistics.minorCollections;
  yield* byRegion(statistics.stringCollections, statistics.objectCollections);
}

/** @keyword allocated */
export function* allocatedKeyword(): Results<i64> {
  yield stringBytesAllocated() + objectBytesAllocated();
  yield* byRegion(stringBytesAllocated(), objectBytesAllocated());
}

/** @keyword storage */
export function* storageKeyword(): Results<i64> {
  yield* byRegion(stringBytesInUse(), objectBytesInUse());
}

/** @keyword regions */
export function* regionsKeyword(): Results<i64> {
  yield* byRegion(largestSpaceBytes, largestSpaceBytes);
}

// The implementation

const FEATURES: readonly string[] = [
  'UNIX',
  'ASCII',
  'co-expressions',
  'environment variables',
  'keyboard functions',
  'large integers',
  'pipes',
  'system function',
];

/** @keyword features */
export function* featuresKeyword(): Results<string> {
  for (const feature of FEATURES) yield feature;
}

/** @keyword version */
export function versionKeyword(): string {
  return 'Icon Version 9.5, compiled by Thaw';
}

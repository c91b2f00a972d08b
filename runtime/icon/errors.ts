/**
 * Run-time errors. One either ends the program with a report or, while `&error` is not zero, is recorded and becomes
 * the failure of the operation: it escapes to the call that the compiler marked, which then asks `takeEscape`.
 */
import { onOutOfMemory, onStackOverflow } from '../heap/exhaustion.ts';
import { standardError } from '../io/file.ts';
import { writeLine } from '../io/output.ts';
import type { i64, Value } from '../machine.ts';
import { reportPlaces } from '../program/places.ts';
import { siteFile, siteLine, siteOfFrame } from '../program/sites.ts';
import type { Values } from '../values/arrays.ts';
import { MISSING_MAIN } from './access/faults.ts';
import { innermostCall } from './activations.ts';
import { toInteger } from './conversions.ts';
import { endProgram } from './display.ts';
import { briefImage } from './images.ts';
import { errorMessage, INVALID_VALUE, OUT_OF_MEMORY, OUT_OF_STRING_MEMORY, STACK_OVERFLOW } from './messages.ts';
import { argumentAt } from './procedures.ts';
import { writeOperation, writeTraceback } from './traceback.ts';

/** @symbol thaw.escape */
declare function escapeToCatcher(): never;

export const ERROR_STATUS = 1;

/** Whether the program was compiled to catch escapes, as one that mentions `&error` is. */
export let catchesErrors: boolean = false;
/** `&error`: how many more errors become failure. A negative count has no end. */
let allowance: i64 = 0;
let escaped: boolean = false;
/** The last error that became failure, or zero. */
let lastNumber: i64 = 0;
let lastOffending: Value | undefined = undefined;

export function catchErrors(): void {
  catchesErrors = true;
}

/** @reports */
export function runError(number: i64): never {
  raise(number, undefined);
}

/** @reports */
export function runErrorOn(number: i64, offending: Value): never {
  raise(number, offending);
}

/** One that `&error` cannot turn into failure. @reports */
export function fatalError(number: i64): never {
  endWithError(number, undefined, null);
}

/** The site of an indirect call does not observe its arguments. @reports */
export function runErrorInCall(number: i64, callee: Value, args: Values): never {
  if (isFatal()) endWithError(number, callee, args);
  raise(number, callee);
}

/** @inline */
function isFatal(): boolean {
  return allowance === 0 || !catchesErrors;
}

function raise(number: i64, offending: Value | undefined): never {
  if (isFatal()) endWithError(number, offending, null);
  allowance--;
  lastNumber = number;
  lastOffending = offending;
  escaped = true;
  escapeToCatcher();
}

/** Whether the call that just returned did so by an error. @inline */
export function takeEscape(): boolean {
  if (!escaped) return false;
  escaped = false;
  return true;
}

/** @reports */
function endWithError(number: i64, offending: Value | undefined, args: Values | null): never {
  const site = siteOfFrame(innermostCall());
  const isStarting = site === 0 && number === MISSING_MAIN;
  writeLine(standardError, `\nRun-time error ${number}${isStarting ? ' in startup code' : ''}`);
  if (site !== 0) writeLine(standardError, `File ${siteFile(site)}; Line ${siteLine(site)}`);
  writeLine(standardError, errorMessage(number));
  if (offending !== undefined) writeLine(standardError, `offending value: ${briefImage(offending)}`);
  if (!isStarting) writeTraceback();
  if (number !== STACK_OVERFLOW) writeOperation(number, offending, args);
  endProgram(ERROR_STATUS);
}

function reportStackOverflow(): void {
  endWithError(STACK_OVERFLOW, undefined, null);
}

function reportOutOfMemory(forString: boolean): void {
  endWithError(forString ? OUT_OF_STRING_MEMORY : OUT_OF_MEMORY, undefined, null);
}

/** Running out of stack or of memory never becomes failure. */
export function installErrorHooks(): void {
  onStackOverflow(reportStackOverflow);
  onOutOfMemory(reportOutOfMemory);
  reportPlaces();
}

/** runerr(i, x): error i, with x as its offending value if it is given. @builtin runerr @quiet @arity -2 @reports */
export function runerr(args: Values): never {
  const number = toInteger(argumentAt(args, 0));
  if (number <= 0) runErrorOn(INVALID_VALUE, number);
  raise(number, args.length > 1 ? args[1] : undefined);
}

/** errorclear(): forgets the last error. @builtin errorclear @quiet */
export function errorclear(): void {
  lastNumber = 0;
  lastOffending = undefined;
}

/** If not zero, errors become failures, and each counts it down. @keyword error */
export function errorKeyword(): i64 {
  return allowance;
}

/** @assigns error */
export function assignError(value: Value): boolean {
  allowance = toInteger(value);
  return true;
}

/** The number of the last error that became a failure. @keyword errornumber */
export function errornumberKeyword(): i64 | undefined {
  return lastNumber === 0 ? undefined : lastNumber;
}

/** The message of the last error. @keyword errortext */
export function errortextKeyword(): string | undefined {
  return lastNumber === 0 ? undefined : errorMessage(lastNumber);
}

/** The value that caused the last error. @keyword errorvalue */
export function errorvalueKeyword(): Value | undefined {
  return lastOffending;
}

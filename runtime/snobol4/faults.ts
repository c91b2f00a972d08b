/**
 * The kinds of error. SPITBOL has a number and a text for each cause, and the macro implementation has a few broad
 * ones, so a `Fault` is SPITBOL's error with the number of its broad kind. Each module declares the faults that it
 * raises. This file means the same on Node.
 */
import type { i64 } from '../machine.ts';

export class Fault {
  constructor(readonly number: i64, readonly text: string, readonly kind: i64) {}
}

export const ILLEGAL_TYPE = 1;
export const ARITHMETIC_ERROR = 2;
export const ERRONEOUS_REFERENCE = 3;
export const ILLEGAL_NULL = 4;
export const UNDEFINED_OPERATION = 5;
export const ERRONEOUS_PROTOTYPE = 6;
export const UNKNOWN_KEYWORD = 7;
export const VARIABLE_REQUIRED = 8;
export const ENTRY_NOT_LABEL = 9;
export const ILLEGAL_ARGUMENT = 10;
export const READING_ERROR = 11;
export const ILLEGAL_UNIT = 12;
export const ILLEGAL_NEGATIVE = 14;
export const STRING_OVERFLOW = 15;
export const MATCH_OVERFLOW = 16;
export const LEVEL_ZERO_RETURN = 18;
export const GOTO_FAILURE = 19;
export const OUT_OF_STORAGE = 20;
export const STACK_OVERFLOW = 21;
export const STATEMENT_LIMIT = 22;
export const OBJECT_TOO_LARGE = 23;
export const ERRONEOUS_GOTO = 24;
export const ARGUMENT_COUNT = 25;
export const ERRONEOUS_STATEMENT = 28;
export const OUTPUT_ERROR = 33;
export const NOT_IN_HANDLER = 35;
export const CANNOT_CONTINUE = 39;

const KIND_TEXTS: readonly string[] = [
  '',
  'Illegal data type',
  'Error in arithmetic operation',
  'Erroneous array or table reference',
  'Null string in illegal context',
  'Undefined function or operation',
  'Erroneous prototype',
  'Unknown keyword',
  'Variable not present where required',
  'Entry point of function not label',
  'Illegal argument to primitive function',
  'Reading error',
  'Illegal i/o unit',
  'Limit on defined data types exceeded',
  'Negative number in illegal context',
  'String overflow',
  'Overflow during pattern matching',
  'Error in SNOBOL4 system',
  'Return from level zero',
  'Failure during goto evaluation',
  'Insufficient storage to continue',
  'Stack overflow',
  'Limit on statement execution exceeded',
  'Object exceeds size limit',
  'Undefined or erroneous goto',
  'Incorrect number of arguments',
  'Limit on compilation errors exceeded',
  'Erroneous END statement',
  'Execution of statement with compilation error',
  'Erroneous INCLUDE statement',
  'Cannot open INCLUDE file',
  'Erroneous LINE statement',
  'Missing END statement',
  'Output error',
  'User interrupt',
  'Not in a SETEXIT handler',
  'Error in BLOCKS',
  'Too many warnings in BLOCKS',
  'Mystery error in BLOCKS',
  'Cannot CONTINUE from FATAL error',
];

export function kindText(kind: i64): string {
  return KIND_TEXTS[kind];
}

/** Whether &ERRLIMIT alone turns it into failure, in the macro implementation. */
export function isConditionalKind(kind: i64): boolean {
  return kind < MATCH_OVERFLOW || kind === OUTPUT_ERROR;
}

/** Whether a handler can take it while &FATALLIMIT lasts. */
export function isTrappableKind(kind: i64): boolean {
  return kind === GOTO_FAILURE || kind === ERRONEOUS_GOTO || kind === ARGUMENT_COUNT || kind === NOT_IN_HANDLER;
}

/**
 * Where CSNOBOL4 and SPITBOL disagree: one row for each difference, with CSNOBOL4's side first. The numbers and texts
 * of errors are in `faults.ts`. This file means the same on Node, so the compiler reads the same rows.
 */
import type { i64 } from '../machine.ts';

export class Difference {
  constructor(readonly snobol4: i64, readonly spitbol: i64) {}
}

const NO = 0;
const YES = 1;

// Names
/** Whether `!` is a power, `@` groups to the right and `=X` is unary. `syntax/` has the details. */
export const SPITBOL_SYNTAX = new Difference(NO, YES);
export const FOLDS_TO_LOWER_CASE = new Difference(NO, YES);
/** Whether `.X` is a NAME, rather than a string. */
export const NATURAL_NAMES = new Difference(NO, YES);
/** Whether END, and a statement that has only a label, count as statements that ran. */
export const COUNTS_BARE_LABELS = new Difference(NO, YES);

// Operators
/** Whether `!` is another spelling of `|`, rather than of `**`. */
export const EXCLAMATION_IS_BAR = new Difference(YES, NO);

// Defaults
export const DEFAULT_FULLSCAN = new Difference(0, 1);
export const DEFAULT_TRIM = new Difference(0, 1);
export const DEFAULT_STLIMIT = new Difference(-1, 2147483647);
export const DEFAULT_MAXLNGTH = new Difference(4294967295, 16777216);
export const DEFAULT_TABLE_SIZE = new Difference(10, 11);
/** The argument that DATE() assumes. */
export const DEFAULT_DATE_FORM = new Difference(1, 0);

// Numbers
/** Whether a small or great real is written `0.1e-4`, rather than `1e-05`. */
export const FRACTIONAL_MANTISSA = new Difference(NO, YES);
export const INTEGERS_WRAP = new Difference(YES, NO);
export const FLUSHES_TO_ZERO = new Difference(NO, YES);
export const LONG_NUMERALS_ARE_REAL = new Difference(YES, NO);
/** Whether blanks may follow a numeric string, and D may mark its exponent. */
export const LOOSE_NUMERALS = new Difference(NO, YES);
export const NEGATIVE_POWERS_ARE_REAL = new Difference(NO, YES);
export const ZERO_POWER_OF_ZERO_IS_ERROR = new Difference(NO, YES);
/** Whether TIME() is an integer of nanoseconds, rather than a real of milliseconds. */
export const TIME_IN_NANOSECONDS = new Difference(NO, YES);

// Functions
/** Whether LEN, POS, TAB and their kin take a real. */
export const REAL_COUNTS = new Difference(NO, YES);
/** Whether REPLACE, SQRT, EXP, HOST, EXIT and LOAD fail on an argument out of their range, rather than raise. */
export const RANGE_ERRORS_FAIL = new Difference(YES, NO);
/** Whether CONVERT to STRING describes any value, as in `ARRAY('3')`. */
export const CONVERTS_ALL_TO_STRING = new Difference(YES, NO);
/** Whether an error in the expression that EVAL is given makes it fail, even when &ERRLIMIT allows none. */
export const EVAL_FORGIVES = new Difference(NO, YES);
export const INTEGER_PROTOTYPES = new Difference(NO, YES);
/** Whether looking a key up gives it its place in the order of a table's entries. */
export const READING_MAKES_ENTRIES = new Difference(YES, NO);
/** Whether omitted trailing subscripts are null, rather than an error. */
export const PADS_SUBSCRIPTS = new Difference(YES, NO);
/** Whether the first row with a key counts, rather than the last, when an array becomes a table. */
export const FIRST_ROW_WINS = new Difference(YES, NO);
export const SORTS_TYPES_BY_NAME = new Difference(NO, YES);
export const SORTS_FROM_BUCKETS = new Difference(NO, YES);
/** Whether CLEAR passes over ARB and the other primitive patterns, and a dump does unless the program names them. */
export const PROTECTS_PRIMITIVES = new Difference(NO, YES);
export const NEEDLESS_STOPTR_FAILS = new Difference(YES, NO);
export const SETEXIT_TRAPS_END = new Difference(YES, NO);
/** Whether SCONTINUE takes the success goto of the statement, rather than going on after an interrupt. */
export const SCONTINUE_SUCCEEDS = new Difference(YES, NO);

// Patterns
/** Whether the heuristics of length apply while &FULLSCAN is 0. */
export const HAS_QUICKSCAN = new Difference(YES, NO);
/** Whether a replacement reads its subject after it has evaluated the pattern. */
export const READS_SUBJECT_LAST = new Difference(NO, YES);
/** Whether what replaces a whole subject becomes a string, rather than keeping its type. */
export const REPLACES_WITH_TEXT = new Difference(NO, YES);

// Input and output
/** Whether INPUT and OUTPUT take (variable, channel, file), rather than (variable, unit, options, file). */
export const FILE_IS_THIRD_ARGUMENT = new Difference(NO, YES);
/** Whether a line of a file loses the carriage return at its end, as one after the program's END always does. */
export const DROPS_RETURNS = new Difference(YES, NO);
/** Whether errors, traces and dumps have SPITBOL's layout. */
export const SPITBOL_REPORTS = new Difference(NO, YES);

let inSpitbol: boolean = false;

export function chooseDialect(spitbol: boolean): void {
  inSpitbol = spitbol;
}

/** @inline */
export function setting(row: Difference): i64 {
  return inSpitbol ? row.spitbol : row.snobol4;
}

/** @inline */
export function holds(row: Difference): boolean {
  return setting(row) !== NO;
}

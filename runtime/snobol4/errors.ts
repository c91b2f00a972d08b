/**
 * Run-time errors. One ends the program with a report, unless &ERRLIMIT allows it: then it escapes to the activation
 * in which it happened, abandoning the statement and any match that the statement began, and `recover` of
 * `control.ts` goes on at the SETEXIT handler or at the statement's failure goto. With no handler, it gets no further
 * than an `evaluateTentatively` on the way.
 */
import type { i64 } from '../machine.ts';
import type { Code } from './code.ts';
import { holds, RANGE_ERRORS_FAIL, SPITBOL_REPORTS } from './dialect.ts';
import {
  Fault, isConditionalKind, isTrappableKind, kindText, LEVEL_ZERO_RETURN, OUT_OF_STORAGE, STACK_OVERFLOW,
} from './faults.ts';
import {
  ERRLIMIT_KEYWORD, ERRTYPE_KEYWORD, FATAL_KEYWORD, FATALLIMIT_KEYWORD, FNCLEVEL_KEYWORD,
} from './keyword-table.ts';
import { program } from './program.ts';
import { endWithError } from './report.ts';
import { currentStatement, interpreted, interpretedLevel, isInterpreting, previous } from './statements.ts';
import type { Statement } from './statements.ts';
import type { Symbol } from './symbols.ts';
import { runHook } from './variables.ts';
import type { Hook } from './variables.ts';

/** @symbol thaw.escape */
declare function escapeToCatcher(): never;

const OUT_OF_STACK = new Fault(246, 'stack overflow', STACK_OVERFLOW);
const OUT_OF_MEMORY = new Fault(204, 'memory overflow', OUT_OF_STORAGE);

/** An error that was allowed, and the statement that it broke off. */
export class Incident {
  constructor(
    readonly fault: Fault,
    readonly statement: Statement,
    readonly before: Statement,
    /** Null if the statement is compiled. */
    readonly code: Code | null,
  ) {}
}

export let errorText: string = '';
/** The label that SETEXIT named. */
export let handler: Symbol | null = null;
export let lastIncident: Incident | null = null;
/** In a program with no resumptions, the function level at which errors of interpreted statements are caught. */
export let catchingLevel: i64 = -1;
/** The function level of the innermost EVAL that is to fail on an error. */
export let forgivingLevel: i64 = -1;
let escaped: boolean = false;
let errorTrace: Hook | null = null;

export function setCatchingLevel(level: i64): void {
  catchingLevel = level;
}

/** @inline */
export function setForgivingLevel(level: i64): void {
  forgivingLevel = level;
}

export function setHandler(label: Symbol | null): void {
  handler = label;
}

/** &ERRTEXT. EVAL and CODE set it when they fail for an error of syntax. */
export function setErrorText(text: string): void {
  errorText = text;
}

export function traceErrors(hook: Hook | null): void {
  errorTrace = hook;
}

export function numberOfFault(fault: Fault): i64 {
  return holds(SPITBOL_REPORTS) ? fault.number : fault.kind;
}

export function textOfFault(fault: Fault): string {
  return holds(SPITBOL_REPORTS) ? fault.text : kindText(fault.kind);
}

export function raise(fault: Fault): never {
  ERRTYPE_KEYWORD.value = numberOfFault(fault);
  errorText = textOfFault(fault);
  if (forgivingLevel === FNCLEVEL_KEYWORD.value) escape();
  if (!isAllowed(fault)) endWithError(fault);
  ERRLIMIT_KEYWORD.value--;
  const incident = new Incident(fault, currentStatement(), previous, isInterpreting() ? interpreted : null);
  runHook(errorTrace, ERRTYPE_KEYWORD.value);
  lastIncident = incident;
  escape();
}

function escape(): never {
  escaped = true;
  escapeToCatcher();
}

/** Returns only in the dialect where the caller is to fail. */
export function failOrRaise(fault: Fault): void {
  if (!holds(RANGE_ERRORS_FAIL)) raise(fault);
}

function isAllowed(fault: Fault): boolean {
  if (ERRLIMIT_KEYWORD.value <= 0) return false;
  if (program.resumptions.length === 0 && !(isInterpreting() && catchingLevel === interpretedLevel)) return false;
  FATAL_KEYWORD.value = 0;
  if (isConditionalKind(fault.kind)) return true;
  if (holds(SPITBOL_REPORTS)) return handler !== null && fault.kind !== LEVEL_ZERO_RETURN;
  if (handler === null || !isTrappableKind(fault.kind) || FATALLIMIT_KEYWORD.value <= 0) return false;
  FATALLIMIT_KEYWORD.value--;
  FATAL_KEYWORD.value = 1;
  return true;
}

/** Whether the call that just returned did so by an error: the program's `escapeTest`. @inline */
export function takeEscape(): boolean {
  if (!escaped) return false;
  escaped = false;
  return true;
}

export function reportStackOverflow(): void {
  endWithError(OUT_OF_STACK);
}

export function reportOutOfMemory(_forString: boolean): void {
  endWithError(OUT_OF_MEMORY);
}

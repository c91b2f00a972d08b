/**
 * Which statement is running, and how many have run.
 *
 * Compiled code pays only for what the program can observe. It does nothing by default, since sites give &STNO, &LINE
 * and &FILE. If it can limit or read the count, it calls `countStatement` at each statement. If it can read &LASTNO,
 * &LASTLINE, &LASTFILE or &STFCOUNT, or trace, it calls `beginStatement` instead, and `countFailure` when one fails.
 * The interpreter calls `beginInterpreted` and `countFailure`.
 */
import { unlikely, wide } from '../machine.ts';
import type { Address, i64 } from '../machine.ts';
import {
  innermostSitedFrame, outerSitedFrame, siteDetail, siteFile, siteLine, siteOfFrame, siteStatement,
} from '../program/sites.ts';
import { newTable, tableDelete, tableHas, tablePut } from '../values/tables.ts';
import type { Table } from '../values/tables.ts';
import type { Code } from './code.ts';
import { raise } from './errors.ts';
import { Fault, STATEMENT_LIMIT } from './faults.ts';
import { FNCLEVEL_KEYWORD, STFCOUNT_KEYWORD, STLIMIT_KEYWORD } from './keyword-table.ts';
import { program } from './program.ts';
import { runHook } from './variables.ts';
import type { Hook } from './variables.ts';

const TOO_MANY_STATEMENTS = new Fault(244, 'statement count exceeds value of stlimit keyword', STATEMENT_LIMIT);
const ENDLESS = wide(0x3fffffffffffffffn);

export class Statement {
  constructor(readonly number: i64, readonly line: i64, readonly file: string, readonly source: string) {}
}

export const NO_STATEMENT = new Statement(0, 0, '', '');

/** The count is `granted - fuel`. Counting a statement takes the slow path when the fuel runs out. */
let fuel: i64 = ENDLESS;
let granted: i64 = ENDLESS;
/** The statements that ran while &STLIMIT was negative, up to its last change. */
let uncounted: i64 = 0;
let countAtChange: i64 = 0;

/** The last two statements that were begun. A call puts the first back when it returns. */
export let noted: Statement = NO_STATEMENT;
export let previous: Statement = NO_STATEMENT;
/** The statement that the interpreter is running, which is the innermost one only at its own level. */
export let interpreted: Code | null = null;
export let interpretedLevel: i64 = 0;

let passesOver: boolean = false;
let countTrace: Hook | null = null;
let failureTrace: Hook | null = null;
let breakpointTrace: Hook | null = null;
/** The numbers of the statements at which a trace of &STNO stops. */
let breakpoints: Table | null = null;

/** @inline */
export function countStatement(): void {
  fuel--;
  if (unlikely(fuel < 0)) passLimit();
}

/** For a program that reads the count but sets no limit. @inline */
export function tallyStatement(): void {
  fuel--;
}

/** @cold */
function passLimit(): void {
  refuel();
  if (STLIMIT_KEYWORD.value >= 0 && statementsCounted() > STLIMIT_KEYWORD.value) raise(TOO_MANY_STATEMENTS);
}

function refuel(): void {
  const executed = statementsExecuted();
  const limit = STLIMIT_KEYWORD.value;
  fuel = limit < 0 ? ENDLESS : Math.min(Math.max(limit - statementsCounted(), 0), ENDLESS);
  granted = executed + fuel;
}

export function statementsExecuted(): i64 {
  return granted - fuel;
}

export function statementsCounted(): i64 {
  return STLIMIT_KEYWORD.value < 0 ? countAtChange : statementsExecuted() - uncounted;
}

export function limitStatements(limit: i64): void {
  countAtChange = statementsCounted();
  uncounted = statementsExecuted() - countAtChange;
  STLIMIT_KEYWORD.value = limit;
  refuel();
}

/** CSNOBOL4 takes the first statement of a handler for END as part of the statement that ended the program. */
export function passOverNextStatement(): void {
  passesOver = true;
}

/** @inline */
export function beginStatement(statement: Statement): void {
  previous = noted;
  if (unlikely(passesOver)) {
    passesOver = false;
    return;
  }
  noted = statement;
  if (breakpointTrace !== null && isBreakpoint(statement.number)) runHook(breakpointTrace, statement.number);
  countStatement();
  if (countTrace !== null && STLIMIT_KEYWORD.value >= 0) runHook(countTrace, statementsCounted());
}

/** `code` is what a handler's CONTINUE takes up again. @inline */
export function beginInterpreted(code: Code, statement: Statement): void {
  setInterpreted(code, FNCLEVEL_KEYWORD.value);
  beginStatement(statement);
}

/** @inline */
export function setInterpreted(code: Code | null, level: i64): void {
  interpreted = code;
  interpretedLevel = level;
}

/** @inline */
export function lastNoted(): Statement {
  return noted;
}

/** @inline */
export function notedBefore(): Statement {
  return previous;
}

export function notePrevious(statement: Statement): void {
  previous = statement;
}

/** @inline */
export function setNoted(statement: Statement, before: Statement): void {
  noted = statement;
  previous = before;
}

export function countFailure(): void {
  STFCOUNT_KEYWORD.value++;
  runHook(failureTrace, STFCOUNT_KEYWORD.value);
}

export function traceCounts(hook: Hook | null): void {
  countTrace = hook;
}

export function traceFailures(hook: Hook | null): void {
  failureTrace = hook;
}

export function traceBreakpoints(hook: Hook | null): void {
  breakpointTrace = hook;
}

function isBreakpoint(number: i64): boolean {
  return breakpoints !== null && tableHas(breakpoints, number);
}

/** It gives the setting before. */
export function setBreakpoint(number: i64, enabled: i64): i64 {
  const before = isBreakpoint(number) ? 1 : 0;
  if (breakpoints === null) breakpoints = newTable(null);
  if (enabled === 0) tableDelete(breakpoints, number);
  else tablePut(breakpoints, number, null);
  return before;
}

export function isInterpreting(): boolean {
  return interpreted !== null && interpretedLevel === FNCLEVEL_KEYWORD.value;
}

/** The innermost frame, from this one outward, that is a compiled statement's. */
export function statementFrameFrom(innermost: Address): Address {
  let frame = innermost;
  while (frame !== 0 && siteStatement(siteOfFrame(frame)) === 0) frame = outerSitedFrame(frame);
  return frame;
}

export function currentStatement(): Statement {
  if (isInterpreting() || program.notesStatements !== 0) return noted;
  const site = siteOfFrame(statementFrameFrom(innermostSitedFrame()));
  if (site === 0) return noted;
  return new Statement(siteStatement(site), siteLine(site), siteFile(site), siteDetail(site));
}

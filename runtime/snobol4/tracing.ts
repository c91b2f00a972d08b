/** TRACE, STOPTR and &FTRACE. A trace is a hook whose subject is a `Trace`. */
import { standardOutput } from '../io/file.ts';
import { writeLine } from '../io/output.ts';
import type { i64, Value } from '../machine.ts';
import { newTable, tableDelete, tableHas, tablePut } from '../values/tables.ts';
import type { Table } from '../values/tables.ts';
import { FRETURN_OUTCOME } from './code.ts';
import { isNull, toInteger, toText } from './conversions.ts';
import { invokeFunction, twoArguments } from './definitions.ts';
import { holds, NEEDLESS_STOPTR_FAILS, SPITBOL_REPORTS } from './dialect.ts';
import { raise, traceErrors } from './errors.ts';
import { Fault, ILLEGAL_ARGUMENT, ILLEGAL_TYPE } from './faults.ts';
import { useGeneralCalls } from './functions.ts';
import type { DefinedFunction } from './functions.ts';
import { elapsedMilliseconds } from './host.ts';
import { image, keywordImage, placeImage } from './images.ts';
import {
  ERRTYPE_KEYWORD, FNCLEVEL_KEYWORD, FTRACE_KEYWORD, RTNTYPE_KEYWORD, STCOUNT_KEYWORD, STFCOUNT_KEYWORD, STNO_KEYWORD,
  TRACE_KEYWORD,
} from './keyword-table.ts';
import type { Keyword } from './keyword-table.ts';
import { keywordPlace, outcomeName, tryKeyword } from './keywords.ts';
import { realToText } from './numerals.ts';
import { currentStatement, setBreakpoint, traceBreakpoints, traceCounts, traceFailures } from './statements.ts';
import { duplicate, padRight } from './strings.ts';
import { inUpperCase, peek, Symbol } from './symbols.ts';
import { displayed } from './types.ts';
import { Hook, hooksOf, nameOfPlace, publishHooks, runHook, toSymbol, tryPlace } from './variables.ts';
import type { HookAction, Hooks } from './variables.ts';

const TRACE_NAME = new Fault(198, 'trace first argument is not appropriate name', ILLEGAL_TYPE);
const TRACE_TYPE = new Fault(199, 'trace second argument is not trace type', ILLEGAL_ARGUMENT);
const TRACE_FUNCTION = new Fault(197, 'trace fourth arg is not function name or null', ILLEGAL_TYPE);
const STOPTR_NAME = new Fault(190, 'stoptr first argument is not appropriate name', ILLEGAL_TYPE);
const STOPTR_TYPE = new Fault(191, 'stoptr second argument is not trace type', ILLEGAL_ARGUMENT);

const TRACE_TYPES: readonly string[] = ['ACCESS', 'VALUE', 'LABEL', 'KEYWORD', 'CALL', 'RETURN', 'FUNCTION'];
const STATEMENT_COLUMNS = 12;

class Trace {
  /** `name` is what the program's own trace function is given, and `title` what a line of output calls it. */
  constructor(readonly name: Value, readonly title: string, readonly tag: Value, readonly handler: Symbol | null) {}
}

let levelTrace: Hook | null = null;
let tracedKeywords: Table | null = null;

/** TRACE(name, type, tag, function) @function TRACE */
export function trace(name: Value, type: Value, tag: Value, handler: Value): void {
  const kind = traceKind(type, TRACE_TYPE);
  const place = tryPlace(name);
  if (place === undefined) raise(TRACE_NAME);
  const callee = isNull(handler) ? null : toSymbol(handler, TRACE_FUNCTION);
  if (kind === 'K') {
    const keyword = tracedKeyword(name, TRACE_NAME);
    const given = holds(SPITBOL_REPORTS) ? keywordPlace(keyword) : nameOfPlace(place);
    setKeywordTrace(keyword, hookFor(reportValue, new Trace(given, keywordImage(keyword), tag, callee)));
    return;
  }
  const title = place instanceof Symbol || holds(SPITBOL_REPORTS) ? placeImage(place) : displayed(tag);
  if (kind !== 'V' && !(place instanceof Symbol)) raise(TRACE_NAME);
  setTraces(place, kind, new Trace(nameOfPlace(place), title, tag, callee));
}

/** STOPTR(name, type): stops tracing it. @function STOPTR */
export function stopTrace(name: Value, type: Value): boolean {
  const kind = traceKind(type, STOPTR_TYPE);
  const place = tryPlace(name);
  if (place === undefined) raise(STOPTR_NAME);
  const wasTraced = kind === 'K' ? isKeywordTraced(tracedKeyword(name, STOPTR_NAME)) : isTraced(hooksOf(place), kind);
  if (kind === 'K') setKeywordTrace(tracedKeyword(name, STOPTR_NAME), null);
  else setTraces(place, kind, null);
  return wasTraced || !holds(NEEDLESS_STOPTR_FAILS);
}

function isTraced(hooks: Hooks, kind: string): boolean {
  if (kind === 'A') return hooks.accessTrace !== null;
  if (kind === 'V') return hooks.valueTrace !== null;
  if (kind === 'L') return hooks.labelTrace !== null;
  return (kind === 'R' || hooks.callTrace !== null) && (kind === 'C' || hooks.returnTrace !== null);
}

function isKeywordTraced(keyword: Keyword): boolean {
  return tracedKeywords !== null && tableHas(tracedKeywords, keyword);
}

/** BREAKPOINT(statement, on): marks a statement for the trace of &STNO. @function BREAKPOINT */
export function breakpoint(statement: Value, enabled: Value): i64 {
  return setBreakpoint(toInteger(statement, TRACE_NAME), toInteger(enabled, TRACE_NAME));
}

/** The first letter of the type. */
function traceKind(type: Value, fault: Fault): string {
  const word = inUpperCase(toText(type, fault));
  if (word.length === 0) return 'V';
  for (const known of TRACE_TYPES) {
    if (word === known || word === known.slice(0, 1)) return known.slice(0, 1);
  }
  raise(fault);
}

function tracedKeyword(name: Value, fault: Fault): Keyword {
  const keyword = tryKeyword(toText(name, fault));
  if (keyword === undefined) raise(fault);
  return keyword;
}

function hookFor(action: HookAction, subject: Trace | null): Hook | null {
  return subject === null ? null : new Hook(action, subject, '');
}

function setTraces(place: Value, kind: string, subject: Trace | null): void {
  const hooks = hooksOf(place);
  if (kind === 'A') hooks.accessTrace = hookFor(reportValue, subject);
  if (kind === 'V') hooks.valueTrace = hookFor(reportValue, subject);
  if (kind === 'L') hooks.labelTrace = hookFor(reportTransfer, subject);
  if (kind === 'C' || kind === 'F') hooks.callTrace = hookFor(reportEvent, subject);
  if (kind === 'R' || kind === 'F') hooks.returnTrace = hookFor(reportEvent, subject);
  if (kind === 'C' || kind === 'R' || kind === 'F') useGeneralCalls();
  publishHooks(place);
}

function setKeywordTrace(keyword: Keyword, hook: Hook | null): void {
  if (keyword === STCOUNT_KEYWORD) traceCounts(hook);
  else if (keyword === STFCOUNT_KEYWORD) traceFailures(hook);
  else if (keyword === STNO_KEYWORD) traceBreakpoints(hook);
  else if (keyword === ERRTYPE_KEYWORD) traceErrors(hook);
  else if (keyword === FNCLEVEL_KEYWORD) levelTrace = hook;
  else raise(TRACE_NAME);
  if (tracedKeywords === null) tracedKeywords = newTable(null);
  if (hook === null) tableDelete(tracedKeywords, keyword);
  else tablePut(tracedKeywords, keyword, null);
  useGeneralCalls();
}

/** Counts an event against &TRACE, and calls the program's function if it has one. It tells whether to write a line. */
function isToBeWritten(subject: Trace): boolean {
  if (TRACE_KEYWORD.value <= 0) return false;
  TRACE_KEYWORD.value--;
  const handler = subject.handler;
  if (handler === null) return true;
  const traces = TRACE_KEYWORD.value;
  const functionTraces = FTRACE_KEYWORD.value;
  const returnType = RTNTYPE_KEYWORD.value;
  TRACE_KEYWORD.value = 0;
  FTRACE_KEYWORD.value = 0;
  invokeFunction(handler, twoArguments(subject.name, subject.tag));
  TRACE_KEYWORD.value = traces;
  FTRACE_KEYWORD.value = functionTraces;
  RTNTYPE_KEYWORD.value = returnType;
  return false;
}

function reportValue(hook: Hook, value: Value): Value | undefined {
  const subject = hook.subject as Trace;
  if (isToBeWritten(subject)) writeTrace(`${subject.title} = ${image(value)}`);
  return value;
}

function reportTransfer(hook: Hook, value: Value): Value | undefined {
  const subject = hook.subject as Trace;
  const label = subject.title;
  if (isToBeWritten(subject)) writeTrace(holds(SPITBOL_REPORTS) ? `:(${label})` : `transfer to ${label}`);
  return value;
}

function reportEvent(hook: Hook, event: Value): Value | undefined {
  if (isToBeWritten(hook.subject as Trace)) writeTrace(event as string);
  return event;
}

function writeTrace(event: string): void {
  const statement = currentStatement();
  if (holds(SPITBOL_REPORTS)) {
    const number = padRight(`****${statement.number}`, STATEMENT_COLUMNS, '*');
    writeLine(standardOutput, `${number} ${duplicate('i', FNCLEVEL_KEYWORD.value) as string} ${event}`);
    return;
  }
  const time = realToText(elapsedMilliseconds());
  writeLine(standardOutput, `${statement.file}:${statement.line} stmt ${statement.number}: ${event}, time = ${time}`);
}

function reportFunction(hook: Hook | null, event: string): void {
  if (FTRACE_KEYWORD.value > 0) {
    FTRACE_KEYWORD.value--;
    writeTrace(event);
  }
  runHook(hook, event);
}

/** After the arguments are bound, and before the level rises. */
export function traceCall(defined: DefinedFunction): void {
  const hooks = defined.symbol.hooks;
  const hook = hooks === null ? null : hooks.callTrace;
  if (hook === null && FTRACE_KEYWORD.value <= 0) return;
  let call = `${defined.symbol.name}(`;
  for (let at = 0; at < defined.parameters.length; at++) {
    call = `${call}${at === 0 ? '' : ','}${image(peek(defined.parameters[at] as Symbol))}`;
  }
  reportFunction(hook, holds(SPITBOL_REPORTS) ? `${call})` : `level ${FNCLEVEL_KEYWORD.value} call of ${call})`);
}

export function traceLevel(): void {
  runHook(levelTrace, FNCLEVEL_KEYWORD.value);
}

/** After the level falls, and before the variables are restored. */
export function traceReturn(defined: DefinedFunction, outcome: i64): void {
  const hooks = defined.symbol.hooks;
  const hook = hooks === null ? null : hooks.returnTrace;
  if (holds(SPITBOL_REPORTS)) traceLevel();
  if (hook !== null || FTRACE_KEYWORD.value > 0) reportFunction(hook, returnEvent(defined.symbol, outcome));
  if (!holds(SPITBOL_REPORTS)) traceLevel();
}

function returnEvent(symbol: Symbol, outcome: i64): string {
  const result = outcome === FRETURN_OUTCOME ? symbol.name : `${symbol.name} = ${image(peek(symbol))}`;
  if (holds(SPITBOL_REPORTS)) return `${outcomeName(outcome)} ${result}`;
  return `level ${FNCLEVEL_KEYWORD.value} ${outcomeName(outcome)} of ${result}`;
}

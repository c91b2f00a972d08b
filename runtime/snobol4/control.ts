/**
 * Gotos that are not plain edges, and going on after an error.
 *
 * Compiled code gets an entry or an outcome from `gotoLabel` (for a label that it does not have, such as END and
 * CONTINUE, or whose label word is set), `gotoComputed` or `gotoCode`, and jumps to its dispatcher with that. These
 * interpret any statements made by CODE on the way, so neither side grows the stack.
 *
 * A program that can set &ERRLIMIT has `resumptions`. Each of its own call sequences gives the call of the body a
 * `caught` edge, on which it takes the outcome from `recover()` instead.
 */
import { isInteger, unlikely } from '../machine.ts';
import type { i64, Value } from '../machine.ts';
import {
  AT_FAILURE_GOTO, AT_START, AT_SUCCESS_GOTO, Code, compiledCode, evaluateExpression, FIRST_ENTRY, FRETURN_OUTCOME,
  NO_ENTRY, NRETURN_OUTCOME, RETURN_OUTCOME,
} from './code.ts';
import type { Expression, Runner } from './code.ts';
import { isNull } from './conversions.ts';
import { FOLDS_TO_LOWER_CASE, holds, SCONTINUE_SUCCEEDS, SETEXIT_TRAPS_END } from './dialect.ts';
import { catchingLevel, handler, lastIncident, raise, setCatchingLevel, setErrorText, setHandler } from './errors.ts';
import type { Incident } from './errors.ts';
import {
  CANNOT_CONTINUE, ERRONEOUS_GOTO, ERRONEOUS_STATEMENT, Fault, GOTO_FAILURE, ILLEGAL_TYPE, LEVEL_ZERO_RETURN,
  NOT_IN_HANDLER,
} from './faults.ts';
import { ERRLIMIT_KEYWORD, ERRTYPE_KEYWORD, FATAL_KEYWORD, FNCLEVEL_KEYWORD } from './keyword-table.ts';
import { program } from './program.ts';
import { endProgram, endWithHandledError } from './report.ts';
import {
  countFailure, interpreted, interpretedLevel, passOverNextStatement, setInterpreted, setNoted,
} from './statements.ts';
import { inLowerCase, intern } from './symbols.ts';
import type { Symbol } from './symbols.ts';
import { nameOfPlace, runHook, toSymbol, trySymbol } from './variables.ts';

/** `runFrom`, but it fails if an error escapes. @symbol snobol4.attempt */
declare function attempt(code: Code, at: i64): Value | undefined;

const GOTO_FAILED = new Fault(20, 'goto evaluation failure', GOTO_FAILURE);
const GOTO_NOT_NAME = new Fault(23, 'goto operand is not a natural variable', ERRONEOUS_GOTO);
const GOTO_NOT_CODE = new Fault(24, 'goto operand in direct goto is not code', ERRONEOUS_GOTO);
const UNDEFINED_LABEL = new Fault(38, 'goto undefined label', ERRONEOUS_GOTO);
const STRAY_ABORT = new Fault(36, 'goto abort with no preceding error', NOT_IN_HANDLER);
const STRAY_CONTINUE = new Fault(37, 'goto continue with no preceding error', NOT_IN_HANDLER);
const STRAY_SCONTINUE = new Fault(321, 'goto scontinue with no preceding error', NOT_IN_HANDLER);
const NO_INTERRUPT = new Fault(331, 'goto scontinue with no user interrupt', NOT_IN_HANDLER);
const CONTINUE_AFTER_FATAL = new Fault(332, 'goto continue with error in failure goto', CANNOT_CONTINUE);
const FAULTY_STATEMENT = new Fault(7, 'compilation error encountered during execution', ERRONEOUS_STATEMENT);
export const RETURN_FROM_MAIN = new Fault(242, 'function return from level zero', LEVEL_ZERO_RETURN);
const HANDLER_NOT_LABEL = new Fault(187, 'setexit argument is not label name or null', ILLEGAL_TYPE);

export const END_CODE = new Code(0, NO_ENTRY, runEnd, '');

/** The error that the running handler was entered for. */
let handled: Incident | null = null;
/** Whether the running handler was entered for the end of the program. */
let ending: boolean = false;
let reached: Code | null = null;

/** In the SPITBOL dialect both cases are known, whatever &CASE is, unless the program has a label of that name. */
export function defineSystemLabels(): void {
  defineSystemLabel('RETURN', compiledCode(RETURN_OUTCOME));
  defineSystemLabel('FRETURN', compiledCode(FRETURN_OUTCOME));
  defineSystemLabel('NRETURN', compiledCode(NRETURN_OUTCOME));
  defineSystemLabel('END', END_CODE);
  defineSystemLabel('ABORT', systemCode(runAbort));
  defineSystemLabel('CONTINUE', systemCode(runContinue));
  defineSystemLabel('SCONTINUE', systemCode(runScontinue));
}

function systemCode(run: Runner): Code {
  return new Code(0, NO_ENTRY, run, '');
}

function defineSystemLabel(name: string, code: Code): void {
  const upper = intern(name);
  if (upper.label === null) upper.label = code;
  if (!holds(FOLDS_TO_LOWER_CASE)) return;
  const lower = intern(inLowerCase(name));
  if (lower.label === null) lower.label = code;
}

/** Where a goto to a label leads. It is traced here. @inline */
export function labelTarget(label: Symbol): Code {
  const code = label.label;
  if (code === null) raise(UNDEFINED_LABEL);
  const hooks = label.hooks;
  if (hooks !== null) runHook(hooks.labelTrace, '');
  return code;
}

/** Where `:($name)` leads. */
export function computedTarget(name: Value): Code {
  return labelTarget(toSymbol(name, GOTO_NOT_NAME));
}

/** Where `:<code>` leads. */
export function directTarget(code: Value): Code {
  if (code instanceof Code) return code;
  raise(GOTO_NOT_CODE);
}

export function gotoLabel(label: Symbol): i64 {
  return transfer(labelTarget(label), AT_START);
}

export function gotoComputed(name: Value): i64 {
  return transfer(computedTarget(name), AT_START);
}

export function gotoCode(code: Value): i64 {
  return transfer(directTarget(code), AT_START);
}

/** For running into END as well. */
export function gotoEnd(): i64 {
  return transfer(END_CODE, AT_START);
}

/** @inline */
export function requireCaller(): void {
  if (FNCLEVEL_KEYWORD.value === 0) raise(RETURN_FROM_MAIN);
}

export function gotoFailed(): never {
  raise(GOTO_FAILED);
}

/** For a statement that did not compile. */
export function faultyStatement(): never {
  raise(FAULTY_STATEMENT);
}

/** @inline */
function transfer(first: Code, at: i64): i64 {
  if (first.entry !== NO_ENTRY) return first.entry;
  const outer = interpreted;
  const outerLevel = interpretedLevel;
  let code = advance(first, at);
  while (code.entry === NO_ENTRY) code = advance(code, AT_START);
  setInterpreted(outer, outerLevel);
  return code.entry;
}

/** @inline */
function advance(code: Code, at: i64): Code {
  const needsCatcher = ERRLIMIT_KEYWORD.value > 0 && program.resumptions.length === 0;
  return needsCatcher && catchingLevel !== FNCLEVEL_KEYWORD.value ? stepCatching(code, at) : step(code, at);
}

/** Text that was read at run time has set &ERRLIMIT, in a program that does not catch errors itself. */
function stepCatching(code: Code, at: i64): Code {
  const outer = catchingLevel;
  setCatchingLevel(FNCLEVEL_KEYWORD.value);
  let next = code;
  while (attempt(new Code(0, NO_ENTRY, runOneStep, next), at) === undefined) next = systemCode(runRecovery);
  setCatchingLevel(outer);
  return reached as Code;
}

/** An outcome ends the attempt, so the code to go on at is left aside. */
function runOneStep(wrapper: Code, at: i64): Code {
  reached = step(wrapper.body as Code, at);
  return compiledCode(RETURN_OUTCOME);
}

/** @inline */
function step(code: Code, at: i64): Code {
  const run = code.run;
  return run(code, at);
}

/** Runs until the function returns, and gives the outcome. @inline */
export function runFrom(code: Code, at: i64): i64 {
  const entry = transfer(code, at);
  if (entry < FIRST_ENTRY) return entry;
  const dispatch = program.dispatch;
  return dispatch(entry) as i64;
}

/** Runs a function's body or the main program, whatever errors are allowed in it, and gives the outcome. @inline */
export function activate(code: Code): i64 {
  return unlikely(program.resumptions.length !== 0) ? activateCatching(code) : runFrom(code, AT_START);
}

function activateCatching(code: Code): i64 {
  const outer = interpreted;
  const outerLevel = interpretedLevel;
  const first = attempt(code, AT_START);
  const outcome = isInteger(first) ? first : recover();
  setInterpreted(outer, outerLevel);
  return outcome;
}

/** Runs the rest of an activation from which an error has just escaped, and gives the outcome. */
export function recover(): i64 {
  for (;;) {
    if (interpretedLevel >= FNCLEVEL_KEYWORD.value) setInterpreted(null, 0);
    const outcome = attempt(systemCode(runRecovery), AT_START);
    if (isInteger(outcome)) return outcome;
  }
}

/** Whether an error would now be allowed, and be no more than a failure. @inline */
export function errorsFail(): boolean {
  if (ERRLIMIT_KEYWORD.value <= 0 || handler !== null) return false;
  return program.resumptions.length !== 0 || catchingLevel === FNCLEVEL_KEYWORD.value;
}

/** For an operand whose failure does not fail its statement: that of `~`, or an alternative. Nor does an error. */
export function evaluateTentatively(expression: Expression): Value | undefined {
  if (!errorsFail()) return evaluateExpression(expression);
  return attemptValue(runExpression, expression);
}

/** Fails if an error escapes. `run` finds the operand in the body of its code, and ends with `conclude`. @inline */
export function attemptValue(run: Runner, operand: Value): Value | undefined {
  const wrapper = new Code(0, NO_ENTRY, run, operand);
  const outcome = attempt(wrapper, AT_START);
  return isInteger(outcome) && outcome === RETURN_OUTCOME ? wrapper.body : undefined;
}

function runExpression(wrapper: Code, _at: i64): Code {
  return conclude(wrapper, evaluateExpression(wrapper.body as Expression));
}

/** The value takes the place of the operand. @inline */
export function conclude(wrapper: Code, value: Value | undefined): Code {
  if (value === undefined) return compiledCode(FRETURN_OUTCOME);
  wrapper.body = value;
  return compiledCode(RETURN_OUTCOME);
}

function runRecovery(_code: Code, _at: i64): Code {
  const label = handler;
  if (label === null) return resume(lastIncident as Incident, AT_FAILURE_GOTO);
  setHandler(null);
  handled = lastIncident;
  ending = false;
  return labelTarget(label);
}

function resume(incident: Incident, at: i64): Code {
  setNoted(incident.statement, incident.before);
  if (at === AT_FAILURE_GOTO) countFailure();
  const code = incident.code;
  if (code !== null) return step(code, at);
  return compiledCode(program.resumptions[2 * incident.statement.number + at - AT_FAILURE_GOTO]);
}

function takeHandled(stray: Fault): Incident {
  const incident = handled;
  if (incident === null) {
    if (ending) endProgram();
    raise(stray);
  }
  handled = null;
  return incident;
}

function runAbort(_code: Code, _at: i64): Code {
  const incident = takeHandled(STRAY_ABORT);
  endWithHandledError(incident.fault, incident.statement);
}

function runContinue(_code: Code, _at: i64): Code {
  const incident = takeHandled(STRAY_CONTINUE);
  if (FATAL_KEYWORD.value !== 0) raise(CONTINUE_AFTER_FATAL);
  return resume(incident, AT_FAILURE_GOTO);
}

function runScontinue(_code: Code, _at: i64): Code {
  const incident = takeHandled(STRAY_SCONTINUE);
  if (!holds(SCONTINUE_SUCCEEDS)) raise(NO_INTERRUPT);
  if (FATAL_KEYWORD.value !== 0) raise(CONTINUE_AFTER_FATAL);
  return resume(incident, AT_SUCCESS_GOTO);
}

function runEnd(_code: Code, _at: i64): Code {
  const label = handler;
  if (ERRLIMIT_KEYWORD.value <= 0 || !holds(SETEXIT_TRAPS_END)) endProgram();
  ERRLIMIT_KEYWORD.value--;
  if (label === null) endProgram();
  setHandler(null);
  handled = null;
  ending = true;
  ERRTYPE_KEYWORD.value = 0;
  setErrorText('');
  passOverNextStatement();
  return labelTarget(label);
}

/** SETEXIT(label): where the next error goes. It gives the label that was set before. @function SETEXIT */
export function setExit(name: Value): Value {
  const before = handler;
  if (isNull(name)) {
    setHandler(null);
  } else {
    const label = trySymbol(name);
    if (label === undefined || label.label === null) raise(HANDLER_NOT_LABEL);
    setHandler(label);
  }
  return before === null ? '' : nameOfPlace(before);
}

/** @function LABEL */
export function isLabel(name: Value): boolean {
  return labelCode(name) !== undefined;
}

/** @function LABELCODE */
export function labelCode(name: Value): Code | undefined {
  const symbol = trySymbol(name);
  if (symbol === undefined) return undefined;
  const code = symbol.label;
  if (code === null) return undefined;
  return code;
}

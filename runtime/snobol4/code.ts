/** Code as a value: statements, which labels and CODE values denote, and unevaluated expressions. */
import type { i64, Value } from '../machine.ts';

// The outcomes of a function's body.
export const RETURN_OUTCOME = 0;
export const FRETURN_OUTCOME = 1;
export const NRETURN_OUTCOME = 2;
export const FIRST_ENTRY = 3;
export const NO_ENTRY = -1;

// Where to take up a statement.
export const AT_START = 0;
export const AT_FAILURE_GOTO = 1;
export const AT_SUCCESS_GOTO = 2;

/** Runs one statement or more, and gives the code at which to go on. */
export type Runner = (code: Code, at: i64) => Code;

/** A place to go to. It is an entry or an outcome, or else it has `NO_ENTRY` and `run` interprets `body`. */
export class Code {
  constructor(readonly serial: i64, readonly entry: i64, readonly run: Runner, public body: Value) {}
}

export type Evaluator = (expression: Expression) => Value | undefined;

/** `evaluate` gives its value and `locate` its place (see `variables.ts`). A compiled one is static. */
export class Expression {
  constructor(readonly serial: i64, readonly evaluate: Evaluator, readonly locate: Evaluator, readonly body: Value) {}
}

let serials: i64 = 0;
let hiddenSerials: i64 = 0;

/** The number of the next array, table or record, which SPITBOL's dumps show. @inline */
export function nextSerial(): i64 {
  serials++;
  return serials;
}

/** What the next object of any other type is hashed by. @inline */
export function nextHiddenSerial(): i64 {
  hiddenSerials++;
  return hiddenSerials;
}

function stay(code: Code, _at: i64): Code {
  return code;
}

export function compiledCode(entry: i64): Code {
  return new Code(entry, entry, stay, '');
}

/** @inline */
export function evaluateExpression(expression: Expression): Value | undefined {
  const evaluate = expression.evaluate;
  return evaluate(expression);
}

/** @inline */
export function locateExpression(expression: Expression): Value | undefined {
  const locate = expression.locate;
  return locate(expression);
}

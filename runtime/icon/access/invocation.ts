/** Calls whose callee is a value, and the functions that find a procedure or a global by its name. */
import { isInteger } from '../../machine.ts';
import type { i64, Results, Value } from '../../machine.ts';
import { copyValues, type Values } from '../../values/arrays.ts';
import { compareStrings } from '../../values/comparison.ts';
import { List } from '../../values/lists.ts';
import { DataRecord, recordValues } from '../../values/records.ts';
import { position, toIntegerOr, toText, tryInteger, tryText } from '../conversions.ts';
import { runErrorInCall, runErrorOn } from '../errors.ts';
import { INVALID_VALUE } from '../messages.ts';
import { BUILT_IN, OPERATOR, Procedure } from '../procedures.ts';
import { LIST_OR_RECORD_EXPECTED, PROCEDURE_EXPECTED } from './faults.ts';
import { dereference, referTo } from './references.ts';

/** The program's global names in order, each followed by its cell or its fixed value. @symbol program.names */
export declare const programNames: Values;
/** The built-in functions, in the order of their names. @symbol icon.functionTable */
declare const functionTable: Values;
/** @symbol icon.operatorTable */
declare const operatorTable: Values;

/** @inline */
export function isProcedure(value: Value, expected: Procedure): boolean {
  return value instanceof Procedure && value === expected;
}

/**
 * Its results may be references. @inline
 * @types result = $1.element; $1.argument = $2.element | null; result = $2.element if $1 is text
 * @types result = unknown if $1 is string | Cset; anywhere = $2.element | null if $1 is string | Cset
 */
export function* invoke(callee: Value, args: Values): Results<Value> {
  if (callee instanceof Procedure) yield* callee.entry(callee, args);
  else yield* invokeOther(callee, args);
}

function* invokeOther(callee: Value, args: Values): Results<Value> {
  const resolved = resolveCallee(callee, args.length);
  if (isInteger(resolved)) {
    const offset = position(resolved, args.length);
    if (offset >= 0 && offset < args.length) return args[offset];
    return;
  }
  if (!(resolved instanceof Procedure)) runErrorInCall(PROCEDURE_EXPECTED, resolved, args);
  yield* resolved.entry(resolved, args);
}

/** An integer selects an argument, and a string may name a procedure or an operator. */
export function resolveCallee(callee: Value, count: i64): Value {
  if (callee instanceof Procedure) return callee;
  const index = tryInteger(callee);
  if (isInteger(index)) return index;
  const name = tryText(callee);
  if (name === undefined) return callee;
  const procedure = procedureNamed(name, count);
  return procedure === undefined ? name : procedure;
}

/** Whether a callee is the function or the operator that has this name and arity. */
export function isPrimitive(callee: Value, name: string, arity: i64): boolean {
  if (!(callee instanceof Procedure) || callee.arity !== arity) return false;
  return (callee.kind === BUILT_IN || callee.kind === OPERATOR) && callee.name === name;
}

export function selectsArgument(callee: Value, offset: i64, count: i64): boolean {
  return isInteger(callee) && position(callee, count) === offset;
}

/** @types result = new:Values; new:Values.element = $1.element */
export function spreadArguments(structure: Value): Values {
  if (structure instanceof List) return copyValues(structure.storage, structure.start, structure.size);
  if (structure instanceof DataRecord) return recordValues(structure);
  runErrorOn(LIST_OR_RECORD_EXPECTED, structure);
}

/** variable(s), for the globals and keywords. @builtin variable @variable */
export function globalVariable(s: Value): Value | undefined {
  const name = toText(s);
  let low = 0;
  let high = programNames.length >> 1;
  while (low < high) {
    const middle = (low + high) >> 1;
    const order = compareStrings(name, programNames[2 * middle] as string);
    if (order === 0) return referTo(programNames[2 * middle + 1]);
    if (order < 0) high = middle;
    else low = middle + 1;
  }
  return undefined;
}

function procedureNamed(name: string, arity: i64): Procedure | undefined {
  const variable = globalVariable(name);
  if (variable !== undefined) {
    const value = dereference(variable);
    return value instanceof Procedure ? value : undefined;
  }
  for (let index = 0; index < operatorTable.length; index++) {
    const operator = operatorTable[index] as Procedure;
    if (operator.arity === arity && operator.name === name) return operator;
  }
  return functionNamed(name);
}

function functionNamed(name: string): Procedure | undefined {
  for (let index = 0; index < functionTable.length; index++) {
    const builtIn = functionTable[index] as Procedure;
    if (builtIn.name === name) return builtIn;
  }
  return undefined;
}

/**
 * proc(x, i): what x names, as an operator of i operands if it is one; for 0, the built-in function.
 * @builtin proc @quiet
 */
export function proc(x: Value, i: Value): Procedure | undefined {
  if (x instanceof Procedure) return x;
  const name = tryText(x);
  if (name === undefined) return undefined;
  const arity = toIntegerOr(i, 1);
  if (arity < 0 || arity > 3) runErrorOn(INVALID_VALUE, arity);
  return arity === 0 ? functionNamed(name) : procedureNamed(name, arity);
}

/** args(p): how many parameters p has, negated if the last takes any number. @builtin args @quiet */
export function parameterCount(p: Value): i64 {
  if (!(p instanceof Procedure)) runErrorOn(PROCEDURE_EXPECTED, p);
  return p.arity;
}

/** function(): the names of the built-in functions. @builtin function @quiet */
export function* functionNames(): Results<string> {
  for (let index = 0; index < functionTable.length; index++) yield (functionTable[index] as Procedure).name;
}

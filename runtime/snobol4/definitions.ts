/**
 * What names mean as functions, and the general way to call one.
 *
 * A name's guard word is `ORIGINAL` while it means what it did at the start: a built-in function or operator, or
 * nothing. After `defineNumbered` or `declareNumbered` it is the positive number that the compiler chose, and after
 * any other change `UNFORESEEN`. When the word is not what a call site assumed, the site uses `callFunction`.
 * Tracing makes the words of defined functions `UNFORESEEN`, so that a compiled call sequence need only do this:
 *
 *   save and bind;  enterCall();  run the body;  leaveCall(outcome);  take the function's variable;  restore
 *
 * and give failure for FRETURN, or `resultByName(value)` for NRETURN.
 */
import { load64, unlikely } from '../machine.ts';
import type { i64, Value } from '../machine.ts';
import { initializeElement, Values } from '../values/arrays.ts';
import { compareStrings } from '../values/comparison.ts';
import { SEALED } from './entries.ts';
import { FOLDS_TO_LOWER_CASE, holds } from './dialect.ts';
import { raise } from './errors.ts';
import { Fault, UNDEFINED_OPERATION, VARIABLE_REQUIRED } from './faults.ts';
import { FNCLEVEL_KEYWORD, RTNTYPE_KEYWORD } from './keyword-table.ts';
import { isDigit } from './numerals.ts';
import { program } from './program.ts';
import type { Builtin } from './program.ts';
import { refreshField } from './records.ts';
import { inUpperCase, setWord } from './symbols.ts';
import type { Symbol } from './symbols.ts';
import { ByName, indirectPlace, placeOfResult, tryPlace, valueOfResult } from './variables.ts';

export const ORIGINAL = 0;
export const UNFORESEEN = -1;

const UNDEFINED_FUNCTION = new Fault(22, 'undefined function called', UNDEFINED_OPERATION);
const UNDEFINED_OPERATOR = new Fault(29, 'undefined operator referenced', UNDEFINED_OPERATION);
const REDEFINED = new Fault(248, 'attempted redefinition of system function', UNDEFINED_OPERATION);
const NRETURN_NOT_NAME = new Fault(243, 'function result in nreturn is not name', VARIABLE_REQUIRED);

/** Its result may be a `ByName`. */
export type Invoker = (definition: Definition, args: Values) => Value | undefined;

/** Gives the value of a call with `count` arguments, no more than `LOOSE_ARGUMENTS`. The others are null strings. */
export type Caller = (
  definition: Definition, count: i64, first: Value, second: Value, third: Value,
) => Value | undefined;

/** What `detail` holds is up to `invoke`. Most calls go through `call`, which needs no array and no `ByName`. */
export class Definition {
  constructor(readonly invoke: Invoker, readonly call: Caller, readonly detail: Value) {}
}

export const UNDEFINED = new Definition(invokeUndefined, callByArray, '');
const NO_OPERATOR = new Definition(invokeUndefinedOperator, callByArray, '');

function invokeUndefined(_definition: Definition, _args: Values): Value | undefined {
  raise(UNDEFINED_FUNCTION);
}

function invokeUndefinedOperator(_definition: Definition, _args: Values): Value | undefined {
  raise(UNDEFINED_OPERATOR);
}

function invokeBuiltin(definition: Definition, args: Values): Value | undefined {
  const entry = (definition.detail as Builtin).entry;
  return entry(args);
}

/** The place of `$name`, for that operator's synonyms too. */
function invokeIndirection(_definition: Definition, args: Values): Value | undefined {
  return new ByName(indirectPlace(argumentOf(args, 0)));
}

/** @inline */
export function argumentOf(args: Values, index: i64): Value {
  return index < args.length ? args[index] : '';
}

/** @inline */
export function definitionOf(symbol: Symbol): Definition {
  const definition = symbol.definition;
  if (unlikely(definition === null)) return findOriginal(symbol);
  return definition as Definition;
}

function findOriginal(symbol: Symbol): Definition {
  const builtin = builtinNamed(holds(FOLDS_TO_LOWER_CASE) ? inUpperCase(symbol.name) : symbol.name);
  let definition = isDigit(symbol.name.charCodeAt(0)) ? NO_OPERATOR : UNDEFINED;
  if (symbol.name === '1$') definition = new Definition(invokeIndirection, callByArray, '');
  else if (builtin !== undefined) definition = new Definition(invokeBuiltin, builtin.call, builtin);
  symbol.definition = definition;
  return definition;
}

export function builtinNamed(name: string): Builtin | undefined {
  let low = 0;
  let high = program.functions.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    const builtin = program.functions[middle] as Builtin;
    const order = compareStrings(name, builtin.name);
    if (order === 0) return builtin;
    if (order < 0) high = middle;
    else low = middle + 1;
  }
  return undefined;
}

/** Calls a built-in function that need not be linked into every program that could get here. */
export function callBuiltin(name: string, argument: Value): Value | undefined {
  const builtin = builtinNamed(name);
  if (builtin === undefined) raise(UNDEFINED_FUNCTION);
  const entry = builtin.entry;
  return entry(twoArguments(argument, ''));
}

export function setDefinition(symbol: Symbol, definition: Definition, guard: i64): void {
  const word = symbol.listing.guardWord;
  if (word !== 0 && load64(word) === SEALED) raise(REDEFINED);
  symbol.definition = definition;
  symbol.redefined = true;
  setWord(word, guard);
  if (symbol.listing.field >= 0) refreshField(symbol, definition);
}

/** @inline */
export function guardHolds(word: i64, assumed: i64): boolean {
  return !unlikely(word !== assumed);
}

/** The result of a call, which may be a `ByName`. The array of arguments becomes the callee's. */
export function invokeFunction(symbol: Symbol, args: Values): Value | undefined {
  const definition = definitionOf(symbol);
  const invoke = definition.invoke;
  return invoke(definition, args);
}

/** @inline */
export function callLoosely(symbol: Symbol, count: i64, first: Value, second: Value, third: Value): Value | undefined {
  const definition = definitionOf(symbol);
  const call = definition.call;
  return call(definition, count, first, second, third);
}

/** The `Caller` of a definition that has no quicker one. */
export function callByArray(
  definition: Definition, count: i64, first: Value, second: Value, third: Value,
): Value | undefined {
  const args = new Values(count);
  if (count > 0) initializeElement(args, 0, first);
  if (count > 1) initializeElement(args, 1, second);
  if (count > 2) initializeElement(args, 2, third);
  const invoke = definition.invoke;
  const result = invoke(definition, args);
  if (result === undefined) return undefined;
  return valueOfResult(result);
}

export function callFunction(symbol: Symbol, args: Values): Value | undefined {
  const result = invokeFunction(symbol, args);
  if (result === undefined) return undefined;
  return valueOfResult(result);
}

/** The place of a call, as on the left of an assignment. */
export function locateFunction(symbol: Symbol, args: Values): Value | undefined {
  const result = invokeFunction(symbol, args);
  if (result === undefined) return undefined;
  return placeOfResult(result);
}

export function twoArguments(first: Value, second: Value): Values {
  const args = new Values(2);
  args[0] = first;
  args[1] = second;
  return args;
}

/** @inline */
export function enterCall(): void {
  FNCLEVEL_KEYWORD.value++;
}

/** &RTNTYPE holds one more than the outcome. @inline */
export function leaveCall(outcome: i64): void {
  FNCLEVEL_KEYWORD.value--;
  RTNTYPE_KEYWORD.value = outcome + 1;
}

export function resultByName(name: Value): ByName {
  const place = tryPlace(name);
  if (place === undefined) raise(NRETURN_NOT_NAME);
  return new ByName(place);
}

/** The functions that a program defines, their general call sequence, and the built-in functions about functions. */
import { unlikely } from '../machine.ts';
import type { i64, Value } from '../machine.ts';
import { initializeElement, NO_VALUES, Values } from '../values/arrays.ts';
import { tableKeys } from '../values/tables.ts';
import { FRETURN_OUTCOME, NRETURN_OUTCOME } from './code.ts';
import type { Code } from './code.ts';
import { activate } from './control.ts';
import { isNull, toInteger, toText } from './conversions.ts';
import {
  argumentOf, callByArray, callLoosely, Definition, definitionOf, enterCall, invokeFunction, leaveCall, resultByName,
  setDefinition, UNDEFINED, UNFORESEEN,
} from './definitions.ts';
import type { Caller } from './definitions.ts';
import { EXCLAMATION_IS_BAR, holds } from './dialect.ts';
import { argumentsAfterFirst } from './elements.ts';
import { LOOSE_ARGUMENTS } from './entries.ts';
import { raise } from './errors.ts';
import { ENTRY_NOT_LABEL, ERRONEOUS_PROTOTYPE, Fault, ILLEGAL_ARGUMENT, ILLEGAL_TYPE } from './faults.ts';
import { parsePrototype, PrototypeFaults } from './prototypes.ts';
import { noted, previous, setNoted } from './statements.ts';
import { allSymbols, intern, peek, poke, setWord } from './symbols.ts';
import type { Symbol } from './symbols.ts';
import { traceCall, traceLevel, traceReturn } from './tracing.ts';
import { nameOfPlace, toSymbol, trySymbol, valueOfResult } from './variables.ts';

const NOT_STRING = new Fault(81, 'define first argument is not a string', ILLEGAL_TYPE);
const EMPTY = new Fault(82, 'define first argument is null', ERRONEOUS_PROTOTYPE);
const NO_LEFT = new Fault(83, 'define first argument is missing a left paren', ERRONEOUS_PROTOTYPE);
const NO_NAME = new Fault(84, 'define first argument has null function name', ERRONEOUS_PROTOTYPE);
const NO_RIGHT = new Fault(85, 'null arg name or missing ) in define first arg.', ERRONEOUS_PROTOTYPE);
const ENTRY_TYPE = new Fault(86, 'define function entry point is not defined label', ILLEGAL_TYPE);
const UNDEFINED_ENTRY = new Fault(286, 'function call to undefined entry label', ENTRY_NOT_LABEL);
const APPLY_NAME = new Fault(60, 'apply first arg is not natural variable name', ILLEGAL_TYPE);
const ARG_NUMBER = new Fault(62, 'arg second argument is not integer', ILLEGAL_TYPE);
const ARG_FUNCTION = new Fault(63, 'arg first argument is not program function name', ILLEGAL_ARGUMENT);
const LOCAL_NUMBER = new Fault(134, 'local second argument is not integer', ILLEGAL_TYPE);
const LOCAL_FUNCTION = new Fault(135, 'local first arg is not a program function name', ILLEGAL_ARGUMENT);
const OPSYN_ARITY = new Fault(152, 'opsyn third argument is not integer', ILLEGAL_TYPE);
const OPSYN_RANGE = new Fault(153, 'opsyn third argument is negative or too large', ILLEGAL_ARGUMENT);
const OPSYN_OLD = new Fault(154, 'opsyn second arg is not natural variable name', ILLEGAL_TYPE);
const OPSYN_NEW = new Fault(155, 'opsyn first arg is not natural variable name', ILLEGAL_TYPE);
const UNLOAD_NAME = new Fault(201, 'unload argument is not natural variable name', ILLEGAL_TYPE);
const DEFINE_FAULTS = new PrototypeFaults(NOT_STRING, EMPTY, NO_LEFT, NO_NAME, NO_RIGHT);

const OPERATOR_SIGNS = '~?$.%*/#+-@|&=';

export class DefinedFunction {
  /** The lists hold symbols. `symbol` is the variable of the result, whatever name the function is called by. */
  constructor(readonly symbol: Symbol, readonly parameters: Values, readonly locals: Values, readonly label: Symbol) {}
}

/** Whether compiled call sequences have been given up. */
let generalOnly: boolean = false;

/** DEFINE(prototype, entry): defines a function, from a prototype such as 'F(A,B)LOCAL'. @function DEFINE */
export function define(prototype: Value, entry: Value): void {
  defineNumbered(prototype, entry, UNFORESEEN);
}

/** DEFINE, which also sets the name's guard word. */
export function defineNumbered(text: Value, entry: Value, guard: i64): void {
  const prototype = parsePrototype(text, DEFINE_FAULTS);
  const label = isNull(entry) ? prototype.symbol : toSymbol(entry, ENTRY_TYPE);
  const defined = new DefinedFunction(prototype.symbol, prototype.inside, prototype.after, label);
  const call: Caller = prototype.inside.length <= LOOSE_ARGUMENTS ? callDefined : callByArray;
  setDefinition(prototype.symbol, new Definition(invokeDefined, call, defined), generalOnly ? UNFORESEEN : guard);
}

/** From now on every call takes the general sequence, which traces, and which looks its label up. */
export function useGeneralCalls(): void {
  if (generalOnly) return;
  generalOnly = true;
  for (const name of tableKeys(allSymbols())) {
    const symbol = intern(name as string);
    if (symbol.definition === null) continue;
    if (symbol.definition.detail instanceof DefinedFunction) setWord(symbol.listing.guardWord, UNFORESEEN);
  }
}

function invokeDefined(definition: Definition, args: Values): Value | undefined {
  const defined = definition.detail as DefinedFunction;
  const body = defined.label.label;
  if (body === null) raise(UNDEFINED_ENTRY);
  const saved = saveAndBind(defined, args);
  const caller = noted;
  const beforeCaller = previous;
  if (generalOnly) traceCall(defined);
  enterCall();
  if (generalOnly) traceLevel();
  const outcome = activate(body);
  leaveCall(outcome);
  const result = peek(defined.symbol);
  if (generalOnly) traceReturn(defined, outcome);
  setNoted(caller, beforeCaller);
  restore(defined, saved);
  if (outcome === FRETURN_OUTCOME) return undefined;
  return outcome === NRETURN_OUTCOME ? resultByName(result) : result;
}

/** As `invokeDefined`, with the old values in the frame. They go back in reverse order, so a name may come twice. */
function callDefined(definition: Definition, count: i64, first: Value, second: Value, third: Value): Value | undefined {
  const defined = definition.detail as DefinedFunction;
  const body = defined.label.label;
  if (unlikely(generalOnly || body === null)) return callByArray(definition, count, first, second, third);
  const parameters = defined.parameters;
  const oldResult = exchange(defined.symbol, '');
  const oldFirst = parameters.length > 0 ? exchange(parameters[0] as Symbol, first) : '';
  const oldSecond = parameters.length > 1 ? exchange(parameters[1] as Symbol, second) : '';
  const oldThird = parameters.length > 2 ? exchange(parameters[2] as Symbol, third) : '';
  const oldLocals = defined.locals.length > 0 ? clearLocals(defined.locals) : NO_VALUES;
  const caller = noted;
  const beforeCaller = previous;
  enterCall();
  const outcome = activate(body as Code);
  leaveCall(outcome);
  setNoted(caller, beforeCaller);
  const result = peek(defined.symbol);
  for (let at = oldLocals.length - 1; at >= 0; at--) poke(defined.locals[at] as Symbol, oldLocals[at]);
  if (parameters.length > 2) poke(parameters[2] as Symbol, oldThird);
  if (parameters.length > 1) poke(parameters[1] as Symbol, oldSecond);
  if (parameters.length > 0) poke(parameters[0] as Symbol, oldFirst);
  poke(defined.symbol, oldResult);
  if (outcome === FRETURN_OUTCOME) return undefined;
  return outcome === NRETURN_OUTCOME ? valueOfResult(resultByName(result)) : result;
}

/** @inline */
function exchange(symbol: Symbol, value: Value): Value {
  const old = peek(symbol);
  poke(symbol, value);
  return old;
}

/** Gives their old values. */
function clearLocals(locals: Values): Values {
  const saved = new Values(locals.length);
  for (let at = 0; at < locals.length; at++) saved[at] = exchange(locals[at] as Symbol, '');
  return saved;
}

/** All are saved before any is bound, so a name may come twice. */
function saveAndBind(defined: DefinedFunction, args: Values): Values {
  const parameters = defined.parameters;
  const locals = defined.locals;
  const saved = new Values(1 + parameters.length + locals.length);
  initializeElement(saved, 0, peek(defined.symbol));
  for (let at = 0; at < parameters.length; at++) initializeElement(saved, 1 + at, peek(parameters[at] as Symbol));
  for (let at = 0; at < locals.length; at++) {
    initializeElement(saved, 1 + parameters.length + at, peek(locals[at] as Symbol));
  }
  poke(defined.symbol, '');
  for (let at = 0; at < parameters.length; at++) poke(parameters[at] as Symbol, argumentOf(args, at));
  for (let at = 0; at < locals.length; at++) poke(locals[at] as Symbol, '');
  return saved;
}

function restore(defined: DefinedFunction, saved: Values): void {
  const parameters = defined.parameters;
  const locals = defined.locals;
  poke(defined.symbol, saved[0]);
  for (let at = 0; at < parameters.length; at++) poke(parameters[at] as Symbol, saved[1 + at]);
  for (let at = 0; at < locals.length; at++) poke(locals[at] as Symbol, saved[1 + parameters.length + at]);
}

/** APPLY(name, argument, ...): calls the function of that name. @function APPLY @byName */
export function apply(args: Values): Value | undefined {
  return invokeFunction(toSymbol(argumentOf(args, 0), APPLY_NAME), argumentsAfterFirst(args));
}

/** The value of APPLY, for compiled code. `count` leaves the name out. */
export function applyLoosely(name: Value, count: i64, first: Value, second: Value, third: Value): Value | undefined {
  return callLoosely(toSymbol(name, APPLY_NAME), count, first, second, third);
}

/** The name of the function that a sign stands for with so many operands, or the empty string if it is no operator. */
export function operatorName(sign: string, arity: i64): string {
  if (sign === '!' && holds(EXCLAMATION_IS_BAR)) return `${arity}|`;
  if (sign === '**' || sign === '^' || sign === '!') return arity === 2 ? '2**' : '1!';
  if (sign === '\\') return `${arity}~`;
  for (let at = 0; at < OPERATOR_SIGNS.length; at++) {
    if (sign === OPERATOR_SIGNS.slice(at, at + 1)) return `${arity}${sign}`;
  }
  return '';
}

function functionOrOperator(name: Value, arity: i64, fault: Fault): Symbol {
  const operator = arity === 0 ? '' : operatorName(toText(name, fault), arity);
  return operator.length === 0 ? toSymbol(name, fault) : intern(operator);
}

/** OPSYN(new, old, n): n is 0 for functions, or the number of operands of any operator among them. @function OPSYN */
export function opsyn(synonym: Value, original: Value, operands: Value): void {
  const arity = toInteger(operands, OPSYN_ARITY);
  if (arity < 0 || arity > 2) raise(OPSYN_RANGE);
  const definition = definitionOf(functionOrOperator(original, arity, OPSYN_OLD));
  setDefinition(functionOrOperator(synonym, arity, OPSYN_NEW), definition, UNFORESEEN);
}

/** UNLOAD(name): makes a function undefined. @function UNLOAD */
export function unload(name: Value): void {
  setDefinition(toSymbol(name, UNLOAD_NAME), UNDEFINED, UNFORESEEN);
}

/** @function FUNCTION */
export function isFunction(name: Value): boolean {
  const symbol = trySymbol(name);
  return symbol !== undefined && definitionOf(symbol) !== UNDEFINED;
}

function definedNamed(name: Value, fault: Fault): DefinedFunction {
  const defined = definitionOf(toSymbol(name, fault)).detail;
  if (!(defined instanceof DefinedFunction)) raise(fault);
  return defined;
}

function nameAt(symbols: Values, position: i64): Value | undefined {
  if (position < 1 || position > symbols.length) return undefined;
  return nameOfPlace(symbols[position - 1]);
}

/** ARG(name, i): the name of a function's ith parameter. @function ARG */
export function parameterName(name: Value, position: Value): Value | undefined {
  return nameAt(definedNamed(name, ARG_FUNCTION).parameters, toInteger(position, ARG_NUMBER));
}

/** LOCAL(name, i): the name of a function's ith local. @function LOCAL */
export function localName(name: Value, position: Value): Value | undefined {
  return nameAt(definedNamed(name, LOCAL_FUNCTION).locals, toInteger(position, LOCAL_NUMBER));
}

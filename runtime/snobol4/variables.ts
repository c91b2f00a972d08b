/**
 * Reading and assigning. A *place* is a `Symbol` or a `Name`.
 *
 * Compiled code reads and writes a variable's cell directly while its hook word lacks the bit for that direction,
 * and otherwise calls `fetchVariable` or `assignVariable`. INPUT, OUTPUT and TERMINAL have hooks from the start, and
 * only the functions INPUT, OUTPUT and TRACE add any. A call saves, binds and restores variables with no hooks.
 */
import { unlikely } from '../machine.ts';
import type { i64, Value } from '../machine.ts';
import { sameValue } from '../values/identity.ts';
import { nextHiddenSerial } from './code.ts';
import { tryText } from './conversions.ts';
import { holds, NATURAL_NAMES } from './dialect.ts';
import { raise } from './errors.ts';
import { Fault, ILLEGAL_NULL, ILLEGAL_TYPE, VARIABLE_REQUIRED } from './faults.ts';
import { existingSymbol, peek, poke, setWord, Symbol, symbolNamed } from './symbols.ts';

export const READ_HOOK = 1;
export const WRITE_HOOK = 2;

const INDIRECTION_TYPE = new Fault(239, 'indirection operand is not name', ILLEGAL_TYPE);
const INDIRECTION_NULL = new Fault(239, 'indirection operand is not name', ILLEGAL_NULL);
const NOT_A_VARIABLE = new Fault(212, 'syntax error: value used where name is required', VARIABLE_REQUIRED);
const NOT_BY_NAME = new Fault(21, 'function called by name returned a value', VARIABLE_REQUIRED);

export type HookAction = (hook: Hook, value: Value) => Value | undefined;

/** An association or a trace. What `subject` and `detail` mean is up to the action. */
export class Hook {
  constructor(readonly action: HookAction, readonly subject: Value, readonly detail: Value) {}
}

export class Hooks {
  input: Hook | null = null;
  output: Hook | null = null;
  accessTrace: Hook | null = null;
  valueTrace: Hook | null = null;
  labelTrace: Hook | null = null;
  callTrace: Hook | null = null;
  returnTrace: Hook | null = null;
}

export type Fetcher = (name: Name) => Value;
export type Assigner = (name: Name, value: Value) => void;

/** How to reach the places in one kind of holder. */
export class Access {
  constructor(readonly fetch: Fetcher, readonly assign: Assigner) {}
}

/** The place of an element, a field or a keyword. It is also the value that names that place. */
export class Name {
  constructor(readonly serial: i64, readonly access: Access, readonly holder: Value, readonly key: Value) {}
}

/** What a call gives if the function returned a place, as by NRETURN. It never gets into a variable. */
export class ByName {
  constructor(readonly place: Value) {}
}

/** @inline */
export function newName(access: Access, holder: Value, key: Value): Name {
  return new Name(nextHiddenSerial(), access, holder, key);
}

/** The hooks of a place that is not a natural variable. Only those for assignment are run. */
class Watch {
  constructor(readonly name: Name, readonly hooks: Hooks, readonly next: Watch | null) {}
}

let watches: Watch | null = null;

function watchOf(holder: Value, key: Value): Watch | null {
  for (let watch = watches; watch !== null; watch = watch.next) {
    if (sameValue(watch.name.holder, holder) && sameValue(watch.name.key, key)) return watch;
  }
  return null;
}

/** Call `publishHooks` after changing them. */
export function hooksOf(place: Value): Hooks {
  const fresh = new Hooks();
  if (place instanceof Symbol) {
    if (place.hooks === null) place.hooks = fresh;
    return place.hooks;
  }
  const name = place as Name;
  const watch = watchOf(name.holder, name.key);
  if (watch !== null) return watch.hooks;
  watches = new Watch(name, fresh, watches);
  return fresh;
}

export function publishHooks(place: Value): void {
  if (!(place instanceof Symbol)) return;
  const hooks = hooksOf(place);
  const reads = hooks.input !== null || hooks.accessTrace !== null;
  const writes = hooks.output !== null || hooks.valueTrace !== null;
  setWord(place.listing.hookWord, (reads ? READ_HOOK : 0) | (writes ? WRITE_HOOK : 0));
  if (hooks.labelTrace !== null) setWord(place.listing.labelWord, 1);
}

/** Follows each assignment to an element or a field. @inline */
export function noteStore(holder: Value, slot: i64, value: Value): void {
  if (unlikely(watches !== null)) runWatch(holder, slot, value);
}

/** @cold */
function runWatch(holder: Value, slot: i64, value: Value): void {
  const watch = watchOf(holder, slot);
  if (watch !== null) runWriteHooks(watch.hooks, value);
}

function runWriteHooks(hooks: Hooks, value: Value): void {
  runHook(hooks.output, value);
  runHook(hooks.valueTrace, value);
}

/** @inline */
export function runHook(hook: Hook | null, value: Value): Value | undefined {
  if (hook === null) return value;
  const action = hook.action;
  return action(hook, value);
}

/** @inline */
export function lacksHook(word: i64, hook: i64): boolean {
  return !unlikely((word & hook) !== 0);
}

/** It fails at the end of an input file. @inline */
export function fetchVariable(symbol: Symbol): Value | undefined {
  const hooks = symbol.hooks;
  return hooks === null ? peek(symbol) : fetchThrough(hooks, symbol);
}

function fetchThrough(hooks: Hooks, symbol: Symbol): Value | undefined {
  const value = runHook(hooks.input, peek(symbol));
  if (value === undefined) return undefined;
  poke(symbol, value);
  return runHook(hooks.accessTrace, value);
}

/** @inline */
export function assignVariable(symbol: Symbol, value: Value): void {
  poke(symbol, value);
  const hooks = symbol.hooks;
  if (hooks !== null) runWriteHooks(hooks, value);
}

export function fetchPlace(place: Value): Value | undefined {
  if (place instanceof Symbol) return fetchVariable(place);
  const fetch = (place as Name).access.fetch;
  return fetch(place as Name);
}

export function assignPlace(place: Value, value: Value): void {
  if (place instanceof Symbol) {
    assignVariable(place, value);
    return;
  }
  const assign = (place as Name).access.assign;
  assign(place as Name, value);
}

/** The value of `.X`, given the place of X. */
export function nameOfPlace(place: Value): Value {
  if (place instanceof Symbol && !holds(NATURAL_NAMES)) return place.name;
  return place;
}

/** The place that a value names. @inline */
export function tryPlace(name: Value): Value | undefined {
  if (name instanceof Name || name instanceof Symbol) return name;
  return typeof name === 'string' && name.length > 0 ? symbolNamed(name) : trySymbol(name);
}

/** The natural variable, function or label that a value names. */
export function trySymbol(name: Value): Symbol | undefined {
  if (name instanceof Symbol) return name;
  const text = tryText(name);
  if (text === undefined || text.length === 0) return undefined;
  return symbolNamed(text);
}

export function toSymbol(name: Value, fault: Fault): Symbol {
  const symbol = trySymbol(name);
  if (symbol === undefined) raise(fault);
  return symbol;
}

/** The place of `$name`. */
export function indirectPlace(name: Value): Value {
  const place = tryPlace(name);
  if (place === undefined) raise(typeof name === 'string' ? INDIRECTION_NULL : INDIRECTION_TYPE);
  return place;
}

/** `$name`. Reading a variable that does not exist makes none. @function 1$ */
export function indirect(name: Value): Value | undefined {
  if (name instanceof Name || name instanceof Symbol) return fetchPlace(name);
  if (typeof name !== 'string' || name.length === 0) return fetchPlace(indirectPlace(name));
  const symbol = existingSymbol(name);
  if (symbol === undefined) return '';
  return fetchVariable(symbol);
}

/** The value of a call that gave `result`. @inline */
export function valueOfResult(result: Value): Value | undefined {
  if (unlikely(result instanceof ByName)) return fetchPlace((result as ByName).place);
  return result;
}

/** The place of a call that gave `result`. */
export function placeOfResult(result: Value): Value {
  if (result instanceof ByName) return result.place;
  raise(NOT_BY_NAME);
}

/** For an expression that has no place, where one is needed. */
export function notAVariable(): never {
  raise(NOT_A_VARIABLE);
}

/** `loadfunc`, which makes a function of Icon from a plain C function and its prototype. */
import {
  C_DOUBLE,
  C_INT,
  C_LONG,
  C_STRING,
  C_VOID,
  callForeign,
  findExport,
  FOREIGN_REGISTERS,
} from '../io/foreign.ts';
import { openLibrary } from '../io/foreign.ts';
import { isReal } from '../machine.ts';
import type { i64, Results, Value } from '../machine.ts';
import { Values } from '../values/arrays.ts';
import { searchString } from '../values/comparison.ts';
import { finite } from './arithmetic.ts';
import { toInteger, toReal, toText } from './conversions.ts';
import { runErrorOn } from './errors.ts';
import { EXTERNAL_NOT_FOUND } from './messages.ts';
import { argumentAt, BUILT_IN, Procedure } from './procedures.ts';

/** A signature holds the result's type, then each parameter's, in this many bits each. */
const TYPE_BITS = 4;
const TYPE_MASK = 15;
const UNKNOWN_TYPE = -1;

/** loadfunc(library, prototype), as in `loadfunc("libm.so.6", "double hypot(double, double)")`. @builtin loadfunc */
export function loadfunc(library: Value, prototype: Value): Procedure {
  const path = toText(library);
  const text = trimmed(toText(prototype));
  const open = indexOf(text, '(');
  const start = lastWordStart(trimmed(text.slice(0, open)));
  const name = trimmed(text.slice(start, open));
  const closed = open < text.length && text.slice(text.length - 1) === ')';
  const signature = closed ? signatureOf(text.slice(0, start), trimmed(text.slice(open + 1, text.length - 1))) : -1;
  const handle = signature < 0 ? 0 : openLibrary(path.length === 0 ? 'libc.so.6' : path);
  const code = handle === 0 ? 0 : findExport(handle, name);
  if (code === 0) runErrorOn(EXTERNAL_NOT_FOUND, signature >= 0 && handle === 0 ? library : prototype);
  let arity = 0;
  while (typeIn(signature, arity + 1) !== C_VOID) arity++;
  return new Procedure(name, arity, BUILT_IN, enterForeign, code, null, signature);
}

function* enterForeign(procedure: Procedure, args: Values): Results<Value> {
  const converted = new Values(procedure.arity);
  for (let index = 0; index < procedure.arity; index++) {
    const type = typeIn(procedure.signature, index + 1);
    const value = argumentAt(args, index);
    if (type === C_DOUBLE) converted[index] = toReal(value);
    else if (type === C_STRING) converted[index] = toText(value);
    else converted[index] = toInteger(value);
  }
  const result = callForeign(procedure.code, converted, typeIn(procedure.signature, 0));
  if (isReal(result)) return finite(result);
  if (result !== undefined) return result;
}

/** @inline */
function typeIn(signature: i64, index: i64): i64 {
  return (signature >> (index * TYPE_BITS)) & TYPE_MASK;
}

/** Negative if a type is not one that can be passed, or if there are too many. */
function signatureOf(result: string, parameters: string): i64 {
  let signature = typeNamed(result);
  let reals = 0;
  let rest = parameters === 'void' ? '' : parameters;
  for (let count = 1; rest.length > 0 && signature >= 0; count++) {
    const end = indexOf(rest, ',');
    const type = typeNamed(rest.slice(0, end));
    if (type === C_DOUBLE) reals++;
    if (type <= C_VOID || reals > FOREIGN_REGISTERS || count - reals > FOREIGN_REGISTERS) return UNKNOWN_TYPE;
    signature |= type << (count * TYPE_BITS);
    rest = rest.slice(Math.min(end + 1, rest.length));
  }
  return signature;
}

/** The declaration may name the parameter as well. Any pointer but one to `char` is an integer to Icon. */
function typeNamed(declaration: string): i64 {
  const star = indexOf(declaration, '*');
  const words = ` ${declaration.slice(0, star)} `;
  if (star < declaration.length) {
    const single = indexOf(declaration.slice(star + 1), '*') === declaration.length - star - 1;
    return single && has(words, ' char ') ? C_STRING : C_LONG;
  }
  if (has(words, ' double ')) return has(words, ' long ') ? UNKNOWN_TYPE : C_DOUBLE;
  if (has(words, ' long ') || has(words, 'size_t ') || has(words, 'int64_t ')) return C_LONG;
  if (has(words, ' int ') && !has(words, ' short ') && !has(words, ' unsigned ')) return C_INT;
  return has(words, ' void ') ? C_VOID : UNKNOWN_TYPE;
}

function has(text: string, part: string): boolean {
  return indexOf(text, part) < text.length;
}

/** The length of the text, if the part is not in it. */
function indexOf(text: string, part: string): i64 {
  const index = searchString(text, part, 0, text.length);
  return index < 0 ? text.length : index;
}

function lastWordStart(text: string): i64 {
  let start = text.length;
  while (start > 0 && text[start - 1] !== ' ' && text[start - 1] !== '*') start--;
  return start;
}

function trimmed(text: string): string {
  let from = 0;
  let to = text.length;
  while (from < to && text[from] === ' ') from++;
  while (to > from && text[to - 1] === ' ') to--;
  return text.slice(from, to);
}

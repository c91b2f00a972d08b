/** The functions that take a value of any type: identity, type names, conversion and copying. */
import { isInteger, isReal } from '../machine.ts';
import type { Value } from '../machine.ts';
import { sameValue } from '../values/identity.ts';
import { DataRecord } from '../values/records.ts';
import { copyArray, SnobolArray } from './arrays.ts';
import { Code, Expression } from './code.ts';
import { isNull, realOf, toText, tryInteger, tryNumber, tryText } from './conversions.ts';
import { callBuiltin } from './definitions.ts';
import { CONVERTS_ALL_TO_STRING, holds, INTEGER_PROTOTYPES } from './dialect.ts';
import { raise } from './errors.ts';
import { ERRONEOUS_REFERENCE, Fault, ILLEGAL_TYPE } from './faults.ts';
import { concatenatePatterns, isPatternOperand } from './patterns/construction.ts';
import { copyOfRecord } from './records.ts';
import { inOwnCase, inUpperCase, Symbol } from './symbols.ts';
import { arrayToTable, copyTable, SnobolTable, tableToArray } from './tables.ts';
import { Name, nameOfPlace, tryPlace } from './variables.ts';
import {
  CLOSE, closesBracket, COMMA, DOUBLE_QUOTE, END_OF_TEXT, OPEN, opensBracket, QUOTE,
} from './syntax/scanner.ts';

const CONVERT_TYPE = new Fault(74, 'convert second argument is not a string', ILLEGAL_TYPE);
const PROTOTYPE_ARGUMENT = new Fault(164, 'prototype argument is not valid object', ERRONEOUS_REFERENCE);

/** IDENT(a, b): succeeds if a and b are identical. @function IDENT @inline */
export function identical(left: Value, right: Value): boolean {
  if (typeof right === 'string') return typeof left === 'string' && left === right;
  if (isInteger(right)) return isInteger(left) && left === right;
  return identicalOthers(left, right);
}

/** Two names of one place are one value. */
function identicalOthers(left: Value, right: Value): boolean {
  if (left instanceof Name && right instanceof Name) {
    return sameValue(left.holder, right.holder) && sameValue(left.key, right.key);
  }
  return sameValue(left, right);
}

/** DIFFER(a, b): succeeds unless a and b are identical. @function DIFFER @inline */
export function different(left: Value, right: Value): boolean {
  return !identical(left, right);
}

/** @function VDIFFER @inline */
export function valueIfDifferent(left: Value, right: Value): Value | undefined {
  if (identical(left, right)) return undefined;
  return left;
}

/** For OPSYN and APPLY, which see only operands that succeeded. @function 1? */
export function interrogation(_operand: Value): boolean {
  return true;
}

/** @function 1~ */
export function negation(_operand: Value): boolean {
  return false;
}

/** In upper case, unless the program declared the type. */
export function typeName(value: Value): string {
  if (typeof value === 'string') return 'STRING';
  if (isInteger(value)) return 'INTEGER';
  if (isReal(value)) return 'REAL';
  if (value instanceof DataRecord) return value.shape.name;
  if (value instanceof SnobolArray) return 'ARRAY';
  if (value instanceof SnobolTable) return 'TABLE';
  if (value instanceof Symbol || value instanceof Name) return 'NAME';
  if (value instanceof Expression) return 'EXPRESSION';
  return value instanceof Code ? 'CODE' : 'PATTERN';
}

/** DATATYPE(x): the name of the type of x. @function DATATYPE */
export function dataType(value: Value): string {
  return value instanceof DataRecord ? value.shape.name : inOwnCase(typeName(value));
}

/** What output shows of any value. */
export function displayed(value: Value): string {
  const text = tryText(value);
  if (text !== undefined) return text;
  if (!holds(CONVERTS_ALL_TO_STRING)) return dataType(value);
  if (value instanceof SnobolArray) return `ARRAY('${value.prototype}')`;
  if (!(value instanceof SnobolTable)) return dataType(value);
  const excess = Math.max(value.entries.size - value.declaredSize, 0);
  const extensions = (excess + value.growth - 1) / value.growth;
  return `TABLE(${value.declaredSize + extensions * value.growth},${value.growth})`;
}

/** CONVERT(x, type): x as that type, or failure. @function CONVERT */
export function convert(value: Value, type: Value): Value | undefined {
  const wanted = inUpperCase(toText(type, CONVERT_TYPE));
  if (wanted === inUpperCase(typeName(value))) return value;
  if (wanted === 'STRING') return holds(CONVERTS_ALL_TO_STRING) ? displayed(value) : tryText(value);
  if (wanted === 'INTEGER') return tryInteger(value);
  if (wanted === 'NUMERIC') return tryNumber(value);
  if (wanted === 'REAL') return tryReal(value);
  if (wanted === 'NAME') return tryName(value);
  if (wanted === 'ARRAY' && value instanceof SnobolTable) return tableToArray(value);
  if (wanted === 'TABLE' && value instanceof SnobolArray) return arrayToTable(value);
  if (wanted === 'PATTERN' && isPatternOperand(value)) return concatenatePatterns('', value);
  const text = tryText(value);
  if (text === undefined) return undefined;
  if (wanted === 'CODE') return callBuiltin('CODE', text);
  if (wanted !== 'EXPRESSION' || !staysEnclosed(text)) return undefined;
  return callBuiltin('EVAL', `*(${isNull(text) ? "''" : text})`);
}

/** Whether parentheses around a text hold it as one operand. If it could close them, its rest would be run. */
function staysEnclosed(text: string): boolean {
  let depth = 0;
  let quote = END_OF_TEXT;
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (quote !== END_OF_TEXT) quote = code === quote ? END_OF_TEXT : quote;
    else if (code === QUOTE || code === DOUBLE_QUOTE) quote = code;
    else if (code === OPEN || opensBracket(code)) depth++;
    else if (code === CLOSE || closesBracket(code)) depth--;
    if (depth < 0 || (depth === 0 && code === COMMA && quote === END_OF_TEXT)) return false;
  }
  return true;
}

function tryReal(value: Value): Value | undefined {
  const number = tryNumber(value);
  if (number === undefined) return undefined;
  return realOf(number);
}

function tryName(value: Value): Value | undefined {
  const place = tryPlace(value);
  if (place === undefined) return undefined;
  return nameOfPlace(place);
}

/** COPY(x): a copy of an array, a table or a record. @function COPY */
export function copy(value: Value): Value {
  if (value instanceof SnobolArray) return copyArray(value);
  if (value instanceof SnobolTable) return copyTable(value);
  if (value instanceof DataRecord) return copyOfRecord(value);
  return value;
}

/** PROTOTYPE(array): the string that gives its bounds. @function PROTOTYPE */
export function prototypeOf(value: Value): Value {
  if (value instanceof SnobolTable) return value.declaredSize;
  if (!(value instanceof SnobolArray)) raise(PROTOTYPE_ARGUMENT);
  if (holds(INTEGER_PROTOTYPES) && value.prototype === `${value.vectorLength}`) return value.vectorLength;
  return value.prototype;
}

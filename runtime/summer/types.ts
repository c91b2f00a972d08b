/** The types of values: their names, their order in a sort, and how a message shows a value. */
import { isInteger, isReal } from '../machine.ts';
import type { i64, Value } from '../machine.ts';
import { NO_VALUES } from '../values/arrays.ts';
import type { Values } from '../values/arrays.ts';
import { compareStrings } from '../values/comparison.ts';
import { List } from '../values/lists.ts';
import { Table } from '../values/tables.ts';
import { Bits } from './bits.ts';
import { toText } from './conversions.ts';
import { Stream } from './files.ts';
import { classNumber, isInstance, serialOf } from './objects.ts';
import { Scanner } from './scanning.ts';

/** In the order of sorting. The program's classes follow. */
const LIBRARY_TYPES: readonly string[] = [
  'undefined', 'integer', 'real', 'string', 'array', 'table', 'file', 'bits', 'scan_string', 'interval',
];
const SHOWN_BYTES = 40;

let classNames: Values = NO_VALUES;

export function nameClasses(names: Values): void {
  classNames = names;
}

function rankOf(value: Value): i64 {
  if (isInstance(value)) return LIBRARY_TYPES.length + classNumber(value);
  if (value === null) return 0;
  if (isInteger(value)) return 1;
  if (isReal(value)) return 2;
  if (typeof value === 'string') return 3;
  if (value instanceof List) return 4;
  if (value instanceof Table) return 5;
  if (value instanceof Stream) return 6;
  if (value instanceof Bits) return 7;
  return value instanceof Scanner ? 8 : 9;
}

export function typeName(value: Value): string {
  return isInstance(value) ? (classNames[classNumber(value)] as string) : LIBRARY_TYPES[rankOf(value)];
}

/** By type, and then by value or by age. */
export function sortingOrder(left: Value, right: Value): i64 {
  if (isInteger(left) && isInteger(right)) return left < right ? -1 : left > right ? 1 : 0;
  if (typeof left === 'string' && typeof right === 'string') return compareStrings(left, right);
  if (isReal(left) && isReal(right)) return left < right ? -1 : left > right ? 1 : 0;
  const difference = rankOf(left) - rankOf(right);
  return difference !== 0 || left === null ? difference : serialOf(left) - serialOf(right);
}

/** A number or a string as a program would write it, and anything else by its type. */
export function image(value: Value): string {
  if (typeof value === 'string') return quoted(value);
  return isInteger(value) || isReal(value) ? toText(value) : typeName(value);
}

export function description(value: Value): string {
  if (value === null) return 'undefined';
  if (typeof value === 'string' || isInteger(value) || isReal(value)) return `the ${typeName(value)} ${image(value)}`;
  return `an instance of ${typeName(value)}`;
}

function quoted(text: string): string {
  let shown = '';
  for (let at = 0; at < Math.min(text.length, SHOWN_BYTES); at++) shown = shown + escaped(text.slice(at, at + 1));
  return text.length > SHOWN_BYTES ? `'${shown}'...` : `'${shown}'`;
}

function escaped(character: string): string {
  if (character === "'" || character === '\\') return character + character;
  if (character === '\n') return '\\n';
  if (character === '\t') return '\\t';
  const code = character.charCodeAt(0);
  return code < 32 || code === 127 ? `\\${code >> 6}${(code >> 3) & 7}${code & 7}` : character;
}

/** How values are shown: by `type` and `image`, and in the briefer form of error reports and traces. */
import { File } from '../io/file.ts';
import { isInteger, isReal, magnitude, toFloat, truncate, wide } from '../machine.ts';
import type { i64, Value } from '../machine.ts';
import { shiftIntegerRight } from '../numbers/bits.ts';
import { formatInteger } from '../numbers/digits.ts';
import { bitLength } from '../numbers/integers.ts';
import { logarithm } from '../numbers/libm.ts';
import { integerToReal } from '../numbers/reals.ts';
import { Cset, csetToString } from '../values/csets.ts';
import { LargeInteger } from '../values/large.ts';
import { List, listElement } from '../values/lists.ts';
import { DataRecord } from '../values/records.ts';
import { setSize, ValueSet } from '../values/sets.ts';
import { characterString } from '../values/strings.ts';
import { Table, tableSize } from '../values/tables.ts';
import { Coexpression } from './coexpressions.ts';
import { keywordOfFile } from './files.ts';
import { realText } from './numerals.ts';
import { CONSTRUCTOR, Procedure, USER_PROCEDURE } from './procedures.ts';

const BACKSPACE = 8;
const RETURN = 13;
const ESCAPE = 27;
const SPACE = 32;
const BACKSLASH = 92;
const DELETE = 127;
const HEX_DIGITS = '0123456789abcdef';

const DIGIT_BITS = wide(0x03ff000000000000n);
const UPPER_CASE_BITS = 0x07fffffe;
const LOWER_CASE_BITS = wide(0x07fffffe00000000n);

/** From this power of ten, an integer is shown by its size alone. */
const HUGE_DIGITS = 30;
/** A brief image shows this many characters of a string, and this many elements at each end of a list. */
const BRIEF_CHARACTERS = 16;
const BRIEF_ELEMENTS = 3;

/** type(x): the name of the type of x. @builtin type @quiet @inline */
export function typeName(x: Value): string {
  return x instanceof DataRecord ? x.shape.name : builtInTypeName(x);
}

function builtInTypeName(x: Value): string {
  if (typeof x === 'string') return 'string';
  if (isInteger(x)) return 'integer';
  if (x instanceof List) return 'list';
  if (x === null) return 'null';
  if (isReal(x)) return 'real';
  if (x instanceof Table) return 'table';
  if (x instanceof ValueSet) return 'set';
  if (x instanceof Cset) return 'cset';
  if (x instanceof Procedure) return 'procedure';
  if (x instanceof LargeInteger) return 'integer';
  return x instanceof File ? 'file' : 'co-expression';
}

function escapeFor(code: i64): string {
  if (code >= BACKSPACE && code <= RETURN) return '\\' + characterString('btnvfr'.charCodeAt(code - BACKSPACE));
  if (code === ESCAPE) return '\\e';
  if (code === DELETE) return '\\d';
  if (code >= SPACE && code < DELETE) return '\\' + characterString(code);
  return '\\x' + characterString(HEX_DIGITS.charCodeAt(code >> 4)) + characterString(HEX_DIGITS.charCodeAt(code & 15));
}

/** The text as it would stand between two of the given quotes in a program. */
function escaped(text: string, quote: string): string {
  let result = '';
  let copied = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code < SPACE || code >= DELETE || code === BACKSLASH || code === quote.charCodeAt(0)) {
      result = result + text.slice(copied, at) + escapeFor(code);
      copied = at + 1;
    }
  }
  return result + text.slice(copied);
}

function quoted(text: string, quote: string, brief: boolean): string {
  if (brief && text.length > BRIEF_CHARACTERS) {
    return `${quote}${escaped(text.slice(0, BRIEF_CHARACTERS), quote)}...${quote}`;
  }
  return `${quote}${escaped(text, quote)}${quote}`;
}

function keywordFor(cset: Cset): string | undefined {
  if ((cset.bits0 & cset.bits1 & cset.bits2 & cset.bits3) === -1) return '&cset';
  if ((cset.bits2 | cset.bits3) !== 0) return undefined;
  if ((cset.bits0 & cset.bits1) === -1) return '&ascii';
  if (cset.bits0 === DIGIT_BITS && cset.bits1 === 0) return '&digits';
  if (cset.bits0 !== 0) return undefined;
  if (cset.bits1 === LOWER_CASE_BITS) return '&lcase';
  if (cset.bits1 === UPPER_CASE_BITS) return '&ucase';
  return cset.bits1 === (LOWER_CASE_BITS | UPPER_CASE_BITS) ? '&letters' : undefined;
}

function csetImage(cset: Cset, brief: boolean): string {
  const keyword = keywordFor(cset);
  return keyword === undefined ? quoted(csetToString(cset), "'", brief) : keyword;
}

function largeImage(integer: LargeInteger): string {
  const dropped = bitLength(integer) - 62;
  const leading = magnitude(integerToReal(shiftIntegerRight(integer, dropped)));
  const digits = truncate((logarithm(leading) + toFloat(dropped) * logarithm(2.0)) / logarithm(10.0) + 0.5);
  return digits < HUGE_DIGITS ? formatInteger(integer) : `integer(~10^${digits})`;
}

function fileImage(file: File): string {
  const keyword = keywordOfFile(file);
  return keyword === undefined ? `file(${escaped(file.name, '\0')})` : keyword;
}

function procedureImage(procedure: Procedure): string {
  if (procedure.kind === USER_PROCEDURE) return `procedure ${procedure.name}`;
  return procedure.kind === CONSTRUCTOR ? `record constructor ${procedure.name}` : `function ${procedure.name}`;
}

/** image(x): a string that describes x. @builtin image @quiet */
export function image(x: Value): string {
  if (typeof x === 'string') return quoted(x, '"', false);
  if (isInteger(x)) return `${x}`;
  if (isReal(x)) return realText(x);
  if (x === null) return '&null';
  if (x instanceof Cset) return csetImage(x, false);
  if (x instanceof LargeInteger) return largeImage(x);
  if (x instanceof List) return `list_${x.serial}(${x.size})`;
  if (x instanceof ValueSet) return `set_${x.serial}(${setSize(x)})`;
  if (x instanceof Table) return `table_${x.serial}(${tableSize(x)})`;
  if (x instanceof DataRecord) return `record ${x.shape.name}_${x.serial}(${x.length})`;
  if (x instanceof Procedure) return procedureImage(x);
  if (x instanceof Coexpression) return `co-expression_${x.serial}(${x.size})`;
  return fileImage(x as File);
}

/** Long strings and csets are cut short. */
function elementImage(value: Value): string {
  if (typeof value === 'string') return quoted(value, '"', true);
  if (value instanceof List && value.size === 0) return `list_${value.serial} = []`;
  return value instanceof Cset ? csetImage(value, true) : image(value);
}

/** As an error report or a trace shows a value: a list or a record with its elements, one level deep. */
export function briefImage(value: Value): string {
  if (value instanceof List) return `list_${value.serial} = [${listContents(value)}]`;
  if (value instanceof DataRecord) return `record ${value.shape.name}_${value.serial}(${recordContents(value)})`;
  return elementImage(value);
}

function listContents(list: List): string {
  let result = '';
  for (let index = 0; index < list.size; index++) {
    if (index > 0) result = result + ',';
    if (index === BRIEF_ELEMENTS && list.size > 2 * BRIEF_ELEMENTS) {
      result = result + '...,';
      index = list.size - BRIEF_ELEMENTS;
    }
    result = result + elementImage(listElement(list, index));
  }
  return result;
}

function recordContents(record: DataRecord): string {
  let result = '';
  for (let index = 0; index < record.length; index++) {
    result = result + (index > 0 ? ',' : '') + elementImage(record[index]);
  }
  return result;
}

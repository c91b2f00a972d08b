/**
 * Variables that have left their procedure. A reference is a pair that no program can store: its tag holds
 * its kind and an index, and its payload is the object that the variable is in. One comparison tells it
 * from a value, and only a table's element or a substring needs an allocation.
 */
import { FIRST_FREE_TAG, HEADER_BYTES } from '../../../src/low/layout.ts';
import { objectAt, payloadAs, payloadOf, retag, store64, tagOf } from '../../machine.ts';
import type { Address, i64, Value } from '../../machine.ts';
import { List, listAt, listIndexAt, listStoreAt } from '../../values/lists.ts';
import { DataRecord } from '../../values/records.ts';
import { Table, tableGet, tablePut } from '../../values/tables.ts';
import { toText, tryText } from '../conversions.ts';
import { runErrorOn } from '../errors.ts';
import { briefImage, image } from '../images.ts';
import { Procedure } from '../procedures.ts';
import { VARIABLE_EXPECTED } from './faults.ts';
import { replaceSubstring, substringOf } from './sections.ts';

/** A global or a static variable. The translator makes these, and accessors, as static data. */
export class GlobalCell {
  constructor(readonly name: string, readonly address: Address) {}
}

/** A keyword that is a variable. */
export class Accessor {
  constructor(
    readonly name: string,
    readonly read: () => Value,
    readonly write: (value: Value) => Value | undefined,
  ) {}
}

class TableElement {
  constructor(readonly table: Table, readonly key: Value) {}
}

/** The whole is never a substring itself. */
class Substring {
  constructor(readonly whole: Value, public offset: i64, public size: i64) {}
}

/** Lets a global be read as the field of an object that would start just before it. */
class Overlay {
  constructor(public value: Value) {}
}

const GLOBAL = 0;
const KEYWORD = 1;
const IN_LIST = 2;
const IN_RECORD = 3;
const IN_TABLE = 4;
const IN_STRING = 5;
const KIND_BITS = 3;
/** A list's places may be negative. */
const INDEX_BIAS = 1 << 56;

/** @inline */
function reference(kind: i64, index: i64, target: object): Value {
  return retag(FIRST_FREE_TAG - (((index + INDEX_BIAS) << KIND_BITS) | kind), target);
}

/** @inline */
function isReference(result: Value): boolean {
  return tagOf(result) <= FIRST_FREE_TAG;
}

/** @inline */
function kindOf(variable: Value): i64 {
  return (FIRST_FREE_TAG - tagOf(variable)) & ((1 << KIND_BITS) - 1);
}

/** @inline */
function indexOf(variable: Value): i64 {
  return ((FIRST_FREE_TAG - tagOf(variable)) >> KIND_BITS) - INDEX_BIAS;
}

/**
 * The variable of a cell or an accessor. Anything else is left as it is. @inline
 * @types result = new:reference; new:reference.element = $1.element
 */
export function referTo(target: Value): Value {
  if (target instanceof GlobalCell) return reference(GLOBAL, 0, target);
  if (target instanceof Accessor) return reference(KEYWORD, 0, target);
  return target;
}

/** @inline @types result = new:reference; new:reference.element = $1.element */
export function referToElement(structure: Value, key: Value): Value {
  if (structure instanceof List) return reference(IN_LIST, key as i64, structure);
  if (structure instanceof Table) return reference(IN_TABLE, 0, new TableElement(structure, key));
  return structure instanceof DataRecord ? referToField(structure, key as i64) : key;
}

/** @inline @types result = new:reference; new:reference.element = $1.field */
export function referToField(record: DataRecord, index: i64): Value {
  return reference(IN_RECORD, index, record);
}

/**
 * A part of what is no variable is no variable either.
 * @types result = new:reference | string; new:reference.element = string
 */
export function referToSubstring(whole: Value, offset: i64, length: i64): Value {
  if (!isReference(whole)) return substringOf(whole, offset, length);
  return reference(IN_STRING, 0, new Substring(whole, offset, length));
}

/** @inline */
function asSubstring(result: Value): Substring | undefined {
  return isReference(result) && kindOf(result) === IN_STRING ? payloadAs<Substring>(result) : undefined;
}

/**
 * The variable that a substring is part of. Any other result is its own whole, with a start of 0 and a length of -1.
 * @types result = $1 | new:reference; new:reference.element = unknown
 */
export function wholeOf(result: Value): Value {
  const part = asSubstring(result);
  return part === undefined ? result : part.whole;
}

export function startOf(result: Value): i64 {
  const part = asSubstring(result);
  return part === undefined ? 0 : part.offset;
}

export function lengthOfPart(result: Value): i64 {
  const part = asSubstring(result);
  return part === undefined ? -1 : part.size;
}

export function shiftPart(result: Value, distance: i64): void {
  const part = asSubstring(result);
  if (part !== undefined) part.offset += distance;
}

/** @inline @types result = $1~reference | $1:reference.element */
export function dereference(result: Value): Value {
  return isReference(result) ? valueOfReference(result) : result;
}

function valueOfReference(variable: Value): Value {
  switch (kindOf(variable)) {
    case GLOBAL:
      return objectAt<Overlay>(payloadAs<GlobalCell>(variable).address - HEADER_BYTES).value;
    case KEYWORD:
      return payloadAs<Accessor>(variable).read();
    case IN_LIST:
      return listAt(payloadAs<List>(variable), indexOf(variable));
    case IN_RECORD:
      return payloadAs<DataRecord>(variable)[indexOf(variable)];
    case IN_TABLE: {
      const element = payloadAs<TableElement>(variable);
      return tableGet(element.table, element.key);
    }
    default: {
      const part = payloadAs<Substring>(variable);
      return substringOf(valueOfReference(part.whole), part.offset, part.size);
    }
  }
}

/** @reports */
export function notAVariable(value: Value): never {
  runErrorOn(VARIABLE_EXPECTED, value);
}

/** @inline */
export function requireVariable(result: Value): void {
  if (!isReference(result)) notAVariable(result);
}

/** @types anywhere = $2 | string if $1 is reference */
export function assignReference(variable: Value, value: Value): boolean {
  requireVariable(variable);
  switch (kindOf(variable)) {
    case GLOBAL: {
      // A global is a root, so the store needs no barrier.
      const address = payloadAs<GlobalCell>(variable).address;
      store64(address, tagOf(value));
      store64(address + 8, payloadOf(value));
      return true;
    }
    case KEYWORD:
      return payloadAs<Accessor>(variable).write(value) !== undefined;
    case IN_LIST:
      listStoreAt(payloadAs<List>(variable), indexOf(variable), value);
      return true;
    case IN_RECORD:
      payloadAs<DataRecord>(variable)[indexOf(variable)] = value;
      return true;
    case IN_TABLE: {
      const element = payloadAs<TableElement>(variable);
      tablePut(element.table, element.key, value);
      return true;
    }
    default:
      return assignSubstring(payloadAs<Substring>(variable), toText(value));
  }
}

function assignSubstring(part: Substring, text: string): boolean {
  const whole = replaceSubstring(valueOfReference(part.whole), part.offset, part.size, text);
  part.size = text.length;
  return assignReference(part.whole, whole);
}

/**
 * name(v). The translator names what it can itself, and a global that is never assigned is just its procedure.
 * @builtin name
 */
export function nameOf(variable: Value): string {
  if (variable instanceof Procedure) return variable.name;
  requireVariable(variable);
  switch (kindOf(variable)) {
    case GLOBAL:
      return payloadAs<GlobalCell>(variable).name;
    case KEYWORD:
      return payloadAs<Accessor>(variable).name;
    case IN_LIST:
      return `L[${listIndexAt(payloadAs<List>(variable), indexOf(variable)) + 1}]`;
    case IN_RECORD: {
      const shape = payloadAs<DataRecord>(variable).shape;
      return `${shape.name}.${shape.fieldNames[indexOf(variable)] as string}`;
    }
    case IN_TABLE:
      return `T[${image(payloadAs<TableElement>(variable).key)}]`;
    default: {
      const part = payloadAs<Substring>(variable);
      return nameSubstring(nameOf(part.whole), part.offset, part.size);
    }
  }
}

export function nameSubstring(whole: string, offset: i64, length: i64): string {
  return `${whole}[${offset + 1}:${offset + length + 1}]`;
}

/** As a trace or a traceback shows a result, which may be a variable. */
export function resultImage(result: Value): string {
  if (!isReference(result)) return briefImage(result);
  switch (kindOf(result)) {
    case KEYWORD:
      return `${payloadAs<Accessor>(result).name} = ${briefImage(valueOfReference(result))}`;
    case IN_TABLE: {
      const element = payloadAs<TableElement>(result);
      return `${image(element.table)}[${briefImage(element.key)}]`;
    }
    case IN_STRING: {
      const part = payloadAs<Substring>(result);
      return substringImage(part.whole, part.offset, part.size);
    }
    default:
      return `(variable = ${briefImage(valueOfReference(result))})`;
  }
}

/** The whole is a variable, or the value of one. */
export function substringImage(whole: Value, offset: i64, length: i64): string {
  const value = dereference(whole);
  const name = isReference(whole) && kindOf(whole) === KEYWORD ? nameOf(whole) : briefImage(value);
  const part = `${name}[${offset + 1}${length === 1 ? '' : `+:${length}`}]`;
  const text = tryText(value);
  if (text === undefined || offset < 0 || offset + length > text.length) return part;
  return `${part} = ${briefImage(text.slice(offset, offset + length))}`;
}

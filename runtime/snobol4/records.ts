/**
 * The types that DATA declares.
 *
 * Compiled code takes `F(X)` for a field by giving the name F a field number. A shape has an index for that number only
 * while F means that field, so `fieldIndex` needs no guard word, and when it fails the call is made in the general way.
 * It builds a `DataRecord` itself, with `nextSerial()` and the shape from `declareNumbered`, under the usual guard.
 */
import { PAIR_BYTES } from '../../src/low/layout.ts';
import { elementsOf, unlikely } from '../machine.ts';
import type { i64, Value } from '../machine.ts';
import { initializePair, initializePairs, Integers } from '../values/arrays.ts';
import type { Values } from '../values/arrays.ts';
import { emptyList, listElement, listPut } from '../values/lists.ts';
import type { List } from '../values/lists.ts';
import { DataRecord, Shape } from '../values/records.ts';
import { nextSerial } from './code.ts';
import { toInteger } from './conversions.ts';
import { argumentOf, callByArray, Definition, definitionOf, setDefinition, UNFORESEEN } from './definitions.ts';
import { raise } from './errors.ts';
import { ERRONEOUS_PROTOTYPE, Fault, ILLEGAL_ARGUMENT, ILLEGAL_TYPE } from './faults.ts';
import { program } from './program.ts';
import { parsePrototype, PrototypeFaults } from './prototypes.ts';
import { inUpperCase } from './symbols.ts';
import type { Symbol } from './symbols.ts';
import { Access, ByName, nameOfPlace, newName, noteStore, toSymbol, tryPlace } from './variables.ts';
import type { Name } from './variables.ts';

const NOT_STRING = new Fault(75, 'data argument is not a string', ILLEGAL_TYPE);
const EMPTY = new Fault(76, 'data argument is null', ERRONEOUS_PROTOTYPE);
const NO_LEFT = new Fault(77, 'data argument is missing a left paren', ERRONEOUS_PROTOTYPE);
const NO_NAME = new Fault(78, 'data argument has null datatype name', ERRONEOUS_PROTOTYPE);
const NO_RIGHT = new Fault(79, 'data argument is missing a right paren', ERRONEOUS_PROTOTYPE);
const WRONG_RECORD = new Fault(41, 'field function argument is wrong datatype', ILLEGAL_TYPE);
const FIELD_NUMBER = new Fault(107, 'field second argument is not integer', ILLEGAL_TYPE);
const NOT_A_TYPE = new Fault(108, 'field first argument is not datatype name', ILLEGAL_ARGUMENT);
const DATA_FAULTS = new PrototypeFaults(NOT_STRING, EMPTY, NO_LEFT, NO_NAME, NO_RIGHT);

const FIELD_ACCESS = new Access(fetchNamed, assignNamed);

/** Their `fieldNames` are symbols. */
let shapes: List | null = null;

/** DATA(prototype): defines a type and its fields, from a prototype such as 'NODE(LEFT,RIGHT)'. @function DATA */
export function declareData(prototype: Value): void {
  declareNumbered(prototype, UNFORESEEN);
}

/** DATA, which also sets the constructor's guard word. The fields' words become `UNFORESEEN`. */
export function declareNumbered(text: Value, guard: i64): Shape {
  const prototype = parsePrototype(text, DATA_FAULTS);
  const fields = prototype.inside;
  const indexes = new Integers(program.fieldCount);
  for (let number = 0; number < indexes.length; number++) indexes[number] = -1;
  const shape = new Shape(prototype.symbol.name, fields, indexes, 0);
  if (shapes === null) shapes = emptyList();
  listPut(shapes, shape);
  setDefinition(prototype.symbol, new Definition(construct, callConstructor, shape), guard);
  for (let index = 0; index < fields.length; index++) {
    setDefinition(fields[index] as Symbol, new Definition(selectField, callField, fields[index]), UNFORESEEN);
  }
  return shape;
}

/** Brings the shapes into line with what a name that has a field number now means. */
export function refreshField(symbol: Symbol, definition: Definition): void {
  const known = shapes;
  if (known === null) return;
  for (let at = 0; at < known.size; at++) {
    const shape = listElement(known, at) as Shape;
    const index = definition.invoke === selectField ? indexIn(shape, definition.detail as Symbol) : -1;
    shape.fieldIndexes[symbol.listing.field] = index;
  }
}

/** @inline */
function indexIn(shape: Shape, field: Symbol): i64 {
  for (let index = 0; index < shape.fieldNames.length; index++) {
    if ((shape.fieldNames[index] as Symbol) === field) return index;
  }
  return -1;
}

function construct(definition: Definition, args: Values): Value | undefined {
  const shape = definition.detail as Shape;
  const record = new DataRecord(shape.fieldNames.length, shape, nextSerial());
  initializePairs(elementsOf(record), elementsOf(args), Math.min(args.length, record.length));
  return record;
}

function callConstructor(
  definition: Definition, _count: i64, first: Value, second: Value, third: Value,
): Value | undefined {
  const shape = definition.detail as Shape;
  const record = new DataRecord(shape.fieldNames.length, shape, nextSerial());
  if (record.length > 0) initializePair(elementsOf(record), first);
  if (record.length > 1) initializePair(elementsOf(record) + PAIR_BYTES, second);
  if (record.length > 2) initializePair(elementsOf(record) + 2 * PAIR_BYTES, third);
  return record;
}

/** The index of the field that a definition selects from a value, or -1. @inline */
export function selectedIndex(definition: Definition, record: Value): i64 {
  if (definition.invoke !== selectField || !(record instanceof DataRecord)) return -1;
  return indexIn(record.shape, definition.detail as Symbol);
}

function callField(definition: Definition, count: i64, record: Value, second: Value, third: Value): Value | undefined {
  const index = selectedIndex(definition, record);
  return index < 0 ? callByArray(definition, count, record, second, third) : fieldValue(record, index);
}

export function copyOfRecord(record: DataRecord): DataRecord {
  const copy = new DataRecord(record.length, record.shape, nextSerial());
  initializePairs(elementsOf(copy), elementsOf(record), record.length);
  return copy;
}

function selectField(definition: Definition, args: Values): Value | undefined {
  const field = definition.detail as Symbol;
  const record = argumentOf(args, 0);
  const index = selectedIndex(definition, record);
  if (index >= 0) return new ByName(fieldPlace(record, index));
  if (inUpperCase(field.name) !== 'VALUE') raise(WRONG_RECORD);
  return valueByName(record);
}

/** The index of a field in a record, by the field's name. */
export function fieldNamed(record: DataRecord, field: Symbol): i64 {
  return indexIn(record.shape, field);
}

/** VALUE(name) is `$name`, even once VALUE is a field as well. @function VALUE @byName */
export function valueByName(name: Value): Value {
  const place = tryPlace(name);
  if (place === undefined) raise(WRONG_RECORD);
  return new ByName(place);
}

/** @inline */
export function fieldIndex(record: Value, fieldNumber: i64): i64 | undefined {
  if (unlikely(!(record instanceof DataRecord))) return undefined;
  const index = (record as DataRecord).shape.fieldIndexes[fieldNumber];
  if (unlikely(index < 0)) return undefined;
  return index;
}

/** @inline */
export function fieldValue(record: Value, index: i64): Value {
  return (record as DataRecord)[index];
}

/** @inline */
export function storeField(record: Value, index: i64, value: Value): void {
  setField(record, index, value);
  noteStore(record, index, value);
}

/** With no trace and no output. @inline */
export function setField(record: Value, index: i64, value: Value): void {
  (record as DataRecord)[index] = value;
}

export function fieldPlace(record: Value, index: i64): Name {
  return newName(FIELD_ACCESS, record, index);
}

function fetchNamed(name: Name): Value {
  return fieldValue(name.holder, name.key as i64);
}

function assignNamed(name: Name, value: Value): void {
  storeField(name.holder, name.key as i64, value);
}

/** FIELD(type, i): the name of the ith field. @function FIELD */
export function fieldName(type: Value, position: Value): Value | undefined {
  const number = toInteger(position, FIELD_NUMBER);
  const shape = definitionOf(toSymbol(type, NOT_A_TYPE)).detail;
  if (!(shape instanceof Shape)) raise(NOT_A_TYPE);
  if (number < 1 || number > shape.fieldNames.length) return undefined;
  return nameOfPlace(shape.fieldNames[number - 1]);
}

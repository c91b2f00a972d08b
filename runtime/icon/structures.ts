/** The operators and functions on lists, sets, tables, records and csets. */
import type { i64, Results, Value } from '../machine.ts';
import { filledValues } from '../values/arrays.ts';
import type { Values } from '../values/arrays.ts';
import { csetComplement, csetDifference, csetIntersection, csetSize, csetUnion, Cset } from '../values/csets.ts';
import { concatenateLists, filledList, List, listElement, listGet, listPull } from '../values/lists.ts';
import { listPush, listPut, listSection } from '../values/lists.ts';
import { copyRecord, DataRecord } from '../values/records.ts';
import { copySet, newSet, setDelete, setDifference, setHas, setInsert, setIntersection } from '../values/sets.ts';
import { setSize, setUnion, setWithRoom, ValueSet } from '../values/sets.ts';
import { copyTable, newTable, Table, tableDelete, tableHas, tableKeys, tablePut, tableSize } from '../values/tables.ts';
import { Coexpression } from './coexpressions.ts';
import { notNegative, toCset, toIntegerOr, toList, tryCset, tryText } from './conversions.ts';
import { runErrorOn } from './errors.ts';
import { INVALID_TYPE_TO_SIZE, SET_OR_TABLE_EXPECTED, TABLE_EXPECTED, TWO_SETS_EXPECTED } from './messages.ts';
import { argumentAt } from './procedures.ts';

/** @operator * /1 @inline @types result = size */
export function sizeOf(x: Value): i64 {
  if (typeof x === 'string') return x.length;
  if (x instanceof List) return x.size;
  return sizeOfOther(x);
}

/** @cold */
function sizeOfOther(x: Value): i64 {
  if (x instanceof Table) return tableSize(x);
  if (x instanceof ValueSet) return setSize(x);
  if (x instanceof DataRecord) return x.length;
  if (x instanceof Cset) return csetSize(x);
  if (x instanceof Coexpression) return x.size;
  const text = tryText(x);
  if (text === undefined) runErrorOn(INVALID_TYPE_TO_SIZE, x);
  return text.length;
}

/**
 * copy(x): a structure with the same elements; any other value is its own copy. @builtin copy @quiet
 * @types result = $1
 */
export function copy(x: Value): Value {
  if (x instanceof List) return listSection(x, 0, x.size);
  if (x instanceof DataRecord) return copyRecord(x);
  if (x instanceof Table) return copyTable(x);
  if (x instanceof ValueSet) return copySet(x);
  return x;
}

/** serial(x): the number of a structure among those of its type. @builtin serial @quiet */
export function serial(x: Value): i64 | undefined {
  if (x instanceof List) return x.serial;
  if (x instanceof DataRecord) return x.serial;
  if (x instanceof Table) return x.serial;
  if (x instanceof ValueSet) return x.serial;
  if (x instanceof Coexpression) return x.serial;
  return undefined;
}

// Lists

/** list(i, x): i elements, each x. @builtin list @quiet @types result = new:List; new:List.element = $2 */
export function list(i: Value, x: Value): List {
  return filledList(notNegative(toIntegerOr(i, 0)), x);
}

/** @operator |||/2 @types result = new:List; new:List.element = $1:List.element | $2:List.element */
export function listConcatenation(left: Value, right: Value): List {
  return concatenateLists(toList(left), toList(right));
}

/**
 * put(L, x...): adds each x at the end. With none, it adds null. @builtin put @arity -2
 * @types result = $1.element:List; $1.element:List.element = $1.element | null
 */
export function put(args: Values): List {
  const target = putOne(argumentAt(args, 0), argumentAt(args, 1));
  for (let index = 2; index < args.length; index++) listPut(target, args[index]);
  return target;
}

/** @builtin put/2 @inline @types result = $1:List; $1:List.element = $2 */
export function putOne(l: Value, x: Value): List {
  const target = toList(l);
  listPut(target, x);
  return target;
}

/** @builtin put/3 @types result = $1:List; $1:List.element = $2 | $3 */
export function putTwo(l: Value, first: Value, second: Value): List {
  return putOne(putOne(l, first), second);
}

/**
 * push(L, x...): adds each x at the front. With none, it adds null. @builtin push @arity -2
 * @types result = $1.element:List; $1.element:List.element = $1.element | null
 */
export function push(args: Values): List {
  const target = pushOne(argumentAt(args, 0), argumentAt(args, 1));
  for (let index = 2; index < args.length; index++) listPush(target, args[index]);
  return target;
}

/** @builtin push/2 @inline @types result = $1:List; $1:List.element = $2 */
export function pushOne(l: Value, x: Value): List {
  const target = toList(l);
  listPush(target, x);
  return target;
}

/** @builtin push/3 @types result = $1:List; $1:List.element = $2 | $3 */
export function pushTwo(l: Value, first: Value, second: Value): List {
  return pushOne(pushOne(l, first), second);
}

/** get(L): takes the first element from L. @builtin get @inline @types result = $1:List.element */
export function get(l: Value): Value | undefined {
  return listGet(toList(l));
}

/** pop(L): takes the first element from L. @builtin pop @inline @types result = $1:List.element */
export function pop(l: Value): Value | undefined {
  return listGet(toList(l));
}

/** pull(L): takes the last element from L. @builtin pull @inline @types result = $1:List.element */
export function pull(l: Value): Value | undefined {
  return listPull(toList(l));
}

// Sets and tables

/**
 * set(L): the elements of a list, or none. @builtin set @quiet
 * @types result = new:ValueSet; new:ValueSet.element = $1:List.element
 */
export function set(l: Value): ValueSet {
  if (l === null) return newSet();
  const elements = toList(l);
  const result = setWithRoom(elements.size);
  for (let index = 0; index < elements.size; index++) setInsert(result, listElement(elements, index));
  return result;
}

/**
 * table(x): an empty table whose default is x. @builtin table @quiet @inline
 * @types result = new:Table; new:Table.element = $1
 */
export function table(x: Value): Table {
  return newTable(x);
}

/** member(X, x): x, if it is in the set or is a key of the table. @builtin member @quiet @types result = $2 */
export function member(container: Value, x: Value): Value | undefined {
  if (container instanceof ValueSet) return setHas(container, x) ? x : undefined;
  if (container instanceof Table) return tableHas(container, x) ? x : undefined;
  runErrorOn(SET_OR_TABLE_EXPECTED, container);
}

/**
 * insert(X, x, y): adds x to the set, or gives it the value y in the table. @builtin insert
 * @types result = $1:ValueSet | $1:Table; $1:ValueSet.element = $2; $1:Table.key = $2; $1:Table.element = $3
 */
export function insert(container: Value, x: Value, y: Value): ValueSet | Table {
  if (container instanceof ValueSet) setInsert(container, x);
  else if (container instanceof Table) tablePut(container, x, y);
  else runErrorOn(SET_OR_TABLE_EXPECTED, container);
  return container;
}

/** delete(X, x): takes x from a set or a table. @builtin delete @types result = $1:ValueSet | $1:Table */
export function deleteMember(container: Value, x: Value): ValueSet | Table {
  if (container instanceof ValueSet) setDelete(container, x);
  else if (container instanceof Table) tableDelete(container, x);
  else runErrorOn(SET_OR_TABLE_EXPECTED, container);
  return container;
}

/** key(T): each key of T. @builtin key @quiet @inline @types result = $1:Table.key */
export function* key(t: Value): Results<Value> {
  if (!(t instanceof Table)) runErrorOn(TABLE_EXPECTED, t);
  yield* tableKeys(t);
}

// The operators of both sets and csets

/** @inline */
function toCsetOperand(operand: Value): Cset {
  return operand instanceof Cset ? operand : convertCsetOperand(operand);
}

function convertCsetOperand(operand: Value): Cset {
  const cset = tryCset(operand);
  if (cset === undefined) runErrorOn(TWO_SETS_EXPECTED, operand);
  return cset;
}

/** @operator ++/2 @types result = $1:ValueSet | $2:ValueSet; result = Cset if $1 is text */
export function union(left: Value, right: Value): Cset | ValueSet {
  if (left instanceof ValueSet && right instanceof ValueSet) return setUnion(left, right);
  return csetUnion(toCsetOperand(left), toCsetOperand(right));
}

/** @operator --/2 @types result = $1:ValueSet | $2:ValueSet; result = Cset if $1 is text */
export function difference(left: Value, right: Value): Cset | ValueSet {
  if (left instanceof ValueSet && right instanceof ValueSet) return setDifference(left, right);
  return csetDifference(toCsetOperand(left), toCsetOperand(right));
}

/** @operator ** /2 @types result = $1:ValueSet | $2:ValueSet; result = Cset if $1 is text */
export function intersection(left: Value, right: Value): Cset | ValueSet {
  if (left instanceof ValueSet && right instanceof ValueSet) return setIntersection(left, right);
  return csetIntersection(toCsetOperand(left), toCsetOperand(right));
}

/** @operator ~/1 */
export function complement(c: Value): Cset {
  return csetComplement(toCset(c));
}

/** For a long list in the program's text, whose parts `fillLiteral` puts in. @types result = new:Values */
export function storageOfLiteral(length: i64): Values {
  return filledValues(length, null);
}

/** @types $1:Values.element = $3.element */
export function fillLiteral(storage: Values, first: i64, part: Values): void {
  for (let index = 0; index < part.length; index++) storage[first + index] = part[index];
}

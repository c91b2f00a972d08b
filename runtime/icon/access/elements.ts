/** `!x` and `?x`. The forms that give keys serve where the element's variable is wanted (see `subscripts.ts`). */
import { isInteger } from '../../machine.ts';
import type { i64, Results, Value } from '../../machine.ts';
import { File } from '../../io/file.ts';
import { Cset, csetToString } from '../../values/csets.ts';
import { cellAt, eachEntry, entryNumbered } from '../../values/dictionary.ts';
import type { Dictionary } from '../../values/dictionary.ts';
import { List, listElement, listPlace } from '../../values/lists.ts';
import { DataRecord } from '../../values/records.ts';
import { setMembers, ValueSet } from '../../values/sets.ts';
import { Table, tableKeys, tableValueAt } from '../../values/tables.ts';
import { tryText } from '../conversions.ts';
import { runErrorOn } from '../errors.ts';
import { read } from '../reading.ts';
import { randomIndex, randomNumber } from '../random.ts';
import { isStructure } from './control.ts';
import { INVALID_TYPE_TO_ELEMENTS } from './faults.ts';
import { elementAt } from './subscripts.ts';

/** @inline */
export function nextOffset(text: string, offset: i64): i64 | undefined {
  if (offset + 1 >= text.length) return undefined;
  return offset + 1;
}

/** @inline @types result = string if $1 is string */
export function characterAt(text: string, offset: i64): string {
  return text.slice(offset, offset + 1);
}

/** @inline @types result = $1.element; result = string if $1 is text */
export function* elements(whole: Value): Results<Value> {
  if (whole instanceof List) for (let index = 0; index < whole.size; index++) yield listElement(whole, index);
  else if (whole instanceof ValueSet) yield* setMembers(whole);
  else yield* anyElements(whole);
}

/** @operator !/1 @types result = $1.element; result = string if $1 is text */
export function* anyElements(whole: Value): Results<Value> {
  if (whole instanceof ValueSet) {
    yield* setMembers(whole);
  } else if (whole instanceof Table) {
    for (const entry of eachEntry(whole.entries)) yield tableValueAt(whole, entry);
  } else if (whole instanceof DataRecord) {
    for (let index = 0; index < whole.length; index++) yield whole[index];
  } else if (whole instanceof List) {
    for (let index = 0; index < whole.size; index++) yield listElement(whole, index);
  } else if (whole instanceof File) {
    for (let line = read(whole); line !== undefined; line = read(whole)) yield line;
  } else {
    const text = tryText(whole);
    if (text === undefined) runErrorOn(INVALID_TYPE_TO_ELEMENTS, whole);
    for (let offset = 0; offset < text.length; offset++) yield characterAt(text, offset);
  }
}

/** @inline @types result = integer | $1:Table.key */
export function* elementKeys(structure: Value): Results<Value> {
  if (structure instanceof List) for (let index = 0; index < structure.size; index++) yield listPlace(structure, index);
  else yield* otherKeys(structure);
}

function* otherKeys(structure: Value): Results<Value> {
  if (structure instanceof Table) yield* tableKeys(structure);
  else for (let index = 0; index < (structure as DataRecord).length; index++) yield index;
}

/**
 * @operator ?/1 @inline
 * @types result = $1.element; result = string if $1 is string | Cset
 * @types result = drawn($1, $1) if $1 is integer | real
 */
export function randomElement(whole: Value): Value | undefined {
  if (isInteger(whole)) return randomNumber(whole);
  return randomPart(whole);
}

function randomPart(whole: Value): Value | undefined {
  if (isStructure(whole)) {
    const key = randomKey(whole);
    return key === undefined ? undefined : elementAt(whole, key);
  }
  if (whole instanceof ValueSet) return randomKeyOf(whole.members);
  if (typeof whole === 'string') return randomCharacter(whole);
  if (whole instanceof Cset) return randomCharacter(csetToString(whole));
  return randomNumber(whole);
}

/** @inline */
function randomCharacter(text: string): string | undefined {
  const offset = randomOffset(text);
  return offset === undefined ? undefined : characterAt(text, offset);
}

/** @inline */
export function randomOffset(text: string): i64 | undefined {
  if (text.length === 0) return undefined;
  return randomIndex(text.length);
}

/** @types result = integer | $1:Table.key */
export function randomKey(structure: Value): Value | undefined {
  if (structure instanceof Table) return randomKeyOf(structure.entries);
  if (structure instanceof List)
    return structure.size === 0 ? undefined : listPlace(structure, randomIndex(structure.size));
  const length = (structure as DataRecord).length;
  return length === 0 ? undefined : randomIndex(length);
}

function randomKeyOf(dictionary: Dictionary): Value | undefined {
  if (dictionary.size === 0) return undefined;
  return cellAt(dictionary, entryNumbered(dictionary, randomIndex(dictionary.size)));
}

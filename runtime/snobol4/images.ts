/** Values and places as traces and dumps show them. */
import { isInteger, isReal } from '../machine.ts';
import type { i64, Value } from '../machine.ts';
import { cellAt } from '../values/dictionary.ts';
import { DataRecord } from '../values/records.ts';
import { newTable, tableGet, tableKeys, tablePut } from '../values/tables.ts';
import type { Table } from '../values/tables.ts';
import { rankOf, SnobolArray } from './arrays.ts';
import { holds, SPITBOL_REPORTS } from './dialect.ts';
import { Keyword } from './keyword-table.ts';
import { allSymbols, inOwnCase, intern, peek, Symbol } from './symbols.ts';
import { SnobolTable } from './tables.ts';
import { dataType, displayed } from './types.ts';
import { Name } from './variables.ts';

export function image(value: Value): string {
  if (typeof value === 'string') return `'${value}'`;
  if (isInteger(value) || isReal(value) || !holds(SPITBOL_REPORTS)) return displayed(value);
  if (value instanceof SnobolArray) return `array(${value.prototype}) #${value.serial}`;
  if (value instanceof SnobolTable) return `table(${value.declaredSize}) #${value.serial}`;
  if (value instanceof DataRecord) return `${value.shape.name} #${value.serial}`;
  if (value instanceof Symbol || value instanceof Name) return `.${placeImage(value)}`;
  return dataType(value);
}

export function keywordImage(keyword: Keyword): string {
  return `&${inOwnCase(keyword.name)}`;
}

export function placeImage(place: Value): string {
  if (place instanceof Symbol) return place.name;
  const holder = (place as Name).holder;
  if (holder instanceof Keyword) return keywordImage(holder);
  return slotImage(titleOf(holder, variablesByValue()), holder, (place as Name).key as i64);
}

/** Leads from each value that a variable holds to the name of such a variable. */
export function variablesByValue(): Table {
  const variables = newTable(null);
  for (const name of tableKeys(allSymbols())) tablePut(variables, peek(intern(name as string)), name);
  return variables;
}

/** A structure goes by the name of a variable that holds it, if there is one. */
export function titleOf(holder: Value, variables: Table): string {
  const name = tableGet(variables, holder);
  return typeof name === 'string' ? name : image(holder);
}

/** A slot of an array, a table or a record, which is called `title`. */
export function slotImage(title: string, holder: Value, slot: i64): string {
  if (holder instanceof SnobolArray) return `${title}<${subscriptsOf(holder, slot)}>`;
  if (holder instanceof DataRecord) return `${(holder.shape.fieldNames[slot] as Symbol).name}(${title})`;
  const key = cellAt((holder as SnobolTable).entries, slot - 1);
  return `${title}<${key instanceof Name ? dataType(key) : image(key)}>`;
}

function subscriptsOf(array: SnobolArray, slot: i64): string {
  let text = '';
  let rest = slot;
  for (let dimension = rankOf(array) - 1; dimension >= 0; dimension--) {
    const extent = array.bounds[2 * dimension + 1];
    text = `${dimension === 0 ? '' : ','}${array.bounds[2 * dimension] + (rest % extent)}${text}`;
    rest /= extent;
  }
  return text;
}

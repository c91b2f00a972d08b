/** DUMP and &DUMP, and CLEAR: what goes through all the natural variables. */
import { standardOutput } from '../io/file.ts';
import { writeLine } from '../io/output.ts';
import type { i64, Results, Value } from '../machine.ts';
import type { Values } from '../values/arrays.ts';
import { searchString } from '../values/comparison.ts';
import { dictionaryCells } from '../values/dictionary.ts';
import { emptyList, listGet, listPut } from '../values/lists.ts';
import type { List } from '../values/lists.ts';
import { DataRecord } from '../values/records.ts';
import { sortPairs, sortValues } from '../values/sort.ts';
import { newTable, tableHas, tablePut } from '../values/tables.ts';
import { SnobolArray } from './arrays.ts';
import { isNull, toInteger, toText } from './conversions.ts';
import { holds, PROTECTS_PRIMITIVES, SPITBOL_REPORTS } from './dialect.ts';
import { slotValue } from './elements.ts';
import { Fault, ILLEGAL_TYPE } from './faults.ts';
import { image, keywordImage, slotImage, titleOf, variablesByValue } from './images.ts';
import { DUMP_KEYWORD, PRIMITIVE } from './keyword-table.ts';
import { keywordNamed, keywordValue, tryKeyword } from './keywords.ts';
import { ascending } from './sorting.ts';
import { allSymbols, foldName, intern, peek, poke } from './symbols.ts';
import { SnobolTable } from './tables.ts';

const DUMP_ARGUMENT = new Fault(88, 'dump argument is not integer', ILLEGAL_TYPE);
const CLEAR_ARGUMENT = new Fault(71, 'clear argument is not a string', ILLEGAL_TYPE);

const SNOBOL4_KEYWORDS: readonly string[] = [
  'ABEND', 'ANCHOR', 'CASE', 'CODE', 'DUMP', 'ERRLIMIT', 'FATALLIMIT', 'FTRACE', 'FULLSCAN', 'GTRACE', 'INPUT',
  'MAXLNGTH', 'OUTPUT', 'STLIMIT', 'TRACE', 'TRIM',
];
const SPITBOL_KEYWORDS: readonly string[] = [
  'ANCHOR', 'CASE', 'CODE', 'DUMP', 'ERRLIMIT', 'ERRTEXT', 'ERRTYPE', 'FILE', 'FNCLEVEL', 'FTRACE', 'FULLSCAN', 'INPUT',
  'LASTFILE', 'LASTLINE', 'LASTNO', 'LINE', 'MAXLNGTH', 'OUTPUT', 'PROFILE', 'RTNTYPE', 'STCOUNT', 'STLIMIT', 'STNO',
  'TRACE', 'TRIM',
];

function say(line: string): void {
  writeLine(standardOutput, line);
}

function sortedNames(): Values {
  const names = dictionaryCells(allSymbols().entries, 1);
  sortValues(names, ascending);
  return names;
}

function isProtected(name: string): boolean {
  const keyword = tryKeyword(name);
  return keyword !== undefined && keyword.kind === PRIMITIVE && holds(PROTECTS_PRIMITIVES);
}

export function dumpAtEnd(): void {
  const level = DUMP_KEYWORD.value;
  if (level === 0) return;
  if (holds(SPITBOL_REPORTS)) {
    dump(level);
    return;
  }
  say('\fDump of variables at termination\n\nNatural variables\n');
  dump(level);
  say('\nUnprotected keywords\n');
  for (const name of SNOBOL4_KEYWORDS) dumpKeyword(name);
}

/** DUMP(n): the variables, and in SPITBOL the keywords and from 2 on the structures. @function DUMP */
export function dump(detail: Value): void {
  const level = toInteger(detail, DUMP_ARGUMENT);
  if (level === 0) return;
  if (!holds(SPITBOL_REPORTS)) {
    dumpVariables();
    return;
  }
  say('\n\n\ndump of natural variables\n');
  const values = dumpVariables();
  say('\n\ndump of keyword values\n');
  for (const name of SPITBOL_KEYWORDS) dumpKeyword(name);
  if (level > 1) dumpStructures(values);
  say('\n\n');
}

function dumpVariables(): List {
  const values = emptyList();
  const names = sortedNames();
  for (let at = 0; at < names.length; at++) {
    const name = names[at] as string;
    const symbol = intern(name);
    const value = peek(symbol);
    if (isNull(value) || (isProtected(name) && symbol.listing.name.length === 0)) continue;
    say(`${name} = ${image(value)}`);
    listPut(values, value);
  }
  return values;
}

function dumpKeyword(name: string): void {
  const keyword = keywordNamed(name);
  say(`${keywordImage(keyword)} = ${image(keywordValue(keyword))}`);
}

/** Those that the values lead to, in the order of their making. */
function dumpStructures(pending: List): void {
  const bySerial = newTable(null);
  for (let value = listGet(pending); value !== undefined; value = listGet(pending)) {
    const serial = serialOf(value);
    if (serial === 0 || tableHas(bySerial, serial)) continue;
    tablePut(bySerial, serial, value);
    for (const slot of slotsOf(value)) listPut(pending, contentOf(value, slot));
  }
  const rows = dictionaryCells(bySerial.entries, 2);
  sortPairs(rows, 0, ascending);
  const variables = variablesByValue();
  for (let at = 1; at < rows.length; at += 2) dumpStructure(rows[at], titleOf(rows[at], variables));
}

function dumpStructure(holder: Value, title: string): void {
  say(`\n${image(holder)}`);
  for (const slot of slotsOf(holder)) {
    const value = contentOf(holder, slot);
    if (!isNull(value)) say(`${slotImage(title, holder, slot)} = ${image(value)}`);
  }
}

/** Zero for what is not a structure. */
function serialOf(value: Value): i64 {
  if (value instanceof SnobolArray) return value.serial;
  if (value instanceof SnobolTable) return value.serial;
  return value instanceof DataRecord ? value.serial : 0;
}

function* slotsOf(holder: Value): Results<i64> {
  if (holder instanceof SnobolTable) {
    for (let slot = 1; slot < holder.entries.used; slot += 2) yield slot;
    return;
  }
  const count = holder instanceof SnobolArray ? holder.length : (holder as DataRecord).length;
  for (let slot = 0; slot < count; slot++) yield slot;
}

function contentOf(holder: Value, slot: i64): Value {
  return holder instanceof DataRecord ? holder[slot] : slotValue(holder, slot);
}

/** CLEAR(list): makes every variable null, except those that the list names between commas. @function CLEAR */
export function clear(exceptions: Value): void {
  const kept = `,${foldName(toText(exceptions, CLEAR_ARGUMENT))},`;
  const names = dictionaryCells(allSymbols().entries, 1);
  for (let at = 0; at < names.length; at++) {
    const name = names[at] as string;
    if (searchString(kept, `,${name},`, 0, kept.length) < 0 && !isProtected(name)) poke(intern(name), '');
  }
}

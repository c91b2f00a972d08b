/**
 * Symbols: all that a name means, as a variable, a function and a label. There is one for each spelling, and none is
 * ever dropped. The value of a name in the program's text lives in a cell of the compiled code's own.
 */
import { allocateString } from '../heap/strings.ts';
import { addressOf, below, load64, loadValue, reserve, store64, wide } from '../machine.ts';
import type { Address, i64, Value } from '../machine.ts';
import { initializePair, NO_VALUES, Values } from '../values/arrays.ts';
import { EACH_BYTE, loadBytes } from '../values/memory.ts';
import { newTable, tableEnter, tableGet, tableStoreAt, tableValueAt } from '../values/tables.ts';
import type { Table } from '../values/tables.ts';
import { compiledCode, NO_ENTRY } from './code.ts';
import type { Code } from './code.ts';
import type { Definition } from './definitions.ts';
import { FOLDS_TO_LOWER_CASE, holds } from './dialect.ts';
import { useGeneralCalls } from './functions.ts';
import { CASE_KEYWORD } from './keyword-table.ts';
import { ListedSymbol, program } from './program.ts';
import type { Hooks } from './variables.ts';

/** As a value, it is the NAME of a natural variable. */
export class Symbol {
  /** Unused if it has a cell. */
  value: Value = '';
  /** Null until `definitionOf` has looked for a built-in function. */
  definition: Definition | null = null;
  /** Whether the program has given it a definition. */
  redefined: boolean = false;
  label: Code | null = null;
  hooks: Hooks | null = null;

  constructor(readonly serial: i64, readonly name: string, readonly cell: Address, readonly listing: ListedSymbol) {}
}

const UNLISTED = new ListedSymbol('', 0, 0, 0, 0, NO_ENTRY, -1);
const UPPER_A = 65;
const LOWER_A = 97;
const LETTERS = 26;
const CASE_BIT = 32;

const RECENT_BITS = 9;
/** The short strings that lately named a symbol, each as a word and a mark, which need no folding and no search. */
const RECENT_KEYS = reserve(16 << RECENT_BITS);

let recentSymbols: Values = NO_VALUES;
let directory: Table | null = null;
let listed: Values = NO_VALUES;
let ownCaseIsLower: boolean = false;

export function listSymbols(): void {
  directory = newTable(null);
  recentSymbols = new Values(1 << RECENT_BITS);
  listed = new Values(program.symbols.length);
  for (let index = 0; index < listed.length; index++) {
    const listing = program.symbols[index] as ListedSymbol;
    const symbol = enterSymbol(listing.name, listing);
    if (listing.entry !== NO_ENTRY) symbol.label = compiledCode(listing.entry);
    listed[index] = symbol;
  }
  // SPITBOL once had its names in upper case, and a program of that time that does not fold them still needs them so.
  const isOld = program.foldsCase === 0 && isListed('OUTPUT') && !isListed('output');
  ownCaseIsLower = holds(FOLDS_TO_LOWER_CASE) && !isOld;
}

function isListed(name: string): boolean {
  return intern(name).listing !== UNLISTED;
}

/** @inline */
export function symbolAt(index: i64): Symbol {
  return listed[index] as Symbol;
}

/** Leads from each spelling to its symbol. */
export function allSymbols(): Table {
  return directory as Table;
}

function enterSymbol(name: string, listing: ListedSymbol): Symbol {
  const table = directory as Table;
  const entry = tableEnter(table, name);
  const known = tableValueAt(table, entry);
  if (known instanceof Symbol) return known;
  const symbol = new Symbol(entry, name, listing.cell, listing);
  tableStoreAt(table, entry, symbol);
  return symbol;
}

/** The symbol of exactly this spelling. */
export function intern(name: string): Symbol {
  return enterSymbol(name, UNLISTED);
}

/** The symbol that a string names at run time, which depends on &CASE. */
export function symbolNamed(name: string): Symbol {
  return recentSymbol(name) ?? keepRecent(name, enterSymbol(foldName(name), UNLISTED));
}

/** As `symbolNamed`, but it makes none. */
export function existingSymbol(name: string): Symbol | undefined {
  const recent = recentSymbol(name);
  if (recent !== undefined) return recent;
  const known = tableGet(directory as Table, foldName(name));
  return known instanceof Symbol ? keepRecent(name, known) : undefined;
}

/** @inline */
function recentSymbol(name: string): Symbol | undefined {
  if (!below(name.length - 1, 8)) return undefined;
  const word = loadBytes(addressOf(name), name.length);
  const key = RECENT_KEYS + recentIndex(word) * 16;
  if (load64(key) !== word || load64(key + 8) !== recentMark(name)) return undefined;
  return recentSymbols[recentIndex(word)] as Symbol;
}

function keepRecent(name: string, symbol: Symbol): Symbol {
  if (!below(name.length - 1, 8)) return symbol;
  const word = loadBytes(addressOf(name), name.length);
  const key = RECENT_KEYS + recentIndex(word) * 16;
  store64(key, word);
  store64(key + 8, recentMark(name));
  recentSymbols[recentIndex(word)] = symbol;
  return symbol;
}

/** @inline */
function recentIndex(word: i64): i64 {
  return (word * wide(0x9e3779b97f4a7c15n)) >>> (64 - RECENT_BITS);
}

/** The length, and whether the name was folded. @inline */
function recentMark(name: string): i64 {
  return CASE_KEYWORD.value === 0 ? name.length : -name.length;
}

/** @inline */
export function foldName(name: string): string {
  return CASE_KEYWORD.value === 0 ? name : inOwnCase(name);
}

/** In the case that the dialect folds to. */
export function inOwnCase(text: string): string {
  return flipCase(text, ownCaseIsLower ? UPPER_A : LOWER_A);
}

export function inUpperCase(text: string): string {
  return flipCase(text, LOWER_A);
}

export function inLowerCase(text: string): string {
  return flipCase(text, UPPER_A);
}

/** The bit that tells the cases apart, in each byte of a word that is one of the letters from `first` on. @inline */
function caseBits(word: i64, first: i64): i64 {
  const low = word & (0x7f * EACH_BYTE);
  const within = (low + (0x80 - first) * EACH_BYTE) & ~(low + (0x80 - first - LETTERS) * EACH_BYTE) & ~word;
  return (within >>> 2) & (CASE_BIT * EACH_BYTE);
}

/** Allocates only if there is a letter to change. Most names are one word long. @inline */
function flipCase(text: string, first: i64): string {
  return below(text.length - 1, 8) && lacksLetters(text, 0, first) ? text : flipLetters(text, first);
}

/** In the eight bytes from an index, or as many as there are. @inline */
function lacksLetters(text: string, at: i64, first: i64): boolean {
  return caseBits(loadBytes(addressOf(text) + at, Math.min(text.length - at, 8)), first) === 0;
}

function flipLetters(text: string, first: i64): string {
  let at = 0;
  while (at < text.length && lacksLetters(text, at, first)) at += 8;
  if (at >= text.length) return text;
  const result = allocateString(text.length);
  for (at = 0; at < text.length; at += 8) {
    const word = load64(addressOf(text) + at);
    store64(addressOf(result) + at, word ^ caseBits(word, first));
  }
  return result;
}

/** The variable's value, with no input. @inline */
export function peek(symbol: Symbol): Value {
  return symbol.cell === 0 ? symbol.value : (loadValue(symbol.cell) as Value);
}

/** Sets the variable, with no output and no trace. A cell is a root, so it needs no barrier. @inline */
export function poke(symbol: Symbol, value: Value): void {
  if (symbol.cell === 0) symbol.value = value;
  else initializePair(symbol.cell, value);
}

/** Sets one of a listing's words, if the program has it. */
export function setWord(word: Address, value: i64): void {
  if (word !== 0) store64(word, value);
}

/** For CODE. A later label of one name replaces the earlier. */
export function defineLabel(symbol: Symbol, code: Code): void {
  if (symbol.listing.entry !== NO_ENTRY) useGeneralCalls();
  symbol.label = code;
  setWord(symbol.listing.labelWord, 1);
}

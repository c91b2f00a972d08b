/**
 * Mappings of bytes to bytes, in static memory. A mapping starts with a table of 256 bytes.
 *
 * Most mappings change few of the table's sixteen rows: a change of case changes two. One that is in steady use gets
 * a list of those rows for `mapRows`, each as 16 copies of its first code and then the bits that change in each code.
 */
import { allocateString } from '../heap/strings.ts';
import { addressOf, load64, load8, store64, store8, wide } from '../machine.ts';
import type { Address } from '../machine.ts';
import { EACH_BYTE } from './memory.ts';
import { LANES, mapRows, usesVectors } from './vectors.ts';

const CODES = 256;
const FIRST_CODES = wide(0x0706050403020100n);
/** With more rows than this, the table is as quick. */
const MOST_ROWS = 8;
const ROW_BYTES = 2 * LANES;
/** Listing the rows takes about as long as mapping this many bytes by the table. */
const PROBATION_BYTES = 256;

// After the table: the bytes to map before the rows are listed, the end of the list or else 0, and the list.
const PROBATION = CODES;
const ROWS_END = PROBATION + 8;
const ROWS = ROWS_END + 8;
export const MAPPING_BYTES = ROWS + MOST_ROWS * ROW_BYTES;

/** The strings have one length. Of two replacements for a byte, the later holds. */
export function defineMapping(mapping: Address, originals: string, replacements: string): void {
  let codes = FIRST_CODES;
  for (let code = 0; code < CODES; code += 8) {
    store64(mapping + code, codes);
    codes += EACH_BYTE * 8;
  }
  for (let at = 0; at < originals.length; at++) store8(mapping + originals.charCodeAt(at), replacements.charCodeAt(at));
  store64(mapping + PROBATION, usesVectors ? PROBATION_BYTES : 0);
  store64(mapping + ROWS_END, 0);
}

/** @inline */
export function mapString(mapping: Address, text: string): string {
  const probation = load64(mapping + PROBATION);
  if (probation > 0) {
    store64(mapping + PROBATION, probation - text.length);
    if (probation <= text.length) listRows(mapping);
  }
  const result = allocateString(text.length);
  const out = addressOf(result);
  const rowsEnd = load64(mapping + ROWS_END);
  if (rowsEnd !== 0 && text.length !== 0) {
    mapRows(addressOf(text), addressOf(text) + text.length, out, mapping + ROWS, rowsEnd);
    return result;
  }
  for (let at = 0; at < text.length; at++) store8(out + at, load8(mapping + text.charCodeAt(at)));
  return result;
}

/** @cold */
function listRows(mapping: Address): void {
  let row = mapping + ROWS;
  for (let code = 0; code < CODES; code += LANES) {
    const firsts = code * EACH_BYTE;
    const low = load64(mapping + code) ^ (firsts + FIRST_CODES);
    const high = load64(mapping + code + 8) ^ (firsts + FIRST_CODES + EACH_BYTE * 8);
    if ((low | high) === 0) continue;
    if (row === mapping + MAPPING_BYTES) return;
    store64(row, firsts);
    store64(row + 8, firsts);
    store64(row + LANES, low);
    store64(row + LANES + 8, high);
    row += ROW_BYTES;
  }
  if (row !== mapping + ROWS) store64(mapping + ROWS_END, row);
}

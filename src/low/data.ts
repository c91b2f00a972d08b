/** The bytes of static data, as the linker and the interpreter both lay them out. */
import type { Data, DataItem, SymbolAddress } from './ir.ts';

function itemBytes(item: DataItem): number {
  return item.kind === 'bytes' ? item.bytes.length : item.kind === 'zeros' ? item.count : 8;
}

export function dataBytes({ items }: Data): number {
  return items.reduce((bytes, item) => bytes + itemBytes(item), 0);
}

export function alignUp(offset: number, alignment: number): number {
  return Math.ceil(offset / alignment) * alignment;
}

/** Writes data into zeroed memory, and leaves each address in it to the caller. */
export function placeData(
  { items }: Data, memory: DataView, start: number, placeAddress: (at: number, symbol: SymbolAddress) => void,
): void {
  let at = start;
  for (let index = 0; index < items.length; index++) {
    const item = items[index];
    if (item.kind === 'bytes') new Uint8Array(memory.buffer, memory.byteOffset + at).set(item.bytes);
    else if (item.kind === 'word' && item.value !== 0n) memory.setBigInt64(at, item.value, true);
    else if (item.kind === 'address') placeAddress(at, item.symbol);
    at += itemBytes(item);
  }
}

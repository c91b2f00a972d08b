/** Lays out the data of a section or of a `stackdata` declaration. */
import type { Data, DataItem } from '../ir.ts';
import { PAIR_BYTES } from '../layout.ts';
import type { Scope } from './scope.ts';
import type { CellType } from './spelling.ts';
import type { Datum, Expression, Name } from './syntax.ts';

type Content = Exclude<Datum, { kind: 'label' }>;

function cellBytes({ type, width }: CellType): number {
  return type === 'pair' ? PAIR_BYTES : width;
}

function sizeOf(datum: Content, offset: number): number {
  switch (datum.kind) {
    case 'align':
      return datum.bytes === 0 ? 0 : (datum.bytes - (offset % datum.bytes)) % datum.bytes;
    case 'string':
      return datum.text.length;
    case 'cells':
      return datum.count * cellBytes(datum.cell);
  }
}

function cellItem({ type, width }: CellType, value: Expression, scope: Scope): DataItem {
  if (type === 'pair') scope.fail(value.at, 'write the tag and the payload of a pair as two bits64');
  const bits = new DataView(new ArrayBuffer(8));
  if (type === 'float') {
    bits.setFloat64(0, value.kind === 'float' ? value.value : Number(scope.integer(value)), true);
  } else if (width === 8 && value.kind !== 'integer') {
    return { kind: 'address', symbol: scope.address(value) };
  } else {
    bits.setBigInt64(0, scope.integer(value), true);
  }
  if (width === 8) return { kind: 'word', value: bits.getBigInt64(0, true) };
  return { kind: 'bytes', bytes: new Uint8Array(bits.buffer, 0, width) };
}

function itemsOf(datum: Content, size: number, scope: Scope): DataItem[] {
  if (datum.kind === 'string') return [{ kind: 'bytes', bytes: Uint8Array.from(datum.text, (c) => c.charCodeAt(0)) }];
  const items = datum.kind === 'cells' ? datum.values.map((value) => cellItem(datum.cell, value, scope)) : [];
  const count = size - (datum.kind === 'cells' ? items.length * cellBytes(datum.cell) : 0);
  return count > 0 ? [...items, { kind: 'zeros', count }] : items;
}

/** Each label starts a piece of its own, which the linker may place anywhere. */
export function sectionData(section: Data['section'], data: readonly Datum[], scope: Scope): Data[] {
  const pieces: (Data & { items: DataItem[] })[] = [];
  let offset = 0;
  for (const datum of data) {
    if (datum.kind === 'label') {
      pieces.push({ name: datum.name.name, section, items: [] });
      offset = 0;
      continue;
    }
    const piece = pieces.at(-1) ?? scope.fail(datum.at, 'data must follow a label');
    if (datum.kind === 'align' && datum.bytes > 8) scope.fail(datum.at, 'static data is aligned to 8 at most');
    const size = sizeOf(datum, offset);
    for (const item of itemsOf(datum, size, scope)) piece.items.push(item);
    offset += size;
  }
  return pieces;
}

export function stackLayout(data: readonly Datum[], scope: Scope): { bytes: number; labels: [Name, number][] } {
  const labels: [Name, number][] = [];
  let bytes = 0;
  for (const datum of data) {
    if (datum.kind === 'string' || (datum.kind === 'cells' && datum.values.length > 0)) {
      scope.fail(datum.at, 'stack data has no initial value');
    }
    if (datum.kind === 'label') labels.push([datum.name, bytes]);
    else bytes += sizeOf(datum, bytes);
  }
  return { bytes, labels };
}

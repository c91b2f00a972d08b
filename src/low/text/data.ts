/** Lays out the data of a section or of a `stackdata` declaration. */
import { alignUp } from '../data.ts';
import type { Data, DataItem } from '../ir.ts';
import { PAIR_BYTES } from '../layout.ts';
import type { Scope } from './scope.ts';
import type { CellType } from './spelling.ts';
import type { Datum, Expression, Name } from './syntax.ts';

type Cells = Extract<Datum, { kind: 'cells' }>;

const WORD_BYTES = 8;
export const FRAME_ALIGNMENT = 16;
export const PAGE_BYTES = 4096;
/** Code reaches data and frames by 32-bit offsets. */
export const MOST_BYTES = 2 ** 30;

/** In these sections, which are the low IR's own, each label starts a piece that the linker may place anywhere. */
const LOW_SECTIONS = ['constant', 'mutable', 'pairs', 'refs'] as const;
const READ_ONLY = /^\.?ro?data$/;

export interface Layout {
  readonly bytes: number;
  readonly alignment: number;
  readonly labels: readonly (readonly [Name, number])[];
  readonly cells: readonly (readonly [Cells, number])[];
}

function cellBytes({ type, width }: CellType): number {
  return type === 'pair' ? PAIR_BYTES : width;
}

function countOf({ count, values, at }: Cells, scope: Scope): number {
  if (!count) return typeof values === 'string' ? values.length : Math.max(values.length, 1);
  const cells = Number(scope.integer(count));
  if (cells < 0) scope.fail(count.at, 'a size cannot be negative');
  return cells >= values.length ? cells : scope.fail(at, 'there are more values than cells');
}

export function layOut(data: readonly Datum[], mostAligned: number, scope: Scope): Layout {
  const labels: [Name, number][] = [];
  const cells: [Cells, number][] = [];
  let bytes = 0;
  let alignment = 1;
  for (const datum of data) {
    if (datum.kind === 'label') {
      labels.push([datum.name, bytes]);
    } else if (datum.kind === 'align') {
      const wanted = Number(scope.integer(datum.bytes));
      if (wanted < 1 || wanted > mostAligned || (wanted & (wanted - 1)) !== 0) {
        scope.fail(datum.at, `an alignment here is a power of two, up to ${mostAligned}`);
      }
      alignment = Math.max(alignment, wanted);
      bytes = alignUp(bytes, wanted);
    } else {
      cells.push([datum, bytes]);
      bytes += countOf(datum, scope) * cellBytes(datum.cell);
      if (bytes > MOST_BYTES) scope.fail(datum.at, 'there is too much data');
    }
  }
  return { bytes, alignment, labels, cells };
}

export function sectionKind(name: string): Data['section'] {
  return LOW_SECTIONS.find((each) => each === name) ?? (READ_ONLY.test(name) ? 'constant' : 'mutable');
}

/** The runs of a section that must stay together. An `align` just before a label goes with it. */
export function piecesOf(name: string, data: readonly Datum[]): (readonly Datum[])[] {
  if (!LOW_SECTIONS.some((each) => each === name)) return [data];
  const pieces: Datum[][] = [[]];
  for (const datum of data) {
    const last = pieces[pieces.length - 1];
    if (datum.kind !== 'label') last.push(datum);
    else pieces.push([...(last.at(-1)?.kind === 'align' ? last.splice(-1) : []), datum]);
  }
  return pieces;
}

function cellItem(cell: CellType, value: Expression, scope: Scope): DataItem {
  const { type, width } = cell;
  if (type === 'pair') scope.fail(value.at, 'write the tag and the payload of a pair as two bits64');
  const bits = new DataView(new ArrayBuffer(WORD_BYTES));
  if (type === 'float') {
    const float = value.kind === 'float' ? value.value : Number(scope.integer(value));
    bits[width === WORD_BYTES ? 'setFloat64' : 'setFloat32'](0, float, true);
  } else {
    const { base, offset } = scope.constant(value);
    if (base !== undefined && width < WORD_BYTES) scope.fail(value.at, 'an address needs a bits64');
    if (base !== undefined) return { kind: 'address', symbol: { name: base, offset: Number(offset) } };
    bits.setBigInt64(0, scope.fitted(offset, cell, value.at), true);
  }
  if (width === WORD_BYTES) return { kind: 'word', value: bits.getBigInt64(0, true) };
  return { kind: 'bytes', bytes: new Uint8Array(bits.buffer, 0, width) };
}

/** Every label must have its address by now. */
export function fill(name: string, section: Data['section'], layout: Layout, scope: Scope): Data {
  const items: DataItem[] = [];
  let filled = 0;
  const padTo = (offset: number) => offset > filled && items.push({ kind: 'zeros', count: offset - filled });
  for (const [{ cell, values }, offset] of layout.cells) {
    if (values.length === 0) continue;
    padTo(offset);
    if (typeof values !== 'string') for (const value of values) items.push(cellItem(cell, value, scope));
    else items.push({ kind: 'bytes', bytes: Uint8Array.from(values, (character) => character.charCodeAt(0)) });
    filled = offset + values.length * cellBytes(cell);
  }
  padTo(layout.bytes);
  return { name, section, items, ...(layout.alignment > WORD_BYTES && { alignment: layout.alignment }) };
}

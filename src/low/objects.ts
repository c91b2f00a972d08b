/** Makes instances of the runtime's classes, in the heap or in static data, and reaches their cells. */
import type { Builder } from './builder.ts';
import { knownString } from './convert.ts';
import type { Access, Data, DataItem, Declaration, Instruction, Library, SymbolAddress } from './ir.ts';
import { FAILURE_TAG, INTEGER_TAG, NULL_TAG, REAL_TAG } from './layout.ts';
import { type Cell, type ClassLayout, type Representation, typeOf } from './representation.ts';

/** A value that is known before the program runs. */
export type StaticValue =
  | { readonly kind: 'null' | 'failure' }
  | { readonly kind: 'integer'; readonly value: bigint }
  | { readonly kind: 'real'; readonly value: number }
  | { readonly kind: 'address'; readonly symbol: SymbolAddress }
  /** `symbol` names the bytes. */
  | { readonly kind: 'string'; readonly symbol: SymbolAddress; readonly length: number }
  | { readonly kind: 'object'; readonly symbol: SymbolAddress; readonly tag: number };

type Declarations = Pick<Library, 'declaration'>;

function required(library: Declarations, name: string): Declaration {
  const declaration = library.declaration(name);
  if (!declaration) throw new Error(`the runtime does not define ${name}`);
  return declaration;
}

export function accessOf({ width, signed, region, immutable }: Cell): Access {
  return { width: width === 16 ? 8 : width, signed, region, immutable };
}

/** The address of the element with this index, from zero. */
export function elementAddress(builder: Builder, base: Instruction, elements: Cell, index: Instruction): Instruction {
  const scaled = elements.width === 1 ? index : builder.binary('shl', index, builder.word(Math.log2(elements.width)));
  return builder.offset(builder.binary('add', base, scaled), elements.offset);
}

export function loadCell(builder: Builder, address: Instruction, cell: Cell): Instruction {
  const value = builder.load(typeOf(cell.representation) ?? 'word', address, accessOf(cell));
  return cell.representation.kind === 'string' ? knownString(builder, value) : value;
}

/** False when the instruction itself shows that the value does not point into the heap. */
function mayPointToHeap(value: Instruction): boolean {
  if (value.type !== 'pair' && value.type !== 'ref' && value.type !== 'derived') return false;
  if (value.op === 'pair') return value.args[0].op !== 'constant' || mayPointToHeap(value.args[1]);
  if (value.op === 'slice') return value.args[1].op !== 'symbol' && value.args[1].op !== 'constant';
  return value.op !== 'constant' && value.op !== 'symbol';
}

/** Stores into a cell of `holder`, and tells the collector if it must know. */
export function storeCell(
  builder: Builder, holder: Instruction, address: Instruction, cell: Cell, value: Instruction, library: Declarations,
): void {
  builder.store(address, value, accessOf(cell));
  if (!mayPointToHeap(value)) return;
  const bits = (pointer: Instruction): Instruction => builder.emit('cast', 'word', [pointer], null);
  if (value.type === 'pair') builder.call(required(library, 'heap.noteValue'), [bits(holder), bits(address), value]);
  else builder.call(required(library, 'heap.noteObject'), [bits(holder), bits(address), bits(value)]);
}

/** Allocates an object. `fields` has a value for each field, in the field's own representation. */
export function emitNew(
  builder: Builder, layout: ClassLayout, fields: Readonly<Record<string, Instruction>>, library: Declarations,
  site = 0,
): Instruction {
  const allocator = required(library, layout.elements ? 'heap.allocateZeroed' : 'heap.allocate');
  const bytes = layout.elements ? bytesWithElements(builder, layout, layout.elements, fields.length) : null;
  const [object] = builder.call(allocator, [bytes ?? builder.word(layout.bytes), builder.word(layout.header)], site);
  for (const [name, cell] of Object.entries(layout.fields)) {
    builder.store(builder.offset(object, cell.offset), fields[name], accessOf(cell));
  }
  return object;
}

function bytesWithElements(builder: Builder, layout: ClassLayout, { width }: Cell, length: Instruction): Instruction {
  const scaled = builder.binary('shl', length, builder.word(Math.log2(width)));
  if (width >= 8) return builder.offset(scaled, layout.bytes);
  return builder.binary('and', builder.offset(scaled, layout.bytes + 7), builder.word(-8));
}

const word = (value: bigint | number): DataItem => ({ kind: 'word', value: BigInt.asIntN(64, BigInt(value)) });

function staticTag(value: StaticValue): number {
  switch (value.kind) {
    case 'null': return NULL_TAG;
    case 'failure': return FAILURE_TAG;
    case 'integer':
    case 'address': return INTEGER_TAG;
    case 'real': return REAL_TAG;
    case 'string': return value.length;
    case 'object': return value.tag;
  }
}

function staticPayload(value: StaticValue): DataItem {
  switch (value.kind) {
    case 'null':
    case 'failure': return word(0);
    case 'integer': return word(value.value);
    case 'real': return word(new BigInt64Array(Float64Array.of(value.value).buffer)[0]);
    case 'address':
    case 'string':
    case 'object': return { kind: 'address', symbol: value.symbol };
  }
}

/** The one or two words that hold a value. */
export function staticItems(value: StaticValue, representation: Representation): DataItem[] {
  return typeOf(representation) === 'pair' ? [word(staticTag(value)), staticPayload(value)] : [staticPayload(value)];
}

/** The items of `length` elements, padded to whole words. Those beyond the given values are zero bits. */
export function staticElements(cell: Cell, values: readonly StaticValue[], length = values.length): DataItem[] {
  const items = cell.width >= 8 ? values.flatMap((value) => staticItems(value, cell.representation)) : [];
  if (cell.width < 8 && values.length > 0) {
    const bytes = Uint8Array.from({ length: values.length * cell.width }, (_, at) => {
      const value = values[Math.floor(at / cell.width)];
      return value.kind === 'integer' ? Number((value.value >> BigInt(8 * (at % cell.width))) & 0xffn) : 0;
    });
    items.push({ kind: 'bytes', bytes });
  }
  const count = Math.ceil((length * cell.width) / 8) * 8 - values.length * cell.width;
  return count > 0 ? [...items, { kind: 'zeros', count }] : items;
}

/** An object outside the heap. If its class has elements, `fields.length` says how many. */
export function staticObject(
  name: string, layout: ClassLayout, fields: Readonly<Record<string, StaticValue>>,
  elements: readonly StaticValue[] = [],
): Data {
  const cells = Object.entries(layout.fields).sort(([, left], [, right]) => left.offset - right.offset);
  const items = cells.flatMap(([field, cell]) => staticItems(fields[field], cell.representation));
  const length = layout.elements && fields.length.kind === 'integer' ? Number(fields.length.value) : 0;
  const fixed = cells.every(([, cell]) => cell.immutable) && (layout.elements?.immutable ?? true);
  const trailing = layout.elements ? staticElements(layout.elements, elements, length) : [];
  return { name, section: fixed ? 'constant' : 'mutable', items: [word(layout.header), ...items, ...trailing] };
}

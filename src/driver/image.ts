/**
 * The image of the runtime: its declarations, operations, classes, inline bodies, code and data, each
 * under a key such as `code icon.add`. The file is a hash table, so that opening it decodes nothing:
 *
 *   u32 count of slots, a power of two  |  u32 offset of each slot's entry, or 0  |  entries: key, bytes
 */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readCode } from '../link/binary.ts';
import type { Code } from '../link/object.ts';
import { ByteReader, ByteWriter } from '../low/binary/bytes.ts';
import { readData, readDeclaration } from '../low/binary/declarations.ts';
import { readFunction } from '../low/binary/functions.ts';
import { readClassLayout, readOperation } from '../low/binary/representations.ts';
import type { Data } from '../low/ir.ts';
import type { Runtime } from '../low/representation.ts';

export interface Image extends Runtime {
  find(name: string): Code | Data | undefined;
}

export type Entries = Map<string, Uint8Array>;

const SLOT_BYTES = 4;

export function imagePath(buildFolder: string, targetName: string): string {
  return join(buildFolder, targetName, 'runtime.bin');
}

export function encode<Item>(write: (writer: ByteWriter, item: Item) => void, item: Item): Uint8Array {
  const writer = new ByteWriter();
  write(writer, item);
  return writer.finish();
}

/** FNV-1a. */
function hash(key: string): number {
  let bits = 0x811c9dc5;
  for (let index = 0; index < key.length; index++) bits = Math.imul(bits ^ key.charCodeAt(index), 0x01000193);
  return bits >>> 0;
}

/** Where in the file a slot is. Probing runs past the last slot into the first. */
function slotOffset(slot: number, count: number): number {
  return SLOT_BYTES * (1 + (slot & (count - 1)));
}

export function packImage(entries: Entries): Uint8Array {
  const count = 2 ** Math.ceil(Math.log2(2 * entries.size + 1));
  const table = new DataView(new ArrayBuffer(SLOT_BYTES * (1 + count)));
  const writer = new ByteWriter();
  table.setUint32(0, count, true);
  writer.zeros(table.byteLength);
  for (const [key, bytes] of [...entries].sort(([left], [right]) => left < right ? -1 : 1)) {
    let slot = hash(key);
    while (table.getUint32(slotOffset(slot, count), true) !== 0) slot++;
    table.setUint32(slotOffset(slot, count), writer.length, true);
    writer.string(key);
    writer.bytes(bytes);
  }
  const file = writer.finish();
  file.set(new Uint8Array(table.buffer));
  return file;
}

function lookUp(reader: ByteReader, count: number, key: string): Uint8Array | undefined {
  for (let slot = hash(key); ; slot++) {
    reader.position = slotOffset(slot, count);
    reader.position = reader.u32();
    if (reader.position === 0) return undefined;
    if (reader.string() === key) return reader.bytes();
  }
}

/** Each entry is decoded once. More may be added later, as they are while the image is built. */
export function openImage(entries: Pick<Entries, 'get'>): Image {
  function section<Item>(kind: string, read: (reader: ByteReader) => Item): (name: string) => Item | undefined {
    const decoded = new Map<string, Item>();
    return (name) => {
      let item = decoded.get(name);
      const bytes = item === undefined ? entries.get(`${kind} ${name}`) : undefined;
      if (bytes) decoded.set(name, (item = read(new ByteReader(bytes))));
      return item;
    };
  }
  const [code, data] = [section('code', readCode), section('data', readData)];
  const operation = section('operation', readOperation);
  const annotated = section('annotated', (reader) => reader.list(() => operation(reader.string()) ?? []).flat());
  return {
    declaration: section('declaration', readDeclaration),
    body: section('body', readFunction),
    classLayout: section('class', readClassLayout),
    operation,
    annotated: (annotation) => annotated(annotation) ?? [],
    find: (name) => code(name) ?? data(name),
  };
}

export function loadImage(buildFolder: string, targetName: string): Image {
  const { buffer, byteOffset, length } = readFileSync(imagePath(buildFolder, targetName));
  // Views of a plain array are quicker to make than those of a `Buffer`.
  const reader = new ByteReader(new Uint8Array(buffer, byteOffset, length));
  const count = reader.u32();
  return openImage({ get: (key) => lookUp(reader, count, key) });
}

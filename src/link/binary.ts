/** The binary form of finished code. Each function is complete in itself. */
import type { ByteReader, ByteWriter } from '../low/binary/bytes.ts';
import { readSymbol, writeSymbol } from '../low/binary/declarations.ts';
import type { Code } from './object.ts';

/** Writes each distinct item once, and gives the index of an item among them. */
function writeDistinct<Item>(
  writer: ByteWriter, items: readonly Item[], keyOf: (item: Item) => string, write: (item: Item) => void,
): (item: Item) => number {
  const distinct = new Map(items.map((item) => [keyOf(item), item]));
  const indices = new Map([...distinct.keys()].map((key, index) => [key, index]));
  writer.list([...distinct.values()], write);
  return (item) => indices.get(keyOf(item)) ?? 0;
}

export function writeCode(writer: ByteWriter, { name, bytes, relocations, calls }: Code): void {
  writer.string(name);
  writer.bytes(bytes);
  const symbols = relocations.map(({ symbol }) => symbol);
  const symbolIndex = writeDistinct(writer, symbols, JSON.stringify, (symbol) => writeSymbol(writer, symbol));
  writer.list(relocations, ({ at, kind, symbol }) => {
    writer.unsigned(at);
    writer.unsigned(kind);
    writer.unsigned(symbolIndex(symbol));
  });
  const mapIndex = writeDistinct(writer, calls.map(({ stackMap }) => stackMap), String, (stackMap) => {
    writer.unsigned(stackMap.length);
    for (const entry of stackMap) writer.signed(entry);
  });
  writer.list(calls, ({ returnsAt, stackMap }) => {
    writer.unsigned(returnsAt);
    writer.unsigned(mapIndex(stackMap));
  });
}

function readStackMap(reader: ByteReader): Int32Array {
  const stackMap = new Int32Array(reader.unsigned());
  for (let index = 0; index < stackMap.length; index++) stackMap[index] = reader.signed();
  return stackMap;
}

export function readCode(reader: ByteReader): Code {
  const name = reader.string();
  const bytes = reader.bytes();
  const symbols = reader.list(() => readSymbol(reader));
  const relocations = reader.list(() => (
    { at: reader.unsigned(), kind: reader.unsigned(), symbol: symbols[reader.unsigned()] }
  ));
  const maps = reader.list(() => readStackMap(reader));
  const calls = reader.list(() => ({ returnsAt: reader.unsigned(), stackMap: maps[reader.unsigned()] }));
  return { name, bytes, relocations, calls };
}

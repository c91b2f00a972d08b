/** The binary form of finished code. Each function is complete in itself. */
import type { ByteReader, ByteWriter } from '../low/binary/bytes.ts';
import { readSymbol, writeSymbol } from '../low/binary/declarations.ts';
import type { Code } from './object.ts';

export function writeCode(writer: ByteWriter, { name, bytes, relocations, calls }: Code): void {
  writer.string(name);
  writer.bytes(bytes);
  writer.list(relocations, ({ at, kind, symbol }) => {
    writer.unsigned(at);
    writer.unsigned(kind);
    writeSymbol(writer, symbol);
  });
  writer.list(calls, ({ returnsAt, stackMap }) => {
    writer.unsigned(returnsAt);
    writer.unsigned(stackMap.length);
    for (const entry of stackMap) writer.signed(entry);
  });
}

function readStackMap(reader: ByteReader): Int32Array {
  const stackMap = new Int32Array(reader.unsigned());
  for (let index = 0; index < stackMap.length; index++) stackMap[index] = reader.signed();
  return stackMap;
}

export function readCode(reader: ByteReader): Code {
  return {
    name: reader.string(),
    bytes: reader.bytes(),
    relocations: reader.list(() => ({ at: reader.unsigned(), kind: reader.unsigned(), symbol: readSymbol(reader) })),
    calls: reader.list(() => ({ returnsAt: reader.unsigned(), stackMap: readStackMap(reader) })),
  };
}

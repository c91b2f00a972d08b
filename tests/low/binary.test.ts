import { describe, expect, it } from 'vitest';
import { ByteReader, ByteWriter } from '../../src/low/binary/bytes.ts';
import { readDeclaration } from '../../src/low/binary/declarations.ts';
import { readFunction, writeFunction } from '../../src/low/binary/functions.ts';
import { parseModule } from '../../src/low/text/parse.ts';
import { printFunction } from '../../src/low/text/print.ts';

describe('the binary form', () => {
  it('keeps numbers and strings at their boundaries', () => {
    const counts = [0, 127, 128, 2 ** 32, Number.MAX_SAFE_INTEGER];
    const offsets = [0, -1, 63, -64, 64, -(2 ** 51)];
    const words = [0n, 1n, -1n, 2n ** 50n - 1n, 2n ** 50n, -(2n ** 50n), 2n ** 63n - 1n, -(2n ** 63n)];
    const floats = [-0, NaN, 5e-324];
    const strings = ['', '\0\xff\u2603', 'long'.repeat(5000)];
    const writer = new ByteWriter();
    writer.list(counts, (each) => writer.unsigned(each));
    writer.list(offsets, (each) => writer.signed(each));
    writer.list(words, (each) => writer.word(each));
    writer.list(floats, (each) => writer.float(each));
    writer.list(strings, (each) => writer.string(each));
    const reader = new ByteReader(writer.finish());
    const kinds = ['unsigned', 'signed', 'word', 'float', 'string'] as const;
    expect(kinds.map((kind) => reader.list(() => reader[kind]()))).toEqual([counts, offsets, words, floats, strings]);
    expect(() => reader.unsigned()).toThrow('ends too soon');
  });

  it('gives one function, or only its declaration, without the others', () => {
    const [first, second] = parseModule({ path: 'test.cmm', text: `
      f() { }
      inline generator g(ref r) noWrite {
        bits16[r signed in "cells"] = bits8[f immutable];
        cold rare: foreign "C" (f + 0)() noCollect catches site 9;
        yield %pair(-4, 0.5);
      }` }).functions;
    const writer = new ByteWriter();
    writeFunction(writer, first);
    const start = writer.length;
    writeFunction(writer, second);
    expect(printFunction(readFunction(new ByteReader(writer.finish(), start)))).toBe(printFunction(second));
    expect(second).toMatchObject(readDeclaration(new ByteReader(writer.finish(), start)));
  });
});

import { describe, expect, it } from 'vitest';
import { ByteReader, ByteWriter } from '../../src/low/binary/bytes.ts';
import { readData, writeData } from '../../src/low/binary/declarations.ts';
import { readFunction, writeFunction } from '../../src/low/binary/functions.ts';
import type { Module } from '../../src/low/ir.ts';
import { optimize, prepare } from '../../src/low/pipeline.ts';
import { printModule } from '../../src/low/text/print.ts';
import { OPERATOR_NAMES } from '../../src/low/typing.ts';
import { type Form, verify } from '../../src/low/verify.ts';
import { checksumOf, libraryOf, parse, seeds } from './oracle.ts';
import { randomProgram } from './random-program.ts';
import { checkShrinking, shrink } from './shrink.ts';

function throughBytes({ functions, data }: Module): Module {
  const writer = new ByteWriter();
  writer.list(functions, (fn) => writeFunction(writer, fn));
  writer.list(data, (each) => writeData(writer, each));
  const reader = new ByteReader(writer.finish());
  return { functions: reader.list(() => readFunction(reader)), data: reader.list(() => readData(reader)) };
}

/** The module, and its copies through bytes and through text, are all valid and give the same checksum. */
function expectSound(module: Module, form: Form, expected: unknown): void {
  const reread = parse(printModule(module));
  for (const [copy, itsForm] of [[module, form], [throughBytes(module), form], [reread, 'variables']] as const) {
    for (const fn of copy.functions) verify(fn, itsForm);
    expect(checksumOf(copy)).toBe(expected);
  }
}

describe('random programs', () => {
  it('use every operator, and give different checksums', () => {
    const modules = Array.from({ length: 20 }, (_, seed) => parse(randomProgram(seed)));
    const blocks = modules.flatMap(({ functions }) => functions).flatMap((fn) => fn.blocks);
    const used = new Set(blocks.flatMap(({ body, exit }) => [exit, ...body].map(({ op }) => op)));
    expect([...OPERATOR_NAMES, 'jump' as const, 'yield' as const].filter((op) => !used.has(op))).toEqual([]);
    expect(new Set(modules.map(checksumOf)).size).toBe(modules.length);
  });

  it('shrink to what shows a fault', () => {
    const text = randomProgram(3);
    const small = shrink(text, (candidate) => candidate.includes('g1('));
    expect(small).toContain('g1(');
    expect(small.length).toBeLessThan(text.length / 2);
  });

  it.each(seeds(20))('keep their meaning as text and as bytes: seed %i', (seed) => {
    checkShrinking(randomProgram(seed), (text) => expectSound(parse(text), 'variables', checksumOf(parse(text))));
  });

  describe.each([0, 2] as const)('at level %i', (level) => {
    it.each(seeds(20))('keep their meaning through the passes: seed %i', (seed) => {
      checkShrinking(randomProgram(seed), (text) => {
        const module = parse(text);
        const expected = checksumOf(module);
        const options = { level, verify: true };
        optimize(module, libraryOf(module), options);
        expectSound(module, 'ssa', expected);
        const library = libraryOf(module);
        const functions = module.functions.flatMap((fn) => prepare(fn, library, options));
        expectSound({ functions, data: module.data }, 'prepared', expected);
      });
    });
  });
});

/** What the tests on random programs share: the programs, and what the interpreter says that they give. */
import { newFunction } from '../../src/low/builder.ts';
import { interpret } from '../../src/low/interpreter/interpret.ts';
import type { Host } from '../../src/low/interpreter/host.ts';
import type { Library, Module } from '../../src/low/ir.ts';
import { parseModule } from '../../src/low/text/parse.ts';

/** `THAW_SEEDS=1000..2000` asks for a longer run. */
export function seeds(usualCount: number): number[] {
  const [from, to] = process.env.THAW_SEEDS?.split('..').map(Number) ?? [0, usualCount];
  return Array.from({ length: to - from }, (_, index) => from + index);
}

export function parse(text: string): Module {
  return parseModule({ path: 'random.cmm', text });
}

const HOST: Host = { 'c.ldexp': ([float, exponent]) => [Number(float) * 2 ** Number(exponent)] };

export function checksumOf(module: Module): unknown {
  return interpret(module, 'checksum', [], { host: HOST })[0];
}

/** A random program is its own runtime. The declarations are copies, since `prepare` changes a signature. */
export function libraryOf({ functions }: Module): Library {
  const declarations = new Map(functions.map((fn) => [fn.name, newFunction(fn)]));
  return { declaration: (name) => declarations.get(name), body: () => undefined };
}

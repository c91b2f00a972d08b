/** Compiles programs in the low IR's text form to WebAssembly, and runs them with the least of hosts. */
import { linkWasm } from '../../src/link/wasm/link.ts';
import type { Module } from '../../src/low/ir.ts';
import { optimize } from '../../src/low/pipeline.ts';
import { compileToWasm, prepareForWasm } from '../../src/targets/wasm/compile.ts';
import { unifyJumps } from '../../src/targets/wasm/jumps.ts';
import { wasmData, wasmRoutines } from '../../src/targets/wasm/routines.ts';
import { libraryOf, parse } from '../low/oracle.ts';

interface Exports {
  readonly memory: { readonly buffer: ArrayBuffer };
  main(count: bigint, vector: bigint): bigint;
  stackOverflow(): void;
}

/** Node's types lack this global. */
declare const WebAssembly: {
  readonly Module: new (bytes: Uint8Array) => object;
  readonly Instance: new (module: object, imports: object) => { readonly exports: Exports };
};

class Exit extends Error {}

export function prepareText(text: string, level: 0 | 2): Module {
  const module = parse(text);
  optimize(module, libraryOf(module), { level });
  unifyJumps(module);
  const library = libraryOf(module);
  return { functions: module.functions.flatMap((fn) => prepareForWasm(fn, library, { level })), data: module.data };
}

export function linkText(text: string, level: 0 | 2): Uint8Array {
  const { functions, data } = prepareText(text, level);
  const code = functions.map(compileToWasm);
  const all = new Map([...wasmRoutines(), ...wasmData(), ...code, ...data].map((each) => [each.name, each]));
  return linkWasm((name) => all.get(name));
}

/** Gives the words that the program writes. */
export function runOnWasm(text: string, level: 0 | 2): bigint[] {
  const written: bigint[] = [];
  const c = {
    write(_: bigint, from: bigint, count: bigint): bigint {
      written.push(...new BigInt64Array(exports.memory.buffer.slice(Number(from), Number(from + count))));
      return count;
    },
    ldexp: (float: number, exponent: bigint) => float * 2 ** Number(exponent),
    _exit(): never {
      throw new Exit();
    },
  };
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(linkText(text, level)), { c });
  for (const action of [() => exports.main(0n, 0n), exports.stackOverflow]) {
    try {
      action();
      break;
    } catch (cause) {
      if (cause instanceof Exit) break;
      if (!(cause instanceof RangeError)) throw cause;
    }
  }
  return written;
}

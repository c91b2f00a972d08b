/** Compiles programs in the low IR's text form, links them and runs them. */
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { generateSelector } from '../../generators/selector/build.ts';
import { inScratch } from '../../scripts/harness/scratch.ts';
import { type BackendOptions, compileFunction } from '../../src/backend/compile.ts';
import { QuickTier } from '../../src/backend/quick/compile.ts';
import { Target } from '../../src/backend/target.ts';
import { link } from '../../src/link/link.ts';
import type { Data, LowFunction } from '../../src/low/ir.ts';
import { optimize, prepare, prepareQuickly } from '../../src/low/pipeline.ts';
import { x86 } from '../../src/targets/x86-64/description.ts';
import { libraryOf, parse } from '../low/oracle.ts';

export const target = new Target(x86, generateSelector(x86));
export const isNative = process.arch === 'x64' && process.platform === 'linux';

export interface Prepared {
  readonly functions: readonly LowFunction[];
  readonly data: readonly Data[];
  readonly level: 0 | 2;
}

export function prepareText(text: string, level: 0 | 2): Prepared {
  const module = parse(text);
  if (level > 0) optimize(module, libraryOf(module), { level });
  const library = libraryOf(module);
  const functions = module.functions.flatMap((fn) => (level > 0 ? prepare : prepareQuickly)(fn, library, { level }));
  return { functions, data: module.data, level };
}

export function linkProgram(prepared: Prepared, options: BackendOptions, machine = target): Uint8Array {
  const { functions, data, level } = prepared;
  const quick = new QuickTier(machine, options);
  const code = functions.map((fn) => (level > 0 ? compileFunction(fn, machine, options) : quick.compile(fn)));
  const all = new Map([...machine.routines(), ...machine.data(), ...code, ...data].map((each) => [each.name, each]));
  return link((name) => all.get(name), machine.machine);
}

/** Gives the words that the program writes, or the signal that ends it. */
export function run(executable: Uint8Array): Promise<bigint[] | string> {
  return inScratch(async (folder) => {
    const path = join(folder, 'program');
    writeFileSync(path, executable, { mode: 0o755 });
    const { stdout, signal } = spawnSync(path, { timeout: 10_000, maxBuffer: 1 << 20 });
    return signal ?? [...new BigInt64Array(new Uint8Array(stdout).buffer)];
  });
}

/** Compiles programs in the low IR's text form, links them and runs them. */
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe } from 'vitest';
import { BUILT_TARGETS } from '../../generators/omitted.ts';
import { generateSelector } from '../../generators/selector/build.ts';
import { inScratch } from '../../scripts/harness/scratch.ts';
import { obstacleTo, starter } from '../../scripts/harness/targets.ts';
import { type BackendOptions, compileFunction } from '../../src/backend/compile.ts';
import { QuickTier } from '../../src/backend/quick/compile.ts';
import { Target } from '../../src/backend/target.ts';
import { link } from '../../src/link/link.ts';
import type { Data, LowFunction } from '../../src/low/ir.ts';
import { optimize, prepare, prepareQuickly } from '../../src/low/pipeline.ts';
import { DESCRIPTIONS } from '../../src/targets/descriptions.ts';
import { describeTarget } from '../../src/targets/targets.ts';
import { libraryOf, parse } from '../low/oracle.ts';

export const NATIVE_TARGETS: readonly string[] = BUILT_TARGETS.filter((name) => DESCRIPTIONS.has(name));

const targets = new Map<string, Target>();
const selectors = new Map<string, Int32Array>();

export function selectorOf(name: string): Int32Array {
  const words = selectors.get(name) ?? generateSelector(describeTarget(name));
  selectors.set(name, words);
  return words;
}

export function targetNamed(name: string): Target {
  const target = targets.get(name) ?? new Target(describeTarget(name), selectorOf(name));
  targets.set(name, target);
  return target;
}

export const target = targetNamed('x86-64');

/** Gives the words that a program writes, or the signal that ends it. */
export type Execute = (prepared: Prepared, options?: BackendOptions) => Promise<bigint[] | string>;

/** `machine` may describe the target in another way. */
export function executeOn(name: string, machine = targetNamed): Execute {
  return (prepared, options = {}) => run(linkProgram(prepared, options, machine(name)), name);
}

function obstacleOn(name: string): string | undefined {
  return process.platform === 'linux' ? obstacleTo(name) : 'this is not Linux';
}

export const RUNNABLE_TARGETS = NATIVE_TARGETS.filter((name) => obstacleOn(name) === undefined);

/** Makes a suite for each native target. */
export function describeNative(title: string, body: (execute: Execute, name: string) => void): void {
  for (const name of NATIVE_TARGETS) {
    const obstacle = obstacleOn(name);
    const reason = obstacle ? ` (${obstacle})` : '';
    describe.skipIf(obstacle)(`${title} on ${name}${reason}`, () => body(executeOn(name), name));
  }
}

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

function linkProgram(prepared: Prepared, options: BackendOptions, machine: Target): Uint8Array {
  const { functions, data, level } = prepared;
  const quick = new QuickTier(machine, options);
  const code = functions.map((fn) => (level > 0 ? compileFunction(fn, machine, options) : quick.compile(fn)));
  const all = new Map([...machine.routines(), ...machine.data(), ...code, ...data].map((each) => [each.name, each]));
  return link((name) => all.get(name), machine.machine);
}

function run(executable: Uint8Array, name: string): Promise<bigint[] | string> {
  return inScratch(async (folder) => {
    const path = join(folder, 'program');
    writeFileSync(path, executable, { mode: 0o755 });
    const [command, ...words] = [...starter(name), path];
    const { stdout, signal } = spawnSync(command, words, { timeout: 10_000, maxBuffer: 1 << 20 });
    return signal ?? [...new BigInt64Array(new Uint8Array(stdout).buffer)];
  });
}

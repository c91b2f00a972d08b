/** The back end's pipeline, from a prepared function to finished code. */
import type { Code } from '../link/object.ts';
import type { LowFunction } from '../low/ir.ts';
import { colour } from './allocate/colour.ts';
import { removePhis } from './allocate/phis.ts';
import { RegisterFile } from './allocate/registers.ts';
import { assignSlots } from './allocate/slots.ts';
import { splitRanges } from './allocate/split.ts';
import { printBlocks } from './assembly.ts';
import { cache } from './combine/cacher.ts';
import { combine } from './combine/combiner.ts';
import { keepConstants } from './combine/constants.ts';
import { Liveness } from './combine/live.ts';
import type { Merge } from './combine/merges.ts';
import { copyDispatch } from './dispatch.ts';
import { emit } from './emit.ts';
import { expand } from './expand.ts';
import { adaptToC } from './foreign.ts';
import { layOut, type PlacedBlock } from './layout.ts';
import { fuse, legalize, withConstantsExposed } from './legalize.ts';
import { schedule } from './schedule/schedule.ts';
import { select } from './select/select.ts';
import type { Target } from './target.ts';

export interface BackendOptions {
  /** The most registers of each bank to allocate. No fewer than four are used. */
  readonly registers?: number;
  /** The names of passes to leave out. */
  readonly without?: readonly string[];
  /** Runs a pass, and counts its time under its name. */
  readonly time?: Runner;
  /** Hears of each merge that the Combiner makes. */
  readonly record?: (merge: Merge) => void;
}

type Runner = <Result>(pass: string, work: () => Result) => Result;

function generate(source: LowFunction, target: Target, options: BackendOptions): PlacedBlock[] {
  const { description, machinery } = target;
  const { forms } = machinery;
  const wants = (pass: string): boolean => !options.without?.includes(pass);
  const run: Runner = options.time ?? ((_, work) => work());
  const improve = (pass: string, work: () => void): void => (wants(pass) ? run(pass, work) : undefined);
  const file = new RegisterFile(description, options.registers);
  const spillChoice = !wants('splitting') ? 'degree' : wants('benefit') ? 'benefit' : 'distance';

  const fn = run('select', () => select(adaptToC(source, description.conventions.c), target));
  run('leave SSA', () => removePhis(fn));
  run('splitting', () => splitRanges(fn, file, spillChoice));
  run('colour', () => colour(fn, file));
  const slots = assignSlots(fn);
  expand(fn, slots, description);
  improve('cacher', () => cache(fn, forms, slots.end));
  const liveness = run('combiner', () => new Liveness(fn, forms));
  improve('combiner', () => combine(fn, machinery, liveness, options.record));
  improve('combiner', () => fuse(fn, description));
  improve('constants', () => withConstantsExposed(fn, forms, () => keepConstants(fn, forms, file, liveness)));
  improve('schedule', () => schedule(fn, forms, file, slots.end));
  legalize(fn, description);
  improve('dispatch', () => copyDispatch(fn));
  return layOut(fn, description);
}

export function compileFunction(fn: LowFunction, target: Target, options: BackendOptions): Code {
  return emit(fn.name, generate(fn, target, options), target.description);
}

export function printAssembly(fn: LowFunction, target: Target, options: BackendOptions): string {
  return printBlocks(fn.name, generate(fn, target, options), target.description);
}

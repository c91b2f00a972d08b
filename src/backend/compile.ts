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
import type { Merge } from './combine/merges.ts';
import { emit } from './emit.ts';
import { expand } from './expand.ts';
import { layOut, type PlacedBlock } from './layout.ts';
import { select } from './select/select.ts';
import type { Target } from './target.ts';

export interface BackendOptions {
  /** The most registers of each bank to allocate. No fewer than four are used. */
  readonly registers?: number;
  /** The names of passes to leave out. */
  readonly without?: readonly string[];
  /** Hears of each merge that the Combiner makes. */
  readonly record?: (merge: Merge) => void;
}

function generate(source: LowFunction, target: Target, options: BackendOptions): PlacedBlock[] {
  const { description } = target;
  const wants = (pass: string): boolean => !options.without?.includes(pass);
  const file = new RegisterFile(description, options.registers);
  const fn = select(source, target);
  removePhis(fn);
  splitRanges(fn, file, options.without?.includes('splitting') ? 'degree' : wants('benefit') ? 'benefit' : 'distance');
  colour(fn, file);
  const slots = assignSlots(fn);
  expand(fn, slots, description);
  if (wants('cacher')) cache(fn, target.machinery.forms, slots.end);
  if (wants('combiner')) combine(fn, target.machinery, options.record);
  return layOut(fn, description);
}

export function compileFunction(fn: LowFunction, target: Target, options: BackendOptions): Code {
  return emit(fn.name, generate(fn, target, options), target.description);
}

export function printAssembly(fn: LowFunction, target: Target, options: BackendOptions): string {
  return printBlocks(fn.name, generate(fn, target, options), target.description);
}

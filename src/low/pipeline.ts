/**
 * The order of the machine-independent passes. Between any two of them a function is in SSA form,
 * and its blocks are all reachable and numbered in reverse postorder.
 */
import { copyFunction } from './graph/copy.ts';
import { renumberInstructions, sortBlocks } from './graph/order.ts';
import type { Library, LowFunction, Module } from './ir.ts';
import { bindCalls } from './passes/calls.ts';
import { chooseValues } from './passes/choose.ts';
import { markColdBlocks } from './passes/cold.ts';
import { removeDeadCode } from './passes/dead.ts';
import { reduceDivisions } from './passes/divide.ts';
import { fold } from './passes/fold.ts';
import { lowerGenerator } from './passes/frames.ts';
import { inlineCalls } from './passes/inline.ts';
import { hoistInvariants } from './passes/loops/hoist.ts';
import { reduceStrength } from './passes/loops/induction.ts';
import { findNest, type Loop } from './passes/loops/nest.ts';
import { stepPointers } from './passes/loops/pointers.ts';
import { carryRecurrences } from './passes/loops/recurrences.ts';
import { regroupAddresses } from './passes/loops/regroup.ts';
import { mergeBlocks } from './passes/merge.ts';
import { numberValues } from './passes/number.ts';
import { propagateConstants } from './passes/propagate.ts';
import { listRoots } from './passes/roots.ts';
import { splitPairs, type Tags } from './passes/split.ts';
import { buildSsa } from './passes/ssa.ts';
import { threadJumps } from './passes/thread.ts';
import { findReferences, inferTraits } from './passes/traits.ts';
import { replacePhis } from './passes/variables.ts';
import { verify } from './verify.ts';

/** What decides which of two equal forms of code suits a machine. */
export interface Abilities {
  /** An access to memory can add two registers. */
  readonly indexes: boolean;
  /** It can add two registers and a constant. */
  readonly displaces: boolean;
  /** It can choose between two words without a branch. */
  readonly chooses: boolean;
}

export interface PassOptions {
  readonly level: 0 | 2;
  readonly verify?: boolean;
  /** The names of passes to leave out. */
  readonly without?: readonly string[];
  /** By default it has them all. */
  readonly abilities?: Abilities;
  observe?(pass: string, fn: LowFunction, milliseconds: number): void;
}

/** What the passes over one function share. */
interface Context {
  readonly library: Library;
  readonly abilities: Abilities;
  /** The functions that lowering has added. */
  readonly added: LowFunction[];
  tags: Tags;
  loops: readonly Loop[];
}

const PASSES = {
  ssa: buildSsa,
  fold,
  calls: (owner, { library }) => bindCalls(owner, library),
  cold: markColdBlocks,
  inline: (owner, { library }) => inlineCalls(owner, library),
  propagate: propagateConstants,
  number: numberValues,
  thread: threadJumps,
  divide: reduceDivisions,
  dead: (owner) => removeDeadCode(owner),
  merge: mergeBlocks,
  choose: (owner, { abilities }) => (abilities.chooses ? chooseValues(owner) : undefined),
  loops: (owner, context) => (context.loops = findNest(owner)).length > 0,
  hoist: (owner, { loops }) => hoistInvariants(owner, loops),
  recurrences: (owner, { loops }) => carryRecurrences(owner, loops),
  induction: (owner, { loops }) => reduceStrength(owner, loops),
  pointers: (owner, { loops, abilities }) => (abilities.indexes ? undefined : stepPointers(owner, loops)),
  regroup: (owner, { loops, abilities }) => regroupAddresses(owner, loops, abilities.indexes && !abilities.displaces),
  frames: (owner, { library, added }) => void added.push(...lowerGenerator(owner, library)),
  split(owner, context) {
    const tags = (context.tags = splitPairs(owner));
    // A tag stays with its payload until the roots show whether the collector needs it.
    removeDeadCode(owner, (value) => tags[value.id]);
  },
  roots: (owner, { tags }) => listRoots(owner, tags),
} satisfies Record<string, (owner: LowFunction, context: Context) => boolean | void>;

type PassName = keyof typeof PASSES;

/** A list within the list is given up when a pass in it says that it has found nothing to do. */
type Steps = readonly (PassName | Steps)[];

type Schedule = Readonly<Record<PassOptions['level'], Steps>>;

const OPTIMIZE: Schedule = {
  0: ['ssa', 'calls', 'fold', 'dead', 'merge', 'cold'],
  2: [
    'ssa', 'calls', 'cold', 'inline', 'dead', 'merge',
    'thread', 'propagate', 'number', 'dead', 'merge', 'cold',
    ['thread', 'number', 'dead', 'merge', ['thread', 'number', 'dead', 'merge']],
    'calls', 'fold', 'dead', 'merge', 'cold',
  ],
};

const LOWER_GENERATOR: Schedule = {
  0: ['frames', 'fold'],
  2: ['frames', 'inline', 'dead', 'merge', 'cold'],
};

const LOWER_PAIRS: Schedule = {
  0: ['split', 'roots', 'dead'],
  2: [
    'choose', 'fold', ['loops', 'hoist', 'recurrences', 'induction', 'pointers', 'regroup', 'fold'],
    'divide', 'split', 'roots', 'dead',
  ],
};

/** Runs passes by name, and gives the functions that they have added. Only `ssa` takes variable form. */
function runPasses(owner: LowFunction, steps: Steps, library: Library, options: PassOptions): LowFunction[] {
  const { abilities = { indexes: true, displaces: true, chooses: true } } = options;
  const context: Context = { library, abilities, added: [], tags: [], loops: [] };
  const goesOn = (step: Steps[number]): boolean => {
    if (typeof step !== 'string') {
      step.every(goesOn);
      return true;
    }
    if (options.without?.includes(step)) return true;
    const start = options.observe ? performance.now() : 0;
    const changed = PASSES[step](owner, context);
    options.observe?.(step, owner, performance.now() - start);
    if (options.verify) verifyAfter(step, owner);
    return changed !== false;
  };
  steps.forEach(goesOn);
  renumberInstructions(owner);
  return context.added;
}

function verifyAfter(name: PassName, owner: LowFunction): void {
  try {
    verify(owner, 'ssa');
  } catch (cause) {
    throw new Error(`after the pass ${name}: ${cause instanceof Error ? cause.message : String(cause)}`, { cause });
  }
}

/** Takes variable form, and leaves optimized SSA form that still has generators and pairs. */
export function optimize(module: Module, runtime: Library, options: PassOptions): void {
  const own = new Map(module.functions.map((each) => [each.name, each]));
  // A body is offered only once it is finished, so recursion is never expanded.
  const finished = new Map<string, LowFunction>();
  const library: Library = {
    declaration: (name) => own.get(name) ?? runtime.declaration(name),
    body: (name) => (own.has(name) ? finished.get(name) : runtime.body(name)),
  };
  for (const owner of inferTraits(module.functions, runtime)) {
    if (owner.blocks.length === 0) continue;
    owner.origin = null;
    runPasses(owner, OPTIMIZE[options.level], library, options);
    finished.set(owner.name, owner);
  }
  dropDisposable(module.functions);
}

function dropDisposable(functions: LowFunction[]): void {
  if (!functions.some(({ disposable }) => disposable)) return;
  const referenced = new Set([...findReferences(functions).values()].flat());
  const kept = functions.filter((fn) => !fn.disposable || referenced.has(fn));
  functions.length = 0;
  for (const fn of kept) functions.push(fn);
}

/** Gives what the back end takes: the function, then any that resumes it. The argument is not changed. */
export function prepare(fn: LowFunction, library: Library, options: PassOptions): LowFunction[] {
  const owner = copyFunction(fn);
  sortBlocks(owner);
  const added = owner.generator ? runPasses(owner, LOWER_GENERATOR[options.level], library, options) : [];
  const functions = [owner, ...added];
  for (const each of functions) runPasses(each, LOWER_PAIRS[options.level], library, options);
  return functions;
}

/**
 * Gives what the quick tier takes, in place of both `optimize` and `prepare`: variable form with pairs, but with no
 * phi or yield. Only a generator goes through SSA form. The argument is changed.
 */
export function prepareQuickly(fn: LowFunction, library: Library, options: PassOptions): LowFunction[] {
  if (options.verify) verify(fn);
  const added = fn.generator ? runPasses(fn, ['ssa', 'frames'], library, options) : [];
  replacePhis(fn);
  return [fn, ...added];
}

/**
 * Moves out of a loop what it computes the same way on every trip (Benitez, "Register Allocation and Phase
 * Interactions in Retargetable Optimizing Compilers"). It leaves dead code.
 *
 * What could fault moves only from the start of the loop, where it was sure to run; so does a `payload`,
 * which must stay below the test of its tag. A derived address is copied for a load, and never kept.
 */
import type { Replacements } from '../../graph/uses.ts';
import type { Instruction, LowFunction } from '../../ir.ts';
import { isConstant } from '../constants.ts';
import { isTest } from '../ranges.ts';
import { Approach } from './approach.ts';
import { improveLoops } from './improve.ts';
import { isChecked, type Loop } from './nest.ts';

/** Each takes a register for the whole of the loop. */
const MOST_HOISTED = 8;
/** Bounds the recursion that copies a value. */
const LONGEST_CHAIN = 8;

interface Invariant {
  /** It may be computed only if the loop's first test passes. */
  readonly guarded: boolean;
  readonly chain: number;
}

const OUTSIDE: Invariant = { guarded: false, chain: 0 };

export function hoistInvariants(owner: LowFunction, loops: readonly Loop[]): void {
  improveLoops(owner, loops, (loop, replacements) => hoist(new Approach(owner, loop), loop, replacements));
}

function hoist(approach: Approach, loop: Loop, replacements: Replacements): void {
  const opening = new Set(approach.opening);
  const following = new Set(approach.following);
  const sure = [...opening, ...following];
  const firstStore = sure.findIndex(({ op }) => op === 'store');
  const beforeStores = new Set(firstStore < 0 ? sure : sure.slice(0, firstStore));
  const invariants = new Map<Instruction, Invariant>();
  const classify = (instruction: Instruction): Invariant | null => {
    let guarded = false;
    let chain = 0;
    for (const argument of instruction.args) {
      const known = loop.defines(argument) ? invariants.get(argument) : OUTSIDE;
      if (!known || known.chain === LONGEST_CHAIN) return null;
      guarded ||= known.guarded;
      chain = Math.max(chain, known.chain + 1);
    }
    if (!isSteady(instruction, loop, beforeStores.has(instruction))) return null;
    if (!mayFault(instruction) || opening.has(instruction)) return { guarded, chain };
    return following.has(instruction) ? { guarded: true, chain } : null;
  };

  let count = 0;
  for (const block of loop.own) {
    if (block.cold) continue;
    for (const instruction of block.body) {
      const invariant = replacements.has(instruction) ? null : classify(instruction);
      if (!invariant) continue;
      invariants.set(instruction, invariant);
      if (isFree(instruction)) continue;
      const value = invariant.guarded ? approach.firstIfEntered(instruction) : approach.first(instruction);
      replacements.replace(instruction, value);
      if (++count === MOST_HOISTED) return;
    }
  }
}

/** Whether the same operands give the same value throughout the loop. `isEarly`: it runs before any store. */
function isSteady(instruction: Instruction, loop: Loop, isEarly: boolean): boolean {
  switch (instruction.op) {
    case 'load':
      return (instruction.detail.immutable && isEarly) || !loop.threatens(instruction.detail);
    case 'payload':
      // The payload of an object, read as a word, is where the object is now.
      return instruction.type !== 'word' || !loop.collects;
    case 'call': case 'result': case 'store': case 'cast': case 'slice': case 'stackData':
      return false;
    default:
      return !isTest(instruction.op);
  }
}

function mayFault({ op, type, args }: Instruction): boolean {
  switch (op) {
    case 'load':
      // A pointer that the program would not have read may be stale.
      return args[0].op !== 'symbol' || args[0].detail.offset !== 0 || (type !== 'word' && type !== 'float');
    case 'div': case 'rem': case 'udiv': case 'urem':
      return args[1].op !== 'constant' || args[1].detail <= 0n;
    case 'payload': case 'leadingZeros': case 'trailingZeros': case 'truncate':
      return true;
    default:
      return false;
  }
}

/** Whether the loop would gain nothing: the value takes no instruction, or is part of an address. */
function isFree(instruction: Instruction): boolean {
  const { op, type, args } = instruction;
  if (type === 'derived' || op === 'tag' || op === 'payload' || op === 'pair' || args.length === 0) return true;
  return (op === 'add' && isConstant(args[1]) && args[1].op !== 'symbol') || isChecked(instruction);
}

/**
 * Gives each slot its offset in the frame; slots share a word if one's life ends before the other's starts.
 * On the way it drops the stores that nothing reads, and each root's second copy if nothing reads that.
 */
import {
  FIRST_VARIABLE, type MachineFunction, type MachineInstruction, NONE, retain, SLOTS, WORD_BYTES,
} from '../code.ts';
import { findLiveIn, selectVariables, VariableSet } from './liveness.ts';

export interface SlotLayout {
  /** By variable, from the stack pointer. */
  readonly offsets: Int32Array;
  /** Where the last slot ends. */
  readonly end: number;
}

/** Goes back through the code, counting positions up from 1, and notes the first and last for each slot. */
class Lives {
  readonly slots: number[] = [];
  readonly first: Int32Array;
  readonly last: Int32Array;
  private readonly live: VariableSet;
  private position = 1;

  constructor(fn: MachineFunction) {
    this.first = new Int32Array(fn.variableCount);
    this.last = new Int32Array(fn.variableCount);
    this.live = new VariableSet(fn.variableCount);
    const liveIn = findLiveIn(fn, selectVariables(fn, (variable) => fn.banks[variable] === SLOTS));
    for (let index = fn.blocks.length - 1; index >= 0; index--) {
      const block = fn.blocks[index];
      this.live.leaving(block, liveIn);
      this.touchLive();
      retain(block.code.reverse(), (instruction) => this.stepBack(instruction)).reverse();
      this.touchLive();
    }
  }

  /** Tells whether the instruction is needed. */
  private stepBack({ kind, defs, uses, kept, transfer }: MachineInstruction): boolean {
    const { live } = this;
    if (kind === 'form') return true;
    if (kind === 'move' && defs[0] >= FIRST_VARIABLE && !live.has(defs[0])) return false;
    this.position++;
    for (let at = 0; at < defs.length; at++) if (this.touch(defs[at])) live.delete(defs[at]);
    for (let at = 0; at < kept.length; at++) if (this.touch(kept[at])) live.add(kept[at]);
    if (transfer) for (const root of transfer.roots) if (root.home !== NONE && !live.has(root.home)) root.home = NONE;
    for (let at = 0; at < uses.length; at++) if (this.touch(uses[at])) live.add(uses[at]);
    return true;
  }

  private touchLive(): void {
    for (let at = 0; at < this.live.size; at++) this.touch(this.live.members[at]);
  }

  /** Tells whether the operand is a slot. */
  private touch(operand: number): boolean {
    if (operand < FIRST_VARIABLE) return false;
    if (this.first[operand] === 0) {
      this.first[operand] = this.position;
      this.slots.push(operand);
    }
    this.last[operand] = this.position;
    return true;
  }
}

/** Every variable that is left is a slot. */
export function assignSlots(fn: MachineFunction): SlotLayout {
  const offsets = new Int32Array(fn.variableCount);
  let end = fn.fixedBytes;
  if (!fn.banks.includes(SLOTS)) return { offsets, end };
  const { slots, first, last } = new Lives(fn);
  const byLast = slots.toSorted((a, b) => last[a] - last[b]);
  const free: number[] = [];
  let finished = 0;
  for (const slot of slots) {
    while (last[byLast[finished]] < first[slot]) free.push(offsets[byLast[finished++]]);
    offsets[slot] = free.pop() ?? (end += WORD_BYTES) - WORD_BYTES;
  }
  return { offsets, end };
}

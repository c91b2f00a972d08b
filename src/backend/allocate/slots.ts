/**
 * Gives each slot its offset in the frame; slots share a word if their lives do not meet. On the way it
 * drops the stores that nothing reads, and each root's second copy if nothing reads that after the call.
 */
import { FIRST_VARIABLE, type MachineFunction, NONE, SLOTS, WORD_BYTES } from '../code.ts';
import { findLiveIn, findRanges, type LiveIn, selectVariables, VariableSet } from './liveness.ts';

export interface SlotLayout {
  /** By variable, from the stack pointer. */
  readonly offsets: Int32Array;
  /** Where the last slot ends. */
  readonly end: number;
}

function dropDeadCopies(fn: MachineFunction, liveIn: LiveIn): void {
  const live = new VariableSet(fn.variableCount);
  for (const block of fn.blocks) {
    live.leaving(block, liveIn);
    const backwards = block.code.reverse().filter(({ kind, defs, uses, kept, transfer }) => {
      if (kind === 'move' && defs[0] >= FIRST_VARIABLE && !live.has(defs[0])) return false;
      for (let at = 0; at < defs.length; at++) if (defs[at] >= FIRST_VARIABLE) live.delete(defs[at]);
      for (let at = 0; at < kept.length; at++) if (kept[at] >= FIRST_VARIABLE) live.add(kept[at]);
      if (transfer) for (const root of transfer.roots) if (root.home !== NONE && !live.has(root.home)) root.home = NONE;
      for (let at = 0; at < uses.length; at++) if (uses[at] >= FIRST_VARIABLE) live.add(uses[at]);
      return true;
    });
    block.code = backwards.reverse();
  }
}

/** Every variable that is left is a slot. */
export function assignSlots(fn: MachineFunction): SlotLayout {
  const offsets = new Int32Array(fn.variableCount);
  let end = fn.fixedBytes;
  if (!fn.banks.includes(SLOTS)) return { offsets, end };
  const wanted = selectVariables(fn, (variable) => fn.banks[variable] === SLOTS);
  const liveIn = findLiveIn(fn, wanted);
  dropDeadCopies(fn, liveIn);

  const lives: { slot: number; start: number; finish: number }[] = [];
  findRanges(fn, wanted, liveIn).forEach((ranges, slot) => {
    if (ranges.length > 0) lives.push({ slot, start: ranges[0], finish: ranges[ranges.length - 1] });
  });
  const byFinish = lives.slice().sort((a, b) => a.finish - b.finish);
  const free: number[] = [];
  let finished = 0;
  for (const { slot, start } of lives.sort((a, b) => a.start - b.start)) {
    while (byFinish[finished].finish <= start) free.push(offsets[byFinish[finished++].slot]);
    offsets[slot] = free.pop() ?? (end += WORD_BYTES) - WORD_BYTES;
  }
  return { offsets, end };
}

/** Liveness of machine variables, in time proportional to the size of the answer. */
import { FIRST_VARIABLE, type MachineBlock, type MachineFunction, NONE } from '../code.ts';

/** A set of variables that is cheap to change, to list and to clear. */
export class VariableSet {
  /** The first `size` are the members. */
  readonly members: Int32Array;
  size = 0;
  private readonly places: Int32Array;

  constructor(limit: number) {
    this.members = new Int32Array(limit);
    this.places = new Int32Array(limit);
  }

  has(variable: number): boolean {
    const place = this.places[variable];
    return place < this.size && this.members[place] === variable;
  }

  add(variable: number): void {
    if (this.has(variable)) return;
    this.places[variable] = this.size;
    this.members[this.size++] = variable;
  }

  delete(variable: number): void {
    if (!this.has(variable)) return;
    const last = this.members[--this.size];
    this.members[(this.places[last] = this.places[variable])] = last;
  }

  /** Becomes the set that is live at the end of a block. */
  leaving({ successors }: MachineBlock, liveIn: LiveIn): void {
    this.size = 0;
    for (let edge = 0; edge < successors.length; edge++) {
      const variables = liveIn[successors[edge].id];
      for (let at = 0; at < variables.length; at++) this.add(variables[at]);
    }
  }
}

/** By the id of a block, the variables that are live at its start. */
export type LiveIn = readonly (readonly number[])[];

/** By variable, 1 for those that an analysis is about. */
export type Selection = Uint8Array;

export function selectVariables(fn: MachineFunction, wanted: (variable: number) => boolean): Selection {
  const selection = new Uint8Array(fn.variableCount);
  for (let variable = FIRST_VARIABLE; variable < selection.length; variable++) {
    if (wanted(variable)) selection[variable] = 1;
  }
  return selection;
}

/** For each variable, a list of blocks. */
class BlockLists {
  readonly first: Int32Array;
  readonly next: number[] = [];
  readonly blocks: MachineBlock[] = [];

  constructor(variableCount: number) {
    this.first = new Int32Array(variableCount).fill(NONE);
  }

  endsWith(variable: number, block: MachineBlock): boolean {
    return this.first[variable] !== NONE && this.blocks[this.first[variable]] === block;
  }

  add(variable: number, block: MachineBlock): void {
    if (this.endsWith(variable, block)) return;
    this.next.push(this.first[variable]);
    this.first[variable] = this.blocks.push(block) - 1;
  }
}

/** Follows each variable back from the blocks that read it to those that write it. */
export function findLiveIn(fn: MachineFunction, wanted: Selection): LiveIn {
  const readers = new BlockLists(wanted.length);
  const writers = new BlockLists(wanted.length);
  const read = (operands: readonly number[], block: MachineBlock): void => {
    for (let at = 0; at < operands.length; at++) {
      const variable = operands[at];
      if (variable !== NONE && wanted[variable] && !writers.endsWith(variable, block)) readers.add(variable, block);
    }
  };
  for (const block of fn.blocks) {
    for (let index = 0; index < block.code.length; index++) {
      const { uses, kept, defs } = block.code[index];
      read(uses, block);
      read(kept, block);
      for (let at = 0; at < defs.length; at++) if (defs[at] !== NONE && wanted[defs[at]]) writers.add(defs[at], block);
    }
  }

  const liveIn = Array.from({ length: fn.blockCount }, (): number[] => []);
  const writes = new Int32Array(fn.blockCount);
  const reached = new Int32Array(fn.blockCount);
  const work: MachineBlock[] = [];
  for (let variable = FIRST_VARIABLE; variable < wanted.length; variable++) {
    if (readers.first[variable] === NONE) continue;
    for (let at = writers.first[variable]; at !== NONE; at = writers.next[at]) writes[writers.blocks[at].id] = variable;
    for (let at = readers.first[variable]; at !== NONE; at = readers.next[at]) {
      reached[readers.blocks[at].id] = variable;
      work.push(readers.blocks[at]);
    }
    for (let block = work.pop(); block; block = work.pop()) {
      liveIn[block.id].push(variable);
      for (let edge = 0; edge < block.predecessors.length; edge++) {
        const earlier = block.predecessors[edge];
        if (reached[earlier.id] === variable || writes[earlier.id] === variable) continue;
        reached[earlier.id] = variable;
        work.push(earlier);
      }
    }
  }
  return liveIn;
}

/**
 * By variable, where it is live: pairs of a start and an end, in order, counted through the blocks as
 * they stand. An instruction reads before it writes, and what it keeps is live while it writes.
 */
export function findRanges(fn: MachineFunction, wanted: Selection, liveIn: LiveIn): number[][] {
  const ranges = new Array<number[]>(wanted.length);
  for (let variable = FIRST_VARIABLE; variable < wanted.length; variable++) if (wanted[variable]) ranges[variable] = [];
  const live = new VariableSet(wanted.length);
  const open = (variable: number, end: number): void => {
    if (variable === NONE || !wanted[variable] || live.has(variable)) return;
    live.add(variable);
    const range = ranges[variable];
    if (range.length > 0 && range[range.length - 1] === end) range.pop();
    else range.push(end);
  };

  let position = 0;
  for (let index = fn.blocks.length - 1; index >= 0; index--) {
    const { code, successors } = fn.blocks[index];
    for (const { id } of successors) for (let at = 0; at < liveIn[id].length; at++) open(liveIn[id][at], position);
    for (let step = code.length - 1; step >= 0; step--, position -= 2) {
      const { defs, kept, uses } = code[step];
      for (let at = 0; at < defs.length; at++) {
        open(defs[at], position);
        if (defs[at] === NONE || !wanted[defs[at]]) continue;
        live.delete(defs[at]);
        ranges[defs[at]].push(position - 1);
      }
      for (let at = 0; at < kept.length; at++) open(kept[at], position);
      for (let at = 0; at < uses.length; at++) open(uses[at], position - 1);
    }
    position--;
    while (live.size > 0) ranges[live.members[--live.size]].push(position);
  }
  ranges.forEach((range) => range.reverse());
  return ranges;
}

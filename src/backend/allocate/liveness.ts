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
  leaving({ successors }: MachineBlock, { starts, variables }: LiveIn): void {
    this.size = 0;
    for (let edge = 0; edge < successors.length; edge++) {
      const { id } = successors[edge];
      for (let at = starts[id]; at < starts[id + 1]; at++) this.add(variables[at]);
    }
  }
}

/** The variables that are live at the start of a block stand from `starts[id]` up to `starts[id + 1]`. */
export interface LiveIn {
  readonly starts: Int32Array;
  readonly variables: Int32Array;
}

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

/** A block reads a variable only if it does so before it writes it. */
function findAccesses(fn: MachineFunction, wanted: Selection): { readers: BlockLists; writers: BlockLists } {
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
      if (kept.length > 0) read(kept, block);
      for (let at = 0; at < defs.length; at++) if (defs[at] !== NONE && wanted[defs[at]]) writers.add(defs[at], block);
    }
  }
  return { readers, writers };
}

/** Scratch space for every call: each variable, negated, and then the ids of the blocks that it is live into. */
let found: Int32Array = new Int32Array(1024);

/** Follows each variable back from the blocks that read it to those that write it. */
export function findLiveIn(fn: MachineFunction, wanted: Selection): LiveIn {
  const { readers, writers } = findAccesses(fn, wanted);
  const starts = new Int32Array(fn.blockCount + 1);
  let count = 0;
  const writes = new Int32Array(fn.blockCount);
  const reached = new Int32Array(fn.blockCount);
  const work: MachineBlock[] = [];
  for (let variable = FIRST_VARIABLE; variable < wanted.length; variable++) {
    if (readers.first[variable] === NONE) continue;
    while (count + fn.blockCount >= found.length) found = doubled(found);
    found[count++] = -variable;
    for (let at = writers.first[variable]; at !== NONE; at = writers.next[at]) writes[writers.blocks[at].id] = variable;
    for (let at = readers.first[variable]; at !== NONE; at = readers.next[at]) {
      reached[readers.blocks[at].id] = variable;
      work.push(readers.blocks[at]);
    }
    for (let block = work.pop(); block; block = work.pop()) {
      starts[(found[count++] = block.id)]++;
      for (let edge = 0; edge < block.predecessors.length; edge++) {
        const earlier = block.predecessors[edge];
        if (reached[earlier.id] === variable || writes[earlier.id] === variable) continue;
        reached[earlier.id] = variable;
        work.push(earlier);
      }
    }
  }
  return sortByBlock(count, starts);
}

function doubled(words: Int32Array): Int32Array {
  const larger = new Int32Array(2 * words.length);
  larger.set(words);
  return larger;
}

/** `starts` comes in holding each block's count. */
function sortByBlock(count: number, starts: Int32Array): LiveIn {
  for (let id = 1; id < starts.length; id++) starts[id] += starts[id - 1];
  const variables = new Int32Array(starts[starts.length - 1]);
  for (let at = 0, variable = NONE; at < count; at++) {
    if (found[at] < 0) variable = -found[at];
    else variables[--starts[found[at]]] = variable;
  }
  return { starts, variables };
}

/**
 * By variable, where it is live: pairs of a start and an end, in order, counted through the blocks as
 * they stand. An instruction reads before it writes, and what it keeps is live while it writes.
 */
export function findRanges(fn: MachineFunction, wanted: Selection): number[][] {
  const { starts, variables } = findLiveIn(fn, wanted);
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
    for (let edge = 0; edge < successors.length; edge++) {
      const { id } = successors[edge];
      for (let at = starts[id]; at < starts[id + 1]; at++) open(variables[at], position);
    }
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

/**
 * How far each variable is from its next use, in instructions. Leaving a loop, passing a call that
 * takes every register, and entering a cold block each count as a long way. With `Merits`, so does an
 * unlikely branch, and a use on both sides of a branch is nearer than either.
 */
import {
  FIRST_VARIABLE, type Loop, type MachineBlock, type MachineFunction, type MachineInstruction,
} from '../code.ts';
import { WORDS } from '../description.ts';
import type { Merits } from './benefit.ts';
import { findLiveIn, type LiveIn, selectVariables, VariableSet } from './liveness.ts';

export const DEAD = -1;
const CALL = 2 ** 20;
const COLD = 2 ** 22;
/** The distance of a variable that calls keep and that nothing reads. */
const UNREAD = 2 ** 40;

/** How many values a block is taken to add to those that are live at its start. */
const TEMPORARIES = 3;

/** Anything nearer than this is within a loop, and before any call. */
export function horizon({ depth }: Loop): number {
  return CALL / 4 ** Math.min(depth, 5);
}

export function clobbers({ kind, transfer }: MachineInstruction): boolean {
  return kind === 'call' && transfer?.preserving === false;
}

function length(instruction: MachineInstruction, usual: number): number {
  return clobbers(instruction) && instruction.transfer?.survivors[WORDS] === 0 ? CALL : usual;
}

function edgeLength(from: MachineBlock, to: MachineBlock): number {
  if (to.cold && !from.cold) return COLD;
  return to.loop.depth < from.loop.depth ? horizon(from.loop) : 0;
}

export class Distances {
  readonly liveIn: LiveIn;
  /** After `scan`, the variables that are live at the start of the block, and how far off their uses are. */
  readonly live: VariableSet;
  readonly next: Float64Array;
  /** By the id of a block, the most variables that are live at once. */
  readonly pressure: Int32Array;
  /** In the order of `liveIn`. */
  private readonly atStart: Float32Array;

  constructor(fn: MachineFunction, private readonly merits: Merits | null) {
    this.liveIn = findLiveIn(fn, selectVariables(fn, () => true));
    this.live = new VariableSet(fn.variableCount);
    this.next = new Float64Array(fn.variableCount);
    this.pressure = new Int32Array(fn.blockCount);
    this.atStart = new Float32Array(this.liveIn.variables.length).fill(UNREAD);
    this.sweep(fn.blocks);
    // A second sweep carries the distances around each loop once, which is all that they need.
    this.sweep(fn.blocks.filter(({ loop }) => loop.depth > 0));
  }

  /**
   * Goes back through a block. For each operand, `record` gets the position of its variable's next use
   * or `DEAD`, so that popping gives each instruction's uses, then what it keeps, then its definitions.
   */
  scan(block: MachineBlock, record: number[] | null): void {
    const { live, next } = this;
    const { code } = block;
    const { starts } = this.liveIn;
    const usual = this.merits?.step(starts[block.id + 1] - starts[block.id] + TEMPORARIES) ?? 1;
    let position = 0;
    for (let at = 0; at < code.length; at++) position += length(code[at], usual);
    this.leave(block, position);
    let most = live.size;
    for (let step = code.length - 1; step >= 0; step--) {
      const { defs, kept, uses } = code[step];
      position -= length(code[step], usual);
      if (record) this.note(defs, record);
      for (let at = 0; at < defs.length; at++) if (defs[at] >= FIRST_VARIABLE) live.delete(defs[at]);
      if (record) this.note(kept, record);
      for (let at = 0; at < kept.length; at++) {
        if (!live.has(kept[at])) next[kept[at]] = UNREAD;
        live.add(kept[at]);
      }
      if (record) this.note(uses, record);
      for (let at = 0; at < uses.length; at++) {
        if (uses[at] < FIRST_VARIABLE) continue;
        live.add(uses[at]);
        next[uses[at]] = position;
      }
      most = Math.max(most, live.size);
    }
    this.pressure[block.id] = most;
  }

  private sweep(blocks: readonly MachineBlock[]): void {
    const { starts, variables } = this.liveIn;
    for (let index = blocks.length - 1; index >= 0; index--) {
      const { id } = blocks[index];
      this.scan(blocks[index], null);
      for (let at = starts[id]; at < starts[id + 1]; at++) this.atStart[at] = this.next[variables[at]];
    }
  }

  private leave(block: MachineBlock, position: number): void {
    const { live, next, atStart, merits } = this;
    const { starts, variables } = this.liveIn;
    live.size = 0;
    for (let edge = 0; edge < block.successors.length; edge++) {
      const successor = block.successors[edge];
      const start = position + edgeLength(block, successor) + (merits?.edge(block, successor) ?? 0);
      for (let at = starts[successor.id]; at < starts[successor.id + 1]; at++) {
        const variable = variables[at];
        const distance = start + atStart[at];
        if (edge === 0 || !live.has(variable)) next[variable] = distance;
        else if (merits) next[variable] = Math.max(position, merits.join(next[variable], distance));
        else next[variable] = Math.min(next[variable], distance);
        live.add(variable);
      }
    }
  }

  private note(operands: readonly number[], record: number[]): void {
    for (let at = operands.length - 1; at >= 0; at--) {
      const variable = operands[at];
      if (variable >= FIRST_VARIABLE) record.push(this.live.has(variable) ? this.next[variable] : DEAD);
    }
  }
}

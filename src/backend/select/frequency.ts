/** Estimates how often each block and edge runs, from loops, coldness and tests of types. */
import { findLoops } from '../../low/graph/loops.ts';
import type { Block, LowFunction } from '../../low/ir.ts';
import { NULL_TAG } from '../../low/layout.ts';
import { type Loop, OUTERMOST } from '../code.ts';

const TRIPS = 8;
const DEEPEST_COUNTED = 8;
const COLD = 2 ** -14;
/** Code tests for the likeliest type first, so such a test succeeds more often than it fails. */
const TYPE_ODDS = 4;
/** However many branches lead away from a block, it keeps this share of its loop's frequency. */
const LEAST_SHARE = 2 ** -10;

/** The innermost loop that holds two others. */
export function commonLoop(one: Loop, other: Loop): Loop {
  while (one !== other) {
    if (one.depth > other.depth) one = one.parent ?? OUTERMOST;
    else other = other.parent ?? OUTERMOST;
  }
  return one;
}

/** Where a block goes if it tests for a type and finds it. */
function successorOnMatch({ exit, successors }: Block): Block | null {
  if (exit.op !== 'branch') return null;
  const { op, args } = exit.args[0];
  const isTypeTest = (op === 'eq' || op === 'ne') && args[1].op === 'constant' && args[1].detail < NULL_TAG;
  return isTypeTest ? successors[op === 'eq' ? 0 : 1] : null;
}

export class Frequencies {
  /** These are by the id of a block. */
  readonly loops: Loop[];
  readonly blocks: Float64Array;
  private readonly totalWeights: Float64Array;

  constructor(source: LowFunction) {
    const { depths, enclosing, isHeader } = findLoops(source);
    const loops = (this.loops = new Array<Loop>(source.blockCount).fill(OUTERMOST));
    const headers = source.blocks.filter(({ id }) => isHeader[id]).sort((a, b) => depths[a.id] - depths[b.id]);
    const around = (id: number): Loop => (enclosing[id] ? loops[enclosing[id].id] : OUTERMOST);
    for (const { id } of headers) loops[id] = { parent: around(id), depth: depths[id] };
    for (const { id } of source.blocks) if (!isHeader[id]) loops[id] = around(id);

    this.blocks = new Float64Array(source.blockCount);
    this.totalWeights = new Float64Array(source.blockCount);
    const inflow = new Float64Array(source.blockCount);
    inflow[source.blocks[0].id] = 1;
    for (const block of source.blocks) {
      const { id, successors } = block;
      const most = TRIPS ** Math.min(depths[id], DEEPEST_COUNTED) * (block.cold ? COLD : 1);
      this.blocks[id] = Math.min(most, Math.max(most * LEAST_SHARE, inflow[id] * (isHeader[id] ? TRIPS : 1)));
      for (const successor of successors) this.totalWeights[id] += this.weight(block, successor);
      for (const successor of successors) inflow[successor.id] += this.edge(block, successor);
    }
  }

  edge(from: Block, to: Block): number {
    return (this.blocks[from.id] * this.weight(from, to)) / this.totalWeights[from.id];
  }

  private weight(from: Block, to: Block): number {
    if (to.cold && !from.cold) return COLD;
    const loop = this.loops[from.id];
    const odds = to === successorOnMatch(from) ? TYPE_ODDS : 1;
    return commonLoop(loop, this.loops[to.id]) === loop ? odds : odds / (TRIPS - 1);
  }
}

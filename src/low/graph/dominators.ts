/**
 * The dominator tree, by the iteration of Cooper, Harvey and Kennedy ("A Simple, Fast Dominance
 * Algorithm"). It describes the graph as it was when it was built, and leaves out unreachable blocks.
 */
import type { Block, LowFunction } from '../ir.ts';
import { reversePostorder } from './order.ts';

export class Dominators {
  /** The reachable blocks in reverse postorder. */
  readonly order: readonly Block[];
  /** The reachable blocks, each directly before those that it dominates. Siblings are in reverse postorder. */
  readonly preorder: readonly Block[];
  /** By block id, the place in `order`, or -1. The other tables are indexed by that place. */
  private readonly place: Int32Array;
  private readonly parents: Int32Array;
  private readonly starts: Int32Array;
  private readonly sizes: Int32Array;

  /** A caller that has just sorted the blocks may pass them as the order. */
  constructor(owner: LowFunction, order: readonly Block[] = reversePostorder(owner)) {
    this.order = order;
    this.place = new Int32Array(owner.blockCount).fill(-1);
    for (let index = 0; index < order.length; index++) this.place[order[index].id] = index;
    this.parents = new Int32Array(order.length).fill(-1);
    this.starts = new Int32Array(order.length);
    this.sizes = new Int32Array(order.length).fill(1);
    this.findParents();
    this.preorder = this.numberTree();
  }

  /** The immediate dominator, or null for the entry. */
  parent(block: Block): Block | null {
    const place = this.place[block.id];
    return place > 0 ? this.order[this.parents[place]] : null;
  }

  reaches(block: Block): boolean {
    return this.place[block.id] >= 0;
  }

  /** Every block dominates itself. */
  dominates(above: Block, below: Block): boolean {
    const top = this.place[above.id];
    const distance = this.starts[this.place[below.id]] - this.starts[top];
    return distance >= 0 && distance < this.sizes[top];
  }

  /** A block's place in `preorder`. */
  start(block: Block): number {
    return this.starts[this.place[block.id]];
  }

  /** The place in `preorder` after the last block that this one dominates. */
  end(block: Block): number {
    return this.start(block) + this.sizes[this.place[block.id]];
  }

  /** Whether an edge goes against the reverse postorder, as one edge of every cycle does. */
  retreats(source: Block, target: Block): boolean {
    return this.place[target.id] <= this.place[source.id];
  }

  /** By block id, the joins at which each block's dominance ends. */
  frontiers(): (Block[] | undefined)[] {
    const frontiers = new Array<Block[] | undefined>(this.place.length).fill(undefined);
    for (const join of this.order) {
      if (join.predecessors.length < 2) continue;
      const top = this.parents[this.place[join.id]];
      for (const source of join.predecessors) {
        for (let at = this.place[source.id]; at > top; at = this.parents[at]) {
          const frontier = (frontiers[this.order[at].id] ??= []);
          if (frontier.length > 0 && frontier[frontier.length - 1] === join) break;
          frontier.push(join);
        }
      }
    }
    return frontiers;
  }

  private findParents(): void {
    const { order, place, parents } = this;
    // Blocks passed on the way up from an earlier predecessor: a join of many edges climbs each once.
    const passed = new Int32Array(order.length);
    let visit = 0;
    parents[0] = 0;
    for (let changed = true; changed;) {
      changed = false;
      for (let index = 1; index < order.length; index++) {
        let common = -1;
        visit++;
        for (const source of order[index].predecessors) {
          let other = place[source.id];
          if (other < 0 || parents[other] < 0) continue;
          if (common < 0) common = other;
          while (other !== common && passed[other] !== visit) {
            const climber = Math.max(other, common);
            passed[climber] = visit;
            if (climber === other) other = parents[other];
            else common = parents[common];
          }
        }
        if (parents[index] !== common) changed = true;
        parents[index] = common;
      }
    }
  }

  private numberTree(): Block[] {
    const { order, parents, starts, sizes } = this;
    for (let index = order.length - 1; index > 0; index--) sizes[parents[index]] += sizes[index];
    const preorder = order.slice();
    const nextChild = new Int32Array(order.length);
    nextChild[0] = 1;
    for (let index = 1; index < order.length; index++) {
      starts[index] = nextChild[parents[index]];
      nextChild[parents[index]] += sizes[index];
      nextChild[index] = starts[index] + 1;
      preorder[starts[index]] = order[index];
    }
    return preorder;
  }
}

/**
 * The nesting of loops, after Havlak ("Nesting of Reducible and Irreducible Loops"). A loop with
 * several entries counts as one whose header is the entry that a depth-first walk meets first.
 */
import type { Block, LowFunction } from '../ir.ts';

export interface Loops {
  /** By block id, the number of loops around each block. A header is inside its own loop. */
  readonly depths: Int32Array;
  /** By block id, the header of the innermost loop around each block, leaving out a loop that it heads. */
  readonly enclosing: readonly (Block | null)[];
  readonly isHeader: Uint8Array;
}

interface Walk {
  readonly preorder: Block[];
  /** By block id, the first and the last place of its subtree, counted from 1. */
  readonly first: Int32Array;
  readonly last: Int32Array;
}

function walkDepthFirst(owner: LowFunction): Walk {
  const entry = owner.blocks[0];
  const walk = { preorder: [entry], first: new Int32Array(owner.blockCount), last: new Int32Array(owner.blockCount) };
  const visited = new Int32Array(owner.blockCount);
  const path = [entry];
  walk.first[entry.id] = 1;
  while (path.length > 0) {
    const block = path[path.length - 1];
    if (visited[block.id] === block.successors.length) {
      walk.last[block.id] = walk.preorder.length;
      path.pop();
      continue;
    }
    const successor = block.successors[block.successors.length - ++visited[block.id]];
    if (walk.first[successor.id] !== 0) continue;
    walk.first[successor.id] = walk.preorder.push(successor);
    path.push(successor);
  }
  return walk;
}

export function findLoops(owner: LowFunction): Loops {
  const { preorder, first, last } = walkDepthFirst(owner);
  const enclosing = new Array<Block | null>(owner.blockCount).fill(null);
  const isHeader = new Uint8Array(owner.blockCount);
  // Finished loops are collapsed into their headers, with the paths shortened as they are followed.
  const collapsed = enclosing.slice();
  const outermost = (start: Block): Block => {
    let top = start;
    for (let next = collapsed[top.id]; next; next = collapsed[top.id]) top = next;
    for (let at: Block | null = start; at && at !== top;) {
      const next: Block | null = collapsed[at.id];
      collapsed[at.id] = top;
      at = next;
    }
    return top;
  };

  for (let index = preorder.length - 1; index > 0; index--) {
    const header = preorder[index];
    if (header.predecessors.length < 2) continue;
    const below = (block: Block): boolean => first[block.id] >= first[header.id] && first[block.id] <= last[header.id];
    const work = header.predecessors.filter(below);
    if (work.length > 0) isHeader[header.id] = 1;
    for (let source = work.pop(); source; source = work.pop()) {
      const member = outermost(source);
      if (member === header) continue;
      enclosing[member.id] = collapsed[member.id] = header;
      for (const earlier of member.predecessors) if (below(earlier)) work.push(earlier);
    }
  }

  const depths = new Int32Array(owner.blockCount);
  for (const { id } of preorder) {
    const header = enclosing[id];
    depths[id] = (header ? depths[header.id] : 0) + isHeader[id];
  }
  return { depths, enclosing, isHeader };
}

/** By block id, the number of loops around each block. */
export function loopDepths(owner: LowFunction): Int32Array {
  return findLoops(owner).depths;
}

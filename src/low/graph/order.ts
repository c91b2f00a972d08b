/** The order of blocks, and the numbering of blocks and instructions. */
import type { Block, LowFunction } from '../ir.ts';
import { keepPredecessors } from './edges.ts';

/** The reachable blocks, each before its successors but for back edges. The favoured successor tends to be next. */
export function reversePostorder(owner: LowFunction, favoured: 'first' | 'last' = 'first'): Block[] {
  const order: Block[] = [];
  // For a block that has been seen, one more than the count of successors still to visit.
  const remaining = new Int32Array(owner.blockCount);
  const entry = owner.blocks[0];
  const path = [entry];
  remaining[entry.id] = entry.successors.length + 1;
  while (path.length > 0) {
    const block = path[path.length - 1];
    if (remaining[block.id] === 1) {
      order.push(block);
      path.pop();
      continue;
    }
    const left = --remaining[block.id];
    const successor = block.successors[favoured === 'first' ? left - 1 : block.successors.length - left];
    if (remaining[successor.id] !== 0) continue;
    remaining[successor.id] = successor.successors.length + 1;
    path.push(successor);
  }
  return order.reverse();
}

/** Drops the unreachable blocks, and puts the rest in reverse postorder with their places as ids. */
export function sortBlocks(owner: LowFunction): void {
  const order = reversePostorder(owner);
  const dropping = order.length !== owner.blocks.length;
  if (dropping) for (const block of owner.blocks) block.id = -1;
  for (let index = 0; index < order.length; index++) order[index].id = index;
  if (dropping) {
    for (const block of order) {
      if (block.predecessors.length > 1) keepPredecessors(block, isNumbered);
    }
  }
  owner.blocks = order;
  owner.blockCount = order.length;
}

function isNumbered(block: Block): boolean {
  return block.id >= 0;
}

/** Numbers the instructions densely, in the order of the blocks. */
export function renumberInstructions(owner: LowFunction): void {
  let count = 0;
  for (const block of owner.blocks) {
    for (const phi of block.phis) phi.id = count++;
    for (const instruction of block.body) instruction.id = count++;
  }
  owner.instructionCount = count;
}

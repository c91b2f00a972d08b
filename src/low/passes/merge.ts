/** Joins chains of blocks, bypasses empty blocks, and drops branches that decide nothing. */
import { keepOnlyEdge, moveExit, predecessorIndex } from '../graph/edges.ts';
import { renumberInstructions, sortBlocks } from '../graph/order.ts';
import { Replacements } from '../graph/uses.ts';
import type { Block, LowFunction } from '../ir.ts';
import { replaceTrivialPhis } from './phis.ts';

export function mergeBlocks(owner: LowFunction): void {
  // Backwards, so that a branch whose arms have vanished can vanish in its turn.
  for (let index = owner.blocks.length - 1; index >= 0; index--) {
    const block = owner.blocks[index];
    if (decidesNothing(block)) keepOnlyEdge(block, 0);
    if (index > 0 && isEmpty(block)) bypass(block);
  }
  sortBlocks(owner);
  const replacements = new Replacements(owner);
  replaceTrivialPhis(owner, replacements);
  for (const block of owner.blocks) absorbSuccessors(block);
  sortBlocks(owner);
  replacements.apply();
  // Later passes size their tables by the count of instructions.
  renumberInstructions(owner);
}

function isEmpty({ phis, body, exit }: Block): boolean {
  return exit.op === 'goto' && body.length === 0 && phis.length === 0;
}

/** Whether every edge leads, perhaps through an empty block, to one block with the same values for its phis. */
function decidesNothing(block: Block): boolean {
  if (block.exit.op !== 'branch' && block.exit.op !== 'switch') return false;
  const beyond = (next: Block): Block => (isEmpty(next) ? next.successors[0] : next);
  const target = beyond(block.successors[0]);
  for (const next of block.successors) if (beyond(next) !== target) return false;
  const edges = block.successors.map((next, index) =>
    (isEmpty(next) ? predecessorIndex(next, 0) : predecessorIndex(block, index)));
  return target.phis.every(({ args }) => edges.every((edge) => args[edge] === args[edges[0]]));
}

/** Leaves the block unreachable, unless some edge into it must stay. */
function bypass(empty: Block): void {
  const [target] = empty.successors;
  if (target === empty) return;
  const edge = predecessorIndex(empty, 0);
  empty.predecessors = empty.predecessors.filter((source) => {
    // The block may be all that marks its edge as unlikely, or that tells two edges apart for the phis.
    const isHint = empty.cold && !target.cold && !source.cold && source.successors.length > 1;
    if (isHint || (target.phis.length > 0 && source.successors.includes(target))) return true;
    source.successors[source.successors.indexOf(empty)] = target;
    target.predecessors.push(source);
    for (const { args } of target.phis) args.push(args[edge]);
    return false;
  });
}

/** The phis of a block with one predecessor have been replaced already. */
function absorbSuccessors(block: Block): void {
  while (block.exit.op === 'goto') {
    const [next] = block.successors;
    if (next.predecessors.length > 1) return;
    for (const instruction of next.body) {
      instruction.block = block;
      block.body.push(instruction);
    }
    block.cold ||= next.cold && block.id !== 0;
    moveExit(next, block);
  }
}

/**
 * Editing of edges, which keeps successors, predecessors and the arguments of phis in step.
 *
 * Where several edges join the same two blocks, they stand in the same order in both lists.
 */
import { newBlock } from '../builder.ts';
import type { Block, Exit, Instruction, LowFunction } from '../ir.ts';

/** Where an edge stands among its target's predecessors, and so among the arguments of its phis. */
export function predecessorIndex(source: Block, successorIndex: number): number {
  const target = source.successors[successorIndex];
  let index = target.predecessors.indexOf(source);
  for (let earlier = 0; earlier < successorIndex; earlier++) {
    if (source.successors[earlier] === target) index = target.predecessors.indexOf(source, index + 1);
  }
  return index;
}

/** Where an edge stands among its source's successors. */
export function successorIndex(target: Block, predecessorIndex: number): number {
  const source = target.predecessors[predecessorIndex];
  let index = source.successors.indexOf(target);
  if (index === source.successors.lastIndexOf(target)) return index;
  for (let earlier = 0; earlier < predecessorIndex; earlier++) {
    if (target.predecessors[earlier] === source) index = source.successors.indexOf(target, index + 1);
  }
  return index;
}

/** Adds a last successor, with an argument for each of its phis. */
export function addEdge(source: Block, target: Block, phiArguments: readonly Instruction[] = []): void {
  source.successors.push(target);
  target.predecessors.push(source);
  target.phis.forEach((phi, index) => phi.args.push(phiArguments[index]));
}

function removePredecessor(target: Block, index: number): void {
  target.predecessors.splice(index, 1);
  for (const phi of target.phis) phi.args.splice(index, 1);
}

/** Removes one edge. The caller must make the exit agree. */
export function removeEdge(source: Block, successorIndex: number): void {
  removePredecessor(source.successors[successorIndex], predecessorIndex(source, successorIndex));
  source.successors.splice(successorIndex, 1);
}

/** Keeps the incoming edges that pass a test, in one sweep. The caller mends the sources of the rest. */
export function keepPredecessors(block: Block, keep: (source: Block, index: number) => boolean): void {
  const kept = block.predecessors.map(keep);
  if (!kept.includes(false)) return;
  block.predecessors = block.predecessors.filter((_, index) => kept[index]);
  for (const phi of block.phis) phi.args = phi.args.filter((_, index) => kept[index]);
}

/** Ends a block with a `goto` to one of its present successors. */
export function keepOnlyEdge(block: Block, successorIndex: number): void {
  for (let index = block.successors.length - 1; index >= 0; index--) {
    if (index !== successorIndex) removeEdge(block, index);
  }
  block.exit = { op: 'goto', args: [] };
}

/** Ends a block with an exit that has no successors. */
export function closeBlock(block: Block, exit: Exit): void {
  while (block.successors.length > 0) removeEdge(block, block.successors.length - 1);
  block.exit = exit;
}

/** Gives the exit and the outgoing edges of one block to another, which has none. */
export function moveExit(from: Block, to: Block): void {
  to.exit = from.exit;
  to.successors = from.successors;
  for (const { predecessors } of to.successors) predecessors[predecessors.indexOf(from)] = to;
  from.exit = { op: 'unreachable', args: [] };
  from.successors = [];
}

/** Puts an empty block on an edge. */
export function splitEdge(owner: LowFunction, source: Block, successorIndex: number): Block {
  const target = source.successors[successorIndex];
  const middle = newBlock(owner, source.cold || target.cold);
  target.predecessors[predecessorIndex(source, successorIndex)] = middle;
  source.successors[successorIndex] = middle;
  middle.exit = { op: 'goto', args: [] };
  middle.predecessors = [source];
  middle.successors = [target];
  return middle;
}

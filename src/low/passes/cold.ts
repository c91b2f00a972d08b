/**
 * Decides which blocks are cold. The evidence is a block's own mark, a call of a cold function, and
 * a path that never returns. Coldness is relative: an edge is unlikely only if its block has a
 * better one, so code that always runs is never cold, whatever it calls.
 */
import type { Block, LowFunction } from '../ir.ts';

const USUAL = 0;
const RARE = 1;
const FATAL = 2;

export function markColdBlocks(owner: LowFunction): void {
  const rarity = findRarity(owner);
  const likely = followLikelyEdges(owner, rarity);
  // A back edge counts as warm here, so that a loop is cold only by its own evidence, not by what precedes it.
  for (const block of owner.blocks) block.cold = !likely[block.id] && rarity[block.id] !== USUAL;
  for (const block of owner.blocks) {
    if (!likely[block.id] && !block.cold) block.cold = block.predecessors.every((source) => source.cold);
  }
}

function ownRarity({ exit, cold, body }: Block): number {
  if (exit.op === 'unreachable') return FATAL;
  if (cold || (exit.op === 'jump' && exit.call.traits.cold)) return RARE;
  for (const instruction of body) if (instruction.op === 'call' && instruction.detail.traits.cold) return RARE;
  return USUAL;
}

function bestSuccessor({ successors }: Block, rarity: Uint8Array): number {
  let best = successors.length === 0 ? USUAL : FATAL;
  for (const { id } of successors) best = Math.min(best, rarity[id]);
  return best;
}

/** A block is as rare as the best of what must follow it. */
function findRarity({ blocks, blockCount }: LowFunction): Uint8Array {
  const rarity = new Uint8Array(blockCount);
  for (let index = blocks.length - 1; index >= 0; index--) {
    const block = blocks[index];
    rarity[block.id] = Math.max(ownRarity(block), bestSuccessor(block, rarity));
  }
  return rarity;
}

function followLikelyEdges({ blocks, blockCount }: LowFunction, rarity: Uint8Array): Uint8Array {
  const reached = new Uint8Array(blockCount);
  const work = [blocks[0]];
  reached[blocks[0].id] = 1;
  for (let block = work.pop(); block; block = work.pop()) {
    const best = bestSuccessor(block, rarity);
    for (const next of block.successors) {
      if (reached[next.id] || rarity[next.id] > best) continue;
      reached[next.id] = 1;
      work.push(next);
    }
  }
  return reached;
}

/**
 * Cheap folding: one walk that pools the constants, applies the local rules, decides the branches
 * that need no analysis and drops what they cut off. It needs SSA form and sorted blocks, and keeps both.
 */
import { closeBlock } from '../graph/edges.ts';
import { sortBlocks } from '../graph/order.ts';
import type { Block, LowFunction } from '../ir.ts';
import { Folder } from './folder.ts';
import { replaceTrivialPhis } from './phis.ts';

export function fold(owner: LowFunction): void {
  foldBlocks(new Folder(owner));
}

/** `foldBody` may leave the folder in a new block, which has taken over the old one's exit. */
export function foldBlocks(folder: Folder, foldBody = (block: Block): void => keepAll(folder, block)): void {
  const { owner } = folder;
  const count = owner.blockCount;
  const isCutOff = (block: Block): boolean => block.id !== 0 && block.predecessors.length === 0;
  for (let index = 0; index < count; index++) {
    const block = (folder.block = owner.blocks[index]);
    if (!isCutOff(block)) {
      if (block.phis.length > 0) {
        folder.foldPhis(block, block.predecessors.every(({ id }) => id < index || id >= count));
      }
      foldBody(block);
    }
    if (isCutOff(folder.block)) closeBlock(folder.block, { op: 'unreachable', args: [] });
    else folder.foldExit();
  }
  finishFolding(folder);
}

function keepAll(folder: Folder, block: Block): void {
  for (const instruction of folder.reopen(block)) folder.keep(instruction);
}

/** Ends a pass that may have removed edges. */
export function finishFolding(folder: Folder): void {
  sortBlocks(folder.owner);
  replaceTrivialPhis(folder.owner, folder.replacements);
  folder.finish();
}

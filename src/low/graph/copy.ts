/** Copies of instructions, exits and whole functions. A copy shares nothing that a pass changes. */
import { newBlock, newCall, newFunction, newInstruction } from '../builder.ts';
import type { Block, Call, Exit, Instruction, LowFunction } from '../ir.ts';

/** The copy is not yet placed in its block. A call that has no site takes this one, and roots are left out. */
export function copyInstruction(
  owner: LowFunction, block: Block, original: Instruction, args: Instruction[], site = 0,
): Instruction {
  const detail = original.op === 'call' ? copyCall(original.detail, site) : original.detail;
  const copy = newInstruction(owner, block, original.op, original.type, args, detail);
  copy.origin = original.origin ?? owner.origin;
  return copy;
}

function copyCall({ signature, traits, site, catches }: Call, otherSite: number): Call {
  return newCall(signature, traits, site || otherSite, catches);
}

export function copyExit(exit: Exit, args: Instruction[]): Exit {
  if (exit.op === 'switch') return { op: 'switch', args, cases: exit.cases.slice() };
  return exit.op === 'jump' ? { op: 'jump', args, call: exit.call } : { op: exit.op, args };
}

export interface Copies {
  /** By the ids of the originals. */
  readonly blocks: readonly Block[];
  readonly values: readonly Instruction[];
}

/** Adds a copy of one function's blocks to another, with no edge into it. */
export function copyBlocks(owner: LowFunction, source: LowFunction, site = 0): Copies {
  const blocks = new Array<Block>(source.blockCount);
  const values = new Array<Instruction>(source.instructionCount);
  for (const original of source.blocks) {
    const block = (blocks[original.id] = newBlock(owner, original.cold));
    for (const phi of original.phis) block.phis.push(values[phi.id] = copyInstruction(owner, block, phi, phi.args));
    for (const each of original.body) {
      block.body.push(values[each.id] = copyInstruction(owner, block, each, each.args, site));
    }
  }
  const valueOf = (value: Instruction): Instruction => values[value.id];
  const blockOf = (block: Block): Block => blocks[block.id];
  for (const original of source.blocks) {
    const block = blocks[original.id];
    for (const phi of block.phis) phi.args = phi.args.map(valueOf);
    for (const instruction of block.body) instruction.args = instruction.args.map(valueOf);
    block.exit = copyExit(original.exit, original.exit.args.map(valueOf));
    block.successors = original.successors.map(blockOf);
    block.predecessors = original.predecessors.map(blockOf);
  }
  return { blocks, values };
}

export function copyFunction(source: LowFunction): LowFunction {
  const copy = newFunction(source);
  copy.variables = source.variables.slice();
  copyBlocks(copy, source);
  return copy;
}

/** Whether a body means the same in another function's frame. */
export function isCopyable({ blocks }: LowFunction): boolean {
  return blocks.length > 0
    && blocks.every(({ body, exit }) => exit.op !== 'jump' && body.every(({ op }) => op !== 'callerFrame'));
}

/** Encodes a routine of a description. Its code stays in order, cut into blocks at its jumps and their targets. */
import type { Code } from '../link/object.ts';
import { type MachineBlock, MachineFunction, type MachineInstruction, OUTERMOST } from './code.ts';
import type { Description, Routine } from './description.ts';
import { emit } from './emit.ts';
import { legalCode } from './legalize.ts';

export function emitRoutine({ name, code, jumps = new Map() }: Routine, description: Description): Code {
  const fn = new MachineFunction(name, description.conventions.thaw);
  const targets = new Set(jumps.values());
  const placed: { block: MachineBlock; jumps: MachineInstruction[]; aligned: boolean }[] = [];
  code.forEach((instruction, at) => {
    if (at === 0 || targets.has(instruction) || jumps.has(code[at - 1])) {
      placed.push({ block: fn.block(false, 1, OUTERMOST), jumps: [], aligned: false });
    }
    const last = placed[placed.length - 1];
    (jumps.has(instruction) ? last.jumps : last.block.code).push(instruction);
  });
  for (const [jump, target] of jumps) jump.target = placed.find(({ block }) => block.code[0] === target)?.block ?? null;
  for (const { block } of placed) block.code = legalCode(block.code, description);
  return emit(name, placed, description);
}

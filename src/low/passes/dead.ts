/** Removes every instruction that no effect and no exit needs, cycles of phis included. */
import type { Instruction, LowFunction } from '../ir.ts';
import { hasEffect } from './effects.ts';

/** `companion` names a value that must stay as long as another does. */
export function removeDeadCode(owner: LowFunction, companion?: (value: Instruction) => Instruction | null): void {
  const needed = new Uint8Array(owner.instructionCount);
  const work: Instruction[] = [];
  const need = (value: Instruction | null): void => {
    if (value === null || needed[value.id]) return;
    needed[value.id] = 1;
    work.push(value);
  };
  for (const block of owner.blocks) {
    for (const instruction of block.body) if (hasEffect(instruction)) need(instruction);
    for (const argument of block.exit.args) need(argument);
  }
  for (let instruction = work.pop(); instruction; instruction = work.pop()) {
    for (const argument of instruction.args) need(argument);
    if (companion) need(companion(instruction));
    if (instruction.op === 'call') for (const root of instruction.detail.roots) need(root.tag);
  }
  for (const block of owner.blocks) {
    keepNeeded(block.phis, needed);
    keepNeeded(block.body, needed);
  }
}

function keepNeeded(instructions: Instruction[], needed: Uint8Array): void {
  let kept = 0;
  for (const instruction of instructions) if (needed[instruction.id]) instructions[kept++] = instruction;
  if (kept < instructions.length) instructions.length = kept;
}

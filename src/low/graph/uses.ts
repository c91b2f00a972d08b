/** Instructions keep no lists of their users: a pass gathers its replacements, then applies them in one sweep. */
import type { Instruction, LowFunction } from '../ir.ts';

/** By instruction id, how many arguments of instructions and exits name it. Roots do not count. */
export function countUses(owner: LowFunction): Int32Array {
  const counts = new Int32Array(owner.instructionCount);
  for (const block of owner.blocks) {
    for (const phi of block.phis) for (const argument of phi.args) counts[argument.id]++;
    for (const instruction of block.body) for (const argument of instruction.args) counts[argument.id]++;
    for (const argument of block.exit.args) counts[argument.id]++;
  }
  return counts;
}

export class Replacements {
  private readonly table: (Instruction | null)[];
  private count = 0;

  constructor(private readonly owner: LowFunction) {
    this.table = new Array<Instruction | null>(owner.instructionCount).fill(null);
  }

  get isEmpty(): boolean {
    return this.count === 0;
  }

  /** The new value may itself be replaced, earlier or later, but not in a cycle. */
  replace(old: Instruction, value: Instruction): void {
    while (this.table.length <= old.id) this.table.push(null);
    this.table[old.id] = value;
    this.count++;
  }

  has(instruction: Instruction): boolean {
    return instruction.id < this.table.length && this.table[instruction.id] !== null;
  }

  resolve(instruction: Instruction): Instruction {
    const { table } = this;
    let value = instruction;
    while (value.id < table.length) {
      const next = table[value.id];
      if (next === null) break;
      value = next;
    }
    if (value !== instruction) table[instruction.id] = value;
    return value;
  }

  resolveAll(args: Instruction[]): void {
    for (let index = 0; index < args.length; index++) args[index] = this.resolve(args[index]);
  }

  /** Rewrites every argument, and takes the replaced instructions out of their blocks. Roots are not rewritten. */
  apply(): void {
    if (this.isEmpty) return;
    for (const block of this.owner.blocks) {
      this.sweep(block.phis);
      this.sweep(block.body);
      this.resolveAll(block.exit.args);
    }
  }

  private sweep(instructions: Instruction[]): void {
    let kept = 0;
    for (let index = 0; index < instructions.length; index++) {
      const instruction = instructions[index];
      if (this.has(instruction)) continue;
      this.resolveAll(instruction.args);
      instructions[kept++] = instruction;
    }
    if (kept < instructions.length) instructions.length = kept;
  }
}

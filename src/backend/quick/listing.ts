/** The quick tier's code in the target's assembly syntax, gathered as it is written. */
import { spellFloat } from '../assembly.ts';
import type { MachineInstruction } from '../code.ts';
import type { Description } from '../description.ts';

export class Listing {
  private lines: string[] = [];
  private body: string[] = [];

  constructor(private readonly name: string, private readonly description: Description) {}

  place(label: number): void {
    this.lines.push(`${this.nameOf(label)}:`);
  }

  /** `label` counts only if the instruction refers to one. */
  instruction(instruction: MachineInstruction, label: number): void {
    const text = this.description.spell(instruction, instruction.symbol?.name ?? this.nameOf(label));
    this.lines.push(`  ${text.replaceAll('; ', '\n  ')}`);
  }

  float(label: number, value: number): void {
    this.place(label);
    this.lines.push(`  ${spellFloat(value)}`);
  }

  /** What follows goes before all that has come so far. */
  startPrologue(): void {
    [this.body, this.lines] = [this.lines, []];
  }

  toString(): string {
    return `${[`${this.name}:`].concat(this.lines, this.body).join('\n')}\n`;
  }

  private nameOf(label: number): string {
    return `.L${this.name}.${label}`;
  }
}

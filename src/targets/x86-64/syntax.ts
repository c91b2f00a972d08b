/** Fills in the assembly syntax of `instructions.ts`, as the GNU assembler reads it in its Intel mode. */
import { type MachineInstruction, NONE } from '../../backend/code.ts';
import type { Field } from '../../backend/description.ts';
import { CONDITION_NAMES, conditionOf } from './encode.ts';
import { REGISTERS } from './registers.ts';

const WIDTHS = ['8', '4', '2', '1'];

function spellAddress(instruction: MachineInstruction, label: string): string {
  const base = instruction.field('base');
  const index = instruction.field('index');
  const offset = instruction.displacement + (instruction.symbol?.offset ?? 0);
  const start = base === NONE ? `rip + ${label}` : REGISTERS[base].names[0];
  const step = index === NONE ? '' : ` + ${REGISTERS[index].names[0]}*${1 << instruction.shift}`;
  return `[${start}${step}${offset === 0 ? '' : ` ${offset < 0 ? '-' : '+'} ${Math.abs(offset)}`}]`;
}

export function spell(instruction: MachineInstruction, label: string): string {
  return (instruction.form?.syntax ?? '').replace(/\{(\w+)(?::(\d))?\}/g, (_, name: string, width = '8') => {
    switch (name) {
      case 'm':
        return spellAddress(instruction, label);
      case 'i':
        return String(instruction.immediate);
      case 'cc':
        return CONDITION_NAMES[conditionOf(instruction)];
      case 'label':
        return label;
      default:
        return REGISTERS[instruction.field(name as Field)].names[WIDTHS.indexOf(width)];
    }
  });
}

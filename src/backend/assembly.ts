/** Prints finished code in the target's assembly syntax, with each call's stack map as a comment. */
import { TAG_IN_FRAME, TAG_IS_LENGTH } from '../low/layout.ts';
import { OriginNotes } from '../low/origins.ts';
import type { MachineBlock, MachineInstruction } from './code.ts';
import type { Description } from './description.ts';
import type { PlacedBlock } from './layout.ts';

function describeMap([size, site, count, ...roots]: Int32Array): string {
  const described = Array.from({ length: count }, (_, at) => {
    const [offset, kind, operand] = [roots[2 * at], roots[2 * at + 1] & 3, roots[2 * at + 1] >> 2];
    if (kind === TAG_IN_FRAME) return `${offset} (tag at ${operand})`;
    return kind === TAG_IS_LENGTH ? `${offset} (length ${operand})` : `${offset}`;
  });
  return `frame ${size}${site === 0 ? '' : `, site ${site}`}${count === 0 ? '' : `, roots ${described.join(', ')}`}`;
}

export function spellFloat(value: number): string {
  return `.double ${Object.is(value, -0) ? '-0' : value}`;
}

export function printBlocks(name: string, placed: readonly PlacedBlock[], description: Description): string {
  const labelOf = ({ id }: MachineBlock): string => `.L${name}.${id}`;
  const literals: string[] = [];
  const operandLabel = ({ literal, target, symbol }: MachineInstruction): string => {
    if (literal === null) return target ? labelOf(target) : (symbol?.name ?? '');
    const label = `.L${name}.literal${literals.length}`;
    const items = typeof literal === 'number'
      ? spellFloat(literal)
      : `.long ${literal.map((block) => `${labelOf(block)} - ${label}`).join(', ')}`;
    literals.push(`${label}:\n  ${items}`);
    return label;
  };
  const comment = `  ${description.commentMark ?? '#'}`;
  const notes = new OriginNotes(comment);
  const lines = placed.flatMap(({ block, jumps, aligned }, at) => [
    ...(aligned ? [`  .balign ${description.loopAlignment}`] : []),
    `${at === 0 ? name : labelOf(block)}:${block.cold ? `${comment} cold` : ''}`,
    ...notes.startBlock(block.code),
    ...[...block.code, ...jumps].flatMap((instruction) => {
      const text = description.spell(instruction, operandLabel(instruction)).replaceAll('; ', '\n  ');
      const map = instruction.stackMap ? `${comment} ${describeMap(instruction.stackMap)}` : '';
      return [...notes.before(instruction.origin), `  ${text}${map}`];
    }),
  ]);
  return `${lines.concat(literals).join('\n')}\n`;
}

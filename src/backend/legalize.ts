/**
 * Fits expanded code to a machine whose instructions have a fixed width. The description joins neighbours that one
 * instruction does, and takes apart those whose operands are out of range, through a register that is never allocated.
 */
import { type MachineFunction, type MachineInstruction, NONE } from './code.ts';
import type { Forms } from './combine/forms.ts';
import type { Description } from './description.ts';

export function fuse({ blocks }: MachineFunction, description: Description): void {
  if (!description.fuse) return;
  for (const { code } of blocks) {
    let count = 0;
    for (let at = 0; at < code.length; at++) {
      const fused = at + 1 < code.length ? description.fuse(code[at], code[at + 1]) : null;
      code[count++] = fused ?? code[at];
      if (fused) at++;
    }
    code.length = count;
  }
}

/** Shows the constants and addresses that the instructions of loops need, so that they can be kept in registers. */
export function exposeConstants({ blocks }: MachineFunction, forms: Forms): void {
  if (!forms.description.legalize) return;
  const exposed = (instruction: MachineInstruction): MachineInstruction | MachineInstruction[] => {
    const { loads, stores } = forms.of(instruction);
    const movesWhole = !loads && !stores && instruction.uses.every((use) => use === NONE);
    return (movesWhole ? null : piecesOf(instruction, forms.description)) ?? instruction;
  };
  for (const block of blocks) if (!block.cold && block.loop.depth > 0) block.code = block.code.flatMap(exposed);
}

export function legalize({ blocks }: MachineFunction, description: Description): void {
  if (description.legalize) for (const block of blocks) block.code = legalCode(block.code, description);
}

export function legalCode(
  code: readonly MachineInstruction[], description: Description, legal: MachineInstruction[] = [],
): MachineInstruction[] {
  for (let at = 0; at < code.length; at++) {
    const pieces = piecesOf(code[at], description);
    if (pieces) legalCode(pieces, description, legal);
    else legal.push(code[at]);
  }
  return legal;
}

function piecesOf(whole: MachineInstruction, description: Description): MachineInstruction[] | null {
  const pieces = description.legalize?.(whole);
  if (!pieces) return null;
  const { target, stackMap, kept, condition, negated } = whole;
  Object.assign(pieces[pieces.length - 1], { target, stackMap, kept, condition, negated });
  return pieces;
}

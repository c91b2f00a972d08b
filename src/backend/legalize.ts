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

/** An instruction, and the operands of each of its pieces. A piece that is given other registers gets a new list. */
interface Exposed {
  readonly whole: MachineInstruction;
  readonly uses: readonly number[][];
}

/**
 * Shows `improve` the constants and addresses that the instructions of loops need, so that it can keep them in
 * registers. An instruction whose pieces it leaves in place is then put together again.
 */
export function withConstantsExposed({ blocks }: MachineFunction, forms: Forms, improve: () => void): void {
  const split = forms.description.expose ?? forms.description.legalize;
  const looping = split ? blocks.filter(({ cold, loop }) => !cold && loop.depth > 0) : [];
  const wholes = new Map<MachineInstruction, Exposed>();
  const exposed = (whole: MachineInstruction): MachineInstruction | MachineInstruction[] => {
    const { loads, stores } = forms.of(whole);
    const movesWhole = !loads && !stores && whole.uses.every((use) => use === NONE);
    const pieces = movesWhole ? null : piecesOf(whole, split);
    if (pieces) wholes.set(pieces[0], { whole, uses: pieces.map(({ uses }) => uses) });
    return pieces ?? whole;
  };
  for (const block of looping) block.code = block.code.flatMap(exposed);
  improve();
  for (const block of looping) {
    const { code } = block;
    block.code = [];
    for (let at = 0; at < code.length; at++) {
      const found = wholes.get(code[at]);
      const isIntact = found?.uses.every((uses, step) => code.at(at + step)?.uses === uses);
      block.code.push(found && isIntact ? found.whole : code[at]);
      if (found && isIntact) at += found.uses.length - 1;
    }
  }
}

export function legalize({ blocks }: MachineFunction, description: Description): void {
  if (description.legalize) for (const block of blocks) block.code = legalCode(block.code, description);
}

export function legalCode(
  code: readonly MachineInstruction[], description: Description, legal: MachineInstruction[] = [],
): MachineInstruction[] {
  for (let at = 0; at < code.length; at++) {
    const pieces = piecesOf(code[at], description.legalize);
    if (pieces) legalCode(pieces, description, legal);
    else legal.push(code[at]);
  }
  return legal;
}

function piecesOf(whole: MachineInstruction, split: Description['legalize']): MachineInstruction[] | null {
  const pieces = split?.(whole);
  if (!pieces) return null;
  const { target, stackMap, kept, condition, negated } = whole;
  Object.assign(pieces[pieces.length - 1], { target, stackMap, kept, condition, negated });
  return pieces;
}

/** Removes the phis that choose between one value and themselves. Every block must be reachable. */
import type { Replacements } from '../graph/uses.ts';
import type { Instruction, LowFunction } from '../ir.ts';
import { isConstant } from './constants.ts';

/** The one value that a phi can take, if there is one. `undefined` gives way only to a constant, which is in reach. */
export function soleValue(phi: Instruction): Instruction | null {
  let value: Instruction | null = null;
  let missing: Instruction | null = null;
  for (const argument of phi.args) {
    if (argument === phi || argument === value) continue;
    if (argument.op === 'undefined') missing = argument;
    else if (value) return null;
    else value = argument;
  }
  if (!value) return missing?.block.id === 0 ? missing : null;
  return !missing || (isConstant(value) && value.block.id === 0) ? value : null;
}

/** Adds to replacements that the caller is yet to apply. The blocks must be sorted. */
export function replaceTrivialPhis(owner: LowFunction, replacements: Replacements): void {
  let phis = owner.blocks.flatMap((block) => block.phis);
  for (let before = Infinity; phis.length < before;) {
    before = phis.length;
    phis = phis.filter((phi) => {
      if (replacements.has(phi)) return false;
      replacements.resolveAll(phi.args);
      const value = soleValue(phi);
      if (value) replacements.replace(phi, value);
      return !value;
    });
  }
}

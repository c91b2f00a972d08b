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

/** Sweeps settle nearly every function, but nested loops would take one for each level. */
const MOST_SWEEPS = 3;

/** Adds to replacements that the caller is yet to apply. The blocks must be sorted. */
export function replaceTrivialPhis(owner: LowFunction, replacements: Replacements): void {
  let phis = owner.blocks.flatMap((block) => block.phis);
  for (let sweeps = 0; sweeps < MOST_SWEEPS; sweeps++) {
    const before = phis.length;
    phis = phis.filter((phi) => !replacements.has(phi) && !replaceIfTrivial(phi, replacements));
    if (phis.length === before) return;
  }
  followUsers(phis, replacements);
}

function replaceIfTrivial(phi: Instruction, replacements: Replacements): Instruction | null {
  replacements.resolveAll(phi.args);
  const value = soleValue(phi);
  if (value) replacements.replace(phi, value);
  return value;
}

/** Looks at a phi again only when one of its arguments has been replaced. */
function followUsers(phis: readonly Instruction[], replacements: Replacements): void {
  const users = new Map(phis.map((phi) => [phi, new Array<Instruction>()]));
  for (const phi of phis) for (const argument of phi.args) users.get(replacements.resolve(argument))?.push(phi);
  // The loop also visits the phis that it adds.
  const pending = new Set(phis);
  for (const phi of pending) {
    pending.delete(phi);
    const value = replacements.has(phi) ? null : replaceIfTrivial(phi, replacements);
    if (!value) continue;
    const heirs = users.get(value);
    for (const user of users.get(phi) ?? []) {
      if (replacements.has(user)) continue;
      pending.add(user);
      heirs?.push(user);
    }
  }
}

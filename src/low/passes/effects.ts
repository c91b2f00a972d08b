/**
 * What instructions do besides giving a value.
 *
 * Traits speak only of paths that return. An escape returns to a call marked `catches` from any
 * other path, so such a call may have done anything, whatever its traits say.
 */
import type { Call, Instruction, InstructionOf } from '../ir.ts';

/** Whether objects may have moved when the call returns. C never collects. */
export function isSafepoint({ signature, traits, catches }: Call): boolean {
  return signature.convention === 'thaw' && (catches || !traits.noCollect);
}

/** A walk ends at a call of C, unless that is caught or may report an error at its site. */
export function hasStackMap({ signature, traits, site, catches }: Call): boolean {
  return signature.convention === 'thaw' || catches || (site !== 0 && traits.reports === true);
}

export function mayWrite({ traits, catches }: Call): boolean {
  return catches || !traits.noWrite;
}

export function mayReturn({ traits, catches }: Call): boolean {
  return catches || !traits.noReturn;
}

/** Whether an instruction must stay even if nothing uses its value. */
export function hasEffect(instruction: Instruction): boolean {
  switch (instruction.op) {
    case 'store':
    case 'set':
    case 'parameter':
      return true;
    case 'call':
      return instruction.detail.catches || !instruction.detail.traits.removable;
    default:
      return false;
  }
}

/** The name of the function that a call or a tail call with these arguments reaches, if it is direct. */
export function calleeName([callee]: readonly Instruction[]): string | null {
  return callee.op === 'symbol' && callee.detail.offset === 0 ? callee.detail.name : null;
}

/** The operands of a call that follow its arguments. */
export function observedBy<Operand>({ signature }: Call, operands: readonly Operand[]): Operand[] {
  return operands.slice(signature.parameters.length + 1);
}

/** Whether a call in a body that is being copied must observe what the call of that body did. */
export function inheritsObserved({ detail, args }: InstructionOf<'call'>): boolean {
  return detail.site === 0 && (detail.traits.reports === true || args[0].op !== 'symbol');
}

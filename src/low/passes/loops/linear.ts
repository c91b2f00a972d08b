/** An address as a sum of multiples of values. */
import type { Instruction } from '../../ir.ts';
import type { Loop } from './nest.ts';

const DEEPEST = 6;

export interface Linear {
  /** No factor is zero, and no value a constant. */
  readonly terms: ReadonlyMap<Instruction, bigint>;
  readonly offset: bigint;
}

/** It takes apart only what the loop computes. */
export function linearForm(address: Instruction, loop: Loop): Linear {
  const terms = new Map<Instruction, bigint>();
  let offset = 0n;
  const visit = (value: Instruction, factor: bigint, depth: number): void => {
    const [left, right] = value.args;
    const op = depth < DEEPEST && loop.defines(value) ? value.op : null;
    if (value.op === 'constant') {
      offset += factor * value.detail;
    } else if (op === 'add' || op === 'sub') {
      visit(left, factor, depth + 1);
      visit(right, op === 'add' ? factor : -factor, depth + 1);
    } else if ((op === 'mul' || op === 'shl') && right.op === 'constant') {
      visit(left, op === 'mul' ? factor * right.detail : factor << (right.detail & 63n), depth + 1);
    } else {
      terms.set(value, BigInt.asIntN(64, (terms.get(value) ?? 0n) + factor));
      if (terms.get(value) === 0n) terms.delete(value);
    }
  };
  visit(address, 1n, 0);
  return { terms, offset: BigInt.asIntN(64, offset) };
}

/** The same text for the same terms, in any order. */
export function keyOf(terms: Iterable<readonly [Instruction, bigint]>): string {
  return Array.from(terms, ([{ id }, factor]) => `${id}*${factor}`).sort().join();
}

/**
 * Strength reduction. A product of an induction variable and an invariant becomes an induction variable
 * itself, together with the sums and shifts that only carry it into an address. Words wrap, so the
 * result is exact. It needs the invariants to have been hoisted, and leaves dead code.
 */
import { newInstruction } from '../../builder.ts';
import { countUses, type Replacements } from '../../graph/uses.ts';
import type { Instruction, LowFunction } from '../../ir.ts';
import { Approach } from './approach.ts';
import { improveLoops } from './improve.ts';
import { isChecked, type Loop } from './nest.ts';

/** Each may take two registers. */
const MOST_REDUCED = 3;
const LONGEST_CHAIN = 8;

export function reduceStrength(owner: LowFunction, loops: readonly Loop[]): void {
  let counts: Int32Array | undefined;
  const isUsedOnce = ({ id }: Instruction): boolean => (counts ??= countUses(owner))[id] === 1;
  improveLoops(owner, loops, (loop, replacements) => {
    const products = findProducts(loop, isUsedOnce);
    if (products.length > 0) reduce(owner, loop, products.slice(0, MOST_REDUCED), replacements);
  });
}

/** The one operand that changes in the loop, if the value is a linear function of it. */
function varyingOperand({ op, type, args }: Instruction, loop: Loop): Instruction | null {
  if (type !== 'word' || (op !== 'add' && op !== 'sub' && op !== 'mul' && op !== 'shl')) return null;
  const [left, right] = args.map((each) => loop.defines(each));
  return left === right || (right && op === 'shl') ? null : args[left ? 0 : 1];
}

function isCostlyProduct({ op, args: [, factor] }: Instruction): boolean {
  return op === 'mul' && (factor.op !== 'constant' || (factor.detail & (factor.detail - 1n)) !== 0n);
}

function findProducts(loop: Loop, isUsedOnce: (value: Instruction) => boolean): Instruction[] {
  // For each linear function of an induction variable, the number of operations in it.
  const chains = new Map(loop.header.phis.filter((phi) => loop.stepOf(phi)).map((phi) => [phi, 0]));
  const products = new Set<Instruction>();
  for (const { body } of chains.size === 0 ? [] : loop.spine) {
    for (const instruction of body) {
      const operand = varyingOperand(instruction, loop);
      const chain = operand ? chains.get(operand) : undefined;
      if (!operand || chain === undefined || chain === LONGEST_CHAIN || isChecked(instruction)) continue;
      chains.set(instruction, chain + 1);
      const isOffset = instruction.op === 'add' && instruction.args[1].op === 'constant';
      const carries = products.has(operand) && !isOffset && isUsedOnce(operand) && products.delete(operand);
      if (carries || isCostlyProduct(instruction)) products.add(instruction);
    }
  }
  return [...products];
}

function reduce(owner: LowFunction, loop: Loop, products: readonly Instruction[], replacements: Replacements): void {
  const { header, latch } = loop;
  if (!latch) return;
  const approach = new Approach(owner, loop);
  const stepOf = (value: Instruction): Instruction => {
    const operand = varyingOperand(value, loop);
    if (!operand) return loop.stepOf(value) ?? value;
    const { op, args } = value;
    const step = stepOf(operand);
    if (op === 'mul' || op === 'shl') return approach.emit(op, 'word', step, args[args[0] === operand ? 1 : 0]);
    return op === 'sub' && args[1] === operand ? approach.emit('neg', 'word', step) : step;
  };
  for (const product of products) {
    const start = approach.first(product);
    const phi = newInstruction(owner, header, 'phi', 'word', [start, start], null);
    const next = newInstruction(owner, latch, 'add', 'word', [phi, stepOf(product)], null);
    phi.args[1 - loop.entrance] = next;
    header.phis.push(phi);
    latch.body.push(next);
    replacements.replace(product, phi);
  }
}

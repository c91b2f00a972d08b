/**
 * Adds up before a loop the invariant parts of each address in it, so that `m[row + column + 1]` is one base
 * and one index. It needs the invariants to have been hoisted, and leaves dead code.
 */
import { newInstruction } from '../../builder.ts';
import { sortBlocks } from '../../graph/order.ts';
import type { Block, Instruction, LowFunction } from '../../ir.ts';
import { Approach } from './approach.ts';
import { keyOf, linearForm } from './linear.ts';
import type { Loop } from './nest.ts';

/** Each takes a register. */
const MOST_BASES = 6;
const SCALES = [1n, 2n, 4n, 8n];

type Term = readonly [value: Instruction, factor: bigint];

/** `takesOffsets` puts the constant in the base too, for a machine that adds an index or a constant but not both. */
export function regroupAddresses(owner: LowFunction, loops: readonly Loop[], takesOffsets: boolean): void {
  const count = owner.blockCount;
  for (const loop of loops) if (loop.height === 1) regroup(owner, loop, takesOffsets);
  if (owner.blockCount > count) sortBlocks(owner);
}

function regroup(owner: LowFunction, loop: Loop, takesOffsets: boolean): void {
  const approach = new Approach(owner, loop);
  const bases = new Map<string, Instruction>();
  const baseFor = (terms: readonly Term[], offset: bigint): Instruction | undefined => {
    const key = `${keyOf(terms)} ${offset}`;
    if (!bases.has(key) && bases.size < MOST_BASES) {
      const products = terms.map(([value, factor]) => approach.emit('mul', 'word', value, approach.constant(factor)));
      if (offset !== 0n) products.push(approach.constant(offset));
      bases.set(key, products.reduce((sum, product) => approach.emit('add', 'word', sum, product)));
    }
    return bases.get(key);
  };

  const rewrite = (block: Block, access: Instruction): Instruction[] => {
    if ((access.op !== 'load' && access.op !== 'store') || access.args[0].type !== 'word') return [access];
    const { terms, offset } = linearForm(access.args[0], loop);
    const invariant = [...terms].filter(([value]) => !loop.defines(value));
    const varying = [...terms].filter(([value]) => loop.defines(value));
    const isWords = [...terms.keys()].every(({ type }) => type === 'word');
    const taken = takesOffsets ? offset : 0n;
    const parts = invariant.length + Number(taken !== 0n);
    const fits = isWords && parts > 1 && varying.length === 1 && SCALES.includes(varying[0][1]);
    const base = fits ? baseFor(invariant, taken) : undefined;
    if (!base) return [access];
    const [[index, scale]] = varying;
    const step = newInstruction(owner, block, 'mul', 'word', [index, approach.constant(scale)], null);
    const sum = newInstruction(owner, block, 'add', 'word', [base, step], null);
    access.args[0] = newInstruction(owner, block, 'add', 'word', [sum, approach.constant(offset - taken)], null);
    return [step, sum, access.args[0], access];
  };
  for (const block of loop.own) if (!block.cold) block.body = block.body.flatMap((each) => rewrite(block, each));
}

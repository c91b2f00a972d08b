/**
 * For a machine that cannot add an index within an access, steps a pointer through each array that an innermost loop
 * walks. If the counter then serves only to end the loop, one of the pointers does that instead (Benitez, "Register
 * Allocation and Phase Interactions in Retargetable Optimizing Compilers"). It needs the invariants to have been
 * hoisted, and leaves dead code.
 */
import { newInstruction } from '../../builder.ts';
import { sortBlocks } from '../../graph/order.ts';
import { countUses } from '../../graph/uses.ts';
import type { Block, Instruction, LowFunction, Op } from '../../ir.ts';
import { removeDeadCode } from '../dead.ts';
import { Approach } from './approach.ts';
import { keyOf, type Linear, linearForm } from './linear.ts';
import { isChecked, type Loop } from './nest.ts';

/** Each takes a register, and another if its step is not constant. */
const MOST_POINTERS = 8;
/** Addresses share a pointer only within a stretch of this many bytes. */
const NEAR = 2048n;
const LINEAR: ReadonlySet<Op> = new Set<Op>(['add', 'sub', 'mul', 'shl']);

/** By its step, the tests under which a counter goes on: one stops at the limit, and the other passes it. */
const GOING_ON: Readonly<Record<string, readonly [strict: Op, weak: Op] | undefined>> = {
  '1': ['lt', 'le'], '-1': ['gt', 'ge'],
};
const NEGATED: Partial<Record<Op, Op>> = { lt: 'ge', le: 'gt', gt: 'le', ge: 'lt' };

/** Addresses that differ only by small constants. */
interface Walk extends Linear {
  /** Each with its own offset. */
  readonly values: Map<Instruction, bigint>;
  /** What each trip adds to the address, if that is a constant. */
  readonly stride: bigint | null;
}

/** The only way out of a loop, which it takes when `counter`, plus some constant, reaches a limit. */
interface Ending {
  readonly block: Block;
  readonly counter: Instruction;
  readonly step: bigint;
  /** The test that holds for another trip. */
  readonly op: Op;
}

export function stepPointers(owner: LowFunction, loops: readonly Loop[]): void {
  const count = owner.blockCount;
  removeDeadCode(owner);
  let uses: Int32Array | undefined;
  for (const loop of loops) {
    const walks = loop.height === 1 ? findWalks(loop) : [];
    if (walks.length === 0 || !loop.latch) continue;
    uses ??= countUses(owner);
    const ending = findEnding(loop);
    const leader = ending && servesOnly(ending, walks, loop, uses) ? walks.find(({ stride }) => stride) : undefined;
    const stepper = new Stepper(owner, loop, loop.latch);
    for (const walk of leader ? walks : walks.filter((each) => isScaled(each, loop))) {
      const pointer = stepper.replace(walk);
      if (ending && walk === leader) stepper.endBy(ending, pointer, walk.stride ?? 0n);
    }
  }
  if (owner.blockCount > count) sortBlocks(owner);
}

/** Those that every trip reads or writes. */
function findWalks(loop: Loop): Walk[] {
  const walks = new Map<string, Walk>();
  const nameOf = ({ terms, offset }: Linear): string => `${keyOf(terms)} ${(offset + NEAR / 2n) & -NEAR}`;
  for (const { op, args: [address] } of loop.spine.flatMap(({ body }) => body)) {
    if ((op !== 'load' && op !== 'store') || !isLinear(address) || walks.size === MOST_POINTERS) continue;
    const form = linearForm(address, loop);
    const terms = [...form.terms.keys()];
    const counters = terms.filter((value) => loop.defines(value));
    const isSteady = counters.length > 0 && counters.every((counter) => loop.stepOf(counter));
    if (!isSteady || terms.length === 1 || terms.some(({ type }) => type !== 'word')) continue;
    if (!walks.has(nameOf(form))) walks.set(nameOf(form), { ...form, values: new Map(), stride: strideOf(form, loop) });
  }
  // What steps a counter stays as it is, even if it is an address too.
  const steps = new Set(loop.header.phis.flatMap(({ args }) => args));
  for (const value of walks.size === 0 ? [] : loop.own.flatMap(({ body }) => body)) {
    const form = isLinear(value) && !steps.has(value) ? linearForm(value, loop) : null;
    if (form) walks.get(nameOf(form))?.values.set(value, form.offset);
  }
  return [...walks.values()].filter(({ values }) => values.size > 0);
}

function isLinear(value: Instruction): boolean {
  return value.type === 'word' && LINEAR.has(value.op) && !isChecked(value);
}

function strideOf({ terms }: Linear, loop: Loop): bigint | null {
  let stride = 0n;
  for (const [value, factor] of terms) {
    const step = loop.stepOf(value);
    if (step && step.op !== 'constant') return null;
    if (step) stride += factor * step.detail;
  }
  return BigInt.asIntN(64, stride);
}

/** Whether the address takes more than the one addition that stepping a pointer does. */
function isScaled({ terms }: Walk, loop: Loop): boolean {
  return terms.size > 2 || [...terms].some(([value, factor]) => loop.defines(value) && factor !== 1n);
}

/**
 * With no other way out, a loop that made enough trips for a pointer to wrap round would have touched all of memory.
 * So the pointer comes to its last value only when the counter does.
 */
function findEnding(loop: Loop): Ending | null {
  const [block, other] = loop.own.filter(({ successors }) => successors.some((next) => !loop.members.has(next)));
  if (!block || other || block.exit.op !== 'branch' || !loop.spine.includes(block)) return null;
  if (loop.own.some(({ body }) => body.some(({ op }) => op === 'call'))) return null;
  const [test] = block.exit.args;
  const op = loop.members.has(block.successors[0]) ? test.op : NEGATED[test.op];
  if (!op || !NEGATED[op] || loop.defines(test.args[1])) return null;
  const [term, extra] = linearForm(test.args[0], loop).terms;
  const step = term?.[1] === 1n && !extra ? loop.stepOf(term[0]) : null;
  if (step?.op !== 'constant' || !GOING_ON[String(step.detail)]?.includes(op)) return null;
  const [compared] = test.args;
  const isPlain = compared === term[0] || (compared.args[0] === term[0] && compared.args[1].op === 'constant');
  return isPlain ? { block, counter: term[0], step: step.detail, op } : null;
}

/** Whether nothing needs the counter but the ending and the addresses of the walks. */
function servesOnly({ counter }: Ending, walks: readonly Walk[], loop: Loop, uses: Int32Array): boolean {
  const addresses = new Set(walks.flatMap(({ values }) => [...values.keys()]));
  const derived = new Set([counter]);
  for (const each of loop.own.flatMap(({ body }) => body)) {
    if (isLinear(each) && !addresses.has(each) && each.args.some((operand) => derived.has(operand))) derived.add(each);
  }
  const known = [...derived, ...addresses].flatMap(({ args }) => args).filter((each) => derived.has(each));
  return [...derived].reduce((sum, { id }) => sum + uses[id], 0) === known.length + 1;
}

class Stepper {
  private readonly approach: Approach;

  constructor(private readonly owner: LowFunction, private readonly loop: Loop, private readonly latch: Block) {
    this.approach = new Approach(owner, loop);
  }

  /** Gives the phi of the new pointer. */
  replace({ terms, offset, values }: Walk): Instruction {
    const { owner, loop, latch, approach } = this;
    const start = this.sum(terms, (value) => approach.first(value), offset);
    const phi = newInstruction(owner, loop.header, 'phi', 'word', [start, start], null);
    const stride = this.sum(terms, (value) => loop.stepOf(value), 0n);
    latch.body.push(phi.args[1 - loop.entrance] = newInstruction(owner, latch, 'add', 'word', [phi, stride], null));
    loop.header.phis.push(phi);
    for (const [value, own] of values) {
      Object.assign(value, { op: 'add', args: [phi, approach.constant(own - offset)] });
    }
    return phi;
  }

  endBy({ block, step, op }: Ending, pointer: Instruction, stride: bigint): void {
    const { owner, loop, approach } = this;
    const [first, limit] = block.exit.args[0].args.map((each) => approach.first(each));
    const isWeak = op === GOING_ON[String(step)]?.[1];
    const span = new Map([[approach.emit('sub', 'word', limit, first), step * stride]]);
    const distance = this.sum(span, (value) => value, isWeak ? stride : 0n);
    const entered = approach.emit(op, 'word', first, limit);
    const travelled = approach.emit('select', 'word', entered, distance, approach.constant(0n));
    // At the bottom of the loop the pointer has been stepped already.
    const isStepped = block === this.latch;
    const parts = new Map([[pointer.args[loop.entrance], 1n], [travelled, 1n]]);
    const last = this.sum(parts, (value) => value, isStepped ? stride : 0n);
    const current = isStepped ? pointer.args[1 - loop.entrance] : pointer;
    const test = loop.members.has(block.successors[0]) ? 'ne' : 'eq';
    block.body.push(block.exit.args[0] = newInstruction(owner, block, test, 'word', [current, last], null));
  }

  /** Before the loop, adds a constant and the multiples of what stands for each term. */
  private sum(terms: Linear['terms'], valueOf: (term: Instruction) => Instruction | null, offset: bigint): Instruction {
    const { approach } = this;
    const constant = (value: bigint): Instruction => approach.constant(BigInt.asIntN(64, value));
    const products = [...terms].flatMap(([term, factor]) => {
      const value = valueOf(term);
      return value ? approach.emit('mul', 'word', value, constant(factor)) : [];
    });
    return [...products, constant(offset)].reduce((sum, each) => approach.emit('add', 'word', sum, each));
  }
}

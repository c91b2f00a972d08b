/**
 * Hides the delay of loads on a core that issues in order, by DLS (Proebsting, "Code Generation Techniques").
 * Selection has left each tree in the order of Sethi and Ullman. This puts it in canonical form: the operations
 * keep their order and so do the loads, but the loads come as early as `delay` more registers allow. For a tree
 * and a delay of one, that has no stall and the fewest registers that can have none.
 *
 * It runs on expanded code and gives out the registers again, so it sees reloads and can never cause a spill.
 * Nothing moves past a call, so the stack maps stay true.
 */
import type { RegisterFile } from '../allocate/registers.ts';
import { FIRST_VARIABLE, type MachineFunction, type MachineInstruction, NONE } from '../code.ts';
import type { Forms } from '../combine/forms.ts';
import { Live, Liveness } from '../combine/live.ts';
import { type Bank, BANK_SIZE, bankOfRegister, BANKS, classOf } from '../description.ts';
import { LONGEST_REGION, type Node, Region, type Slots, type Value } from './region.ts';

/** The cycles that instructions in a row spend waiting for loads. */
export function countStalls(code: readonly MachineInstruction[], forms: Forms, delay: number): number {
  const readyAt = new Map<number, number>();
  let cycle = 0;
  for (const instruction of code) {
    for (const use of instruction.uses) cycle = Math.max(cycle, readyAt.get(use) ?? 0);
    cycle++;
    for (const def of instruction.defs) readyAt.set(def, forms.of(instruction).loads ? cycle + delay : 0);
  }
  return cycle - code.length;
}

export function schedule(fn: MachineFunction, forms: Forms, file: RegisterFile, slotsEnd: number): void {
  const { loadDelay: delay, stackPointer, allocatable } = forms.description;
  if (!delay) return;
  const blocks = fn.blocks.filter(({ cold, code }) => !cold && countStalls(code, forms, delay) > 0);
  if (blocks.length === 0) return;
  const spare = BANKS.map((bank) =>
    file.preferred[bank].filter((register) => !fn.convention.calleeSaved.includes(register)));
  const scheduler = new Scheduler(forms, delay, spare, { start: fn.fixedBytes, end: slotsEnd });
  const ordinary = BANKS.map((bank) => classOf(allocatable, bank));
  // Any instruction may overwrite a register that is never allocated, though its effect does not say so.
  const isOrdinary = (register: number): boolean =>
    register === NONE || (ordinary[bankOfRegister(register)] & (1 << register % BANK_SIZE)) !== 0;
  const canMove = (each: MachineInstruction): boolean =>
    forms.of(each).isPlain && each.defs.length <= 1 && each.kept.length === 0 && each.stackMap === null
    && each.defs.every(isOrdinary) && each.uses.every((use) => use === stackPointer || isOrdinary(use));

  const liveness = new Liveness(fn, forms);
  const live = new Live();
  for (const block of blocks) {
    const { code } = block;
    liveness.leave(block, live);
    for (let end = code.length, start = end - 1; end > 0; end = start--) {
      while (start > 0 && end - start < LONGEST_REGION && canMove(code[start - 1])) start--;
      const run = code.slice(start, end);
      scheduler.improve(run, !canMove(code[end - 1]), live).forEach((each, at) => (code[start + at] = each));
      for (const each of run.reverse()) live.stepBack(each, forms.of(each));
    }
  }
}

class Scheduler {
  /** `spare` lists by bank the registers that may be given to a value. */
  constructor(
    private readonly forms: Forms, private readonly delay: number,
    private readonly spare: readonly (readonly number[])[], private readonly slots: Slots,
  ) {}

  /** Gives the code as it is, unless another order stalls less. */
  improve(code: readonly MachineInstruction[], isClosed: boolean, live: Live): readonly MachineInstruction[] {
    const { forms, delay } = this;
    const stalls = code.length > 2 ? countStalls(code, forms, delay) : 0;
    if (stalls === 0) return code;
    const region = new Region(code, isClosed, live, forms, this.slots);
    const needs = registerNeeds(region);
    for (let extra = delay; extra >= 0; extra--) {
      const scheduled = this.assign(region, canonicalOrder(region, needs.map((need) => need + extra), delay));
      if (scheduled) return countStalls(scheduled, forms, delay) < stalls ? scheduled : code;
    }
    return code;
  }

  /** Gives each value a register for the gaps that it now spans, its old one if it can. Null if there are too few. */
  private assign({ nodes, values, live }: Region, order: readonly number[]): MachineInstruction[] | null {
    const gapAfter = (at: number): number => order.indexOf(at) + 1;
    const spanOf = ({ maker, readers, outlives }: Value): number => {
      const first = gapAfter(maker);
      const last = outlives ? order.length : Math.max(first, order.findLastIndex((at) => (readers & (1 << at)) !== 0));
      return 2 ** (last + 1) - 2 ** first;
    };
    const taken = Array.from({ length: FIRST_VARIABLE }, (_, register): number => (live.has(register) ? -1 : 0));
    for (const { register } of values) taken[register] = 0;
    const registers = new Map<Value, number>();
    const rank = (value: Value): number => (value.isPinned ? -1 : gapAfter(value.maker));
    for (const value of values.toSorted((a, b) => rank(a) - rank(b))) {
      const span = spanOf(value);
      const isFree = (register: number): boolean => (taken[register] & span) === 0;
      const old = value.register;
      const register = value.isPinned || isFree(old) ? old : this.spare[bankOfRegister(old)].find(isFree);
      if (register === undefined) return null;
      taken[register] |= span;
      registers.set(value, register);
    }
    const registerOf = (value: Value | null): number => (value && registers.get(value)) ?? NONE;
    return order.map((at) => {
      const { instruction, defs, uses } = nodes[at];
      return Object.assign(instruction.copy(defs.map(registerOf)), { uses: uses.map(registerOf) });
    });
  }
}

/** The values that are live, as a region is walked from its end. */
class Pressure {
  private readonly live: Set<Value>;
  readonly counts = BANKS.map(() => 0);

  constructor({ values }: Region) {
    this.live = new Set(values.filter(({ outlives }) => outlives));
    for (const { register } of this.live) this.counts[bankOfRegister(register)]++;
  }

  /** How many more registers of a bank are in use before an instruction than after it. */
  growth({ defs, uses }: Node, bank: Bank): number {
    const count = (values: Iterable<Value | null>, isLive: boolean): number => [...values].filter((value) =>
      value !== null && bankOfRegister(value.register) === bank && this.live.has(value) === isLive).length;
    return count(new Set(uses), false) - count(defs, true);
  }

  stepBack(node: Node): void {
    for (const bank of BANKS) this.counts[bank] += this.growth(node, bank);
    for (const def of node.defs) this.live.delete(def);
    for (const use of node.uses) if (use) this.live.add(use);
  }
}

/** By bank, the most that the present order has in use. For a tree, that is the paper's `minReg`. */
function registerNeeds(region: Region): number[] {
  const pressure = new Pressure(region);
  let needs = [...pressure.counts];
  for (const node of region.nodes.toReversed()) {
    pressure.stepBack(node);
    needs = needs.map((need, bank) => Math.max(need, pressure.counts[bank]));
  }
  return needs;
}

/**
 * Fills the places from the last, with operations while the registers last and then with a load. A block is more
 * than a tree, so what would stall lets the next one by, and a load that waits for another goes as late as it can.
 */
function canonicalOrder(region: Region, limits: readonly number[], delay: number): number[] {
  const { nodes } = region;
  const pressure = new Pressure(region);
  const waiting = [...nodes.keys()].reverse();
  const order: number[] = [];
  const afterLoads = nodes.reduce((mask, { facts, followers }, at) =>
    (facts.loads || (mask & (1 << at)) !== 0 ? mask | followers : mask), 0);
  let unplaced = 2 ** nodes.length - 1;

  const stalls = (at: number): boolean => nodes[at].facts.loads
    && nodes[at].defs.some(({ readers }) => order.slice(0, delay).some((next) => (readers & (1 << next)) !== 0));
  const fits = (at: number): boolean => BANKS.every((bank) =>
    pressure.growth(nodes[at], bank) <= Math.max(0, limits[bank] - pressure.counts[bank]));
  while (waiting.length > 0) {
    const ready = waiting.filter((at) => (nodes[at].followers & unplaced) === 0);
    const smooth = ready.filter((at) => !stalls(at) && fits(at));
    const operation = ready.find((at) => !nodes[at].facts.loads);
    const load = smooth.find((at) => nodes[at].facts.loads);
    const chosen = smooth.find((at) => nodes[at].facts.loads && (afterLoads & (1 << at)) !== 0)
      ?? smooth.find((at) => at === operation) ?? load ?? smooth.at(0) ?? ready.find(fits) ?? ready[0];
    order.unshift(chosen);
    waiting.splice(waiting.indexOf(chosen), 1);
    unplaced &= ~(1 << chosen);
    pressure.stepBack(nodes[chosen]);
  }
  return order;
}

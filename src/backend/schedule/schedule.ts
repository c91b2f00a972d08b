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
import { bankOfRegister, BANKS } from '../description.ts';
import { canonicalOrder, registerNeeds, withDelaysFilled } from './order.ts';
import { LONGEST_REGION, Region, type Slots, type Value } from './region.ts';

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
  const { loadDelay: delay, stackPointer } = forms.description;
  if (!delay) return;
  const blocks = fn.blocks.filter(({ cold, code }) => !cold && countStalls(code, forms, delay) > 0);
  if (blocks.length === 0) return;
  const spare = BANKS.map((bank) =>
    file.preferred[bank].filter((register) => !fn.convention.calleeSaved.includes(register)));
  const scheduler = new Scheduler(forms, delay, spare, { start: fn.fixedBytes, end: slotsEnd });
  const canMove = (each: MachineInstruction): boolean =>
    forms.of(each).isPlain && each.defs.length <= 1 && each.defs[0] !== stackPointer
    && each.kept.length === 0 && each.stackMap === null;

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
      const order = canonicalOrder(region, needs.map((need) => need + extra), delay);
      const scheduled = this.assign(region, withDelaysFilled(region, order, delay)) ?? this.assign(region, order);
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
      const stays = value.isPinned || (!value.isScratch && isFree(old));
      const register = stays ? old : this.spare[bankOfRegister(old)].find(isFree);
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

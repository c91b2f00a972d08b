/**
 * Replaces one, two or three instructions by a cheaper one with the same effect (Davidson and Fraser, "The
 * Design and Application of a Retargetable Peephole Optimizer" and "Code Selection through Object Code
 * Optimization"), and drops those whose results are dead. It runs on expanded code, where it sees what
 * selection could not: reloads, spills, and the moves of arguments. Cold blocks are left alone.
 *
 * It goes backwards, so it always knows what is live. After each change it takes one step forward again.
 */
import { type MachineFunction, type MachineInstruction, NONE, WORD_BYTES } from '../code.ts';
import type { FormFacts, Forms } from './forms.ts';
import { Live, type Liveness } from './live.ts';
import { extend, type Merge, type Run } from './merges.ts';
import type { Recognized, Recognizer } from './recognize.ts';
import { compose, type RegisterTransfer, transfersOf } from './transfers.ts';

/** How far before its user an instruction may stand. */
const WINDOW = 6;

export interface Machinery {
  readonly forms: Forms;
  readonly recognizer: Recognizer;
  /** What a training run has recorded, or null to search. */
  readonly merges: ReadonlyMap<Run, readonly FormFacts[]> | null;
}

/** It makes nothing live at the start of a block that was not. */
export function combine(
  fn: MachineFunction, machinery: Machinery, liveness: Liveness, record?: (merge: Merge) => void,
): void {
  const combiner = new Combiner(machinery, record);
  for (const block of fn.blocks) {
    if (block.cold || block.code.length === 0) continue;
    liveness.leave(block, combiner.live);
    block.code = combiner.run(block.code);
  }
}

class Combiner {
  /** After the current instruction, which is the last of `code`. */
  readonly live = new Live();
  private code: MachineInstruction[] = [];
  private readonly forms: Forms;

  constructor(private readonly machinery: Machinery, private readonly record?: (merge: Merge) => void) {
    this.forms = machinery.forms;
  }

  run(code: MachineInstruction[]): MachineInstruction[] {
    const finished: MachineInstruction[] = [];
    const history: number[] = [];
    this.code = code;
    while (code.length > 0) {
      const last = code[code.length - 1];
      const facts = this.forms.of(last);
      const isFree = facts.isPlain && !last.defs.includes(this.forms.description.stackPointer);
      const isDead = isFree && this.isDead(last, facts);
      if (isDead) code.pop();
      if (isDead || (isFree && this.improve(last, facts))) {
        const follower = finished.pop();
        if (!follower) continue;
        code.push(follower);
        this.live.restore(history);
      } else {
        this.live.save(history);
        this.live.stepBack(last, facts);
        finished.push(last);
        code.pop();
      }
    }
    return finished.reverse();
  }

  private isDead({ defs }: MachineInstruction, { stores, keepsFlags }: FormFacts): boolean {
    for (let at = 0; at < defs.length; at++) if (this.live.has(defs[at])) return false;
    return !stores && (keepsFlags || !this.live.flags);
  }

  /** Tries each instruction that feeds the last one, then its neighbours, then the last one alone. */
  private improve(last: MachineInstruction, facts: FormFacts): boolean {
    const end = this.code.length - 1;
    for (let at = 0; at < last.uses.length; at++) {
      const feeder = last.uses[at] === NONE ? NONE : this.findFeeder(last.uses[at]);
      if (feeder !== NONE && feeder < end - 1 && this.merge(feeder, 1, facts)) return true;
    }
    return (end >= 1 && this.merge(end - 1, 1, facts)) || (end >= 2 && facts.stores && this.merge(end - 2, 2, facts))
      || this.merge(end, 0, facts);
  }

  private findFeeder(register: number): number {
    const { code } = this;
    for (let at = code.length - 2; at >= 0 && at >= code.length - 1 - WINDOW; at--) {
      if (code[at].defs.includes(register)) return at;
      if (code[at].uses.includes(register)) break;
    }
    return NONE;
  }

  /** Merges `count` instructions from `start` into the last one. */
  private merge(start: number, count: number, lastFacts: FormFacts): boolean {
    const { code, forms, machinery } = this;
    let run = 0;
    for (let at = start; at < start + count; at++) run = extend(run, forms.of(code[at]));
    run = extend(run, lastFacts);
    const recorded = machinery.merges?.get(run);
    if (machinery.merges && !recorded) return false;

    const group = [...code.slice(start, start + count), code[code.length - 1]];
    const [def] = group[0].defs;
    if (count > 0 && !this.live.has(def) && !group[1].uses.includes(def)) return false;
    const readers = group.filter((each) => forms.of(each).isConditional);
    for (let at = start; at < start + count; at++) if (!this.canSink(at, start + count)) return false;
    const wanted = this.effectOf(group);
    if (readers.length > 1 || wanted.length === 0) return false;

    let best: Recognized | null = null;
    const cost = group.reduce((sum, each) => sum + forms.of(each).form.cost, 0);
    for (const candidate of recorded ?? machinery.recognizer.candidates(wanted[0])) {
      if (candidate.form.cost >= (best?.cost ?? cost)) continue;
      if (this.live.flags && lastFacts.keepsFlags && !candidate.keepsFlags) continue;
      const found = machinery.recognizer.recognize(wanted, candidate);
      if (found && found.cost < (best?.cost ?? cost)) best = found;
    }
    if (!best) return false;
    best.instruction.condition = (readers[0] ?? group[count]).condition;
    best.instruction.origin = group[count].origin;
    code[code.length - 1] = best.instruction;
    code.splice(start, count);
    this.record?.({ run, result: forms.of(best.instruction).number });
    return true;
  }

  /** What instructions do together, less what is dead. */
  private effectOf(group: readonly MachineInstruction[]): RegisterTransfer[] {
    const { live } = this;
    const lists = group.map((each, at) => {
      const setsFlags = live.flags && at === group.length - 1;
      const { effects } = this.forms.of(each);
      return transfersOf(effects.filter(({ destination }) => setsFlags || destination?.kind !== 'flags'), each);
    });
    return lists.reduce(compose).filter(({ destination }) =>
      destination?.kind !== 'register' || live.has(destination.register));
  }

  /** Whether an instruction may be done at the end, after the unrelated ones from `others` on. */
  private canSink(index: number, others: number): boolean {
    const { code, forms } = this;
    const { defs, uses } = code[index];
    const facts = forms.of(code[index]);
    if (!facts.isPlain || facts.stores || defs.includes(forms.description.stackPointer)) return false;
    let flagsAreLive = this.live.flags;
    for (let at = code.length - 1; at > index; at--) {
      const other = forms.of(code[at]);
      flagsAreLive = other.readsFlags || (flagsAreLive && other.keepsFlags);
      if (at === code.length - 1) continue;
      if (facts.readsFlags && !other.keepsFlags) return false;
      if (at < others) continue;
      if (!other.isPlain || (facts.loads && other.stores && !this.areApart(code[index], code[at]))) return false;
      if (code[at].defs.some((def) => uses.includes(def) || defs.includes(def))) return false;
      if (code[at].uses.some((use) => defs.includes(use))) return false;
    }
    return facts.keepsFlags || !flagsAreLive;
  }

  /** Whether two accesses are to different words of the frame. */
  private areApart(one: MachineInstruction, other: MachineInstruction): boolean {
    const isInFrame = (each: MachineInstruction): boolean =>
      each.field('base') === this.forms.description.stackPointer && each.field('index') === NONE;
    return isInFrame(one) && isInFrame(other) && Math.abs(one.displacement - other.displacement) >= WORD_BYTES;
  }
}

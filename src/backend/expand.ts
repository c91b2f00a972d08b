/**
 * Builds the frame, and turns moves, calls, returns and the entry into real instructions. It needs
 * every operand to be a register or a slot, and leaves each mapped call with its stack map.
 */
import { OBSERVED_CONSTANT, TAG_IN_FRAME, TAG_IS_LENGTH, TAG_IS_OBJECT } from '../low/layout.ts';
import type { SlotLayout } from './allocate/slots.ts';
import {
  FIRST_VARIABLE, instance, type MachineBlock, type MachineFunction, type MachineInstruction, NONE, type Operands,
  OUTERMOST, type Place, type Transfer, USE_INDEX, WORD_BYTES,
} from './code.ts';
import { BANK_SIZE, bankOfRegister, type CalleeForms, type Description, type StackArea } from './description.ts';
import { sequenceMoves } from './parallel.ts';
import { isImport } from './select/trees.ts';

export const STACK_LIMIT = 'heap.stackLimit';
export const STACK_OVERFLOW = 'heap.stackOverflow';
/** A larger frame could reach past the slack below the limit, so it is checked even if it makes no call. */
export const LARGE_FRAME_BYTES = 32 * 1024;
const TAG_KIND_BITS = 2;
/** A function that needs a frame only for this many rare calls builds it at each of them. */
const MOST_LATE_FRAMES = 6;

const NOTHING_SAVED = { size: 0, offsets: [], open: [], close: [] };

type Memory = Pick<Operands, 'base' | 'displacement' | 'symbol'>;

export function expand(fn: MachineFunction, slots: SlotLayout, description: Description): void {
  new Expander(fn, slots, description).run();
}

class Expander {
  private readonly frame: StackArea;
  private readonly isFrameLate: boolean;
  /** The block that reports a full stack, if the function checks for one. */
  private readonly overflow: MachineBlock | null;
  private code: MachineInstruction[] = [];
  /** How far the stack pointer is below the frame. */
  private depth = 0;

  constructor(
    private readonly fn: MachineFunction, private readonly slots: SlotLayout, private readonly description: Description,
  ) {
    const calls: Transfer[] = [];
    // A walk from the caller's base reads the return address, which may otherwise stay in a link register.
    let looksAbove = false;
    let callsForeign = false;
    for (const { code } of fn.blocks) {
      for (let at = 0; at < code.length; at++) {
        const { kind, transfer, aboveFrame, symbol } = code[at];
        looksAbove ||= aboveFrame;
        if (kind !== 'call' || !transfer) continue;
        calls.push(transfer);
        callsForeign ||= !transfer.mapped && !(symbol && isImport(symbol.name));
      }
    }
    // A cycle of calls that never return is checked by the functions that never return.
    const everReturns = fn.blocks.some(({ code }) => code.at(-1)?.kind === 'return');
    const mayRecurse = calls.some(({ mapped, returns }) => mapped && (returns || !everReturns));
    const checks = (mayRecurse || callsForeign || slots.end > LARGE_FRAME_BYTES) && fn.name !== STACK_OVERFLOW;
    const saved = this.registersToSave(calls);
    const watermark = calls.some(({ roots }) => roots.length > 0);
    const aligned = calls.length > 0 || fn.fixedBytes > 0 || looksAbove;
    this.frame = description.frames.frame({ bytes: slots.end, saved, watermark, aligned });
    this.isFrameLate = slots.end === 0 && saved.length === 0 && calls.length <= MOST_LATE_FRAMES &&
      !looksAbove && calls.every(({ preserving }) => preserving);
    this.overflow = checks ? fn.block(true, 0, OUTERMOST) : null;
  }

  run(): void {
    const { fn, overflow } = this;
    for (const block of fn.blocks) {
      const { code } = block;
      this.code = block.code = [];
      for (let at = 0; at < code.length; at++) this.expandInstruction(code[at]);
    }
    if (!overflow) return;
    // The frame may reach far beyond the stack, so it is closed first.
    const report = instance(this.description.idioms.jump.direct, { symbol: { name: STACK_OVERFLOW, offset: 0 } });
    overflow.code.push(...this.frame.close, report);
    fn.blocks.push(overflow);
  }

  private registersToSave(calls: readonly Transfer[]): readonly number[] {
    const { convention, blocks } = this.fn;
    if (convention.calleeSaved.length === 0 || calls.some((call) => call.mapped)) return convention.calleeSaved;
    const written = new Set(blocks.flatMap(({ code }) => code.flatMap(({ defs }) => defs)));
    return convention.calleeSaved.filter((register) => written.has(register));
  }

  /** The distance from the stack pointer to the caller's base, outside any call. */
  private get frameSize(): number {
    if (!this.isFrameLate) return this.frame.size;
    return this.description.frames.frame({ bytes: 0, saved: [], watermark: false, aligned: false }).size;
  }

  private expandInstruction(instruction: MachineInstruction): void {
    const { kind, defs, uses, transfer } = instruction;
    const { idioms } = this.description;
    if (!transfer) {
      if (instruction.aboveFrame) instruction.displacement += this.frameSize;
      if (kind === 'form') this.code.push(instruction);
      else if (uses[0] >= FIRST_VARIABLE) this.load(defs[0], this.slot(uses[0]));
      else if (defs[0] >= FIRST_VARIABLE) this.store(this.slot(defs[0]), uses[0]);
      else this.move(defs[0], uses[0]);
    } else if (kind === 'entry') {
      if (!this.isFrameLate) this.openFrame();
      this.receive(defs, transfer, this.frameSize);
    } else if (kind === 'call') {
      const first = this.code.length;
      this.call(instruction, transfer);
      this.code[first].origin = instruction.origin;
    } else {
      this.send(uses, transfer);
      if (!this.isFrameLate) this.code.push(...this.frame.close);
      const exit = kind === 'jump' ? this.transferTo(idioms.jump, instruction) : instance(idioms.return);
      exit.kept = transfer.outgoing.concat(this.fn.convention.calleeSaved).filter(isRegister);
      this.code.push(exit);
    }
  }

  private openFrame(): void {
    this.code.push(...this.frame.open);
    if (!this.overflow) return;
    this.code.push(...this.description.frames.checkStack(STACK_LIMIT));
    this.code[this.code.length - 1].target = this.overflow;
  }

  private call(instruction: MachineInstruction, transfer: Transfer): void {
    const { frames, idioms } = this.description;
    const { survivors, returns } = transfer;
    const saved = transfer.saved.filter((each) => (survivors[bankOfRegister(each)] & (1 << each % BANK_SIZE)) === 0);
    const area = saved.length === 0 ? NOTHING_SAVED : frames.preserve(saved.sort((a, b) => a - b));
    if (this.isFrameLate) this.openFrame();
    this.code.push(...area.open);
    this.depth = area.size;

    const offsetOf = (place: number): number =>
      place >= FIRST_VARIABLE ? this.slots.offsets[place] + area.size : area.offsets[saved.indexOf(place)];
    this.send(instruction.uses, transfer);
    const call = this.transferTo(idioms.call, instruction);
    if (transfer.mapped || transfer.site !== 0) {
      call.stackMap = stackMap(this.frame.size + area.size, transfer, instruction.kept, offsetOf);
    }
    call.kept = transfer.outgoing.filter(isRegister);
    call.defs = transfer.incoming.filter(isRegister);
    this.code.push(call);

    if (returns) {
      this.receive(instruction.defs, transfer, 0);
      this.code.push(...area.close);
      if (this.isFrameLate) this.code.push(...this.frame.close);
    }
    this.depth = 0;
  }

  private transferTo(forms: CalleeForms, { symbol }: MachineInstruction): MachineInstruction {
    if (!symbol) return instance(forms.indirect, { a: this.description.calleeRegister });
    return instance(isImport(symbol.name) ? forms.imported : forms.direct, { symbol });
  }

  /** The scratch register is free once the values in registers have gone to their places. */
  private send(values: readonly number[], transfer: Transfer): void {
    const { outgoing, constants } = transfer;
    const isInRegister = (value: number): boolean => value !== NONE && value < FIRST_VARIABLE;
    values.forEach((value, at) => {
      if (isInRegister(value) && outgoing[at] < 0) this.store(this.overflowCell(transfer, outgoing[at], 0), value);
    });
    this.shuffle(outgoing, values);
    values.forEach((value, at) => {
      if (isInRegister(value)) return;
      const constant = constants[at];
      const register = outgoing[at] < 0 ? this.description.scratchRegister : outgoing[at];
      if (constant) {
        constant.defs[USE_INDEX.d] = register;
        this.code.push(constant);
      } else {
        this.load(register, this.slot(value));
      }
      if (outgoing[at] < 0) this.store(this.overflowCell(transfer, outgoing[at], 0), register);
    });
  }

  /** The scratch register is free until the first value reaches a register. */
  private receive(values: readonly number[], transfer: Transfer, stackOffset: number): void {
    const { incoming } = transfer;
    values.forEach((value, at) => {
      if (value < FIRST_VARIABLE) return;
      const register = incoming[at] < 0 ? this.description.scratchRegister : incoming[at];
      if (incoming[at] < 0) this.load(register, this.overflowCell(transfer, incoming[at], stackOffset));
      this.store(this.slot(value), register);
    });
    this.shuffle(values, incoming);
    values.forEach((value, at) => {
      if (value === NONE || value >= FIRST_VARIABLE || incoming[at] >= 0) return;
      this.load(value, this.overflowCell(transfer, incoming[at], stackOffset));
    });
  }

  /** Makes those of the moves that are from one register to another. */
  private shuffle(targets: readonly number[], sources: readonly number[]): void {
    const isMove = (_: number, at: number): boolean =>
      Math.min(targets[at], sources[at]) >= 0 && Math.max(targets[at], sources[at]) < FIRST_VARIABLE &&
      targets[at] !== sources[at];
    if (!targets.some(isMove)) return;
    sequenceMoves(targets.filter(isMove), sources.filter(isMove), {
      move: (to, from) => this.move(to, from),
      exchange: (a, b) => this.code.push(instance(this.description.idioms.exchange[bankOfRegister(a)], { a, b })),
    });
  }

  private overflowCell({ convention: { overflow } }: Transfer, place: Place, stackOffset: number): Memory {
    const offset = ~place * WORD_BYTES;
    if (overflow !== null) return { symbol: { name: overflow, offset } };
    return { base: this.description.stackPointer, displacement: stackOffset + offset };
  }

  private slot(variable: number): Memory {
    return { base: this.description.stackPointer, displacement: this.slots.offsets[variable] + this.depth };
  }

  private move(d: number, b: number): void {
    this.code.push(instance(this.description.idioms.move[bankOfRegister(d)], { d, b }));
  }

  private load(d: number, memory: Memory): void {
    this.code.push(instance(this.description.idioms.load[bankOfRegister(d)], { d, ...memory }));
  }

  private store(memory: Memory, b: number): void {
    this.code.push(instance(this.description.idioms.store[bankOfRegister(b)], { b, ...memory }));
  }
}

function isRegister(place: Place): boolean {
  return place >= 0;
}

function stackMap(
  frameSize: number, transfer: Transfer, kept: readonly number[], offsetOf: (place: number) => number,
): Int32Array {
  const { site, roots, observed } = transfer;
  const map = [frameSize, site, 0];
  const listed = new Set<number>();
  for (const { pointer, tag, length, home } of roots) {
    const source = tag !== NONE
      ? (offsetOf(kept[tag]) << TAG_KIND_BITS) | TAG_IN_FRAME
      : length === null ? TAG_IS_OBJECT : (length << TAG_KIND_BITS) | TAG_IS_LENGTH;
    for (const place of [kept[pointer], home]) {
      if (place !== NONE && !listed.has(place)) map.push(offsetOf(place), source);
      listed.add(place);
    }
  }
  map[2] = (map.length - 3) / 2;
  if (site !== 0) map.push(observed.length);
  for (const word of observed) {
    map.push(word.kept === NONE ? (word.constant << 1) | OBSERVED_CONSTANT : offsetOf(kept[word.kept]) << 1);
  }
  return Int32Array.from(map);
}

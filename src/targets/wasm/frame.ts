/**
 * A function's frame on the shadow stack, which lies in linear memory and has the format of `low/layout.ts`, so the
 * runtime walks it as it does a native one. Only what the runtime must find is there: the engine keeps the rest.
 *
 *   call's number | handler record | slots | observed constants | stack data | watermark | caller's call's number
 *   ^ pointer     ^ base                                                                 ^ caller's pointer
 *
 * A `thaw` function takes its caller's pointer as its first parameter, so nothing is undone when it returns, jumps or
 * is escaped from. A C function finds the pointer in `thaw.foreignFrame`.
 */
import type { CallRecord } from '../../link/object.ts';
import { IMPORT_PREFIX } from '../../link/reach.ts';
import type { CodeWriter } from '../../link/wasm/code.ts';
import { CALL_NUMBER_STEP } from '../../link/wasm/link.ts';
import { alignUp } from '../../low/data.ts';
import type { Instruction, InstructionOf, LowFunction } from '../../low/ir.ts';
import {
  OBSERVED_CONSTANT, RETURN_ADDRESS_OFFSET, TAG_IN_FRAME, TAG_IS_LENGTH, TAG_IS_OBJECT, WATERMARK_OFFSET,
} from '../../low/layout.ts';
import { calleeName, hasStackMap, mayReturn, observedBy } from '../../low/passes/effects.ts';
import type { Cell, Cells } from './cells.ts';
import { FOREIGN_FRAME, LAST_FRAME, leafRoutine, STACK_LIMIT, WORD_BYTES } from './convention.ts';
import { isUsual } from './saves.ts';
import { isRemade } from './trees.ts';

type CallInstruction = InstructionOf<'call'>;

/** From the pointer to the base. */
export const BASE = -RETURN_ADDRESS_OFFSET;
const ALIGNMENT = 16;
const TAG_KIND_BITS = 2;
/** A function that makes only this many calls that return, all of them rare, opens its frame at each. */
const MOST_LATE_OPENINGS = 6;
/** A larger frame could reach past the slack below the limit, or past address 0. */
const LARGE_FRAME_BYTES = 4096;
/**
 * An engine's frame has a word for each local at worst, and some of its own. A shadow frame is padded to this share
 * of that, so an engine's stack of so many times the size of the shadow stack does not overflow first.
 */
const ENGINE_RATIO = 2;
const ENGINE_WORDS = 8;

/** Whether the callee may use the shadow stack. */
export function passesFrame({ args }: CallInstruction): boolean {
  return leafRoutine(calleeName(args)) === undefined;
}

function isSmall(value: Instruction): boolean {
  return value.op === 'undefined' || (value.op === 'constant' && BigInt.asIntN(31, value.detail) === value.detail);
}

/** What a call observes that has no cell, and does not fit in its map. */
export function observedConstants({ detail, args }: CallInstruction): Instruction[] {
  return detail.site === 0 ? [] : observedBy(detail, args).filter((value) => isRemade(value) && !isSmall(value));
}

export class Frame {
  readonly calls: CallRecord[] = [];
  readonly size: number;
  /** The local that holds the pointer. */
  readonly pointer: number;
  private readonly slots: number;
  private readonly constants: number;
  private readonly stackData = new Map<Instruction, number>();
  private readonly isForeign: boolean;
  private readonly checksStack: boolean;
  private readonly hasRoots: boolean;
  private readonly opensLate: boolean;

  constructor(owner: LowFunction, private readonly cells: Cells, private readonly writer: CodeWriter) {
    const instructions = owner.blocks.flatMap(({ body }) => body);
    const calls = instructions.filter((each) => each.op === 'call').filter(passesFrame);
    this.slots = BASE + (calls.some(({ detail }) => detail.catches) ? WORD_BYTES : 0);
    this.constants = this.slots + WORD_BYTES * cells.bySlot.length;
    let end = this.offsetOfConstant(calls.reduce((most, each) => Math.max(most, observedConstants(each).length), 0));
    for (const each of instructions) {
      if (each.op !== 'stackData') continue;
      this.stackData.set(each, (end = BASE + alignUp(end - BASE, ALIGNMENT)));
      end += each.detail;
    }
    const padded = calls.length === 0 ? 0 : (WORD_BYTES * (writer.localCount + ENGINE_WORDS)) / ENGINE_RATIO;
    const isEmpty = calls.length === 0 && end === BASE;
    this.size = isEmpty ? 0 : alignUp(Math.max(end - BASE - WATERMARK_OFFSET, padded), ALIGNMENT);
    this.isForeign = owner.signature.convention === 'c';
    this.pointer = this.isForeign ? writer.newLocal('i32') : 0;
    this.hasRoots = calls.some(({ detail }) => detail.roots.length > 0);

    // A cycle of calls that never return is checked by the functions that never return.
    const everReturns = owner.blocks.some(({ exit }) => exit.op === 'return');
    const deepening = calls.filter(({ detail, args }) =>
      (mayReturn(detail) || !everReturns) && !calleeName(args)?.startsWith(IMPORT_PREFIX));
    this.checksStack = (deepening.length > 0 || this.size > LARGE_FRAME_BYTES) && owner.name !== 'heap.stackOverflow';
    this.opensLate = everReturns && this.stackData.size === 0 && this.size <= LARGE_FRAME_BYTES
      && deepening.length <= MOST_LATE_OPENINGS && !deepening.some(isUsual);
  }

  /** Offsets are from the pointer. */
  offsetOfSlot({ slot }: Cell): number {
    return this.slots + WORD_BYTES * slot;
  }

  offsetOfConstant(index: number): number {
    return this.constants + WORD_BYTES * index;
  }

  /** Of stack data, or of the caller's base. */
  offsetOf(value: Instruction): number {
    return this.stackData.get(value) ?? this.size + BASE;
  }

  /** Pushes an address in the frame, or that of the caller's pointer. */
  push(offset: number): CodeWriter {
    const writer = this.writer.get(this.pointer);
    return offset === 0 ? writer : writer.i32(offset).op('i32.add');
  }

  enter(): void {
    const { writer, pointer, size } = this;
    if (this.isForeign) writer.address('i32', FOREIGN_FRAME).access('i32.load').set(pointer);
    if (this.checksStack && !this.opensLate) this.checkStack();
    if (size > 0) writer.get(pointer).i32(size).op('i32.sub').set(pointer);
    if (this.hasRoots && !this.opensLate) this.clearWatermark();
  }

  /** The host may call back more than once during one call of it. */
  leave(): void {
    if (!this.isForeign || this.size === 0) return;
    this.writer.address('i32', FOREIGN_FRAME);
    this.push(this.size).access('i32.store');
  }

  /** Leaves the call's number where a return address would be. A walk ends at a call that has no map. */
  prepare(call: CallInstruction): void {
    const { writer, pointer, calls } = this;
    const { signature, roots } = call.detail;
    if (this.opensLate && this.checksStack && mayReturn(call.detail)) {
      writer.get(pointer).i32(this.size).call('thaw.openFrame', 'i32 i32:');
    } else if (this.opensLate && roots.length > 0) this.clearWatermark();
    if (signature.convention === 'c') writer.address('i32', FOREIGN_FRAME).get(pointer).access('i32.store');
    writer.get(pointer);
    if (hasStackMap(call.detail)) {
      const returnsAt = CALL_NUMBER_STEP * calls.length;
      calls.push({ returnsAt, stackMap: this.stackMap(call) });
      writer.callNumber(returnsAt);
    } else writer.i64(0n);
    writer.access('i64.store');
  }

  /** Of the caller's pointer, which is noted for the report, whether this check or the engine finds a stack full. */
  private checkStack(): void {
    const { writer, pointer, size } = this;
    writer.address('i32', LAST_FRAME).get(pointer).access('i32.store');
    writer.get(pointer).address('i32', STACK_LIMIT).access('i32.load');
    if (size > LARGE_FRAME_BYTES) writer.i32(size).op('i32.add');
    writer.op('i32.lt_u').hint(false).open('if');
    writer.call('thaw.stackOverflow', ':').op('unreachable').close();
  }

  private clearWatermark(): void {
    this.push(0).i64(0n).access('i64.store', BASE + this.size + WATERMARK_OFFSET);
  }

  private stackMap(call: CallInstruction): Int32Array {
    const { site, roots } = call.detail;
    const placeOf = ({ id }: Instruction): number => this.slots - BASE + WORD_BYTES * (this.cells.of[id]?.slot ?? 0);
    const sourceOf = (tag: Instruction | null): number => {
      if (!tag) return TAG_IS_OBJECT;
      if (!isRemade(tag)) return (placeOf(tag) << TAG_KIND_BITS) | TAG_IN_FRAME;
      return ((tag.op === 'constant' ? Number(tag.detail) : 0) << TAG_KIND_BITS) | TAG_IS_LENGTH;
    };
    const distinct = new Set(roots);
    const map = [this.size, site, distinct.size];
    for (const { pointer, tag } of distinct) map.push(placeOf(pointer), sourceOf(tag));
    if (site === 0) return Int32Array.from(map);

    const observed = observedBy(call.detail, call.args);
    let constants = 0;
    map.push(observed.length);
    for (const value of observed) {
      if (isSmall(value)) map.push((Number(value.detail) << 1) | OBSERVED_CONSTANT);
      else map.push((isRemade(value) ? this.offsetOfConstant(constants++) - BASE : placeOf(value)) << 1);
    }
    return Int32Array.from(map);
  }
}

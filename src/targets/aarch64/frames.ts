/**
 * Frames on AArch64. From the caller's base down, a frame holds the link register, the watermark, the registers that
 * a C function must keep, padding, and the bytes that the function asked for. A leaf leaves out the first two.
 */
import { instance, type MachineInstruction, WORD_BYTES } from '../../backend/code.ts';
import { act, bankOfRegister, flags, form, type Frames, op, set, WORDS } from '../../backend/description.ts';
import { alignUp } from '../../low/data.ts';
import { isSummand } from './immediates.ts';
import { IDIOMS, NAMED } from './instructions.ts';
import { offsetIn } from './legalize.ts';
import { LOAD_LINK, PAIRS } from './memory.ts';
import { a, b, d, summand } from './operands.ts';
import { LINK, SECOND_SPARE, SP, SPARE, ZERO } from './registers.ts';

const STACK_ALIGNMENT = 16;

/** The instructions that name the stack pointer other than as a base. */
export const STACK = {
  add: form(act('push', summand), '{add} sp, sp, #{summand}', '910003ff summand@10 negative@30', 4),
  addRegister: form(act('push', b), 'add sp, sp, {b}', '8b2063ff b@16', 4),
  /** It rounds the new pointer down. */
  set: form(act('push', a), 'and sp, {a}, #-16', '927cec1f a@5', 4),
  compare: form(set(flags, op('unknown', b)), 'cmp sp, {b}', 'eb2063ff b@16', 4),
  pushWithLink: form(act('push', a), 'stp {a}, x30, [sp, #-16]!', 'a9bf7be0 a@0', 6),
  popWithLink: form(set(d, op('pop')), 'ldp {d}, x30, [sp], #16', 'a8c17be0 d@0', 6),
};

function adjustStack(bytes: number): MachineInstruction[] {
  if (bytes === 0) return [];
  if (isSummand(BigInt(bytes))) return [instance(STACK.add, { immediate: BigInt(bytes) })];
  return [...offsetIn(SPARE, bytes), instance(STACK.addRegister, { b: SPARE })];
}

/** Registers in a row from an offset up. `fuse` makes pairs of them. */
function keep(registers: readonly number[], start: number) {
  const place = (at: number) => ({ base: SP, displacement: start + WORD_BYTES * at });
  return {
    stores: registers.map((b, at) => instance(IDIOMS.store[bankOfRegister(b)], { b, ...place(at) })),
    loads: registers.map((d, at) => instance(IDIOMS.load[bankOfRegister(d)], { d, ...place(at) })),
  };
}

export const FRAMES: Frames = {
  frame({ bytes, saved, watermark, aligned: links }) {
    const top = WORD_BYTES * (Number(links) + Number(watermark) + saved.length);
    const size = alignUp(top + bytes, STACK_ALIGNMENT);
    const { stores, loads } = keep(saved, size - top);
    if (!links) return { size, open: [...adjustStack(-size), ...stores], close: [...loads, ...adjustStack(size)] };
    // The watermark's word is cleared even when it has another use, since that takes no more code.
    if (size === STACK_ALIGNMENT) {
      const [push, pop] = [instance(STACK.pushWithLink, { a: ZERO }), instance(STACK.popWithLink, { d: SPARE })];
      return { size, open: [push, ...stores], close: [...loads, pop] };
    }
    const save = instance(PAIRS.store, { a: ZERO, b: LINK, base: SP, displacement: size - 2 * WORD_BYTES });
    const restore = instance(LOAD_LINK.plain, { base: SP, displacement: size - WORD_BYTES });
    return { size, open: [...adjustStack(-size), save, ...stores], close: [...loads, restore, ...adjustStack(size)] };
  },

  preserve(registers) {
    const size = alignUp(WORD_BYTES * registers.length, STACK_ALIGNMENT);
    const { stores, loads } = keep(registers, 0);
    const offsets = registers.map((_, at) => WORD_BYTES * at);
    return { size, offsets, open: [...adjustStack(-size), ...stores], close: [...loads, ...adjustStack(size)] };
  },

  checkStack(limit) {
    return [
      instance(IDIOMS.load[WORDS], { d: SECOND_SPARE, symbol: { name: limit, offset: 0 } }),
      instance(STACK.compare, { b: SECOND_SPARE }),
      instance(NAMED.branch, { condition: 'ult' }),
    ];
  },
};

/**
 * Frames on RISC-V. From the caller's base down, a frame holds the return address if the function makes calls, the
 * watermark, the registers that a C function must keep, padding, and the bytes that the function asked for.
 */
import { instance, type MachineInstruction, WORD_BYTES } from '../../backend/code.ts';
import { act, address, bankOfRegister, type Frames, op, register, set, WORDS } from '../../backend/description.ts';
import { alignUp } from '../../low/data.ts';
import { IDIOMS, NAMED } from './instructions.ts';
import { line } from './opcodes.ts';
import { RA, SP, T6, ZERO } from './registers.ts';

export const STACK_ALIGNMENT = 16;

/** For the registers that are never allocated, whose values the Cacher and the Combiner must leave alone. */
export const UNSEEN = {
  store: line(act('push', address, register('b', WORDS)), 'sd {b}, {m}', 6),
  load: line(set(register('d', WORDS), op('pop', address)), 'ld {d}, {m}', 6),
};

export function adjustStack(bytes: number): MachineInstruction[] {
  return bytes === 0 ? [] : [instance(NAMED.address, { d: SP, base: SP, displacement: bytes })];
}

export function save(b: number, displacement: number): MachineInstruction {
  return instance(b <= RA ? UNSEEN.store : IDIOMS.store[bankOfRegister(b)], { b, base: SP, displacement });
}

export function restore(d: number, displacement: number): MachineInstruction {
  return instance(d <= RA ? UNSEEN.load : IDIOMS.load[bankOfRegister(d)], { d, base: SP, displacement });
}

/** Keeps registers at the top of an area. One that is too large for their offsets is opened in two steps. */
function area(registers: readonly number[], bytes: number) {
  const kept = WORD_BYTES * registers.length;
  const size = alignUp(kept + bytes, STACK_ALIGNMENT);
  const first = size < 2048 ? size : alignUp(kept, STACK_ALIGNMENT);
  const offsets = registers.map((_, at) => first - WORD_BYTES * (at + 1));
  const saves = registers.map((each, at) => save(each, offsets[at]));
  const restores = registers.flatMap((each, at) => (each === ZERO ? [] : restore(each, offsets[at])));
  return {
    size,
    offsets,
    open: [...adjustStack(-first), ...saves, ...adjustStack(first - size)],
    close: [...adjustStack(size - first), ...restores, ...adjustStack(first)],
  };
}

export const FRAMES: Frames = {
  frame: ({ bytes, saved, watermark, aligned }) =>
    area([...(aligned ? [RA] : []), ...(watermark ? [ZERO] : []), ...saved], bytes),

  preserve: (registers) => area(registers, 0),

  checkStack: (limit) => [
    instance(UNSEEN.load, { d: T6, symbol: { name: limit, offset: 0 } }),
    instance(NAMED.branch, { a: SP, b: T6, condition: 'ult' }),
  ],
};

/**
 * Frames on x86-64. From the caller's base down, a frame holds the return address, the watermark,
 * the registers that a C function must keep, padding, and the bytes that the function asked for.
 */
import { instance, type MachineInstruction, WORD_BYTES } from '../../backend/code.ts';
import { bankOfRegister, FLOATS, type Frames, WORDS } from '../../backend/description.ts';
import { formFor, IDIOMS, NAMED } from './instructions.ts';
import { RSP } from './registers.ts';

export const STACK_ALIGNMENT = 16;

const ADD_SHORT = formFor('add {d}, {i}', 'i8');
const ADD_LONG = formFor('add {d}, {i}', 'i32');

const push = (register: number): MachineInstruction => instance(NAMED.push, { b: register });
const pop = (register: number): MachineInstruction => instance(NAMED.pop, { d: register });

function adjustStack(bytes: number): MachineInstruction[] {
  if (bytes === 0) return [];
  return [instance(bytes >= -128 && bytes < 128 ? ADD_SHORT : ADD_LONG, { d: RSP, immediate: BigInt(bytes) })];
}

function aligned(bytes: number): number {
  return Math.ceil(bytes / STACK_ALIGNMENT) * STACK_ALIGNMENT;
}

export const FRAMES: Frames = {
  frame(needs) {
    const watermark = needs.watermark ? WORD_BYTES : 0;
    const pushed = WORD_BYTES + watermark + WORD_BYTES * needs.saved.length;
    const size = needs.aligned ? aligned(pushed + needs.bytes) : pushed + needs.bytes;
    const mark = needs.watermark ? [instance(NAMED.pushConstant, { immediate: 0n })] : [];
    return {
      size,
      open: [...mark, ...needs.saved.map(push), ...adjustStack(pushed - size)],
      close: needs.saved.length === 0
        ? adjustStack(size - WORD_BYTES)
        : [...adjustStack(size - pushed), ...needs.saved.map(pop).reverse(), ...adjustStack(watermark)],
    };
  },

  preserve(registers) {
    const words = registers.filter((register) => bankOfRegister(register) === WORDS);
    const floats = registers.filter((register) => bankOfRegister(register) === FLOATS);
    const size = aligned(WORD_BYTES * registers.length);
    // The shortest padding is a second push of the last register, which its real value then overwrites.
    const pushed = floats.length === 0 && words.length % 2 === 1 ? [...words, words[words.length - 1]] : words;
    const rest = size - WORD_BYTES * pushed.length;
    const offsetOf = (register: number): number =>
      floats.includes(register)
        ? WORD_BYTES * floats.indexOf(register)
        : size - WORD_BYTES * (words.indexOf(register) + 1);
    const stores = floats.map((b) => instance(IDIOMS.store[FLOATS], { b, base: RSP, displacement: offsetOf(b) }));
    const loads = floats.map((d) => instance(IDIOMS.load[FLOATS], { d, base: RSP, displacement: offsetOf(d) }));
    return {
      size,
      offsets: registers.map(offsetOf),
      open: [...pushed.map(push), ...adjustStack(-rest), ...stores],
      close: [...loads, ...adjustStack(rest), ...pushed.map(pop).reverse()],
    };
  },

  checkStack(limit) {
    return [
      instance(NAMED.compareWithMemory, { a: RSP, symbol: { name: limit, offset: 0 } }),
      instance(NAMED.branch, { condition: 'ult' }),
    ];
  },
};

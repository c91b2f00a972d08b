/** The registers of AArch64, numbered as its encodings number them, and the conventions that use them. */
import { BANK_SIZE, type Convention, type Register } from '../../backend/description.ts';

export const X = Array.from({ length: 31 }, (_, number) => number);
export const V = Array.from({ length: 32 }, (_, number) => BANK_SIZE + number);

/** One number means the stack pointer as the base of an address, and zero nearly everywhere else. */
export const SP = 31;
export const ZERO = 31;
/** It holds what does not fit in an instruction, for no longer than that. A linker's veneers use it too. */
export const SPARE = 16;
export const SECOND_SPARE = 17;
export const LINK = 30;

export const REGISTERS: Register[] = [
  ...X.map((number) => ({ names: [`x${number}`, `w${number}`], aliases: [] })),
  { names: ['xzr', 'wzr'], aliases: [] },
  ...V.map((_, number) => ({ names: [`d${number}`, `s${number}`], aliases: [] })),
];

/** Those that C keeps come last. An exchange of floats goes through v31. */
export const ALLOCATABLE = [X.slice(0, 16), X.slice(18, 30), V.slice(0, 8), V.slice(16, 31), V.slice(8, 16)].flat();

export const OVERFLOW_AREA = 'thaw.overflow';
export const SCRATCH = 14;
export const CALLEE = 15;

/** They begin as C's do, so a function that passes its parameters on to C moves nothing. */
const THAW_VALUES = [...X.slice(0, 12), ...V.slice(0, 8)];

export const THAW: Convention = {
  parameters: THAW_VALUES,
  results: THAW_VALUES,
  overflow: OVERFLOW_AREA,
  calleeSaved: [],
  floatCount: null,
};

/** On Linux, a variadic function takes its arguments as any other does. */
export const AAPCS: Convention = {
  parameters: [...X.slice(0, 8), ...V.slice(0, 8)],
  results: [...X.slice(0, 2), ...V.slice(0, 2)],
  overflow: null,
  calleeSaved: [...X.slice(19, 30), ...V.slice(8, 16)],
  floatCount: null,
};

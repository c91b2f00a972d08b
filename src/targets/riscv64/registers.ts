/** The registers of RISC-V, numbered as its encodings number them, and the conventions that use them. */
import { BANK_SIZE, type Convention, type Register } from '../../backend/description.ts';

const run = (first: number, count: number): number[] => Array.from({ length: count }, (_, at) => first + at);
const series = (prefix: string, first: number, count: number): string[] => run(first, count).map((at) => prefix + at);

export const NAMES = [
  'zero', 'ra', 'sp', 'gp', 'tp', ...series('t', 0, 3), 's0', 's1', ...series('a', 0, 8), ...series('s', 2, 10),
  ...series('t', 3, 4),
  ...series('ft', 0, 8), 'fs0', 'fs1', ...series('fa', 0, 8), ...series('fs', 2, 10), ...series('ft', 8, 4),
];

export const REGISTERS: readonly Register[] = NAMES.map((name) => ({ names: [name], aliases: [] }));

export const [ZERO, RA, SP] = run(0, 3);
export const [T0, T1, T2] = run(5, 3);
/** It is never allocated, and nor is `ft11`, so any sequence may use it from one instruction to the next. */
export const T6 = 31;

const ARGUMENTS = run(10, 8);
export const [A0, A1, A2, A3, A4, A5, A6] = ARGUMENTS;
const SAVED = [...run(8, 2), ...run(18, 10)];
const floats = (numbers: readonly number[]): number[] => numbers.map((number) => BANK_SIZE + number);

export const ALLOCATABLE = [
  ...ARGUMENTS, T0, T1, T2, ...run(28, 3), ...SAVED,
  ...floats([...ARGUMENTS, ...run(0, 8), ...run(28, 3), ...SAVED]),
];

export const OVERFLOW_AREA = 'thaw.overflow';

/** They begin as C's do, so a function that passes its parameters on to C moves nothing. */
const THAW_VALUES = [...ARGUMENTS, ...SAVED.slice(0, 8), ...floats(ARGUMENTS)];

export const THAW: Convention = {
  parameters: THAW_VALUES,
  results: THAW_VALUES,
  overflow: OVERFLOW_AREA,
  calleeSaved: [],
  floatCount: null,
};

export const LP64D: Convention = {
  parameters: [...ARGUMENTS, ...floats(ARGUMENTS)],
  results: [A0, A1, ...floats([A0, A1])],
  overflow: null,
  calleeSaved: [...SAVED, ...floats(SAVED)],
  floatCount: null,
  floatsInWords: true,
  fillsHalves: true,
};

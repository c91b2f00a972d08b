/** The registers of x86-64, numbered as its encodings number them, and the conventions that use them. */
import { BANK_SIZE, type Convention, type Register } from '../../backend/description.ts';

export const [RAX, RCX, RDX, RBX, RSP, RBP, RSI, RDI, R8, R9, R10, R11, R12, R13, R14, R15] = Array(16).keys();
const XMM = Array.from({ length: 16 }, (_, number) => BANK_SIZE + number);

const WORD_NAMES = [
  ...['a', 'c', 'd', 'b'].map((name) => [`r${name}x`, `e${name}x`, `${name}x`, `${name}l`]),
  ...['sp', 'bp', 'si', 'di'].map((name) => [`r${name}`, `e${name}`, name, `${name}l`]),
  ...[8, 9, 10, 11, 12, 13, 14, 15].map((number) => [`r${number}`, `r${number}d`, `r${number}w`, `r${number}b`]),
];

/** A narrow value takes a whole register, and `ah` and its kind go unused, so no two registers overlap. */
export const REGISTERS: Register[] = WORD_NAMES.map((names) => ({ names, aliases: [] }));
for (const number of XMM) REGISTERS[number] = { names: [`xmm${number - BANK_SIZE}`], aliases: [] };

export const ALLOCATABLE = [RAX, RCX, RDX, RSI, RDI, RBX, RBP, R8, R9, R10, R11, R12, R13, R14, R15, ...XMM];

export const OVERFLOW_AREA = 'thaw.overflow';

/** They begin as C's do, so a function that passes its parameters on to C moves nothing. */
const THAW_VALUES = [RDI, RSI, RDX, RCX, R8, R9, RAX, RBX, RBP, R12, R13, R14, ...XMM.slice(0, 8)];

export const THAW: Convention = {
  parameters: THAW_VALUES,
  results: THAW_VALUES,
  overflow: OVERFLOW_AREA,
  calleeSaved: [],
  floatCount: null,
};

export const SYSTEM_V: Convention = {
  parameters: [RDI, RSI, RDX, RCX, R8, R9, ...XMM.slice(0, 8)],
  results: [RAX, RDX, XMM[0], XMM[1]],
  overflow: null,
  calleeSaved: [RBX, RBP, R12, R13, R14, R15],
  floatCount: RAX,
};

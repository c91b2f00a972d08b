/**
 * The vector instructions, and the routines that scan and map 16 bytes at a time with them. They need SSSE3, for
 * `pshufb`, which looks each byte up in a table of 16 and gives zero for an index whose top bit is set.
 * `runtime/values/vectors.ts` says what each routine does. They have C's convention, so some registers outlive them.
 */
import { instance, type MachineInstruction, type Operands } from '../../backend/code.ts';
import {
  act, address, BANK_SIZE, constant, FLOATS, type Form, form, op, register, type Routine, set, WORDS,
} from '../../backend/description.ts';
import type { Data } from '../../low/ir.ts';
import { formFor, IDIOMS, NAMED } from './instructions.ts';
import { R8, R9, RAX, RBX, RCX, RDI, RDX, RSI } from './registers.ts';

const [d, b] = [register('d', WORDS), register('b', WORDS)];
const [vd, vb] = [register('d', FLOATS), register('b', FLOATS)];

/** The low IR has no vectors, so selection never sees these forms, and their effects only name their operands. */
function lanewise(mnemonic: string, opcode: string): Form {
  return form(set(vd, op('unknown', vd, vb)), `${mnemonic} {d}, {b}`, `66 ${opcode} d,b`, 4);
}

export const VECTORS = {
  identify: form(act('unknown'), 'cpuid', '0fa2', 400),
  load: form(set(vd, op('unknown', address)), 'movdqu {d}, xmmword ptr {m}', 'f3 0f6f d,m', 6),
  store: form(act('unknown', address, vb), 'movdqu xmmword ptr {m}, {b}', 'f3 0f7f b,m', 6),
  fromWord: form(set(vd, op('unknown', b)), 'movd {d}, {b:4}', '66 0f6e d,b', 6),
  topBits: form(set(d, op('unknown', vb)), 'pmovmskb {d:4}, {b}', '66 0fd7 d,b', 6),
  shiftRight: form(set(vd, op('unknown', vd, constant('immediate', 0n, 15n))), 'psrlw {d}, {i}', '66 0f71 2,d i8', 4),
  copy: lanewise('movdqa', '0f6f'),
  and: lanewise('pand', '0fdb'),
  or: lanewise('por', '0feb'),
  xor: lanewise('pxor', '0fef'),
  equal: lanewise('pcmpeqb', '0f74'),
  addSaturating: lanewise('paddusb', '0fdc'),
  lookUp: lanewise('pshufb', '0f3800'),
};

const LANES = 16;
const FEATURES_LEAF = 1n;
const SSSE3_BIT = 9n;

const everyLane = (byte: number): number[] => Array<number>(LANES).fill(byte);

const CONSTANTS = {
  lowNibble: everyLane(0x0f),
  topBit: everyLane(0x80),
  /** Adding it sets the top bit of every byte from 16 up, and keeps the low nibble of the others. */
  pastRow: everyLane(0x70),
  /** By a byte's low nibble, its bit in a byte of a bit map. */
  bitInByte: Array.from({ length: LANES }, (_, lane) => 1 << lane % 8),
};
const CONSTANTS_SYMBOL = 'thaw.vectorConstants';

const XMM = Array.from({ length: 16 }, (_, number) => BANK_SIZE + number);

function lanes(name: keyof typeof VECTORS, d: number, b: number): MachineInstruction {
  return instance(VECTORS[name], { d, b });
}

function load(d: number, from: Operands): MachineInstruction {
  return instance(VECTORS.load, { d, ...from });
}

function loadConstant(d: number, name: keyof typeof CONSTANTS): MachineInstruction {
  return load(d, { symbol: { name: CONSTANTS_SYMBOL, offset: LANES * Object.keys(CONSTANTS).indexOf(name) } });
}

function words(mnemonic: string, d: number, b: number): MachineInstruction {
  return instance(formFor(`${mnemonic} {d}, {b}`, 'd,b'), { d, b });
}

function withConstant(mnemonic: string, d: number, immediate: number | bigint): MachineInstruction {
  return instance(formFor(`${mnemonic} {d}, {i}`, 'i8'), { d, immediate: BigInt(immediate) });
}

function compare(a: number, b: number): MachineInstruction {
  return instance(formFor('cmp {a}, {b}', 'a,b'), { a, b });
}

function branchIf(condition: 'ne' | 'ult'): MachineInstruction {
  return instance(NAMED.branch, { condition });
}

function hasVectors(): Routine {
  const code = [
    words('mov', R8, RBX),
    instance(NAMED.constant, { d: RAX, immediate: FEATURES_LEAF }),
    instance(VECTORS.identify),
    words('mov', RBX, R8),
    words('mov', RAX, RCX),
    withConstant('shr', RAX, SSSE3_BIT),
    withConstant('and', RAX, 1),
    instance(IDIOMS.return),
  ];
  return { name: 'thaw.hasVectors', code };
}

/**
 * Steps rdi up to rsi. `test` leaves a bit in rax for each of the 16 places at rdi that it accepts, and the flags
 * as for a test of rax. The result is the first such place, or rsi if that comes sooner.
 */
function search(name: string, prepare: MachineInstruction[], test: MachineInstruction[]): Routine {
  const [leave, again] = [branchIf('ne'), branchIf('ult')];
  const found = [
    words('bsf', RAX, RAX),
    words('add', RAX, RDI),
    compare(RSI, RAX),
    instance(formFor('cmov{cc} {d}, {b}', 'd,b'), { d: RAX, b: RSI, condition: 'ult' }),
    instance(IDIOMS.return),
  ];
  const code = [
    ...prepare,
    ...test, leave,
    withConstant('add', RDI, LANES), compare(RDI, RSI), again,
    words('mov', RAX, RSI), instance(IDIOMS.return),
    ...found,
  ];
  return { name, code, jumps: new Map([[leave, found[0]], [again, test[0]]]) };
}

/** (from, to, bitMap, flip). Bits 3 to 6 of a byte choose a byte in each half of the map, and bit 7 the half. */
function scanSet(): Routine {
  const [lowHalf, highHalf, lowNibble, topBit, bitInByte, text, index, half, found, other] = XMM;
  return search('thaw.scanSet', [
    load(lowHalf, { base: RDX }),
    load(highHalf, { base: RDX, displacement: LANES }),
    loadConstant(lowNibble, 'lowNibble'),
    loadConstant(topBit, 'topBit'),
    loadConstant(bitInByte, 'bitInByte'),
  ], [
    load(text, { base: RDI }),
    lanes('copy', index, text),
    instance(VECTORS.shiftRight, { d: index, immediate: 3n }),
    lanes('and', index, lowNibble),
    lanes('copy', half, text),
    lanes('and', half, topBit),
    lanes('or', index, half),
    lanes('copy', found, lowHalf),
    lanes('lookUp', found, index),
    lanes('xor', index, topBit),
    lanes('copy', other, highHalf),
    lanes('lookUp', other, index),
    lanes('or', found, other),
    lanes('and', text, lowNibble),
    lanes('copy', other, bitInByte),
    lanes('lookUp', other, text),
    lanes('and', found, other),
    lanes('equal', found, other),
    lanes('topBits', RAX, found),
    words('xor', RAX, RCX),
  ]);
}

/** (from, to, first, last, distance) */
function scanPair(): Routine {
  const [zero, firsts, lasts, here, there] = XMM;
  const spread = (d: number, byte: number) => [lanes('fromWord', d, byte), lanes('lookUp', d, zero)];
  return search('thaw.scanPair', [lanes('xor', zero, zero), ...spread(firsts, RDX), ...spread(lasts, RCX)], [
    load(here, { base: RDI }),
    load(there, { base: RDI, index: R8 }),
    lanes('equal', here, firsts),
    lanes('equal', there, lasts),
    lanes('and', here, there),
    lanes('topBits', RAX, here),
    instance(formFor('test {a}, {a}', 'a,a'), { a: RAX }),
  ]);
}

/** (from, to, out, rows, rowsEnd). Each row changes the bytes that have its high nibble, and gives zero for others. */
function mapRows(): Routine {
  const [pastRow, text, result, index, changes] = XMM;
  const [nextRow, nextBlock] = [branchIf('ult'), branchIf('ult')];
  const block = [load(text, { base: RDI }), lanes('copy', result, text), words('mov', R9, RCX)];
  const row = [
    load(index, { base: R9 }),
    lanes('xor', index, text),
    lanes('addSaturating', index, pastRow),
    load(changes, { base: R9, displacement: LANES }),
    lanes('lookUp', changes, index),
    lanes('xor', result, changes),
  ];
  const code = [
    loadConstant(pastRow, 'pastRow'),
    ...block,
    ...row, withConstant('add', R9, 2 * LANES), compare(R9, R8), nextRow,
    instance(VECTORS.store, { base: RDX, b: result }),
    withConstant('add', RDX, LANES), withConstant('add', RDI, LANES), compare(RDI, RSI), nextBlock,
    instance(IDIOMS.return),
  ];
  return { name: 'thaw.mapRows', code, jumps: new Map([[nextRow, row[0]], [nextBlock, block[0]]]) };
}

export function vectorRoutines(): Routine[] {
  return [hasVectors(), scanSet(), scanPair(), mapRows()];
}

export function vectorConstants(): Data {
  const bytes = Uint8Array.from(Object.values(CONSTANTS).flat());
  return { name: CONSTANTS_SYMBOL, section: 'constant', items: [{ kind: 'bytes', bytes }] };
}

/** Finds the two-byte instruction, if there is one, that does what a four-byte one does. */
import { scatter } from '../fields.ts';
import { RA, SP, ZERO } from './registers.ts';

const OPCODE_AND_FUNCTION = 0x707f;
const SIX_BITS = '[5]@12 [4:0]@2';

/** The second function field of an operation on registers, with the first below it. */
const ARITHMETIC: Readonly<Record<number, number | undefined>> = { 0x100: 0x8c01, 4: 0x8c21, 6: 0x8c41, 7: 0x8c61 };

/** Most short instructions have three bits for a register, which name x8 to x15. */
const isCommon = (register: number): boolean => register >> 3 === 1;
const fitsSixBits = (value: number): boolean => value >= -32 && value < 32;
const isOffset = (value: number, unit: number, end: number): boolean => value >= 0 && value < end && value % unit === 0;

function addImmediate(rd: number, rs1: number, value: number): number | null {
  if (rd === ZERO) return null;
  if (rs1 === ZERO) return fitsSixBits(value) ? 0x4001 | (rd << 7) | scatter(value, SIX_BITS) : null;
  if (value === 0) return 0x8002 | (rd << 7) | (rs1 << 2);
  if (rd === rs1 && fitsSixBits(value)) return 0x0001 | (rd << 7) | scatter(value, SIX_BITS);
  if (rs1 !== SP) return null;
  if (rd === SP && isOffset(value + 512, 16, 1024)) return 0x6101 | scatter(value, '[9]@12 [4]@6 [6]@5 [8:7]@3 [5]@2');
  return isCommon(rd) && isOffset(value, 4, 1024)
    ? ((rd & 7) << 2) | scatter(value, '[5:4]@11 [9:6]@7 [2]@6 [3]@5')
    : null;
}

/** `kind` has the bits that tell `fld`, `ld`, `fsd` and `sd` apart. */
function access(kind: number, register: number, base: number, offset: number): number | null {
  if (base === SP && isOffset(offset, 8, 512)) {
    const isStore = kind >= 0x8000;
    if (isStore) return kind | 2 | (register << 2) | scatter(offset, '[5:3]@10 [8:6]@7');
    return kind | 2 | (register << 7) | scatter(offset, '[5]@12 [4:3]@5 [8:6]@2');
  }
  if (!isCommon(register) || !isCommon(base) || !isOffset(offset, 8, 256)) return null;
  return kind | ((base & 7) << 7) | ((register & 7) << 2) | scatter(offset, '[5:3]@10 [7:6]@5');
}

function arithmetic(operation: number, rd: number, rs1: number, rs2: number): number | null {
  const commutes = operation < 8;
  const other = rd === rs1 ? rs2 : commutes && rd === rs2 ? rs1 : ZERO;
  if (other === ZERO) return null;
  if (operation === 0) return 0x9002 | (rd << 7) | (other << 2);
  const bits = ARITHMETIC[operation];
  return bits && isCommon(rd) && isCommon(other) ? bits | ((rd & 7) << 7) | ((other & 7) << 2) : null;
}

export function compress(word: number): number | null {
  const rd = (word >> 7) & 31;
  const rs1 = (word >> 15) & 31;
  const rs2 = (word >> 20) & 31;
  const value = word >> 20;
  const storeOffset = (value & ~31) | rd;
  const inPlace = (bits: number, operand: number): number | null =>
    rd === rs1 && isCommon(rd) ? bits | ((rd & 7) << 7) | scatter(operand, SIX_BITS) : null;
  if ((word & 0x7f) === 0x33) return arithmetic(((word >>> 25) << 3) | ((word >> 12) & 7), rd, rs1, rs2);
  switch (word & OPCODE_AND_FUNCTION) {
    case 0x0013: return addImmediate(rd, rs1, value);
    case 0x1013: return rd === rs1 && value !== 0 ? 0x0002 | (rd << 7) | scatter(value, SIX_BITS) : null;
    case 0x5013: return (value & 63) === 0 ? null : inPlace(value > 63 ? 0x8401 : 0x8001, value);
    case 0x7013: return fitsSixBits(value) ? inPlace(0x8801, value) : null;
    case 0x3007: return access(0x2000, rd, rs1, value);
    case 0x3003: return access(0x6000, rd, rs1, value);
    case 0x3027: return access(0xa000, rs2, rs1, storeOffset);
    case 0x3023: return access(0xe000, rs2, rs1, storeOffset);
    case 0x0067: return value === 0 && rd <= RA ? (rd === RA ? 0x9002 : 0x8002) | (rs1 << 7) : null;
    default: return null;
  }
}

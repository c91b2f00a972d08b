/**
 * How the narrow types of C-- are held in the words and floats of the low IR. A narrow integer is kept with its
 * sign extended, which preserves both the signed and the unsigned order. A `float32` is kept as `toSingle` gives it,
 * and is computed on in double precision, which rounds to the same result.
 */
import type { Builder } from '../builder.ts';
import type { Access, Instruction, Signature } from '../ir.ts';
import { type CellType, FLOAT32 } from './spelling.ts';
import type { Typing } from './types.ts';

export function isNarrow({ type, width }: CellType): boolean {
  return type === 'word' && width < 8;
}

/** Makes a value whose upper bits may be anything into one that is held as it should be. */
export function signExtend(builder: Builder, value: Instruction, type: CellType): Instruction {
  if (!isNarrow(type)) return value;
  const spare = builder.word(64 - 8 * type.width);
  return builder.binary('sar', builder.binary('shl', value, spare), spare);
}

export function zeroExtend(builder: Builder, value: Instruction, type: CellType): Instruction {
  return isNarrow(type) ? builder.binary('and', value, builder.word(2 ** (8 * type.width) - 1)) : value;
}

/**
 * Whether C takes a value as 32 bits that are not yet held as it may want them: a single, or what comes of 32-bit
 * loads alone, which are extended with zeros and would be an `int` there.
 */
export function isHalf({ type, rigour }: Typing): boolean {
  return rigour === 'fixed' ? type === FLOAT32 : rigour === 'load' && type.type === 'word' && type.width === 4;
}

/** For the signature of a foreign function, from its parameters and then its results. */
export function halvesAmong(areHalves: readonly boolean[]): Pick<Signature, 'halves'> {
  return areHalves.includes(true) ? { halves: areHalves.flatMap((half, at) => (half ? at : [])) } : {};
}

export function toDouble(builder: Builder, value: Instruction, type: CellType): Instruction {
  return type === FLOAT32 ? builder.unary('fromSingle', value) : value;
}

export function fromDouble(builder: Builder, value: Instruction, type: CellType): Instruction {
  return type === FLOAT32 ? builder.unary('toSingle', value) : value;
}

export function loadCell(builder: Builder, type: CellType, address: Instruction, access: Access): Instruction {
  if (type !== FLOAT32) return builder.load(type.type, address, access);
  return builder.unary('floatFromBits', builder.load('word', address, access));
}

export function storedForm(builder: Builder, value: Instruction, type: CellType): Instruction {
  return type === FLOAT32 ? builder.unary('floatBits', value) : value;
}

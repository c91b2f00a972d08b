/**
 * How the narrow types of C-- are held in the words and floats of the low IR. A narrow integer is kept with its
 * sign extended, which preserves both the signed and the unsigned order. A `float32` is kept as `toSingle` gives it,
 * and is computed on in double precision, which rounds to the same result.
 */
import type { Builder } from '../builder.ts';
import type { Access, Instruction, Signature } from '../ir.ts';
import { type CellType, FLOAT32 } from './spelling.ts';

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

/** What the signature of a foreign function says of the types of its parameters and then its results. */
export function halvesAmong(types: readonly CellType[]): Pick<Signature, 'halves'> {
  return types.includes(FLOAT32) ? { halves: types.flatMap((type, at) => (type === FLOAT32 ? at : [])) } : {};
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

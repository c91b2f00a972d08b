/** Moves a value between the ways that the subset holds it. Nothing here tests what a union contains. */
import type { Builder } from './builder.ts';
import type { Instruction } from './ir.ts';
import { FAILURE_TAG, INTEGER_TAG, NULL_TAG, REAL_TAG } from './layout.ts';
import { type Representation, typeOf } from './representation.ts';

/** The same pair, rebuilt so that the passes know that its tag is not negative. */
export function knownString(builder: Builder, pair: Instruction): Instruction {
  if (pair.op === 'slice') return pair;
  return builder.emit('slice', 'pair', [builder.tag(pair), builder.payload(pair, 'derived')], null);
}

/** Whether `convert` accepts the two: it never changes a number's kind or an object's class. */
export function isConvertible(from: Representation, to: Representation): boolean {
  if (typeOf(from) === null || typeOf(to) === null) return false;
  if (from.kind === 'union' || to.kind === 'union') return true;
  if (from.kind === 'object' && to.kind === 'object') return from.className === to.className;
  return typeOf(from) === typeOf(to);
}

export function convert(
  builder: Builder, value: Instruction, from: Representation, to: Representation,
  classTag: (className: string) => number,
): Instruction {
  if (!isConvertible(from, to)) throw new Error(`no conversion from ${from.kind} to ${to.kind}`);
  if (to.kind === 'string') return knownString(builder, value);
  if (to.kind === 'union') return toUnion(builder, value, from, classTag);
  if (from.kind !== 'union') return value;
  // Null and failure have a zero payload, which is also how a ref holds them.
  return builder.payload(value, to.kind === 'object' ? 'ref' : to.kind === 'real' ? 'float' : 'word');
}

function toUnion(
  builder: Builder, value: Instruction, from: Representation, classTag: (className: string) => number,
): Instruction {
  switch (from.kind) {
    case 'integer':
    case 'boolean':
    case 'address':
      return builder.pair(INTEGER_TAG, value);
    case 'real':
      return builder.pair(REAL_TAG, value);
    case 'string':
      return knownString(builder, value);
    case 'object': {
      const tag = classTag(from.className);
      if (from.absent === 'never') return builder.pair(tag, value);
      const present = builder.binary('ne', value, builder.zeroRef());
      const tags = [builder.word(tag), builder.word(from.absent === 'null' ? NULL_TAG : FAILURE_TAG)];
      return builder.emit('pair', 'pair', [builder.emit('select', 'word', [present, ...tags], null), value], null);
    }
    case 'union':
    case 'void':
    case 'never':
      return value;
  }
}

/** A word that says whether the value is `undefined`, or null if it cannot be. */
export function isFailure(builder: Builder, value: Instruction, from: Representation): Instruction | null {
  if (from.kind === 'union' && from.mayFail) return builder.hasTag(value, FAILURE_TAG);
  if (from.kind === 'object' && from.absent === 'undefined') return builder.binary('eq', value, builder.zeroRef());
  return null;
}

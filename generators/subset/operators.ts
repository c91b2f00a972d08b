/** Arithmetic, comparisons and tests of type, on operands that are already translated. */
import type ts from 'typescript';
import type { BinaryOperator, Instruction } from '../../src/low/ir.ts';
import { FAILURE_TAG, FIRST_OBJECT_TAG, INTEGER_TAG, NULL_TAG, REAL_TAG } from '../../src/low/layout.ts';
import {
  boolean, coerce, type Context, integer, join, type Operand, plain, real, received, reinterpret,
} from './context.ts';
import { reject } from './problems.ts';
import {
  ANY_PAIR, describe, has, isAbsence, isAssignable, lowTypeOf, OBJECT, presentPart, REAL, representationOf, STRING,
  type Type,
} from './types.ts';

/** Each operator on integers, and on reals if it has a meaning there. */
const ARITHMETIC: Readonly<Record<string, readonly [BinaryOperator, BinaryOperator?]>> = {
  '+': ['add', 'fadd'], '-': ['sub', 'fsub'], '*': ['mul', 'fmul'], '/': ['div', 'fdiv'], '%': ['rem'],
  '&': ['and'], '|': ['or'], '^': ['xor'], '<<': ['shl'], '>>': ['sar'], '>>>': ['shr'],
};

const ORDERINGS: Readonly<Record<string, readonly [BinaryOperator, BinaryOperator]>> = {
  '<': ['lt', 'flt'], '<=': ['le', 'fle'], '>': ['gt', 'fgt'], '>=': ['ge', 'fge'],
};

function callSupport(context: Context, symbol: string, operands: readonly Operand[], node: ts.Node): Operand {
  const { type, declaration } = context.declarations.support(symbol, node);
  const args = operands
    .map((operand, index) => plain(context, coerce(context, operand, type.parameters[index], node).value));
  return received(context, context.builder.call(declaration, args)[0], type.result, false);
}

export function asText(context: Context, operand: Operand, node: ts.Node): Operand {
  if (operand.type.kind === 'integer') return callSupport(context, 'values.integerToString', [operand], node);
  return coerce(context, operand, STRING, node);
}

export function concatenate(context: Context, left: Operand, right: Operand, node: ts.Node): Operand {
  return callSupport(context, 'values.concatenate', [asText(context, left, node), asText(context, right, node)], node);
}

/** Two operands as numbers of one kind. */
export function sameKind(context: Context, left: Operand, right: Operand, node: ts.Node): [Operand, Operand] {
  const anyReal = left.type.kind === 'real' || right.type.kind === 'real';
  const fits = ({ type, constant }: Operand): boolean =>
    type.kind === 'real' || (type.kind === 'integer' && (!anyReal || constant?.value.kind === 'integer'));
  if (!fits(left) || !fits(right)) {
    reject(node, `this needs two integers or two reals, but has ${describe(left.type)} and ${describe(right.type)}`);
  }
  return anyReal ? [coerce(context, left, REAL, node), coerce(context, right, REAL, node)] : [left, right];
}

/** Adds an offset to an address, and keeps following it if it is derived. */
export function displace(context: Context, left: Instruction, right: Instruction): Instruction {
  const [address, offset] = right.type === 'derived' ? [right, left] : [left, right];
  return context.builder.binary('add', address, plain(context, offset));
}

export function binary(context: Context, operator: string, first: Operand, second: Operand, node: ts.Node): Operand {
  const { builder } = context;
  if (operator === '===') return equal(context, first, second, node);
  if (operator === '!==') return not(context, equal(context, first, second, node));
  if (operator === '+' && (first.type.kind === 'string' || second.type.kind === 'string')) {
    return concatenate(context, first, second, node);
  }
  const [onWords, onReals] = ORDERINGS[operator] ?? ARITHMETIC[operator]
    ?? reject(node, `the operator ${operator} is outside the subset`);
  const [{ type, value: left }, { value: right }] = sameKind(context, first, second, node);
  const typed = operator in ORDERINGS ? boolean : type.kind === 'real' ? real : integer;
  if (type.kind === 'real') {
    return typed(builder.binary(onReals ?? reject(node, `the operator ${operator} needs integers`), left, right));
  }
  if (operator === '+') return integer(displace(context, left, right));
  if (operator === '-' && left.type === 'derived' && right.type === 'word') {
    return integer(displace(context, left, builder.unary('neg', right)));
  }
  return typed(builder.binary(onWords, plain(context, left), plain(context, right)));
}

export function not({ builder }: Context, { value }: Operand): Operand {
  if (value.op === 'eq' || value.op === 'ne') {
    return boolean(builder.binary(value.op === 'eq' ? 'ne' : 'eq', value.args[0], value.args[1]));
  }
  return boolean(builder.binary('eq', value, builder.word(0)));
}

/** Whether a value has a type that is not a union. */
export function isOfType(context: Context, given: Operand, type: Type, node: ts.Node): Operand {
  const { builder, declarations } = context;
  const operand = given.stored ?? given;
  const { kind } = representationOf(operand.type);
  if ((kind === 'object' || kind === 'address') && isAbsence(type)) {
    if (!has(operand.type, type.kind)) return boolean(builder.word(0));
    return boolean(builder.binary('eq', operand.value, kind === 'object' ? builder.zeroRef() : builder.word(0)));
  }
  const tag = builder.tag(coerce(context, operand, ANY_PAIR, node).value);
  const compared = (op: BinaryOperator, to: number): Operand => boolean(builder.binary(op, tag, builder.word(to)));
  switch (type.kind) {
    case 'string': return compared('ge', 0);
    case 'undefined': return compared('eq', FAILURE_TAG);
    case 'null': return compared('eq', NULL_TAG);
    case 'integer': return compared('eq', INTEGER_TAG);
    case 'real': return compared('eq', REAL_TAG);
    case 'object': return compared('le', FIRST_OBJECT_TAG);
    case 'instance': return compared('eq', declarations.classTag(type.className));
    default: return reject(node, `a value cannot be tested for ${describe(type)}`);
  }
}

/** Whether a value has any of some types. */
export function isAnyOf(context: Context, operand: Operand, types: readonly Type[], node: ts.Node): Operand {
  const tests = types.map((type) => isOfType(context, operand, type, node).value);
  const either = (left: Instruction, right: Instruction): Instruction => context.builder.binary('or', left, right);
  return boolean(tests.length > 0 ? tests.reduce(either) : context.builder.word(0));
}

/** `condition && rest()`. A payload is read only once its tag is known, lest the collector mistake it. */
function provided(context: Context, condition: Operand, rest: () => Operand, node: ts.Node): Operand {
  const { builder } = context;
  const [holds, fails] = [builder.block(), builder.block()];
  builder.branch(condition.value, holds, fails);
  return join(context, [[holds, rest], [fails, () => boolean(builder.word(0))]], node);
}

export function equal(context: Context, left: Operand, right: Operand, node: ts.Node): Operand {
  const { builder } = context;
  if (isAbsence(right.type)) return isOfType(context, left, right.type, node);
  if (isAbsence(left.type)) return isOfType(context, right, left.type, node);
  const [first, second] = [representationOf(left.type), representationOf(right.type)];
  if (first.kind === 'union' || second.kind === 'union') return equalToUnion(context, left, right, node);
  if (first.kind === 'string' && second.kind === 'string') {
    if (right.constant?.text === '') return boolean(builder.hasTag(left.value, 0));
    return callSupport(context, 'values.sameString', [left, right], node);
  }
  if (first.kind === 'real' || second.kind === 'real') {
    const [x, y] = sameKind(context, left, right, node);
    return boolean(builder.binary('feq', x.value, y.value));
  }
  const zeroDiffers = (has(left.type, 'null') && has(right.type, 'undefined'))
    || (has(left.type, 'undefined') && has(right.type, 'null'));
  if (first.kind !== second.kind || !lowTypeOf(left.type) || zeroDiffers) incomparable(left, right, node);
  return boolean(builder.binary('eq', plain(context, left.value), plain(context, right.value)));
}

function incomparable(left: Operand, right: Operand, node: ts.Node): never {
  return reject(node, `${describe(left.type)} cannot be compared with ${describe(right.type)}`);
}

function equalToUnion(context: Context, left: Operand, right: Operand, node: ts.Node): Operand {
  const { builder } = context;
  for (const [union, other] of [[left, right], [right, left]]) {
    const { type } = other;
    if (type.kind !== 'integer' && type.kind !== 'real' && type.kind !== 'string' && type.kind !== 'instance') continue;
    if (!has(union.type, type.kind) && type.kind === 'integer') incomparable(left, right, node);
    const samePayload = (): Operand => equal(context, reinterpret(context, union, type, node), other, node);
    return provided(context, isOfType(context, union, type, node), samePayload, node);
  }
  const onlyObjects = ({ type }: Operand): boolean => isAssignable(presentPart(type), OBJECT);
  const onlyIntegers = ({ type }: Operand): boolean => presentPart(type).kind === 'integer';
  const held = [left, right].some(onlyObjects) ? 'ref' : 'word';
  if (held === 'word' && ![left, right].some(onlyIntegers)) incomparable(left, right, node);
  const [x, y] = [left, right].map((operand) => reinterpret(context, operand, OBJECT, node).value);
  const samePayload = (): Operand => boolean(builder.binary('eq', builder.payload(x, held), builder.payload(y, held)));
  return provided(context, boolean(builder.binary('eq', builder.tag(x), builder.tag(y))), samePayload, node);
}

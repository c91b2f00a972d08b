/**
 * Algebraic laws, in the language of effects. They name no machine. Each says that its right side may be computed
 * in place of its left, wherever the left is defined.
 *
 * A register stands for any expression of its bank, `flags` for any test, a range of constants for any constant
 * within it, and `unknown` for bits that may be anything.
 */
import { constant, type Expression, flags, FLOATS, op, register, WORDS } from '../../src/backend/description.ts';
import type { Operator } from '../../src/backend/select/operators.ts';
import { GREATEST_WORD, LEAST_WORD, signed } from '../../src/low/passes/evaluate.ts';

export interface Law {
  readonly left: Expression;
  readonly right: Expression;
}

/** A number stands for that constant. */
type Operand = Expression | bigint;

function expressionOf(operand: Operand): Expression {
  return typeof operand === 'bigint' ? constant('immediate', signed(operand), signed(operand)) : operand;
}

function law(left: Operand, right: Operand): Law {
  return { left: expressionOf(left), right: expressionOf(right) };
}

function apply(operator: Operator, ...operands: Operand[]): Expression {
  return op(operator, ...operands.map(expressionOf));
}

/** A function for each operator. */
function operators(...names: Operator[]): ((...operands: Operand[]) => Expression)[] {
  return names.map((name) => (...operands) => apply(name, ...operands));
}

const [add, sub, mul, neg, mulHigh, umulHigh] = operators('add', 'sub', 'mul', 'neg', 'mulHigh', 'umulHigh');
const [and, or, xor, not, shl, shr, sar] = operators('and', 'or', 'xor', 'not', 'shl', 'shr', 'sar');
const [eq, ne, lt, le, gt, ge, ult, ule, ugt, uge] =
  operators('eq', 'ne', 'lt', 'le', 'gt', 'ge', 'ult', 'ule', 'ugt', 'uge');
const [addOverflows, subOverflows] = operators('addOverflows', 'subOverflows');
const [leadingZeros, trailingZeros] = operators('leadingZeros', 'trailingZeros');
const [bits, fromBits, toFloat, toSingle] = operators('floatBits', 'floatFromBits', 'toFloat', 'toSingle');
const select = (test: Operand, yes: Operand, no: Operand): Expression => apply('select', test, apply('arms', yes, no));

const [x, y, u, v] = (['a', 'b', 'base', 'index'] as const).map((field) => register(field, WORDS));
const [f, g] = (['a', 'b'] as const).map((field) => register(field, FLOATS));
const t = flags;
const unknown = op('unknown');
const k = constant('immediate', LEAST_WORD, GREATEST_WORD);
const negative = constant('immediate', LEAST_WORD, -1n);
const natural = constant('immediate', 0n, GREATEST_WORD);
const notLeast = constant('immediate', LEAST_WORD + 1n, GREATEST_WORD);
const notGreatest = constant('immediate', LEAST_WORD, GREATEST_WORD - 1n);
const smallNatural = constant('immediate', 0n, GREATEST_WORD - 1n);

/** These only help an operand to match part of an instruction, as `x` does the `or` of a nor. */
const IDENTITIES = [law(x, or(x, 0n)), law(x, add(x, 0n)), law(x, bits(fromBits(x)))];

const ARITHMETIC = [
  law(neg(x), sub(0n, x)),
  law(neg(x), add(not(x), 1n)),
  law(sub(x, y), add(x, neg(y))),
  law(add(x, k), sub(x, neg(k))),
  law(apply('rem', x, y), sub(x, mul(apply('div', x, y), y))),
  law(apply('urem', x, y), sub(x, mul(apply('udiv', x, y), y))),
  law(mulHigh(x, y), sub(umulHigh(x, y), add(and(sar(x, 63n), y), and(sar(y, 63n), x)))),
  law(umulHigh(x, y), add(mulHigh(x, y), add(and(sar(x, 63n), y), and(sar(y, 63n), x)))),
];

const LOGIC = [
  law(not(x), xor(x, -1n)),
  law(not(x), sub(-1n, x)),
  law(and(x, y), not(or(not(x), not(y)))),
  law(or(x, y), not(and(not(x), not(y)))),
  law(xor(x, y), sub(or(x, y), and(x, y))),
  ...[1n, 16n, 32n, 48n, 56n].map((count) => law(and(x, (1n << (64n - count)) - 1n), shr(shl(x, count), count))),
];

/** Exchanges each field that a mask picks with the one above it. */
function exchange(word: Expression, width: bigint, mask: Expression): Expression {
  return or(shl(and(word, mask), width), and(shr(word, width), mask));
}

const EVEN_HALVES = expressionOf(0x0000ffff0000ffffn);
const EVEN_BYTES = xor(EVEN_HALVES, shl(EVEN_HALVES, 8n));
const lowestBit = and(x, neg(x));
/** It has no two ones in a row, so rounding it to a float leaves its highest bit where it was. */
const thinned = and(x, not(shr(x, 1n)));
const exponent = (word: Expression): Expression => shr(bits(toFloat(word)), 52n);

const BITS = [
  law(apply('byteSwap', x), exchange(exchange(or(shl(x, 32n), shr(x, 32n)), 16n, EVEN_HALVES), 8n, EVEN_BYTES)),
  law(leadingZeros(x), xor(xor(leadingZeros(x), 63n), 63n)),
  law(leadingZeros(x), and(sub(1023n + 63n, exponent(thinned)), not(sar(x, 63n)))),
  law(trailingZeros(x), leadingZeros(apply('reverseBits', x))),
  law(trailingZeros(x), xor(leadingZeros(lowestBit), 63n)),
  law(trailingZeros(x), and(add(exponent(lowestBit), 1n), 63n)),
];

function bothWays(pairs: readonly (readonly [Operator, Operator])[]): (readonly [Operator, Operator])[] {
  return pairs.flatMap(([one, other]) => [[one, other], [other, one]] as const);
}

const MIRRORS = bothWays([['lt', 'gt'], ['le', 'ge'], ['ult', 'ugt'], ['ule', 'uge']]);
const OPPOSITES = bothWays([['eq', 'ne'], ['lt', 'ge'], ['gt', 'le'], ['ult', 'uge'], ['ugt', 'ule']]);

const COMPARISONS = [
  law(t, ne(t, 0n)),
  law(t, and(or(shl(unknown, 8n), t), 255n)),
  ...MIRRORS.map(([one, other]) => law(apply(one, x, y), apply(other, y, x))),
  ...OPPOSITES.map(([one, other]) => law(apply(one, x, y), xor(apply(other, x, y), 1n))),
  law(eq(x, y), ult(xor(x, y), 1n)),
  law(ne(x, y), ult(0n, xor(x, y))),
  law(eq(x, 0n), ult(x, 1n)),
  law(ne(x, 0n), ult(0n, x)),
  law(lt(x, 0n), shr(x, 63n)),
  law(le(x, notGreatest), lt(x, add(notGreatest, 1n))),
  law(gt(x, notGreatest), ge(x, add(notGreatest, 1n))),
  law(lt(x, notLeast), le(x, sub(notLeast, 1n))),
  law(ge(x, notLeast), gt(x, sub(notLeast, 1n))),
  law(ule(x, smallNatural), ult(x, add(smallNatural, 1n))),
  law(ugt(x, smallNatural), uge(x, add(smallNatural, 1n))),
];

const OVERFLOWS = [
  ...[ne, xor].flatMap((differ) => [
    law(addOverflows(x, y), differ(lt(add(x, y), x), lt(y, 0n))),
    law(subOverflows(x, y), differ(lt(x, sub(x, y)), lt(y, 0n))),
  ]),
  law(addOverflows(x, natural), lt(add(x, natural), x)),
  law(addOverflows(x, negative), gt(add(x, negative), x)),
  law(subOverflows(x, natural), gt(sub(x, natural), x)),
  law(subOverflows(x, negative), lt(sub(x, negative), x)),
  law(addOverflows(x, notLeast), subOverflows(x, neg(notLeast))),
  law(subOverflows(x, notLeast), addOverflows(x, neg(notLeast))),
  law(apply('mulOverflows', x, y), ne(mulHigh(x, y), sar(mul(x, y), 63n))),
];

const CHOICES = [
  law(select(t, u, v), xor(v, and(xor(u, v), neg(t)))),
  law(select(t, u, 0n), and(u, neg(t))),
  law(select(t, 0n, v), and(v, add(t, -1n))),
  ...OPPOSITES.map(([one, other]) => law(select(apply(one, x, y), u, v), select(apply(other, x, y), v, u))),
  law(apply('fselect', t, apply('arms', f, g)), fromBits(select(t, bits(f), bits(g)))),
];

const REALS = [
  law(op('floatZero'), fromBits(0n)),
  law(apply('fneg', f), fromBits(xor(bits(f), LEAST_WORD))),
  law(apply('fabs', f), fromBits(and(bits(f), GREATEST_WORD))),
  law(toSingle(f), fromBits(shr(shl(or(shl(unknown, 32n), bits(toSingle(f))), 32n), 32n))),
  ...bothWays([['flt', 'fgt'], ['fle', 'fge']]).map(([one, other]) => law(apply(one, f, g), apply(other, g, f))),
  ...bothWays([['feq', 'fne']]).flatMap(([one, other]) => [
    law(apply(one, f, g), xor(apply(other, f, g), 1n)),
    law(apply(one, f, g), eq(apply(other, f, g), 0n)),
  ]),
  law(apply('feq', f, g), and(apply('fle', f, g), apply('fge', f, g))),
];

export const LAWS: readonly Law[] = [
  ...IDENTITIES, ...ARITHMETIC, ...LOGIC, ...BITS, ...COMPARISONS, ...OVERFLOWS, ...CHOICES, ...REALS,
];

/** Adds the low bits, taken with their sign, and shifts the rest into place. */
function sumsAndShifts(width: bigint): Law[] {
  const low = sar(shl(k, 64n - width), 64n - width);
  const shifted = (count: Expression): Law => law(k, shl(sar(k, count), count));
  const fewer = mul(sub(trailingZeros(k), width), ge(trailingZeros(k), width));
  return [law(k, add(sub(k, low), low)), shifted(trailingZeros(k)), shifted(fewer)];
}

/** Inserts each piece where there were zeros, or ones. */
function insertions(width: bigint, blank: (mask: bigint) => Expression): Law[] {
  const masks = Array.from({ length: Number(64n / width) }, (_, at) => ((1n << width) - 1n) << (BigInt(at) * width));
  return masks.toReversed().map((mask) => law(k, or(and(blank(mask), ~mask), and(k, mask))));
}

const filled = or(shl(k, leadingZeros(k)), not(shl(-1n, leadingZeros(k))));

/** Ways to take a constant apart. Each is a list of laws in order of preference, whose right sides fold. */
export const CONSTANT_LAWS: readonly (readonly Law[])[] = [
  ...[8n, 12n, 16n, 32n].flatMap((width) => [
    sumsAndShifts(width),
    [law(k, shr(filled, leadingZeros(k))), ...sumsAndShifts(width)],
  ]),
  insertions(16n, (mask) => and(k, ~mask)),
  insertions(16n, (mask) => or(k, mask)),
];

/** The operators of the trees that selection covers, and of the effects that cover them. */
import type { ConstantOperand, Expression, Form, Predicate } from '../description.ts';

const LEAVES = [
  // A value that is already in a register.
  'word', 'float',
  // `frame` is an address in the function's own frame, and `import` that of something in the C library.
  'symbol', 'import', 'frame', 'callerFrame', 'floatConstant', 'floatZero',
  // What the enclosing store is about to overwrite.
  'contents',
] as const;

export const WORD_UNARY = ['neg', 'not', 'byteSwap', 'leadingZeros', 'trailingZeros'] as const;
export const FLOAT_UNARY = ['fneg', 'fabs', 'fsqrt', 'toSingle', 'fromSingle'] as const;
export const WORD_BINARY = [
  'add', 'sub', 'mul', 'div', 'rem', 'udiv', 'urem', 'mulHigh', 'umulHigh', 'and', 'or', 'xor', 'shl', 'shr', 'sar',
] as const;
export const FLOAT_BINARY = ['fadd', 'fsub', 'fmul', 'fdiv'] as const;
export const COMPARISONS = ['eq', 'ne', 'lt', 'le', 'gt', 'ge', 'ult', 'ule', 'ugt', 'uge'] as const;
export const OVERFLOW_TESTS = ['addOverflows', 'subOverflows', 'mulOverflows'] as const;
export const FLOAT_TESTS = ['feq', 'fne', 'flt', 'fle', 'fgt', 'fge'] as const;
/** The numbers count bytes. */
export const WORD_LOADS = ['load1', 'load2', 'load4', 'load8', 'loadSigned1', 'loadSigned2', 'loadSigned4'] as const;
export const WORD_STORES = ['store1', 'store2', 'store4', 'store8'] as const;

export const OPERATORS = [
  ...LEAVES, ...WORD_UNARY, ...FLOAT_UNARY, ...WORD_BINARY, ...FLOAT_BINARY,
  ...COMPARISONS, ...OVERFLOW_TESTS, ...FLOAT_TESTS, ...WORD_LOADS, ...WORD_STORES, 'loadFloat', 'storeFloat',
  'toFloat', 'truncate', 'floatBits', 'floatFromBits',
  // select(test, arms(if it holds, if not)), so that no operator has more than two operands.
  'select', 'fselect', 'arms',
  // carry(ult test) is its value, as an operand of a sum. bitSet(word, index) is a test.
  'carry', 'bitSet',
  // No tree has it, but a law does.
  'reverseBits',
  // branch(test), and dispatch(index) through a jump table.
  'branch', 'dispatch',
  // These describe instructions that no tree asks for.
  'unknown', 'exchange', 'push', 'pop', 'goto', 'call', 'jump', 'return', 'trap', 'clear',
] as const;

export type Operator = (typeof OPERATORS)[number];

export const TESTS: ReadonlySet<string> = new Set<Operator>([...COMPARISONS, ...OVERFLOW_TESTS, ...FLOAT_TESTS]);

/** The arithmetic that each test of overflow is about. */
export const CHECKED: Readonly<Partial<Record<string, 'add' | 'sub' | 'mul'>>> = {
  addOverflows: 'add', subOverflows: 'sub', mulOverflows: 'mul',
};

export const COMMUTATIVE: ReadonlySet<string> = new Set<Operator>([
  'add', 'mul', 'umulHigh', 'and', 'or', 'xor', 'fadd', 'fmul', 'addOverflows', 'mulOverflows',
]);

export function commutes(expression: Expression): boolean {
  return expression.kind === 'operation' && COMMUTATIVE.has(expression.operators[0]);
}

export function constantOperands(forms: readonly Form[]): ConstantOperand[] {
  const within = (expression: Expression): ConstantOperand[] => {
    if (expression.kind === 'operation') return expression.operands.flatMap(within);
    return expression.kind === 'constant' ? [expression] : [];
  };
  return forms.flatMap(({ effects }) => effects.flatMap(({ source }) => within(source)));
}

/** In the order by which the tables number them. */
export function predicatesOf(forms: readonly Form[]): Predicate[] {
  return [...new Set(constantOperands(forms).flatMap(({ fits }) => fits ?? []))];
}

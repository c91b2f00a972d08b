/** What each operator and primitive of C-- applies, whichever way it is written. */
import type { BinaryOperator, UnaryOperator } from '../ir.ts';
import { isOperatorName } from '../typing.ts';
import { INFIX } from './scope.ts';
import { CELL_TYPES, type CellType } from './spelling.ts';
import type { Expression, ExpressionOf } from './syntax.ts';

export type Operator = UnaryOperator | BinaryOperator;
export type Application = ExpressionOf<'prefix' | 'infix' | 'primitive'>;

/** The names that the C-- reference manual gives to operators of the low IR. */
const ALIASES: ReadonlyMap<string, Operator> = new Map(Object.entries<Operator>({
  quot: 'div', divu: 'udiv', modu: 'urem', shra: 'sar', shrl: 'shr', com: 'not', ltu: 'ult', leu: 'ule', gtu: 'ugt',
  geu: 'uge', add_overflows: 'addOverflows', sub_overflows: 'subOverflows', mul_overflows: 'mulOverflows',
}));

/** The float forms of operators that may be written without their `f`. */
export const FLOATING: Partial<Record<Operator, Operator>> = {
  add: 'fadd', sub: 'fsub', mul: 'fmul', div: 'fdiv', neg: 'fneg',
  eq: 'feq', ne: 'fne', lt: 'flt', le: 'fle', gt: 'fgt', ge: 'fge',
};

const groupOf = (...operators: Operator[]): ReadonlySet<Operator> => new Set(operators);

/** These give 1 or 0, in whatever width is wanted. */
export const TESTS = groupOf(
  'eq', 'ne', 'lt', 'le', 'gt', 'ge', 'ult', 'ule', 'ugt', 'uge', 'feq', 'fne', 'flt', 'fle', 'fgt', 'fge',
  'addOverflows', 'subOverflows', 'mulOverflows',
);

/** These work at every width, and give the type of their first operand. The rest take only 64 bits. */
export const ARITHMETIC = groupOf(
  'add', 'sub', 'mul', 'div', 'rem', 'udiv', 'urem', 'and', 'or', 'xor', 'shl', 'shr', 'sar', 'neg', 'not',
  'fadd', 'fsub', 'fmul', 'fdiv', 'fneg', 'fabs', 'fsqrt',
);

export const SHIFTS = groupOf('shl', 'shr', 'sar');
export const UNSIGNED = groupOf('udiv', 'urem', 'shr');
/** The low bits of the result depend only on those of the operands, so extending them can wait. */
export const MODULAR = groupOf('add', 'sub', 'mul', 'and', 'or', 'xor', 'shl', 'neg', 'not');

export const CHECKED: Partial<Record<Operator, BinaryOperator>> = {
  addOverflows: 'add', subOverflows: 'sub', mulOverflows: 'mul',
};

export function operandsOf(application: Application): readonly Expression[] {
  if (application.kind === 'primitive') return application.args;
  return application.kind === 'infix' ? [application.left, application.right] : [application.operand];
}

export function operatorOf(application: Application): Operator | undefined {
  if (application.kind === 'infix') return INFIX.get(application.operator);
  if (application.kind === 'prefix') return ({ '-': 'neg', '~': 'not' } as const)[application.operator];
  return isOperatorName(application.name) ? application.name : ALIASES.get(application.name);
}

/** Whether it is `&&`, `||`, `!` or a hint, which are translated to jumps. */
export function isLogical(application: Application): boolean {
  return application.kind === 'primitive' ? /^(un)?likely$/.test(application.name) : !operatorOf(application);
}

export interface Conversion {
  readonly kind: string;
  readonly from: 'word' | 'float';
  readonly to: CellType;
}

/** `%zx64`, `%sx32`, `%lobits8`, `%f2i32`, `%i2f64`, `%f2f32` and the like. */
export function conversionOf(name: string): Conversion | undefined {
  const [, kind = '', bits] = /^(zx|sx|lobits|f2i|i2f|f2f)(\d+)$/.exec(name) ?? [];
  const to = CELL_TYPES.get(`${kind.endsWith('f') ? 'float' : 'bits'}${bits}`);
  return to && { kind, from: kind.startsWith('f') ? 'float' : 'word', to };
}

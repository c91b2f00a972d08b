/** Checks expressions and translates them, from left to right. The type of an instruction is that of its value. */
import type { Builder } from '../../low/builder.ts';
import type { BinaryOperator, Block, Instruction } from '../../low/ir.ts';
import { reject } from '../../source/diagnostic.ts';
import { textToBytes } from '../../source/encoding.ts';
import type { Arithmetic, Binary, Element, Expression, Reference, Relation } from './ast.ts';
import { call, callForValue } from './calls.ts';
import { type ArrayMeaning, type Context, runtimeProcedure } from './scope.ts';
import { lowType, widthOf } from './storage.ts';

/** For integers, and for reals. */
const MIXED: Readonly<Record<Arithmetic | Relation, readonly [BinaryOperator, BinaryOperator]>> = {
  '+': ['add', 'fadd'], '-': ['sub', 'fsub'], '*': ['mul', 'fmul'], '/': ['div', 'fdiv'],
  '==': ['eq', 'feq'], '~=': ['ne', 'fne'], '<': ['lt', 'flt'], '<=': ['le', 'fle'], '>=': ['ge', 'fge'],
  '>': ['gt', 'fgt'],
};

const RELATIONS: readonly string[] = ['==', '~=', '<', '<=', '>=', '>'] satisfies Relation[];

interface Place {
  readonly type: Element;
  read(): Instruction;
  write(value: Instruction): void;
}

export function convert(value: Instruction, type: Element, code: Builder): Instruction {
  if (value.type === lowType(type)) return value;
  return code.unary(type === 'real' ? 'toFloat' : 'truncate', value);
}

/** The operators on bits take those of a real as they are. */
export function bits(value: Instruction, code: Builder): Instruction {
  return value.type === 'float' ? code.unary('floatBits', value) : value;
}

export function valueAs(type: Element, expression: Expression, context: Context): Instruction {
  return convert(value(expression, context), type, context.code);
}

export function effect(expression: Expression, context: Context): void {
  context.code.target.origin = expression.at;
  if (expression.kind === 'call') call(expression, context);
  else value(expression, context);
}

export function value(expression: Expression, context: Context): Instruction {
  const { code } = context;
  code.target.origin = expression.at;
  switch (expression.kind) {
    case 'integer':
      return code.word(expression.value);
    case 'real':
      return code.float(expression.value);
    case 'string':
      return reject('a string can only be an argument', expression.at);
    case 'variable':
      return place(expression, context).read();
    case 'call':
      return callForValue(expression, context);
    case 'binary':
      return binary(expression, context);
    case 'unary': {
      const operand = value(expression.operand, context);
      if (expression.operator === '~') return code.unary('not', bits(operand, code));
      return expression.operator === '+' ? operand : code.unary(operand.type === 'float' ? 'fneg' : 'neg', operand);
    }
    case 'assign': {
      const target = place(expression.target, context);
      const assigned = valueAs(target.type, expression.value, context);
      target.write(assigned);
      return assigned;
    }
  }
}

export function baseOf({ base }: ArrayMeaning, code: Builder): Instruction {
  return typeof base === 'string' ? code.symbol(base) : base;
}

function place(reference: Reference, context: Context): Place {
  const { code, scope } = context;
  const { name, index, at } = reference;
  const meaning = scope.lookUp(reference);
  if (meaning.kind === 'procedure') reject(`'${name}' is a procedure, not a variable`, at);
  if (meaning.kind !== 'array' && index) reject(`'${name}' is not an array`, at);
  const { type } = meaning;
  if (meaning.kind === 'local') {
    return { type, read: () => code.get(meaning.variable), write: (stored) => code.set(meaning.variable, stored) };
  }
  const address = meaning.kind === 'global'
    ? code.symbol(meaning.symbol)
    : element(meaning, index ?? reject(`the array '${name}' needs a subscript here`, at), context);
  const { access } = meaning.region;
  return {
    type,
    read: () => code.load(lowType(type), address, access),
    write: (stored) => code.store(address, stored, access),
  };
}

/** Subscripts start at 1. */
function element(array: ArrayMeaning, index: Expression, context: Context): Instruction {
  const { code } = context;
  const width = widthOf(array.type);
  const subscript = valueAs('integer', index, context);
  const scaled = width === 1 ? subscript : code.binary('shl', subscript, code.word(Math.log2(width)));
  return code.offset(code.binary('add', baseOf(array, code), scaled), -width);
}

function binary(expression: Binary, context: Context): Instruction {
  const { code } = context;
  const { operator } = expression;
  const left = value(expression.left, context);
  const right = value(expression.right, context);
  switch (operator) {
    case '&':
    case '|':
      return code.binary(operator === '&' ? 'and' : 'or', bits(left, code), bits(right, code));
    case '<<':
    case '>>':
      return code.binary(operator === '<<' ? 'shl' : 'sar', bits(left, code), convert(right, 'integer', code));
    case '%':
      return divide(expression, convert(left, 'integer', code), convert(right, 'integer', code), context);
    default:
      if (left.type === 'float' || right.type === 'float') {
        return code.binary(MIXED[operator][1], convert(left, 'real', code), convert(right, 'real', code));
      }
      return operator === '/' ? divide(expression, left, right, context) : code.binary(MIXED[operator][0], left, right);
  }
}

/** The machine traps on a divisor of 0, and may on one of -1. One test sets both aside. */
function divide({ operator, at }: Binary, left: Instruction, right: Instruction, context: Context): Instruction {
  const { code, storage, runtime } = context;
  const op = operator === '/' ? 'div' : 'rem';
  if (right.op === 'constant' && right.detail > 0n) return code.binary(op, left, right);
  const result = code.variable(op, 'word');
  const [rare, done] = [code.block(true), code.block()];
  code.leaveIf(code.binary('ule', code.offset(right, 1), code.word(1)), rare);
  code.set(result, code.binary(op, left, right));
  code.goto(done);
  code.enter(rare);
  const failure = code.block(true);
  code.leaveIf(code.binary('eq', right, code.word(0)), failure);
  code.set(result, op === 'div' ? code.unary('neg', left) : code.word(0));
  code.goto(done);
  code.enter(failure);
  const file = storage.shared(textToBytes(at.file));
  code.call(runtimeProcedure(runtime, 'dividedByZero'), [code.symbol(file), code.word(at.line)]);
  code.enter(done);
  return code.get(result);
}

/** Whether `&` would join the expression as a condition, rather than as bits. */
function isCondition(expression: Expression): boolean {
  if (expression.kind !== 'binary') return false;
  const { operator, left, right } = expression;
  return operator === '&' || operator === '|' ? isCondition(right) || isCondition(left) : RELATIONS.includes(operator);
}

/** Evaluates only as much as decides the outcome. */
export function branch(test: Expression, whenTrue: Block, whenFalse: Block, context: Context): void {
  const { code } = context;
  if (test.kind === 'binary' && (test.operator === '|' || (test.operator === '&' && isCondition(test)))) {
    const rest = code.block();
    if (test.operator === '|') branch(test.left, whenTrue, rest, context);
    else branch(test.left, rest, whenFalse, context);
    code.enter(rest);
    branch(test.right, whenTrue, whenFalse, context);
    return;
  }
  const tested = value(test, context);
  code.branch(tested.type === 'float' ? code.binary('fne', tested, code.float(0)) : tested, whenTrue, whenFalse);
}

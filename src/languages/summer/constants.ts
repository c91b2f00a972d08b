/** Evaluates constant expressions, whose names have been resolved, as the running program would. */
import { reject } from '../../source/diagnostic.ts';
import type { Position } from '../../source/source.ts';
import type { Dyadic, Expression, Literal } from './ast.ts';
import type { Constant, Meanings } from './meanings.ts';

const OPERATORS = ['+', '-', '*', '/', '%', '||'];
const LONGEST_STRING = 1 << 26;

/** Null while the value is being found. */
const values = new WeakMap<Constant, Literal | null>();

export function valueOfConstant(constant: Constant): Literal {
  const { name, at, value } = constant.declaration;
  const known = values.get(constant);
  if (known === null) reject(`the value of '${name}' depends on itself`, at);
  if (known) return known;
  values.set(constant, null);
  try {
    const literal = evaluateConstant(value, constant.meanings);
    values.set(constant, literal);
    return literal;
  } catch (fault) {
    values.delete(constant);
    throw fault;
  }
}

export function evaluateConstant(node: Expression, meanings: Meanings): Literal {
  switch (node.kind) {
    case 'integer':
    case 'real':
    case 'string':
      return node;
    case 'identifier': {
      const meaning = meanings.get(node);
      return meaning?.kind === 'constant' ? valueOfConstant(meaning) : reject(`'${node.name}' is no constant`, node.at);
    }
    case 'block':
      if (node.declarations.length > 0 || node.body.length > 1) break;
      return evaluateConstant(node.body[0], meanings);
    case 'monadic': {
      const { name, operand, at } = node;
      if (name !== '-') break;
      return apply('*', evaluateConstant(operand, meanings), { kind: 'integer', at, value: -1n }, at);
    }
    case 'dyadic':
      return evaluateChain(node, meanings);
    default:
  }
  return notConstant(node.at);
}

function notConstant(at: Position): never {
  return reject(`this is not a constant expression\nOne has only constants and ${OPERATORS.join(' ')}.`, at);
}

/** The first operand of `a + b + c + ...`, and the operations in the order in which they are done. */
export function chainOf(node: Dyadic): { first: Expression; steps: Dyadic[] } {
  const steps: Dyadic[] = [];
  let first: Expression = node;
  for (; first.kind === 'dyadic'; first = first.left) steps.push(first);
  return { first, steps: steps.reverse() };
}

function evaluateChain(node: Dyadic, meanings: Meanings): Literal {
  const { first, steps } = chainOf(node);
  return steps.reduce(
    (left, { name, right, at }) =>
      OPERATORS.includes(name) ? apply(name, left, evaluateConstant(right, meanings), at) : notConstant(at),
    evaluateConstant(first, meanings),
  );
}

function apply(symbol: string, left: Literal, right: Literal, at: Position): Literal {
  if (symbol === '||') {
    if (left.kind !== 'string' || right.kind !== 'string') return reject("'||' needs two strings", at);
    if (left.value.length + right.value.length > LONGEST_STRING) reject('this constant is too long', at);
    return { kind: 'string', at, value: left.value + right.value };
  }
  if (left.kind === 'string' || right.kind === 'string') return reject('arithmetic needs numbers', at);
  if ((symbol === '/' || symbol === '%') && Number(right.value) === 0) reject('division by zero', at);
  if (left.kind === 'integer' && right.kind === 'integer' && symbol !== '/') {
    const [a, b] = [left.value, right.value];
    const value = symbol === '+' ? a + b : symbol === '-' ? a - b : symbol === '*' ? a * b : a / b;
    return value === BigInt.asIntN(64, value) ? { kind: 'integer', at, value } : reject('integer overflow', at);
  }
  if (symbol === '%') reject("'%' needs two integers", at);
  const [a, b] = [Number(left.value), Number(right.value)];
  const value = symbol === '+' ? a + b : symbol === '-' ? a - b : symbol === '*' ? a * b : a / b;
  return Number.isFinite(value) ? { kind: 'real', at, value } : reject('real overflow', at);
}

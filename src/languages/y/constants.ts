/** The sizes of arrays and the labels of cases. A macro seldom gives a bare literal, so arithmetic is allowed. */
import { reject } from '../../source/diagnostic.ts';
import type { Expression, Operator } from './ast.ts';

const OPERATIONS: Partial<Record<Operator, (left: bigint, right: bigint) => bigint | undefined>> = {
  '+': (left, right) => left + right,
  '-': (left, right) => left - right,
  '*': (left, right) => left * right,
  '/': (left, right) => (right === 0n ? undefined : left / right),
  '%': (left, right) => (right === 0n ? undefined : left % right),
  '<<': (left, right) => left << (right & 63n),
  '>>': (left, right) => left >> (right & 63n),
  '&': (left, right) => left & right,
  '|': (left, right) => left | right,
};

export function constantValue(expression: Expression): bigint {
  return BigInt.asIntN(64, evaluate(expression) ?? reject('expected an integer constant', expression.at));
}

function evaluate(expression: Expression): bigint | undefined {
  switch (expression.kind) {
    case 'integer':
      return expression.value;
    case 'unary': {
      const value = constantValue(expression.operand);
      return { '-': -value, '+': value, '~': ~value }[expression.operator];
    }
    case 'binary':
      return OPERATIONS[expression.operator]?.(constantValue(expression.left), constantValue(expression.right));
    default:
      return undefined;
  }
}

/** Values that are known at compile time, and the operators on them. */
import { createHash } from 'node:crypto';
import ts from 'typescript';
import type { StaticValue } from '../../src/low/objects.ts';
import { BOOLEAN, has, INTEGER, NULL, REAL, STRING, type Type, UNDEFINED } from './types.ts';

export interface Constant {
  readonly type: Type;
  readonly value: StaticValue;
  /** The bytes of a string. */
  readonly text?: string;
  readonly elements?: readonly Constant[];
}

export const NULL_CONSTANT: Constant = { type: NULL, value: { kind: 'null' } };
export const FAILURE: Constant = { type: UNDEFINED, value: { kind: 'failure' } };

export function integerConstant(value: bigint | number): Constant {
  return { type: INTEGER, value: { kind: 'integer', value: BigInt.asIntN(64, BigInt(value)) } };
}

export function realConstant(value: number): Constant {
  return { type: REAL, value: { kind: 'real', value } };
}

export function booleanConstant(value: boolean): Constant {
  return { type: BOOLEAN, value: { kind: 'integer', value: value ? 1n : 0n } };
}

/** The symbol is named for the bytes, so that files compiled apart share it. */
export function stringConstant(text: string): Constant {
  const name = `string.h${createHash('sha1').update(text).digest('hex').slice(0, 16)}`;
  return { type: STRING, value: { kind: 'string', symbol: { name, offset: 0 }, length: text.length }, text };
}

export function integerOf(constant: Constant | undefined): bigint | undefined {
  return constant?.type.kind === 'integer' && constant.value.kind === 'integer' ? constant.value.value : undefined;
}

export function booleanOf(constant: Constant | undefined): boolean | undefined {
  if (constant?.type.kind !== 'boolean' || constant.value.kind !== 'integer') return undefined;
  return constant.value.value !== 0n;
}

/** An integer constant stands for a real where only a real will do. */
export function adapted(constant: Constant, wanted: Type): Constant {
  const integer = integerOf(constant);
  if (integer === undefined || !has(wanted, 'real') || has(wanted, 'integer')) return constant;
  return realConstant(Number(integer));
}

export function numericLiteral(node: ts.NumericLiteral): Constant {
  const text = node.getText().replaceAll('_', '');
  return /^[\d]*[.e]/i.test(text) ? realConstant(Number(text)) : integerConstant(BigInt(text));
}

export function foldUnary(operator: ts.SyntaxKind, operand: Constant): Constant | undefined {
  const integer = integerOf(operand);
  switch (operator) {
    case ts.SyntaxKind.MinusToken:
      if (operand.value.kind === 'real') return realConstant(-operand.value.value);
      return integer === undefined ? undefined : integerConstant(-integer);
    case ts.SyntaxKind.TildeToken:
      return integer === undefined ? undefined : integerConstant(~integer);
    case ts.SyntaxKind.ExclamationToken:
      return operand.type.kind === 'boolean' ? booleanConstant(!booleanOf(operand)) : undefined;
    default:
      return undefined;
  }
}

const INTEGER_OPERATORS: Readonly<Record<string, (left: bigint, right: bigint) => bigint | undefined>> = {
  '+': (left, right) => left + right,
  '-': (left, right) => left - right,
  '*': (left, right) => left * right,
  '/': (left, right) => right === 0n ? undefined : left / right,
  '%': (left, right) => right === 0n ? undefined : left % right,
  '**': (left, right) => right < 0n || right > 64n ? undefined : left ** right,
  '&': (left, right) => left & right,
  '|': (left, right) => left | right,
  '^': (left, right) => left ^ right,
  '<<': (left, right) => left << (right & 63n),
  '>>': (left, right) => left >> (right & 63n),
  '>>>': (left, right) => BigInt.asUintN(64, left) >> (right & 63n),
};

const REAL_OPERATORS: Readonly<Record<string, (left: number, right: number) => number>> = {
  '+': (left, right) => left + right,
  '-': (left, right) => left - right,
  '*': (left, right) => left * right,
  '/': (left, right) => left / right,
  '**': (left, right) => left ** right,
};

const COMPARISONS: Readonly<Record<string, (left: bigint | number, right: bigint | number) => boolean>> = {
  '===': (left, right) => left === right,
  '!==': (left, right) => left !== right,
  '<': (left, right) => left < right,
  '<=': (left, right) => left <= right,
  '>': (left, right) => left > right,
  '>=': (left, right) => left >= right,
};

/** What a constant adds to a string. */
export function textOf(constant: Constant | undefined): string | undefined {
  return constant?.text ?? integerOf(constant)?.toString();
}

export function foldBinary(operator: string, left: Constant, right: Constant): Constant | undefined {
  if (left.text !== undefined || right.text !== undefined) {
    const texts = [textOf(left), textOf(right)];
    return operator === '+' && !texts.includes(undefined) ? stringConstant(texts.join('')) : undefined;
  }
  const [first, second] = [integerOf(left), integerOf(right)];
  if (first !== undefined && second !== undefined) {
    if (operator in COMPARISONS) return booleanConstant(COMPARISONS[operator](first, second));
    const result = INTEGER_OPERATORS[operator]?.(first, second);
    return result === undefined ? undefined : integerConstant(result);
  }
  const [{ value: x }, { value: y }] = [adapted(left, REAL), adapted(right, REAL)];
  if (x.kind !== 'real' || y.kind !== 'real') return undefined;
  if (operator in COMPARISONS) return booleanConstant(COMPARISONS[operator](x.value, y.value));
  return operator in REAL_OPERATORS ? realConstant(REAL_OPERATORS[operator](x.value, y.value)) : undefined;
}

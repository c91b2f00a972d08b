/** The two places at which the translation of statements hands over to that of patterns. */
import type { Expression } from '../../../../runtime/snobol4/syntax/tree.ts';
import type { Label, Operand } from '../../../goal/ir.ts';
import type { Evaluator } from './evaluator.ts';

/** The subject as a string, and the offsets at which the match starts and ends. */
export interface Span {
  readonly subject: Operand;
  readonly start: Operand;
  readonly end: Operand;
}

/** Evaluates the pattern, matches it against any value, and does its conditional assignments. */
export function match(e: Evaluator, value: Operand, pattern: Expression, fail: Label): Span {
  const subject = e.operate('toSubject', [value]);
  const end = e.operate('matchPattern', [subject, e.value(pattern, fail)], fail);
  return { subject, start: e.operate('matchStart', []), end };
}

/** Every expression is offered here first. Null leaves it to `Evaluator.plainValue`. */
export function buildPattern(e: Evaluator, node: Expression, fail: Label): Operand | null {
  const place = (target: Expression) => e.reify(e.place(target, fail));
  if (node.kind === 'unary' && node.operator === '@') return e.operate('cursorPattern', [place(node.operand)]);
  if (node.kind !== 'binary' || !'.$'.includes(node.operator)) return null;
  const operation = node.operator === '.' ? 'conditionalPattern' : 'immediatePattern';
  return e.operate(operation, [e.value(node.left, fail), place(node.right)]);
}

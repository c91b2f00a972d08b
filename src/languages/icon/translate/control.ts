/** The templates of the control structures that are not loops. */
import { INTEGER, type Label, NULL } from '../../../goal/ir.ts';
import type { Expression, ExpressionOf } from '../ast.ts';
import { bounded, evaluate, expression, once } from './expressions.ts';
import { Join } from './join.ts';
import { plain, read } from './places.ts';
import { showing } from './reporting.ts';
import type { Result, Translator, Want } from './translator.ts';
import { childrenOf } from './tree.ts';

/** `left | right`: the results of left, then those of right. */
export function alternation(g: Translator, node: ExpressionOf<'alternation'>, want: Want, fail: Label): Result {
  const results = new Join(g, want, node.at);
  let rest = node as ExpressionOf<'alternation'>['right'];
  for (; rest.kind === 'alternation'; rest = rest.right) {
    const second = g.label();
    results.add(expression(g, rest.left, want, second));
    g.enter(second);
  }
  results.add(expression(g, rest, want, fail));
  return results.finish();
}

/** `|operand`: its results over and over, until one evaluation of it has none. */
export function repeatedAlternation(g: Translator, node: ExpressionOf<'repeated'>, want: Want, fail: Label): Result {
  const again = g.here();
  const exhausted = g.label();
  const afterwards = g.gate();
  afterwards.remember(fail);
  const result = expression(g, node.operand, want, exhausted);
  afterwards.remember(again);
  g.aside(() => g.goto(afterwards.jump()), exhausted);
  return result;
}

/** `left \ right`: for each count that right gives, at most that many results of left. */
export function limitation(g: Translator, { left, right, at }: ExpressionOf<'limit'>, want: Want, fail: Label): Result {
  const limit = evaluate(g, right, fail);
  const spot = showing({ at, fail: limit.resume }, 'limit counter: $v', [limit.value]);
  const remaining = g.copy(g.checked('icon.limitCount', [limit.value], spot), INTEGER);
  const countDown = (): void => g.move(remaining, g.operate('icon.countDown', [remaining], { fail: limit.resume }));
  countDown();
  const { place, resume } = expression(g, left, want, limit.resume);
  if (resume === limit.resume || (right.kind === 'integer' && right.value === 1n))
    return { place, resume: limit.resume };
  const resumeIfAllowed = g.aside(() => {
    countDown();
    g.goto(resume);
  });
  return { place, resume: resumeIfAllowed };
}

/** `a & b`: each operand resumes the one before it when it fails. */
export function conjunction(g: Translator, { operands }: ExpressionOf<'conjunction'>, want: Want, fail: Label): Result {
  let resume = fail;
  for (const operand of operands.slice(0, -1)) resume = expression(g, operand, 'nothing', resume).resume;
  return expression(g, operands[operands.length - 1], want, resume);
}

/** `{a; b}`: only the last operand can be resumed. */
export function sequence(g: Translator, { operands }: ExpressionOf<'sequence'>, want: Want, fail: Label): Result {
  for (const operand of operands.slice(0, -1)) bounded(g, operand);
  return expression(g, operands[operands.length - 1], want, fail);
}

/** `not operand`: the null value if the operand fails. */
export function negation(g: Translator, { operand }: ExpressionOf<'not'>, fail: Label): Result {
  const failed = g.label();
  expression(g, operand, 'nothing', failed);
  g.goto(fail);
  g.enter(failed);
  return once(NULL, fail);
}

/** `if test then a else b`: the test is never resumed, and the chosen arm may be. */
export function conditional(g: Translator, node: ExpressionOf<'if'>, want: Want, fail: Label): Result {
  const results = new Join(g, want, node.at);
  const otherwise = node.otherwise ? g.label() : fail;
  expression(g, node.test, 'nothing', otherwise);
  results.add(expression(g, node.then, want, fail));
  if (node.otherwise) {
    g.enter(otherwise);
    results.add(expression(g, node.otherwise, want, fail));
  }
  return results.finish();
}

/** `case subject of {...}`: the body of the first clause whose selector generates the subject's value. */
export function caseOf(g: Translator, node: ExpressionOf<'case'>, want: Want, fail: Label): Result {
  const results = new Join(g, want, node.at);
  // The subject's variable is read at each comparison, which shows only if a selector can assign it.
  const mayChange = node.clauses.some(({ selector }) => mayAssign(g, selector));
  const subject = mayChange
    ? expression(g, node.subject, 'variable', fail).place
    : plain(g.copy(evaluate(g, node.subject, fail).value));
  for (const { selector, body } of node.clauses) {
    const nextClause = g.label();
    const { value, resume } = evaluate(g, selector, nextClause);
    const operands = [read(g, subject, { at: node.at, fail: resume }), value];
    g.operate(value.kind === 'string' ? 'icon.isText' : 'values.sameValue', operands, { fail: resume });
    results.add(expression(g, body, want, fail));
    g.enter(nextClause);
  }
  if (node.otherwise) results.add(expression(g, node.otherwise, want, fail));
  else g.goto(fail);
  return results.finish();
}

function mayAssign(g: Translator, selector: Expression): boolean {
  const parts = [selector];
  // The loop also visits the parts that it adds.
  for (const part of parts) {
    if (part.kind === 'alternation' || part.kind === 'to') parts.push(...childrenOf(part));
    else if (g.disturbs(part)) return true;
  }
  return false;
}

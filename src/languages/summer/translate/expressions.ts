/**
 * Translates expressions, from left to right. None has a second result, so each only succeeds or fails.
 *
 * The operand that stands for a value may be a variable of the program, which is read only when it is used.
 * Whoever evaluates something else before that must `hold` it.
 */
import { integer, NULL, type Operand, string } from '../../../goal/ir.ts';
import { type Dyadic, type Expression, type ExpressionOf, type Identifier, outcomesOf } from '../ast.ts';
import { chainOf } from '../constants.ts';
import { isVariable } from '../meanings.ts';
import { assign } from './assignment.ts';
import { follow } from './control.ts';
import type { Failure, Frame } from './frame.ts';
import { forLoop, whileLoop } from './loops.ts';
import { constantOf, useNamed } from './names.ts';
import { applyOperator, fetchField } from './selection.ts';
import type { Step } from './step.ts';

/** A denotation with this many constants is copied from static data. */
const LEAST_STATIC_ARRAY = 8;

export function evaluate(frame: Frame, node: Expression, fail: Failure): Operand {
  const { builder, unit } = frame;
  switch (node.kind) {
    case 'integer':
    case 'real':
    case 'string':
      return constantOf(node);
    case 'empty':
    case 'undefined':
      return NULL;
    case 'self':
      return frame.self;
    case 'subject':
      return unit.subject;
    case 'identifier':
      return identifier(frame, node, fail);
    case 'select': {
      const operands = evaluateAll(frame, [node.object, ...(node.actuals ?? [])], fail);
      return fetchField(frame.step(node.at, fail, node.name), node.name, operands);
    }
    case 'subscript': {
      const operands = evaluateAll(frame, [node.object, node.index], fail);
      return fetchField(frame.step(node.at, fail, 'retrieve'), 'retrieve', operands);
    }
    case 'monadic':
      return operate(frame, node, [evaluate(frame, node.operand, fail)], fail);
    case 'dyadic':
      return chain(frame, node, fail);
    case 'assign':
      return assign(frame, node, fail);
    case 'array':
      return array(frame, node, fail);
    case 'table':
      return table(frame, node, fail);
    case 'not': {
      const failed = builder.label();
      discard(frame, node.operand, failed);
      builder.goto(frame.step(node.at, fail, '~').fail());
      builder.enter(failed);
      return NULL;
    }
    case 'assert':
      return evaluate(frame, node.operand, builder.aside(() => frame.step(node.at).raise('assertion failed')));
    case 'return':
      frame.return(node.value ? evaluate(frame, node.value, builder.aside(() => frame.freturn(node.at))) : NULL);
      return NULL;
    case 'freturn':
      frame.freturn(node.at);
      return NULL;
    case 'while':
      return whileLoop(frame, node, fail);
    case 'for':
      return forLoop(frame, node, fail);
    case 'block':
    case 'and':
    case 'or':
    case 'if':
    case 'case':
    case 'scan':
    case 'try':
      return outcome(frame, node, fail, (part, failure) => evaluate(frame, part, failure));
  }
}

/** The value that `take` gives for whichever part a control structure ends with. */
export function outcome(
  frame: Frame, node: Expression, fail: Failure, take: (part: Expression, fail: Failure) => Operand,
): Operand {
  const hasOnePath = node.kind === 'block' || node.kind === 'and';
  const joined = hasOnePath ? null : frame.builder.variable();
  let result: Operand = joined ?? NULL;
  follow(frame, node, fail, (part, failure) => {
    const value = take(part, failure);
    if (joined) frame.builder.move(joined, value);
    else result = value;
  });
  return result;
}

/** For an expression whose value nothing uses. */
export function discard(frame: Frame, node: Expression, fail: Failure): void {
  if (outcomesOf(node)) follow(frame, node, fail, (part, failure) => discard(frame, part, failure));
  else evaluate(frame, node, fail);
}

/** Whether evaluating it cannot change a variable. Only the commonest cases are told. */
export function isInert(frame: Frame, node: Expression): boolean {
  if (node.kind !== 'identifier') return ['integer', 'real', 'string', 'undefined', 'self'].includes(node.kind);
  const meaning = frame.meanings.get(node)!;
  return isVariable(meaning) || meaning.kind === 'constant';
}

export function evaluateAll(frame: Frame, nodes: readonly Expression[], fail: Failure): Operand[] {
  const lastActive = nodes.findLastIndex((node) => !isInert(frame, node));
  return nodes.map((node, index) => {
    const value = evaluate(frame, node, fail);
    return index < lastActive ? frame.hold(value) : value;
  });
}

function identifier(frame: Frame, node: Identifier, fail: Failure): Operand {
  const meaning = frame.meanings.get(node)!;
  if (meaning.kind === 'local') return frame.locals.get(meaning.declaration)!;
  const actuals = evaluateAll(frame, node.actuals ?? [], fail);
  const step = frame.step(node.at, fail, node.name);
  if (meaning.kind === 'subject') return fetchField(step, node.name, [frame.unit.subject, ...actuals]);
  return useNamed(step, meaning, frame.self, actuals);
}

function operate(frame: Frame, node: ExpressionOf<'monadic' | 'dyadic'>, operands: Operand[], fail: Failure): Operand {
  const [left, right] = operands;
  if (node.name === '||' && left.kind === 'string' && right?.kind === 'string') return string(left.value + right.value);
  return applyOperator(frame.step(node.at, fail, node.name), node.name, operands, frame.meanings.get(node), frame.self);
}

export function withoutParentheses(node: Expression): Expression {
  const isWrapper = node.kind === 'block' && node.declarations.length === 0 && node.body.length === 1;
  return isWrapper ? withoutParentheses(node.body[0]) : node;
}

/** A left operand that is a variable is read after the right operand has been evaluated. */
function chain(frame: Frame, node: Dyadic, fail: Failure): Operand {
  const { first, steps } = chainOf(node);
  let value = isInert(frame, withoutParentheses(first)) ? null : evaluate(frame, first, fail);
  for (const step of steps) {
    const held = value && !isInert(frame, step.right) ? frame.hold(value) : value;
    const right = evaluate(frame, step.right, fail);
    value = operate(frame, step, [held ?? evaluate(frame, first, fail), right], fail);
  }
  return value ?? NULL;
}

function array(frame: Frame, { at, dimensions, elements }: ExpressionOf<'array'>, fail: Failure): Operand {
  const step = frame.step(at);
  if (!dimensions) return arrayOf(step, evaluateAll(frame, elements, fail));
  const made = step.attempt('summer.newArray', ...evaluateAll(frame, [dimensions.size, dimensions.fill], fail));
  for (const [index, element] of elements.entries()) {
    const value = evaluate(frame, element, fail);
    frame.step(element.at).attempt('summer.update', made, integer(index), value);
  }
  return made;
}

function arrayOf(step: Step, values: readonly Operand[]): Operand {
  if (values.length === 0) return step.attempt('summer.emptyArray');
  const constants = values.flatMap((value) => (value.kind === 'variable' || value.kind === 'global' ? [] : value));
  const isStatic = constants.length === values.length && constants.every(({ kind }) => kind === values[0].kind);
  if (isStatic && values.length >= LEAST_STATIC_ARRAY) {
    return step.attempt('summer.arrayOfConstants', step.unit.values(constants), values[0]);
  }
  const storage = step.attempt('summer.newElements', integer(values.length));
  values.forEach((value, index) => step.attempt('summer.setElement', storage, integer(index), value));
  return step.attempt('summer.arrayOf', storage);
}

function table(frame: Frame, { at, dimensions, entries }: ExpressionOf<'table'>, fail: Failure): Operand {
  const operands = dimensions ? evaluateAll(frame, [dimensions.size, dimensions.fill], fail) : [integer(0), NULL];
  const made = frame.step(at).attempt('summer.newTable', ...operands);
  for (const { keys, value } of entries) {
    const values = evaluateAll(frame, [...keys, value], fail);
    for (const key of values.slice(0, -1)) frame.step(value.at).attempt('summer.enter', made, key, values[keys.length]);
  }
  return made;
}

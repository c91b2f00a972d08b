/** `while` and `for`. A loop fails if its body does, and otherwise gives undefined. */
import { INTEGER, integer, type Label, NULL, type Operand } from '../../../goal/ir.ts';
import type { Expression, ExpressionOf } from '../ast.ts';
import { assignTo } from './assignment.ts';
import { discard, evaluate, withoutParentheses } from './expressions.ts';
import type { Failure, Frame } from './frame.ts';
import { fetchField } from './selection.ts';

type For = ExpressionOf<'for'>;

export function whileLoop(frame: Frame, { test, body }: ExpressionOf<'while'>, fail: Failure): Operand {
  const { builder } = frame;
  const [top, done] = [builder.here(), builder.label()];
  discard(frame, test, done);
  discard(frame, body, fail);
  builder.emit({ kind: 'goto', next: top }, done);
  return NULL;
}

export function forLoop(frame: Frame, node: For, fail: Failure): Operand {
  const done = frame.builder.label();
  const source = withoutParentheses(node.source);
  const meaning = source.kind === 'identifier' ? frame.meanings.get(source) : undefined;
  if (source.kind === 'identifier' && source.actuals && meaning?.kind === 'library' && meaning.name === 'interval') {
    count(frame, node, source.actuals, fail, done);
  } else {
    walk(frame, node, fail, done);
  }
  frame.builder.enter(done);
  return NULL;
}

function body(frame: Frame, node: For, value: Operand, fail: Failure): void {
  assignTo(frame, node.variable, value, null);
  discard(frame, node.body, fail);
}

/** Over `interval(from, to, by)`, which is never made. */
function count(frame: Frame, node: For, actuals: readonly Expression[], fail: Failure, done: Label): void {
  const { builder } = frame;
  const [from, to, by] = actuals.map((actual) => frame.hold(evaluate(frame, actual, fail)));
  const step = frame.step(node.source.at, done);
  const number = builder.copy(step.attempt('summer.firstNumber', from, to, by));
  const top = builder.here();
  body(frame, node, number, fail);
  builder.move(number, step.attempt('summer.nextNumber', number, to, by));
  builder.goto(top);
}

/** Over any value. The library's classes are stepped through by a count, and the program's by their `next`. */
function walk(frame: Frame, node: For, fail: Failure, done: Label): void {
  const { builder, unit } = frame;
  const source = frame.hold(evaluate(frame, node.source, fail));
  const step = frame.step(node.source.at, done);
  const walker = step.attempt('summer.startWalk', source);
  const position = builder.copy(integer(0), INTEGER);
  const state = builder.copy(NULL);
  const byCount = () => step.attempt('summer.itemAt', source, walker, position);
  const byNext = () => {
    const pair = frame.hold(fetchField(step, 'next', [source, state]));
    const part = (index: number) =>
      fetchField(frame.step(node.source.at, null, 'retrieve'), 'retrieve', [pair, integer(index)]);
    const value = frame.hold(part(0));
    builder.move(state, part(1));
    return value;
  };
  const top = builder.here();
  const hasOwnNext = unit.classesWith('next').length > 0;
  body(frame, node, hasOwnNext ? step.choose('summer.isInstance', [source], byNext, byCount) : byCount(), fail);
  builder.move(position, step.attempt('summer.nextStep', position));
  builder.goto(top);
}

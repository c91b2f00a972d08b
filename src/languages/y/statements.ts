/** Translates the statements of a procedure. */
import type { Block, Instruction } from '../../low/ir.ts';
import { switchOnRanges } from '../../low/ranges.ts';
import { note, reject } from '../../source/diagnostic.ts';
import type { Expression, For, If, Statement, Switch } from './ast.ts';
import { branch, convert, effect, value, valueAs } from './expressions.ts';
import type { Context } from './scope.ts';

export function statement(node: Statement, context: Context): void {
  switch (node.kind) {
    case 'expression':
      return effect(node.expression, context);
    case 'compound':
      return node.statements.forEach((each) => context.faults.attempt(() => statement(each, context)));
    case 'if':
      return conditional(node, context);
    case 'switch':
      return selection(node, context);
    case 'for':
      return forLoop(node, context);
    case 'repeat':
      return repeatLoop(node.body, node.until, context);
    case 'break':
    case 'next':
      return context.code.goto(context.loop?.[node.kind] ?? reject(`'${node.kind}' is outside any loop`, node.at));
    case 'return':
      return leave(node.value && value(node.value, context), context);
  }
}

/** A procedure with a type that returns no value gives zero. */
export function leave(result: Instruction | undefined, { code, procedure: { type } }: Context): void {
  if (type) code.return(convert(result ?? code.word(0), type, code));
  else code.return();
}

function fill(block: Block, body: Statement | undefined, after: Block, context: Context): void {
  context.code.enter(block);
  if (body) statement(body, context);
  context.code.goto(after);
}

function conditional({ arms, otherwise }: If, context: Context): void {
  const { code } = context;
  const done = code.block();
  for (const { test, body } of arms) {
    const [chosen, rest] = [code.block(), code.block()];
    branch(test, chosen, rest, context);
    fill(chosen, body, done, context);
    code.enter(rest);
  }
  fill(code.current, otherwise, done, context);
  code.enter(done);
}

function selection({ subject, cases, otherwise }: Switch, context: Context): void {
  const { code } = context;
  const targets = cases.map(() => code.block());
  const [unmatched, done] = [code.block(), code.block()];
  const ranges = cases.flatMap((each, index) => each.ranges.map((range) => ({ ...range, target: targets[index] })));
  switchOnRanges(code, valueAs('integer', subject, context), ranges, unmatched, (first, second) =>
    reject(`two cases have the value ${second.low}`, second.at, note('the other is here', first.at)));
  cases.forEach(({ body }, index) => fill(targets[index], body, done, context));
  fill(unmatched, otherwise, done, context);
  code.enter(done);
}

function forLoop({ start, test, step, body }: For, context: Context): void {
  const { code } = context;
  const [top, inside, next, done] = [code.block(), code.block(), code.block(), code.block()];
  if (start) effect(start, context);
  code.goto(top);
  code.enter(top);
  if (test) branch(test, inside, done, context);
  else code.goto(inside);
  fill(inside, body, next, { ...context, loop: { next, break: done } });
  fill(next, step && { kind: 'expression', expression: step }, top, context);
  code.enter(done);
}

function repeatLoop(body: Statement, until: Expression | undefined, context: Context): void {
  const { code } = context;
  const [top, next, done] = [code.block(), code.block(), code.block()];
  code.goto(top);
  fill(top, body, next, { ...context, loop: { next, break: done } });
  code.enter(next);
  if (until) branch(until, done, top, context);
  else code.goto(top);
  code.enter(done);
}

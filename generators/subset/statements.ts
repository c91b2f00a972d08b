/** Translates statements. A rejected statement is skipped, so that one run finds the errors of all. */
import ts from 'typescript';
import { reversePostorder } from '../../src/low/graph/order.ts';
import type { Block } from '../../src/low/ir.ts';
import { FAILURE_TAG } from '../../src/low/layout.ts';
import { type Iteration, startGenerator } from './calls.ts';
import { withoutWrappers } from './constants.ts';
import {
  assign, coerce, type Context, type JumpTarget, materialize, nothing, type Operand, outsideSubset, plain, reinterpret,
} from './context.ts';
import { isConst } from './declarations.ts';
import { branchOn, expression, expressionAs, hasTypeName } from './expressions.ts';
import { booleanOf, FAILURE, integerOf } from './folding.ts';
import { equal } from './operators.ts';
import { arrayLength, elementAt } from './places.ts';
import { placeOf, reject } from './problems.ts';
import { ANY_PAIR, describe, has, lowTypeOf, type Type, UNDEFINED, unionOf } from './types.ts';

type Loop = ts.WhileStatement | ts.DoStatement | ts.ForStatement;

function statement(context: Context, node: ts.Statement, labels: readonly string[] = []): void {
  context.problems.attempt(() => translate(context, node, labels));
}

function translate(context: Context, node: ts.Statement, labels: readonly string[]): void {
  if (ts.isLabeledStatement(node)) return translate(context, node.statement, [...labels, node.label.text]);
  if (ts.isWhileStatement(node) || ts.isDoStatement(node) || ts.isForStatement(node)) {
    return loop(context, node, labels);
  }
  if (ts.isForOfStatement(node)) return forOf(context, node, labels);
  if (ts.isSwitchStatement(node)) return switchStatement(context, node, labels);
  if (labels.length > 0) return labelledBlock(context, node, labels);
  if (ts.isBlock(node)) return node.statements.forEach((each) => statement(context, each));
  if (ts.isExpressionStatement(node)) return effect(context, node.expression);
  if (ts.isVariableStatement(node)) return declareAll(context, node.declarationList);
  if (ts.isIfStatement(node)) return ifStatement(context, node);
  if (ts.isReturnStatement(node)) return returnStatement(context, node);
  if (ts.isBreakOrContinueStatement(node)) return jump(context, node);
  if (!ts.isEmptyStatement(node) && !ts.isTypeAliasDeclaration(node)) outsideSubset(node);
}

function effect(context: Context, node: ts.Expression): void {
  if (!ts.isYieldExpression(node)) {
    expression(context, ts.isVoidExpression(node) ? node.expression : node);
    return;
  }
  const value = node.expression ?? reject(node, "'yield' needs a value");
  if (node.asteriskToken) yieldAll(context, value);
  else yieldOne(context, expression(context, value, context.routine.type.result), value);
}

function yieldOne(context: Context, operand: Operand, node: ts.Node): void {
  const { builder, routine } = context;
  const { value } = reinterpret(context, coerce(context, operand, routine.type.result, node), ANY_PAIR, node);
  const resumed = builder.block();
  builder.exit({ op: 'yield', args: [value] }, resumed);
  builder.enter(resumed);
}

function yieldAll(context: Context, node: ts.Expression): void {
  const done = context.builder.block();
  const { current, next } = iterate(context, node, done);
  yieldOne(context, current, node);
  context.builder.goto(next);
  context.builder.enter(done);
}

function declareAll(context: Context, list: ts.VariableDeclarationList): void {
  for (const node of list.declarations) {
    context.locals.set(node, null);
    if (!(list.flags & (ts.NodeFlags.Let | ts.NodeFlags.Const))) reject(list, "'var' is outside the subset");
    if (!ts.isIdentifier(node.name)) rejectPattern(context, node.name);
    const written = node.type || !node.initializer ? context.declarations.typeOf(node) : undefined;
    // A local with a written type stays usable after a faulty initializer, so that its uses are checked.
    if (written) declare(context, node, defaultValue(context, written));
    if (node.initializer) {
      const operand = expression(context, node.initializer, written);
      declare(context, node, written ? coerce(context, operand, written, node.initializer) : operand);
    }
  }
}

function rejectPattern(context: Context, pattern: ts.BindingPattern): never {
  for (const element of pattern.elements) context.locals.set(element, null);
  return reject(pattern, 'destructuring is outside the subset');
}

function defaultValue(context: Context, type: Type): Operand {
  if (!has(type, 'undefined')) return nothing(context, type);
  return reinterpret(context, materialize(context, FAILURE), type, context.routine.node);
}

export function declare(
  context: Context, node: ts.VariableDeclaration | ts.ParameterDeclaration, operand: Operand,
): void {
  const { type, value } = operand;
  if (!lowTypeOf(type)) reject(node, `'${node.name.getText()}' cannot be ${describe(type)}`);
  if (ts.isVariableDeclaration(node) && isConst(node)) {
    context.locals.set(node, operand);
    return;
  }
  const held = value.type === 'derived' ? 'derived' : lowTypeOf(type) ?? 'word';
  const variable = context.builder.variable(node.name.getText(), held);
  context.locals.set(node, { type, variable });
  assign(context, variable, value);
}

/** A faulty condition still leads to both blocks, whose statements have errors of their own to report. */
function test(context: Context, condition: ts.Expression | undefined, whenTrue: Block, whenFalse: Block): void {
  if (condition) context.problems.attempt(() => branchOn(context, condition, whenTrue, whenFalse));
  else context.builder.goto(whenTrue);
}

function ifStatement(context: Context, node: ts.IfStatement): void {
  const { builder } = context;
  const [holds, after] = [builder.block(), builder.block()];
  const fails = node.elseStatement ? builder.block() : after;
  test(context, node.expression, holds, fails);
  builder.enter(holds);
  statement(context, node.thenStatement);
  builder.goto(after);
  if (node.elseStatement) {
    builder.enter(fails);
    statement(context, node.elseStatement);
    builder.goto(after);
  }
  builder.enter(after);
}

function within({ targets }: Context, target: JumpTarget, action: () => void): void {
  targets.push(target);
  action();
  targets.pop();
}

function labelledBlock(context: Context, node: ts.Statement, labels: readonly string[]): void {
  const exit = context.builder.block();
  within(context, { labels, kind: 'block', exit, next: null }, () => statement(context, node));
  context.builder.goto(exit);
  context.builder.enter(exit);
}

function jump({ builder, targets }: Context, node: ts.BreakOrContinueStatement): void {
  const breaks = ts.isBreakStatement(node);
  const target = targets.findLast(({ labels, kind }) =>
    node.label ? labels.includes(node.label.text) : kind === 'loop' || (breaks && kind === 'switch'));
  builder.goto((breaks ? target?.exit : target?.next) ?? reject(node, 'there is nowhere for this to go'));
}

/** The condition is translated at the entry and again at the end, so that a turn of the loop takes one branch. */
function loop(context: Context, node: Loop, labels: readonly string[]): void {
  const { builder, problems } = context;
  const [body, next, exit] = [builder.block(), builder.block(), builder.block()];
  const { initializer, incrementor, condition } = ts.isForStatement(node)
    ? node
    : { initializer: undefined, incrementor: undefined, condition: node.expression };
  if (initializer) {
    const declares = ts.isVariableDeclarationList(initializer);
    problems.attempt(() => declares ? declareAll(context, initializer) : effect(context, initializer));
  }
  test(context, ts.isDoStatement(node) ? undefined : condition, body, exit);
  builder.enter(body);
  within(context, { labels, kind: 'loop', exit, next }, () => statement(context, node.statement));
  builder.goto(next);
  builder.enter(next);
  if (incrementor) problems.attempt(() => effect(context, incrementor));
  test(context, condition, body, exit);
  builder.enter(exit);
}

/** Goes through the results of a generator, or the elements of a constant array. */
function iterate(context: Context, wrapped: ts.Expression, done: Block): Iteration {
  const { builder } = context;
  const node = withoutWrappers(wrapped);
  const source = ts.isCallExpression(node) ? startGenerator(context, node, done) : expression(context, node);
  if ('next' in source) return source;
  if (source.type.kind !== 'array') reject(node, 'this must be a call of a generator, or a constant array');
  const [counter, next] = [builder.variable('index', 'word'), builder.block()];
  builder.set(counter, builder.word(0));
  builder.goto(next);
  builder.enter(next);
  const index = builder.get(counter);
  builder.leaveIf(builder.binary('ge', index, arrayLength(context, source)), done);
  builder.set(counter, builder.offset(index, 1));
  return { current: elementAt(context, source, index, node).load(), next };
}

function forOf(context: Context, node: ts.ForOfStatement, labels: readonly string[]): void {
  const { builder } = context;
  if (!ts.isVariableDeclarationList(node.initializer)) reject(node.initializer, 'for…of must declare its variable');
  const [variable] = node.initializer.declarations;
  const exit = builder.block();
  let next = exit;
  context.locals.set(variable, null);
  context.problems.attempt(() => {
    if (!ts.isIdentifier(variable.name)) rejectPattern(context, variable.name);
    const iteration = iterate(context, node.expression, exit);
    next = iteration.next;
    declare(context, variable, iteration.current);
  });
  within(context, { labels, kind: 'loop', exit, next }, () => statement(context, node.statement));
  builder.goto(next);
  builder.enter(exit);
}

function switchStatement(context: Context, node: ts.SwitchStatement, labels: readonly string[]): void {
  const { builder } = context;
  const { clauses } = node.caseBlock;
  const blocks = clauses.map(() => builder.block());
  const exit = builder.block();
  const cases = clauses.flatMap((each, at) => ts.isCaseClause(each) ? [[each.expression, blocks[at]] as const] : []);
  const otherwise = blocks[clauses.findIndex(ts.isDefaultClause)] ?? exit;
  context.problems.attempt(() => dispatch(context, withoutWrappers(node.expression), cases, otherwise));
  within(context, { labels, kind: 'switch', exit, next: null }, () => clauses.forEach((clause, index) => {
    builder.enter(blocks[index]);
    for (const each of clause.statements) statement(context, each);
    builder.goto(blocks[index + 1] ?? exit);
  }));
  builder.enter(exit);
}

/** Constant integers make one `switch`. Any other cases are tried in turn. */
function dispatch(
  context: Context, node: ts.Expression, cases: readonly (readonly [ts.Expression, Block])[], otherwise: Block,
): void {
  const { builder, declarations: { constants } } = context;
  const subject = expression(context, ts.isTypeOfExpression(node) ? node.expression : node);
  const keys = cases.map(([key]) => integerOf(constants.valueOf(key)));
  if (subject.type.kind === 'integer' && keys.every((key) => key !== undefined)) {
    const repeated = keys.findIndex((key, index) => keys.indexOf(key) < index);
    if (repeated >= 0) reject(cases[repeated][0], 'an earlier case has the same value');
    builder.switch(plain(context, subject.value), cases.map(([, block], index) => [keys[index], block]), otherwise);
    return;
  }
  for (const [key, block] of cases) {
    const rest = builder.block();
    if (booleanOf(subject.constant)) branchOn(context, key, block, rest);
    else if (ts.isTypeOfExpression(node)) builder.branch(hasTypeName(context, subject, key).value, block, rest);
    else builder.branch(equal(context, subject, expression(context, key), key).value, block, rest);
    builder.enter(rest);
  }
  builder.goto(otherwise);
}

function returnStatement(context: Context, whole: ts.ReturnStatement): void {
  const { builder, routine } = context;
  const node = whole.expression;
  const { result, generator } = routine.type;
  if (node && generator && ts.isYieldExpression(node)) effect(context, node);
  else if (node && generator && !routine.node.asteriskToken) yieldAll(context, node);
  else if (node && generator) {
    const last = expressionAs(context, node, unionOf([result, UNDEFINED]));
    builder.return(reinterpret(context, last, ANY_PAIR, node).value);
  } else if (node && lowTypeOf(result)) builder.return(plain(context, expressionAs(context, node, result).value));
  else if (node) expression(context, node);
  if (!returnNothing(context)) reject(whole, `expected a result of type ${describe(result)}`);
}

/** What a bare `return` and the end of the body do. False if control gets here though a value is due. */
function returnNothing(context: Context): boolean {
  const { builder, routine: { type: { result, generator } } } = context;
  if (!builder.reachable) return true;
  if (generator) builder.return(builder.pair(FAILURE_TAG));
  else if (result.kind === 'void') builder.return();
  else if (has(result, 'undefined')) builder.return(defaultValue(context, result).value);
  else return !reversePostorder(builder.target).includes(builder.current);
  return true;
}

/** Only the checker knows whether a `switch` with no default covers every case. */
function hasOpenSwitch(node: ts.Node): boolean {
  return (ts.isCaseBlock(node) && !node.clauses.some(ts.isDefaultClause)) || Boolean(node.forEachChild(hasOpenSwitch));
}

export function functionBody(context: Context, body: ts.Block): void {
  const { problems, routine: { node, type } } = context;
  const before = problems.count;
  statement(context, body);
  if (returnNothing(context) || problems.count > before || hasOpenSwitch(body)) return;
  const message = `this function can reach its end, but its result is ${describe(type.result)}`;
  problems.add({ ...placeOf(node.name ?? node), message });
}

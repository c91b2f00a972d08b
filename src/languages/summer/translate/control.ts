/**
 * The control structures whose value is that of one of their parts. Each template hands such a part to `take`, which
 * evaluates it, discards it or assigns to it, and leaves the builder where the whole has succeeded.
 */
import { integer, type Label, NULL, type Operand } from '../../../goal/ir.ts';
import type { Block, Expression, ExpressionOf, Literal } from '../ast.ts';
import { evaluateConstant } from '../constants.ts';
import { formalsOf } from '../meanings.ts';
import { discard, evaluate } from './expressions.ts';
import type { Exit, Failure, Frame } from './frame.ts';
import { constantOf, useNamed } from './names.ts';
import type { Step } from './step.ts';

export type Take = (part: Expression, fail: Failure) => void;

/** A `case` jumps through a table if it has this many keys, and the table would not be mostly empty. */
const LEAST_TABLE_KEYS = 5;
const SLOTS_PER_KEY = 16;

export function follow(frame: Frame, node: Expression, fail: Failure, take: Take): void {
  switch (node.kind) {
    case 'block':
      return block(frame, node, fail, take);
    case 'and':
      for (const operand of node.operands.slice(0, -1)) discard(frame, operand, fail);
      return take(node.operands[node.operands.length - 1], fail);
    case 'or':
      return firstThatSucceeds(frame, node.operands, fail, take);
    case 'if':
      return conditional(frame, node, fail, take);
    case 'case':
      return selection(frame, node, fail, take);
    case 'scan':
      return scan(frame, node, fail, take);
    case 'try':
      return attempts(frame, node, fail, take);
    default:
      return take(node, fail);
  }
}

/** Only the last expression may fail. */
function block(frame: Frame, { declarations, body }: Block, fail: Failure, take: Take): void {
  const { builder, locals } = frame;
  const variables = declarations.filter(({ kind }) => kind === 'variable');
  for (const declaration of variables) {
    const variable = builder.variable(declaration.name);
    locals.set(declaration, variable);
    builder.move(variable, NULL);
  }
  for (const declaration of variables) {
    if (declaration.value) builder.move(locals.get(declaration)!, evaluate(frame, declaration.value, null));
  }
  for (const statement of body.slice(0, -1)) discard(frame, statement, null);
  take(body[body.length - 1], fail);
}

function firstThatSucceeds(frame: Frame, parts: readonly Expression[], fail: Failure, take: Take): void {
  const { builder } = frame;
  const done = builder.label();
  for (const part of parts.slice(0, -1)) {
    const next = builder.label();
    take(part, next);
    builder.goto(done);
    builder.enter(next);
  }
  take(parts[parts.length - 1], fail);
  builder.emit({ kind: 'goto', next: done }, done);
}

function conditional(frame: Frame, { at, branches, otherwise }: ExpressionOf<'if'>, fail: Failure, take: Take): void {
  const { builder } = frame;
  const done = builder.label();
  for (const { test, body } of branches) {
    const next = builder.label();
    discard(frame, test, next);
    take(body, fail);
    builder.goto(done);
    builder.enter(next);
  }
  take(otherwise ?? { kind: 'empty', at }, fail);
  builder.emit({ kind: 'goto', next: done }, done);
}

interface Arm {
  readonly key: Literal;
  readonly start: Label;
}

function selection(frame: Frame, node: ExpressionOf<'case'>, fail: Failure, take: Take): void {
  const { builder } = frame;
  const step = frame.step(node.at);
  const value = evaluate(frame, node.selector, fail);
  const done = builder.label();
  const branch = (body: Block) => builder.aside(() => {
    take(body, fail);
    builder.goto(done);
  });
  const arms = node.entries.flatMap(({ keys, body }) => {
    const start = branch(body);
    return keys.map((key) => ({ key: evaluateConstant(key, frame.meanings), start }));
  });
  const unmatched = () => step.abort('summer.lacksCase', value);
  const otherwise = node.otherwise ? branch(node.otherwise) : builder.aside(unmatched);
  if (!jumpByTable(step, value, arms, otherwise)) {
    for (const { key, start } of arms) {
      const next = builder.label();
      step.test('summer.equal', [value, constantOf(key)], next);
      builder.emit({ kind: 'goto', next: start }, next);
    }
    builder.goto(otherwise);
  }
  builder.enter(done);
}

/** For keys that are all integers or all characters, and lie close together. */
function jumpByTable(step: Step, value: Operand, arms: readonly Arm[], otherwise: Label): boolean {
  const byInteger = arms[0]?.key.kind === 'integer';
  const codes = arms.flatMap(({ key }) => {
    if (byInteger) return key.kind === 'integer' ? key.value : [];
    return key.kind === 'string' && key.value.length === 1 ? BigInt(key.value.charCodeAt(0)) : [];
  });
  if (codes.length < Math.max(arms.length, LEAST_TABLE_KEYS)) return false;
  const least = codes.reduce((a, b) => (a < b ? a : b));
  const slots = Number(codes.reduce((a, b) => (a > b ? a : b)) - least) + 1;
  if (slots > codes.length * SLOTS_PER_KEY) return false;
  const targets = new Array<Label>(slots + 1).fill(otherwise);
  // Of two equal keys, the first holds.
  for (let index = arms.length - 1; index >= 0; index--) targets[Number(codes[index] - least)] = arms[index].start;
  const slot = step.attempt(byInteger ? 'summer.integerCase' : 'summer.characterCase', value, integer(least));
  step.builder.dispatch(slot, targets);
  return true;
}

/** The subject is a global, so that the procedures called see it. Every way out gives it its old value. */
function scan(frame: Frame, node: ExpressionOf<'scan'>, fail: Failure, take: Take): void {
  const { builder, unit } = frame;
  const value = evaluate(frame, node.subject, fail);
  const step = frame.step(node.at, fail, 'scan_string');
  const declared = unit.program.globals.get('scan_string')!;
  const library = () => useNamed(step, { kind: 'library', name: 'scan_string' }, NULL, [value]);
  const ofFile = () => step.choose('summer.isFile', [value], library, () => value);
  // A program that declares its own scan_string has that one made of a string.
  const ofString = formalsOf(declared) === 1 ? () => useNamed(step, declared, NULL, [value]) : library;
  const subject = step.choose('summer.isString', [value], ofString, ofFile);
  const outer = builder.copy(unit.subject);
  const restore = () => builder.move(unit.subject, outer);
  builder.move(unit.subject, subject);
  const failed = fail && builder.aside(() => {
    restore();
    builder.goto(fail);
  });
  frame.within(restore, () => take(node.body, failed));
  restore();
}

/** The `until` block is written once. If it fails, a gate leads to the attempt after the one that came to it. */
function attempts(frame: Frame, node: ExpressionOf<'try'>, fail: Failure, take: Take): void {
  const { builder } = frame;
  const step = frame.step(node.at, fail, 'try');
  const exit: Exit = (succeeded) => step.attempt(succeeded ? 'summer.keepAttempt' : 'summer.undoAttempt');
  const gate = builder.gate();
  const succeeded = builder.label();
  frame.within(exit, () => {
    for (const attempt of node.attempts) {
      const failed = builder.label();
      step.attempt('summer.beginAttempt');
      if (node.until) {
        discard(frame, attempt, failed);
        gate.remember(failed);
      } else take(attempt, failed);
      builder.emit({ kind: 'goto', next: succeeded }, failed);
      exit(false);
    }
    builder.emit({ kind: 'goto', next: step.fail() }, succeeded);
    if (node.until) take(node.until, gate.jump());
  });
  exit(true);
}

/** The templates of assignment. The result of each is its left variable. */
import { INTEGER, type Label, type Operand } from '../../../goal/ir.ts';
import type { ExpressionOf } from '../ast.ts';
import { evaluate, expression, operandPlaces } from './expressions.ts';
import { applyOperator } from './operators.ts';
import {
  alternativesOf, assign, assignmentSpot, type Place, read, requireVariable, shownAs, type Substring,
} from './places.ts';
import { showing } from './reporting.ts';
import { scanValue } from './scanning.ts';
import type { Result, Spot, Translator } from './translator.ts';

export function assignment(g: Translator, node: ExpressionOf<'assign'>, fail: Label): Result {
  return node.operator === ':=' || node.operator === '<-' ? store(g, node, fail) : swap(g, node, fail);
}

/** `left := right`, and `left <- right`, which puts the old value back when it is resumed. */
function store(g: Translator, { left, right, operator, at }: ExpressionOf<'assign'>, fail: Label): Result {
  const { place, resume: resumeLeft } = expression(g, left, 'variable', fail);
  const { value, resume } = evaluate(g, right, resumeLeft);
  const spot = { at, fail: resume };
  const old = operator === '<-' ? g.copy(read(g, place, spot)) : null;
  assign(g, place, value, assignmentSpot(spot, operator, value));
  if (!old) return { place, resume };
  const undo = g.aside(() => {
    assign(g, place, old, assignmentSpot(spot, operator, old));
    g.goto(resume);
  });
  return { place, resume: undo };
}

/** `left :=: right`, and `left <-> right`, which swaps them back when it is resumed. */
function swap(g: Translator, node: ExpressionOf<'assign'>, fail: Label): Result {
  const {
    operands: [left, right],
    resume,
  } = operandPlaces(g, [node.left, node.right], fail, () => 'variable');
  const spot = { at: node.at, fail: resume };
  const oldLeft = g.copy(read(g, left, spot));
  const oldRight = g.copy(read(g, right, spot));
  const assignBoth = (toLeft: Operand, toRight: Operand, where: Spot): void => {
    assignBeside(g, left, right, toLeft, where);
    assignBeside(g, right, left, toRight, where);
  };
  const [first, second] = [shownAs(g, left, oldLeft, spot), shownAs(g, right, oldRight, spot)];
  const template = `{${first.template} ${node.operator} ${second.template}}`;
  const shown = showing(spot, template, [...first.operands, ...second.operands]);
  // The left is assigned first, and must not change if the right is no variable.
  if (left.kind !== 'value') requireVariable(g, right, shown);
  assignBoth(oldRight, oldLeft, shown);
  if (node.operator === ':=:') return { place: left, resume };
  const undo = g.aside(() => {
    assignBoth(oldLeft, oldRight, spot);
    g.goto(resume);
  });
  return { place: left, resume: undo };
}

/** Assigns a place, and moves the other along if it is a later part of the same string. */
function assignBeside(g: Translator, place: Place, other: Place, value: Operand, spot: Spot): void {
  const neighbours = substringsOf(place).flatMap((changed) =>
    substringsOf(other)
      .filter((moved) => sameVariable(changed.base, moved.base))
      .map((moved) => ({ changed, moved, oldLength: g.copy(changed.length, INTEGER) })),
  );
  assign(g, place, value, () => spot);
  for (const { changed, moved, oldLength } of neighbours) {
    g.move(
      moved.offset,
      g.operate('icon.offsetAfterChange', [moved.offset, changed.offset, oldLength, changed.length]),
    );
  }
}

function substringsOf(place: Place): Substring[] {
  return alternativesOf(place).filter((each) => each.kind === 'substring');
}

function sameVariable(left: Place, right: Place): boolean {
  if (left.kind === 'keyword' && right.kind === 'keyword') return left.name === right.name;
  return left.kind === 'named' && right.kind === 'named' && left.variable === right.variable;
}

/** `left op:= right` is `left := left op right`, with left evaluated once. */
export function augmented(g: Translator, node: ExpressionOf<'augment'>, fail: Label): Result {
  const target = expression(g, node.left, 'variable', fail);
  const { value, resume } = combined(g, node, target);
  assign(g, target.place, value, assignmentSpot({ at: node.at, fail: resume }, ':=', value));
  return { place: target.place, resume };
}

function combined(
  g: Translator,
  { operator, right, at }: ExpressionOf<'augment'>,
  target: Result,
): { value: Operand; resume: Label } {
  if (operator === '?') {
    const subject = { value: read(g, target.place, { at, fail: target.resume }), resume: target.resume };
    const { place, resume } = scanValue(g, subject, right, 'value', at);
    return { value: read(g, place, { at, fail: resume }), resume };
  }
  const operand = evaluate(g, right, target.resume);
  if (operator === '&') return operand;
  const spot = { at, fail: operand.resume };
  const { place, resume } = applyOperator(g, operator, [read(g, target.place, spot), operand.value], spot);
  return { value: read(g, place, spot), resume };
}

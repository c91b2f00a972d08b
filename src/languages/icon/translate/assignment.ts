/** The templates of assignment. The result of each is its left variable. */
import { INTEGER, integer, type Label, type Operand } from '../../../goal/ir.ts';
import type { ExpressionOf } from '../ast.ts';
import { evaluate, expression, operandPlaces } from './expressions.ts';
import { applyOperator } from './operators.ts';
import {
  alternativesOf, assign, assignmentSpot, forEachAlternative, mayBeReference, mayBeSubstring, type Place, read, refer,
  requireVariable, shownAs, startOf, wholeOf,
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
  const shifts = mayBeSubstring(left) && mayBeSubstring(right) ? shiftsOf(g, left, right, spot) : null;
  const assignBoth = (toLeft: Operand, toRight: Operand, where: Spot, distances: readonly Operand[] | null): void => {
    assign(g, left, toLeft, () => where);
    if (distances) shift(g, right, distances[1]);
    assign(g, right, toRight, () => where);
    if (distances) shift(g, left, distances[0]);
  };
  const [first, second] = [shownAs(g, left, oldLeft, spot), shownAs(g, right, oldRight, spot)];
  const template = `{${first.template} ${node.operator} ${second.template}}`;
  const shown = showing(spot, template, [...first.operands, ...second.operands]);
  // The left is assigned first, and must not change if the right is no variable.
  if (left.kind !== 'value') requireVariable(g, right, shown);
  assignBoth(oldRight, oldLeft, shown, shifts);
  if (node.operator === ':=:') return { place: left, resume };
  const undo = g.aside(() => {
    assignBoth(oldLeft, oldRight, spot, shifts && shifts.map((each) => g.operate('icon.shiftBack', [each])));
    g.goto(resume);
  });
  return { place: left, resume: undo };
}

/**
 * An exchange of two parts of one string moves the later one, if their lengths differ. This gives how far each
 * moves when the other is assigned.
 */
function shiftsOf(g: Translator, left: Place, right: Place, spot: Spot): [Operand, Operand] {
  const shifts = [g.copy(integer(0), INTEGER), g.copy(integer(0), INTEGER)] as const;
  const describe = (part: Place): Operand[] => [
    identityOf(g, wholeOf(g, part), spot),
    startOf(g, part),
    part.kind === 'substring' ? part.length : g.operate('icon.lengthOfPart', [refer(g, part, spot)]),
  ];
  forEachPart(g, left, (first) => forEachPart(g, right, (second) => {
    const [one, other] = [describe(first), describe(second)];
    g.move(shifts[0], g.operate('icon.shiftInExchange', [...one, ...other]));
    g.move(shifts[1], g.operate('icon.shiftInExchange', [...other, ...one]));
  }));
  return [...shifts];
}

function forEachPart(g: Translator, place: Place, write: (part: Place) => void): void {
  forEachAlternative(g, place, (each) => mayBeSubstring(each) && write(each));
}

/** A value that is the same for two places only if they are one variable. */
function identityOf(g: Translator, place: Place, spot: Spot): Operand {
  const identity = g.variable();
  forEachAlternative(g, place, (each) => {
    const isLocal = each.kind === 'named' && each.variable.kind === 'variable';
    g.move(identity, isLocal ? integer(each.variable.id) : refer(g, each, spot));
  });
  return identity;
}

/** Moving a substring that was not chosen does no harm, and saves asking which was. */
function shift(g: Translator, place: Place, distance: Operand): void {
  for (const each of new Set(alternativesOf(place))) {
    if (each.kind === 'substring') g.move(each.offset, g.operate('icon.offsetPlus', [each.offset, distance]));
  }
  if (!mayBeReference(place)) return;
  forEachAlternative(g, place, (each) => {
    if (each.kind === 'reference') g.operate('icon.shiftPart', [each.operand, distance]);
  });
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

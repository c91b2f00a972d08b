/**
 * The places where patterns are matched and built. A match with a plan tests its assumptions and runs its own code,
 * with no pattern built at all. Any other match goes to the runtime's matcher, and builds its pattern anew only if the
 * variables in it have changed.
 */
import { HAS_QUICKSCAN, READS_SUBJECT_LAST } from '../../../../runtime/snobol4/dialect.ts';
import type { Expression } from '../../../../runtime/snobol4/syntax/tree.ts';
import { INTEGER, integer, type Label, NULL, type Operand, STRING } from '../../../goal/ir.ts';
import { Evaluator } from '../translate/evaluator.ts';
import type { Place } from '../translate/places.ts';
import { calleeOf } from '../translate/syntax.ts';
import { type Definition, type Plan, type Segmented, Words } from './planner.ts';
import { Scan, type Span } from './scan.ts';
import { compileSegments } from './segments.ts';
import type { Hole } from './shapes.ts';

const NO_CHARACTERS = {
  kind: 'object', name: 'snobol4.NO_CHARACTERS', className: 'snobol4.Characters', contents: null,
} as const;

/** Evaluates the pattern, matches it against any value, and does its conditional assignments. */
export function match(e: Evaluator, value: Operand, pattern: Expression, fail: Label): Span {
  const { g } = e;
  const subject = g.copy(e.operate('toSubject', [value]), STRING);
  const plan = e.unit.planner.planOf(pattern);
  if (!plan) return matchGenerally(e, subject, keptPattern(e, pattern, fail), fail);

  const [start, end, general, matched] = [g.variable('', INTEGER), g.variable('', INTEGER), g.label(), g.label()];
  const finish = (span: Span) => {
    g.move(start, span.start);
    g.move(end, span.end);
    g.goto(matched);
  };
  const quick = assumeMode(e, general);
  const holes = assume(e, plan, general);
  assumeWords(e, plan.lateWords, general);
  for (const name of plan.lateTexts) e.operate('isScalar', [e.cell(name)], general);
  finish(new Scan(e, subject, holes, quick, fail).search(plan.shape));

  g.enter(general);
  const small = compact(e);
  e.operate('leavePlan', []);
  finish(matchGenerally(small, subject, small.value(pattern, fail), fail));
  g.enter(matched);
  return { subject, start, end };
}

/** As `match`, for a replacement. A pattern with a plan changes nothing, so it may always come second. */
export function matchPlace(e: Evaluator, place: Place, pattern: Expression, fail: Label): Span {
  const { planner, program } = e.unit;
  const subjectFirst = !READS_SUBJECT_LAST[program.dialect] || planner.planOf(pattern);
  if (subjectFirst) return match(e, e.fetch(place, fail), pattern, fail);
  const value = keptPattern(e, pattern, fail);
  return matchGenerally(e, e.g.copy(e.operate('toSubject', [e.fetch(place, fail)]), STRING), value, fail);
}

/** Every expression is offered here first. Null leaves it to `Evaluator.plainValue`. */
export function buildPattern(e: Evaluator, node: Expression, fail: Label): Operand | null {
  const [definition, segmented] = [e.unit.planner.definitionAt(node), e.unit.planner.segmentedAt(node)];
  if (!definition && !segmented) return buildAssignment(e, node, fail);
  const value = buildAssignment(e, node, fail) ?? e.plainValue(node, fail);
  if (definition) recordDefinition(e, definition, value);
  if (segmented) attachSegments(e, segmented, value);
  return value;
}

/** These operators take a place, or an expression that is to give one later. */
function buildAssignment(e: Evaluator, node: Expression, fail: Label): Operand | null {
  const target = (of: Expression) => (calleeOf(of) === '1*' ? e.value(of, fail) : e.reify(e.place(of, fail)));
  if (node.kind === 'unary' && node.operator === '@') return e.operate('cursorPattern', [target(node.operand)]);
  if (node.kind !== 'binary' || !'.$'.includes(node.operator)) return null;
  const operation = node.operator === '.' ? 'conditionalPattern' : 'immediatePattern';
  return e.operate(operation, [e.value(node.left, fail), target(node.right)]);
}

function recordDefinition(e: Evaluator, { plan, built, cells }: Definition, value: Operand): void {
  const { g } = e;
  const done = g.label();
  g.move(built, NULL);
  const holes = assume(e, plan, done);
  for (const [hole, cell] of cells) g.move(cell, holes.get(hole) ?? NULL);
  g.move(built, value);
  g.goto(done);
  g.enter(done);
}

function attachSegments(e: Evaluator, segmented: Segmented, value: Operand): void {
  const { g } = e;
  const { plan, cells } = segmented;
  const done = g.label();
  const holes = assume(e, plan, done);
  for (const [hole, cell] of cells) {
    g.move(cell, e.operate('firstValue', [cell, holes.get(hole) ?? NULL]));
    e.operate('isUnchanged', [cell, holes.get(hole) ?? NULL], done);
  }
  segmented.entry ??= compileSegments(e.unit, plan, cells);
  e.operate('attachSegment', [value, segmented.entry]);
  g.goto(done);
  g.enter(done);
}

function compact(e: Evaluator): Evaluator {
  return new Evaluator(e.unit, e.g, e.site, true, e.privates);
}

function matchGenerally(e: Evaluator, subject: Operand, pattern: Operand, fail: Label): Span {
  const end = e.operate('matchPattern', [subject, pattern], fail);
  return { subject, start: e.g.operate('snobol4.matchStart', []), end };
}

/** The pattern that was built here last time will do if it was built from the same values. */
function keptPattern(e: Evaluator, pattern: Expression, fail: Label): Operand {
  const { g, unit: { planner } } = e;
  const words = new Words();
  const names = !e.once && planner.looksLikePattern(pattern) && planner.ingredientsOf(pattern, words);
  if (!names || pattern.kind === 'identifier') return e.value(pattern, fail);
  const [kept, ...earlier] = [pattern, ...names].map(() => planner.global());
  return e.either((changed) => {
    assumeWords(e, words, changed);
    names.forEach((name, index) => e.operate('isUnchanged', [e.cell(name), earlier[index]], changed));
    return e.operate('keptValue', [kept], changed);
  }, () => {
    const [value, done] = [compact(e).value(pattern, fail), g.label()];
    assumeWords(e, words, done);
    names.forEach((name, index) => g.move(earlier[index], e.cell(name)));
    g.move(kept, value);
    g.goto(done);
    g.enter(done);
    return value;
  });
}

/** Whether to match by quickscan. */
function assumeMode(e: Evaluator, otherwise: Label): boolean {
  const { planner, program, survey } = e.unit;
  if (!HAS_QUICKSCAN[program.dialect]) return false;
  const quick = planner.expectsQuickscan;
  if (!quick || survey.open || survey.calls.has('1&')) e.operate('isModeAssumed', [integer(Number(quick))], otherwise);
  return quick;
}

function assumeWords(e: Evaluator, { functions, variables }: Words, otherwise: Label): void {
  const { g, unit: { symbols } } = e;
  for (const name of functions) e.unlessSet(symbols.word(name, 'guardWord'), () => g.goto(otherwise));
  for (const name of variables) e.operate('hasNoInput', [symbols.word(name, 'hookWord')], otherwise);
}

/** Tests what the plan assumes for building, and gives the values of the holes. */
function assume(e: Evaluator, plan: Plan, otherwise: Label): Map<Hole, Operand> {
  const { g } = e;
  const holes = new Map<Hole, Operand>();
  assumeWords(e, plan.words, otherwise);
  for (const [name, kind] of plan.primitives) e.operate('isPrimitive', [e.cell(name), integer(kind)], otherwise);
  for (const { name, built, cells } of plan.definitions) {
    e.operate('isUnchanged', [e.cell(name), built], otherwise);
    for (const [hole, cell] of cells) {
      const [known, value] = [holes.get(hole), g.copy(cell)];
      // Two definitions may have been built from different patterns of a third.
      if (known) e.operate('isUnchanged', [value, known], otherwise);
      else holes.set(hole, value);
    }
  }
  for (const hole of plan.holes) holes.set(hole, fill(e, hole, otherwise));
  return holes;
}

/** Whatever would be an error is left for the general code to report. */
function fill(e: Evaluator, { node, use }: Hole, otherwise: Label): Operand {
  if (use === 'place') return e.reify(e.place(node, otherwise));
  const value = e.value(node, otherwise);
  if (use === 'pattern') return e.operate('plainPattern', [value], otherwise);
  if (use !== 'table') return e.operate(use === 'text' ? 'plainText' : 'plainCount', [value], otherwise);
  const recent = e.unit.planner.global(NO_CHARACTERS);
  const characters = e.operate('plainCharacters', [value, recent], otherwise);
  e.g.move(recent, characters);
  return e.operate('tableOfCharacters', [characters]);
}

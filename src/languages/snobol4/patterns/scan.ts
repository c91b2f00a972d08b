/**
 * Writes the goal IR that matches a shape. As in an Icon scan, each part has a template that is given the label at
 * which to fail, and gives the cursor after it and the label that resumes it.
 *
 * For quickscan the code does exactly what `runtime/snobol4/patterns/matcher.ts` does: each part first asks for room
 * for itself and its residual, and a variable tells whether any failure so far was a mismatch and not one of length.
 */
import { Kind } from '../../../../runtime/snobol4/patterns/kinds.ts';
import type { Builder } from '../../../goal/builder.ts';
import { INTEGER, integer, type Label, type Operand, string, type Variable } from '../../../goal/ir.ts';
import type { Evaluator } from '../translate/evaluator.ts';
import type { Place } from '../translate/places.ts';
import {
  type Argument, charactersOf, choice, type Group, groupsOf, type Hole, isPinned, type Late, leadOf,
  type PlainKind, scanningTableOf, type Shape, tableOf,
} from './shapes.ts';

type Of<ShapeKind extends Shape['kind']> = Shape & { readonly kind: ShapeKind };

/** The subject as a string, and the offsets at which the match starts and ends. */
export interface Span {
  readonly subject: Operand;
  readonly start: Operand;
  readonly end: Operand;
}

interface Ports {
  readonly cursor: Operand;
  /** The least length that quickscan assumes for all that follows. Otherwise it is zero. */
  readonly residual: Operand;
  readonly fail: Label;
}

interface Outcome {
  readonly cursor: Operand;
  readonly resume: Label;
}

/** A conditional assignment. If the match may go round it, its end is `NOT_DUE` unless the match went through it. */
interface Capture {
  readonly target: Hole | Late;
  readonly start: Variable;
  readonly end: Variable;
  readonly optional: boolean;
}

/** In a segment, conditional assignments go on the runtime's list instead. */
export interface CaptureList {
  readonly captures: Variable;
  target(target: Hole | Late): Operand;
}

const ZERO = integer(0);
const ONE = integer(1);
const NOT_DUE = integer(-1);
const WORD_BYTES = 8;

export class Scan {
  private readonly g: Builder;
  private readonly mismatched: Variable;
  private readonly captures: Capture[] = [];
  private openChoices = 0;
  /** How many characters are known to follow a cursor. */
  private readonly room = new Map<Operand, bigint>();
  /** Without quickscan, a BREAK that leads the pattern and fails will fail from every later start. */
  private lead: Shape | null = null;
  private origin: Operand = ZERO;

  constructor(
    private readonly e: Evaluator,
    private readonly subject: Operand,
    private readonly holes: ReadonlyMap<Hole, Operand>,
    private readonly quick: boolean,
    /** Where the whole match fails. */
    private readonly abort: Label,
    private readonly list: CaptureList | null = null,
  ) {
    this.g = e.g;
    this.mismatched = e.g.variable('mismatched', INTEGER);
  }

  /** Finds the first match, and makes its conditional assignments. */
  search(shape: Shape): Span {
    const { g, subject } = this;
    const lead = leadOf(shape);
    const last = isPinned(shape) ? ZERO : this.step('lastStart', [subject]);
    const start = g.copy(ZERO, INTEGER);
    const [prologue, attempt] = [g.here(), g.label()];
    const retry = isPinned(shape) ? this.abort : g.aside(() => {
      this.unlessMismatched(this.abort);
      this.step('isBefore', [start, last], this.abort);
      g.move(start, this.sum(start, ONE));
      g.goto(attempt);
    });
    g.enter(attempt);
    if (lead.kind === 'text' && lead.text.kind !== 'late') {
      g.move(start, this.step('candidateStart', [subject, this.text(lead.text, retry), start, last], this.abort));
    }
    this.noteMismatch(ZERO);
    this.lead = this.quick ? null : lead;
    this.origin = g.copy(start, INTEGER);
    const end = this.shape(shape, { cursor: this.origin, residual: ZERO, fail: retry }).cursor;
    g.aside(() => {
      this.cancel(this.captures);
      g.goto(attempt);
    }, prologue);
    for (const capture of this.captures) this.assignCapture(capture);
    return { subject, start, end };
  }

  /** For fullscan. */
  part(shape: Shape, cursor: Operand, fail: Label): Outcome {
    return this.shape(shape, { cursor, residual: ZERO, fail });
  }

  private shape(shape: Shape, to: Ports): Outcome {
    switch (shape.kind) {
      case 'sequence':
        return this.sequence(shape.parts, to);
      case 'choice':
        return this.choice(shape, to);
      case 'arbno':
        return this.arbno(shape.body, to);
      case 'atomic':
        return this.atomic(shape.body, to);
      case 'conditional':
      case 'immediate': {
        const { cursor, resume } = this.shape(shape.body, to);
        if (shape.kind === 'immediate') this.requireRoom(cursor, to.residual, resume);
        return { cursor, resume: this.assignment(shape.kind, shape.target, to.cursor, cursor, resume) };
      }
      case 'call':
        throw new Error('only a segment can call a pattern');
      default:
        return this.leaf(shape, to);
    }
  }

  // Structure

  private sequence(parts: readonly Shape[], to: Ports): Outcome {
    const residuals = [to.residual];
    for (const part of parts.slice(1).reverse()) residuals.unshift(this.needOf(part, residuals[0]));
    return parts.reduce<Outcome>(
      ({ cursor, resume }, part, index) => this.shape(part, { cursor, residual: residuals[index], fail: resume }),
      { cursor: to.cursor, resume: to.fail },
    );
  }

  /** The next character picks a group of alternatives, and those are tried in turn. */
  private choice(shape: Of<'choice' | 'sequence'>, to: Ports): Outcome {
    const { g } = this;
    const groups = groupsOf(shape.parts);
    const entries = this.dispatchOn(groups, to.cursor, to.fail, this.quick ? this.needOf(shape, to.residual) : ONE);
    const [cursor, joined, gate] = [g.variable('cursor', INTEGER), g.label(), g.gate()];
    this.openChoices++;
    groups.forEach((group, index) => {
      let entry = entries[index];
      g.enter(entry);
      if (this.quick && groups.length > 1) this.passOver(shape.parts.filter((way) => !group.ways.includes(way)), to);
      group.ways.forEach((way, position) => {
        entry = position === group.ways.length - 1 ? to.fail : g.label();
        const outcome = this.shape(way, { ...to, fail: entry });
        g.move(cursor, outcome.cursor);
        gate.remember(outcome.resume);
        g.goto(joined);
        g.enter(entry);
      });
    });
    this.openChoices--;
    g.enter(joined);
    return { cursor, resume: gate.jump() };
  }

  /** Gives the label at which each group is to be written. */
  dispatchOn(groups: readonly Group[], cursor: Operand, fail: Label, need: Operand = ONE): Label[] {
    if (groups.length === 1) return [this.g.here()];
    const entries = groups.map(() => this.g.label());
    this.requireRoom(cursor, need, fail);
    const table = string(tableOf(groups.map(({ first }) => first)));
    this.g.dispatch(this.step('entryAt', [table, this.subject, cursor]), [this.mismatch(fail), ...entries]);
    return entries;
  }

  /** Alternatives that are not tried would have been mismatches, if there was room for them. */
  private passOver(ways: readonly Shape[], to: Ports): void {
    const passed = this.g.label();
    this.requireRoom(to.cursor, this.needOf(choice(ways), to.residual), passed);
    this.g.goto(this.mismatch(passed));
    this.g.enter(passed);
  }

  /** The body has one way to match, so no earlier round has anything more to offer. */
  private arbno(body: Shape, to: Ports): Outcome {
    const { g } = this;
    const cursor = g.copy(to.cursor, INTEGER);
    const again = g.here();
    const resume = g.aside(() => {
      g.move(cursor, this.shape(body, { ...to, cursor: g.copy(cursor, INTEGER) }).cursor);
      g.goto(again);
    });
    return { cursor, resume };
  }

  private atomic(body: Shape, to: Ports): Outcome {
    const before = this.captures.length;
    const restore = this.restoring(to.fail);
    const { cursor } = this.shape(body, to);
    this.noteMismatch(ONE);
    return { cursor, resume: this.cancelling(this.captures.slice(before), restore) };
  }

  // Assignments

  /** After a part that matched from one cursor to another. Gives the label that resumes the two. */
  assignment(kind: 'conditional' | 'immediate', target: Hole | Late, from: Operand, to: Operand, fail: Label): Label {
    const { g, list } = this;
    if (kind === 'immediate') {
      this.e.assign(this.place(target, this.mismatch(fail)), this.step('matchedPart', [this.subject, from, to]));
      return fail;
    }
    if (list) {
      const resume = this.restoring(fail);
      g.move(list.captures, this.step('addCapture', [list.target(target), from, to, list.captures]));
      return resume;
    }
    const capture = { target, start: g.copy(from, INTEGER), end: g.copy(to, INTEGER), optional: this.openChoices > 0 };
    this.captures.push(capture);
    return this.cancelling([capture], fail);
  }

  /** A label that puts the list of captures back as it is now, and goes on. */
  restoring(next: Label): Label {
    const { g, list } = this;
    if (!list) return next;
    const earlier = g.copy(list.captures, list.captures.representation);
    return g.aside(() => {
      g.move(list.captures, earlier);
      g.goto(next);
    });
  }

  private cancel(captures: readonly Capture[]): void {
    for (const { end, optional } of captures) if (optional) this.g.move(end, NOT_DUE);
  }

  private cancelling(captures: readonly Capture[], next: Label): Label {
    if (!captures.some(({ optional }) => optional)) return next;
    return this.g.aside(() => {
      this.cancel(captures);
      this.g.goto(next);
    });
  }

  private assignCapture({ target, start, end, optional }: Capture): void {
    const { g } = this;
    const done = g.label();
    if (optional) this.step('isBefore', [NOT_DUE, end], done);
    if (this.e.unit.survey.maySet('MAXLNGTH')) this.e.operate('checkPart', [start, end]);
    this.e.assign(this.place(target, this.abort), this.step('matchedPart', [this.subject, start, end]));
    g.goto(done);
    g.enter(done);
  }

  private place(target: Hole | Late, fail: Label): Place {
    return target.kind === 'late' ? this.e.place(target.node, fail) : { kind: 'reified', place: this.filled(target) };
  }

  // Primitives

  private leaf(shape: Of<'text' | 'set' | 'count' | 'plain' | 'cursor'>, to: Ports): Outcome {
    const isLateText = shape.kind === 'text' && shape.text.kind === 'late';
    const isLateSet = shape.kind === 'set' && shape.members.kind === 'late';
    const own = !this.quick && (isLateText || isLateSet) ? ZERO : this.minimumOf(shape);
    this.requireRoom(to.cursor, this.sum(own, to.residual), to.fail);
    switch (shape.kind) {
      case 'text':
        return { cursor: this.matchText(shape.text, to), resume: to.fail };
      case 'set':
        return this.set(shape, to);
      case 'count':
        return { cursor: this.count(shape, to), resume: to.fail };
      case 'plain':
        return this.plain(shape.primitive, to);
      case 'cursor':
        this.e.assign(this.place(shape.target, this.mismatch(to.fail)), to.cursor);
        return { cursor: to.cursor, resume: to.fail };
    }
  }

  private matchText(argument: Argument<string>, to: Ports): Operand {
    const { subject } = this;
    const mismatch = this.mismatch(to.fail);
    const text = this.text(argument, mismatch);
    const length = this.lengthOf(text);
    if (argument.kind === 'late') this.requireRoom(to.cursor, length, to.fail);
    if (text.kind !== 'string' || text.value.length > WORD_BYTES) {
      this.step('matchesAt', [subject, to.cursor, text], mismatch, 'values');
    } else if (text.value.length === 1) {
      this.step('hasCodeAt', [subject, to.cursor, integer(text.value.charCodeAt(0))], mismatch);
    } else if (text.value.length > 1) {
      this.step('hasWordAt', [subject, to.cursor, integer(wordOf(text.value)), length], mismatch);
    }
    return argument.kind === 'late' ? this.sum(to.cursor, length) : this.advance(to, length);
  }

  private text(argument: Argument<string>, fail: Label): Operand {
    if (argument.kind === 'known') return string(argument.value);
    if (argument.kind === 'hole') return this.filled(argument);
    return this.step('lateText', [this.e.value(argument.node, fail)]);
  }

  private set(shape: Of<'set'>, to: Ports): Outcome {
    const { subject } = this;
    const { cursor, fail } = to;
    if (shape.primitive === Kind.BreakX) return this.breakx(shape, to);
    if (shape.primitive === Kind.Break) {
      const absent = cursor === this.origin && shape === this.lead && shape.members.kind !== 'late' ? this.abort : fail;
      return { cursor: this.breakFrom(shape, cursor, absent, fail), resume: fail };
    }
    const table = this.table(shape, fail);
    if (!this.quick && shape.members.kind === 'late') this.requireRoom(cursor, ONE, fail);
    const test = shape.primitive === Kind.NotAny ? 'isNonmemberAt' : 'isMemberAt';
    this.step(test, [table, subject, cursor], this.mismatch(fail));
    const next = this.advance(to, ONE);
    if (shape.primitive !== Kind.Span) return { cursor: next, resume: fail };
    return { cursor: this.step('nextNonmember', [table, subject, next]), resume: fail };
  }

  private table({ members, primitive }: Of<'set'>, fail: Label): Operand {
    if (members.kind === 'known') return string(scanningTableOf(charactersOf(members.value)));
    if (members.kind === 'hole') return this.filled(members);
    const mismatch = this.mismatch(fail);
    return this.step('lateTable', [this.e.value(members.node, mismatch), integer(primitive)], mismatch);
  }

  private breakFrom(shape: Of<'set'>, from: Operand, absent: Label, fail: Label): Operand {
    const { members } = shape;
    if (members.kind === 'known' && members.value.length === 1) {
      return this.step('breakAtCode', [this.subject, integer(members.value.charCodeAt(0)), from], absent);
    }
    return this.step('breakAtMember', [this.table(shape, fail), this.subject, from], absent);
  }

  private count({ primitive, count: argument }: Of<'count'>, to: Ports): Operand {
    const { g, subject } = this;
    const { cursor, fail } = to;
    const count = argument.kind === 'late' ? this.lateCount(argument, primitive, fail) : this.known(argument);
    if (primitive === Kind.Len) {
      if (argument.kind === 'late') this.requireRoom(cursor, count, fail);
      return this.advance(to, count);
    }
    const fromEnd = primitive === Kind.RPos || primitive === Kind.RTab;
    const wanted = fromEnd ? this.step('fromEnd', [subject, count]) : count;
    if (primitive === Kind.Tab || primitive === Kind.RTab) {
      this.step('liesAhead', [subject, cursor, wanted], fail);
      return wanted;
    }
    const elsewhere = !this.quick ? fail : g.aside(() => {
      this.step('liesAhead', [subject, cursor, wanted], fail);
      g.goto(this.mismatch(fail));
    });
    this.step('isAt', [cursor, wanted], elsewhere);
    return cursor;
  }

  private known(argument: Exclude<Argument<number>, Late>): Operand {
    return argument.kind === 'known' ? integer(argument.value) : this.filled(argument);
  }

  private lateCount({ node }: Late, primitive: Kind, fail: Label): Operand {
    const mismatch = this.mismatch(fail);
    return this.step('lateCount', [this.e.value(node, mismatch), integer(primitive)], mismatch);
  }

  private plain(primitive: PlainKind, to: Ports): Outcome {
    const { g, subject } = this;
    const { cursor, residual } = to;
    switch (primitive) {
      case Kind.Abort:
      case Kind.Fail:
        g.goto(primitive === Kind.Abort ? this.abort : this.mismatch(to.fail));
        return { cursor, resume: to.fail };
      case Kind.Fence:
        return { cursor, resume: this.abort };
      case Kind.Succeed:
        return { cursor, resume: g.here() };
      case Kind.Arb:
        return this.stretch(to.fail, () => cursor, (at, spent) => this.beyond(at, residual, spent));
      case Kind.Bal: {
        const balanced = (at: Operand, spent: Label) => this.step('balancedFrom', [subject, at, residual], spent);
        return this.stretch(this.mismatch(to.fail), (spent) => balanced(cursor, spent), balanced);
      }
    }
  }

  private breakx(shape: Of<'set'>, to: Ports): Outcome {
    const next = (from: Operand, spent: Label) => this.breakFrom(shape, from, spent, to.fail);
    return this.stretch(
      to.fail, (spent) => next(to.cursor, spent), (at, spent) => next(this.beyond(at, to.residual, spent), spent),
    );
  }

  private beyond(at: Operand, residual: Operand, spent: Label): Operand {
    this.requireRoom(at, this.sum(residual, ONE), spent);
    return this.sum(at, ONE);
  }

  /** ARB, BAL and BREAKX. Quickscan gives up if the first way fails for length, and forgets the mismatches since. */
  private stretch(
    fail: Label, first: (spent: Label) => Operand, further: (at: Operand, spent: Label) => Operand,
  ): Outcome {
    const { g } = this;
    const earlier = this.quick ? g.copy(this.mismatched, INTEGER) : ZERO;
    const spent = g.aside(() => {
      this.noteMismatch(earlier);
      g.goto(fail);
    });
    const cursor = g.copy(first(spent), INTEGER);
    this.noteMismatch(ZERO);
    const again = g.here();
    const resume = g.aside(() => {
      this.unlessMismatched(spent);
      g.move(cursor, further(cursor, spent));
      g.goto(again);
    });
    return { cursor, resume };
  }

  // Lengths

  /** The least length that quickscan assumes for it. */
  private minimumOf(shape: Shape): Operand {
    switch (shape.kind) {
      case 'text':
        return shape.text.kind === 'late' ? ONE : this.lengthOf(this.text(shape.text, this.abort));
      case 'set':
        return shape.primitive <= Kind.Span ? ONE : ZERO;
      case 'count':
        return shape.primitive === Kind.Len && shape.count.kind !== 'late' ? this.known(shape.count) : ZERO;
      case 'sequence':
        return shape.parts.map((part) => this.minimumOf(part)).reduce((a, b) => this.sum(a, b));
      case 'choice':
        return shape.parts.map((part) => this.minimumOf(part)).reduce((a, b) => this.least(a, b));
      case 'atomic':
      case 'conditional':
      case 'immediate':
        return this.minimumOf(shape.body);
      default:
        return ZERO;
    }
  }

  private needOf(shape: Shape, residual: Operand): Operand {
    return this.quick ? this.sum(this.minimumOf(shape), residual) : ZERO;
  }

  private requireRoom(cursor: Operand, need: Operand, fail: Label): void {
    if (need.kind === 'integer' && need.value <= (this.room.get(cursor) ?? 0n)) return;
    this.step('hasRoom', [this.subject, cursor, need], fail);
  }

  /** After a leaf of a fixed length, which had room for its residual too. */
  private advance({ cursor, residual }: Ports, length: Operand): Operand {
    const next = this.sum(cursor, length);
    const isKnown = length.kind === 'integer' && residual.kind === 'integer';
    if (isKnown && next !== cursor) this.room.set(next, residual.value);
    return next;
  }

  private lengthOf(text: Operand): Operand {
    return text.kind === 'string' ? integer(text.value.length) : this.step('textLength', [text]);
  }

  private sum(left: Operand, right: Operand): Operand {
    if (left.kind === 'integer' && right.kind === 'integer') return integer(left.value + right.value);
    return right.kind === 'integer' && right.value === 0n ? left : this.step('sumOfLengths', [left, right]);
  }

  private least(left: Operand, right: Operand): Operand {
    if (left.kind === 'integer' && right.kind === 'integer') return left.value < right.value ? left : right;
    return this.step('leastOfLengths', [left, right]);
  }

  // Plumbing

  private mismatch(fail: Label): Label {
    if (!this.quick) return fail;
    return this.g.aside(() => {
      this.noteMismatch(ONE);
      this.g.goto(fail);
    });
  }

  private noteMismatch(value: Operand): void {
    if (this.quick) this.g.move(this.mismatched, value);
  }

  private unlessMismatched(giveUp: Label): void {
    if (!this.quick) return;
    const goOn = this.g.label();
    this.g.dispatch(this.mismatched, [giveUp, goOn]);
    this.g.enter(goOn);
  }

  private filled(hole: Hole): Operand {
    const value = this.holes.get(hole);
    if (!value) throw new Error('a hole of a pattern has no value');
    return value.kind === 'global' ? this.g.copy(value) : value;
  }

  private step(name: string, operands: readonly Operand[], fail?: Label, folder = 'snobol4'): Operand {
    return this.g.operate(`${folder}.${name}`, operands, { fail, site: this.e.site });
  }
}

/** The bytes of a short string, as a load gives them. */
function wordOf(text: string): bigint {
  const word = Array.from(text).reduceRight((high, character) => (high << 8n) | BigInt(character.charCodeAt(0)), 0n);
  return BigInt.asIntN(64, word);
}

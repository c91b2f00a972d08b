/**
 * Compiles patterns that call others, or whose repetitions must remember their rounds, for fullscan.
 *
 * A *segment* is a procedure that matches from some point of the pattern to the end of the whole match, as the
 * runtime's matcher does from a node: it calls what follows, and backtracks when that fails. A new one begins only
 * where ways join, a loop begins or a call returns. Between those, the templates of `scan.ts` do the work. The first
 * segment is attached to the pattern when that is built, so it serves wherever the pattern goes.
 */
import { Kind } from '../../../../runtime/snobol4/patterns/kinds.ts';
import type { Expression } from '../../../../runtime/snobol4/syntax/tree.ts';
import type { Builder } from '../../../goal/builder.ts';
import {
  type Constant, type Global, INTEGER, integer, type Label, NULL, type Operand, type Procedure, STRING, type Variable,
} from '../../../goal/ir.ts';
import type { Representation } from '../../../low/representation.ts';
import { Evaluator } from '../translate/evaluator.ts';
import { staticObject } from '../translate/symbols.ts';
import { partsOf } from '../translate/syntax.ts';
import type { Unit } from '../translate/unit.ts';
import type { Plan } from './planner.ts';
import { Scan } from './scan.ts';
import { filterOf, firstOf, groupsOf, type Hole, isFlat, isPinned, isSolid, type Late, type Shape } from './shapes.ts';

const FRAME: Representation = { kind: 'object', className: 'snobol4.Frame', absent: 'never' };
const CAPTURES: Representation = { kind: 'object', className: 'snobol4.Capture', absent: 'never' };
const PARAMETERS = [
  { name: 'cursor', representation: INTEGER },
  { name: 'frame', representation: FRAME },
  { name: 'captures', representation: CAPTURES },
];

/** What remains to be matched. */
type Rest =
  | { readonly kind: 'part'; readonly shape: Shape; readonly then: Rest }
  /** The end of a part whose start was pushed. */
  | { readonly kind: 'conditional' | 'immediate'; readonly target: Hole | Late; readonly then: Rest }
  | { readonly kind: 'round'; readonly again: Rest; readonly then: Rest }
  | { readonly kind: 'segment'; readonly procedure: Procedure }
  /** The end of the pattern, or of the operand of FENCE. */
  | { readonly kind: 'leave' | 'stop' };

interface State {
  readonly cursor: Operand;
  readonly frame: Operand;
  readonly fail: Label;
}

/** The node by which the runtime enters the pattern. Its holes are read from `cells`. */
export function compileSegments(unit: Unit, plan: Plan, cells: ReadonlyMap<Hole, Global>): Constant {
  const pattern = new Segments(unit, plan, cells);
  return pattern.node({ kind: 'part', shape: plan.shape, then: { kind: 'leave' } }, isPinned(plan.shape));
}

class Segments {
  private readonly expressions = new Map<Expression, Operand>();

  constructor(readonly unit: Unit, private readonly plan: Plan, readonly cells: ReadonlyMap<Hole, Global>) {}

  /** Nothing is tested before a segment runs, so an expression gives a string only if that needs no assumption. */
  isFlat(shape: Shape): boolean {
    const { lateTexts, lateWords } = this.plan;
    return isFlat(shape, lateTexts.size + lateWords.functions.size === 0);
  }

  segment(write: (writer: Writer, state: State) => void): Procedure {
    const writer = new Writer(this, this.unit.procedure('segment', PARAMETERS));
    write(writer, writer.start);
    return writer.g.procedure;
  }

  procedureOf(rest: Rest): Procedure {
    return rest.kind === 'segment' ? rest.procedure : this.segment((writer, state) => writer.rest(rest, state));
  }

  /** The same, in a form that may be written at several places. */
  shared(rest: Rest): Rest {
    return 'then' in rest ? { kind: 'segment', procedure: this.procedureOf(rest) } : rest;
  }

  node(rest: Rest, pinned = false): Constant {
    return staticObject(`program.node.${this.unit.symbols.serial()}`, 'snobol4.Node', {
      kind: integer(Kind.Compiled),
      need: integer(0),
      filter: integer(filterOf(rest.kind === 'part' ? firstOf(rest.shape) : null)),
      number: { kind: 'address', name: this.procedureOf(rest).name },
      operand: integer(Number(pinned)),
      next: NULL,
      other: NULL,
    });
  }

  /** The target of a conditional assignment, as the runtime takes it. */
  target(e: Evaluator, target: Hole | Late): Operand {
    if (target.kind === 'hole') return this.cells.get(target) ?? NULL;
    const { node } = target;
    if (node.kind === 'identifier') return e.reify(e.place(node, e.g.label()));
    const expression = this.expressions.get(node) ?? e.deferred(partsOf(node)[0]);
    this.expressions.set(node, expression);
    return expression;
  }
}

/** Writes one segment. */
class Writer {
  readonly start: State;
  private readonly e: Evaluator;
  private readonly scan: Scan;
  private readonly captures: Variable;
  private readonly abort: Label;

  constructor(private readonly pattern: Segments, readonly g: Builder) {
    const [cursor, frame, captures] = g.procedure.parameters;
    this.start = { cursor, frame, fail: g.aside(() => g.fail()) };
    this.e = new Evaluator(pattern.unit, g, undefined, false);
    this.captures = captures;
    this.abort = g.aside(() => g.return(this.e.operate('abortedMatch', [])));
    const subject = g.copy(this.e.operate('frameSubject', [frame]), STRING);
    const list = { captures, target: (target: Hole | Late) => pattern.target(this.e, target) };
    this.scan = new Scan(this.e, subject, pattern.cells, false, this.abort, list);
  }

  rest(rest: Rest, state: State): void {
    const { e, g, captures } = this;
    const { cursor, frame, fail } = state;
    switch (rest.kind) {
      case 'part':
        return this.part(rest.shape, rest.then, state);
      case 'conditional':
      case 'immediate': {
        const resume = this.scan.assignment(rest.kind, rest.target, e.operate('pushedMark', [frame]), cursor, fail);
        return this.rest(rest.then, { cursor, frame: e.operate('popMark', [frame]), fail: resume });
      }
      case 'round': {
        const outer = { ...state, frame: e.operate('popMark', [frame]) };
        e.operate('isBefore', [e.operate('pushedMark', [frame]), cursor], g.aside(() => this.rest(rest.then, outer)));
        return this.rest(rest.again, outer);
      }
      case 'segment':
        if (fail === this.start.fail) return g.jump(rest.procedure, [cursor, frame, captures]);
        return g.return(g.operate(rest.procedure, [cursor, frame, captures], { fail }));
      case 'leave':
        return g.return(e.operate('leavePattern', [cursor, frame, captures], fail));
      case 'stop':
        return g.return(e.operate('stopAt', [cursor, captures]));
    }
  }

  private part(shape: Shape, then: Rest, state: State): void {
    if (this.pattern.isFlat(shape)) {
      const { cursor, resume } = this.scan.part(shape, state.cursor, state.fail);
      return this.rest(then, { ...state, cursor, fail: resume });
    }
    switch (shape.kind) {
      case 'sequence':
        return this.rest(shape.parts.reduceRight<Rest>((rest, each) => before(each, rest), then), state);
      case 'choice':
        return this.choice(shape.parts, this.pattern.shared(then), state);
      case 'arbno':
        return this.arbno(shape.body, then, state);
      case 'atomic':
        return this.atomic(shape.body, then, state);
      case 'conditional':
      case 'immediate':
        return this.marked(shape.body, { kind: shape.kind, target: shape.target, then }, state);
      case 'call':
        return this.call(shape.pattern, then, state);
      default:
        if (shape.kind === 'text' && shape.text.kind === 'late') this.call(shape.text, then, state);
    }
  }

  private choice(ways: readonly Shape[], then: Rest, state: State): void {
    const { g } = this;
    const groups = groupsOf(ways);
    const entries = this.scan.dispatchOn(groups, state.cursor, state.fail);
    groups.forEach((group, index) => {
      g.enter(entries[index]);
      group.ways.forEach((way, position) => {
        const fail = position === group.ways.length - 1 ? state.fail : g.label();
        this.part(way, then, { ...state, fail });
        g.enter(fail);
      });
    });
    g.enter(g.label());
  }

  private arbno(body: Shape, after: Rest, state: State): void {
    const then = isSolid(body) ? after : this.pattern.shared(after);
    const procedure = this.pattern.segment((writer, start) => {
      const again: Rest = { kind: 'segment', procedure: writer.g.procedure };
      const round = writer.g.label();
      writer.rest(then, { ...start, fail: round });
      writer.g.enter(round);
      if (isSolid(body)) writer.part(body, again, start);
      else writer.marked(body, { kind: 'round', again, then }, start);
    });
    this.rest({ kind: 'segment', procedure }, state);
  }

  private atomic(body: Shape, then: Rest, { cursor, frame, fail }: State): void {
    const { e, g, captures } = this;
    const alone = this.pattern.procedureOf(before(body, { kind: 'stop' }));
    const end = g.operate(alone, [cursor, frame, captures], { fail });
    e.operate('goesOn', [end], this.abort);
    const resume = this.scan.restoring(fail);
    g.move(captures, e.operate('gatheredCaptures', []));
    this.rest(then, { cursor: end, frame, fail: resume });
  }

  private marked(body: Shape, end: Rest, state: State): void {
    this.part(body, end, { ...state, frame: this.e.operate('pushMark', [state.frame, state.cursor]) });
  }

  private call(callee: Hole | Late, then: Rest, { cursor, frame, fail }: State): void {
    const { e, pattern } = this;
    const value = callee.kind === 'late' ? e.value(callee.node, fail) : (pattern.cells.get(callee) ?? NULL);
    this.g.return(e.operate('callPattern', [value, pattern.node(then), cursor, frame, this.captures], fail));
  }
}

function before(shape: Shape, then: Rest): Rest {
  return { kind: 'part', shape, then };
}

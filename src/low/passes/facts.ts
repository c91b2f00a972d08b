/**
 * What the branches above a block have shown. A walk of the dominator tree keeps the facts in
 * scope: the range of each tested value or tag, and how it compared with other values. A join keeps
 * the ranges that all its edges agree on, those of its phis among them.
 */
import { Dominators } from '../graph/dominators.ts';
import { closeBlock, predecessorIndex } from '../graph/edges.ts';
import type { Replacements } from '../graph/uses.ts';
import type { Block, Instruction, LowFunction, Op } from '../ir.ts';
import { counterRange } from './counters.ts';
import {
  ANY, ANY_ORDER, BELOW, BOOLEAN, COMPARISONS, contains, EQUAL, exactly, FALSE, GREATER, hull, intersect, isExact,
  isTest, Knowledge, LESS, mirror, type Range, TRUE,
} from './ranges.ts';

/** How many facts a search or a join looks at, which keeps the walk linear. */
const REACH = 12;

type Operand = Instruction | bigint;

/** The orders in which a subject may stand to another operand, or the result of another test of the two. */
interface Relation {
  readonly test: Op | 'order';
  readonly other: Operand;
  readonly outcome: number;
}

interface Fact {
  readonly subject: Instruction;
  /** It includes what the facts that this one shadows have said. */
  readonly range: Range;
  readonly relation: Relation | null;
  readonly shadowed: Fact | null;
  readonly previous: Fact | null;
}

/** What holds on all the edges into a block that have been seen so far. */
interface Agreement {
  edges: number;
  readonly subjects: Instruction[];
  readonly ranges: Range[];
  readonly phis: Range[];
}

export interface Visitor {
  /** It may fold the block's exit. `complete` says that every predecessor has been visited. */
  block?(block: Block, complete: boolean): void;
  /** Called for each edge into a join, with the edge's own facts in scope and its phi arguments resolved. */
  edge?(source: Block, successorIndex: number, predecessorIndex: number): void;
}

/** Facts about a tag are kept with its pair. */
function subjectOf(value: Instruction): Instruction {
  return value.op === 'tag' ? value.args[0] : value;
}

function operandOf(value: Operand): Operand {
  return typeof value === 'bigint' ? value : value.op === 'constant' ? value.detail : subjectOf(value);
}

/** The part of `own` that can stand in one of these orders to something in `other`. */
function narrow(own: Range, orders: number, other: Range): Range {
  const gap = orders & EQUAL ? 0n : 1n;
  if (orders === EQUAL) return intersect(own, other);
  if ((orders & GREATER) === 0) return intersect(own, { low: ANY.low, high: other.high - gap });
  if ((orders & LESS) === 0) return intersect(own, { low: other.low + gap, high: ANY.high });
  if ((orders & ~(BELOW | EQUAL)) === 0 && other.low >= 0n) return intersect(own, { low: 0n, high: other.high - gap });
  if (gap === 0n || !isExact(other) || isExact(own)) return own;
  if (own.low === other.low) return { low: own.low + 1n, high: own.high };
  return own.high === other.low ? { low: own.low, high: own.high - 1n } : own;
}

export class Facts extends Knowledge {
  readonly dominators: Dominators;
  /** By instruction id. */
  private readonly latest: (Fact | null)[];
  private top: Fact | null = null;
  /** By block id. */
  private readonly atEnd: (Fact | null)[];
  private readonly agreements: (Agreement | null)[];

  constructor(owner: LowFunction) {
    super();
    this.dominators = new Dominators(owner, owner.blocks);
    this.latest = new Array<Fact | null>(owner.instructionCount).fill(null);
    this.atEnd = new Array<Fact | null>(owner.blockCount).fill(null);
    this.agreements = new Array<Agreement | null>(owner.blockCount).fill(null);
  }

  override range(value: Instruction): Range {
    const derived = super.range(value);
    if (derived === BOOLEAN && value.args.length === 2 && !COMPARISONS.has(value.op)) {
      const outcome = this.outcome(value.args[0], value.op, value.args[1]);
      if (outcome !== ANY_ORDER) return outcome === 0 ? FALSE : TRUE;
    }
    const fact = this.about(value);
    return fact ? intersect(fact.range, derived) : derived;
  }

  override orders(left: Instruction, right: Operand): number {
    if (subjectOf(left) === operandOf(right)) return EQUAL;
    const orders = this.outcome(left, 'order', right);
    return typeof right === 'bigint' ? orders : orders & mirror(this.outcome(right, 'order', left));
  }

  /** Holds from here to the end of what the present block dominates. */
  assumeRange(value: Instruction, range: Range): void {
    if (!contains(range, this.range(value))) this.record(value, intersect(range, this.range(value)), null);
  }

  /** Blocks that the visitor's folding cuts off are closed, and not visited. */
  walk(replacements: Replacements, visitor: Visitor): void {
    const { dominators } = this;
    const isCutOff = (block: Block): boolean =>
      block.predecessors.every((source) => dominators.dominates(block, source));
    let cutOffUntil = 0;
    dominators.preorder.forEach((block, place) => {
      if (place >= cutOffUntil && place > 0 && isCutOff(block)) cutOffUntil = dominators.end(block);
      if (place < cutOffUntil) return closeBlock(block, { op: 'unreachable', args: [] });
      const complete = this.enter(block);
      visitor.block?.(block, complete);
      this.leave(block, replacements, visitor);
    });
  }

  private about({ id }: Instruction): Fact | null {
    return id < this.latest.length ? this.latest[id] : null;
  }

  private outcome(left: Instruction, test: Relation['test'], right: Operand): number {
    let outcome = ANY_ORDER;
    let fact = this.about(subjectOf(left));
    for (let step = 0; fact && step < REACH; step++, fact = fact.shadowed) {
      if (fact.relation?.test === test && fact.relation.other === operandOf(right)) outcome &= fact.relation.outcome;
    }
    return outcome;
  }

  private record(value: Instruction, range: Range, relation: Relation | null): void {
    const subject = subjectOf(value);
    while (this.latest.length <= subject.id) this.latest.push(null);
    this.top = { subject, range, relation, shadowed: this.about(subject), previous: this.top };
    this.latest[subject.id] = this.top;
  }

  private forgetUntil(mark: Fact | null): void {
    for (; this.top && this.top !== mark; this.top = this.top.previous) {
      this.latest[this.top.subject.id] = this.top.shadowed;
    }
  }

  private assumeOrders(left: Instruction, outcome: number, right: Operand): void {
    const own = this.range(left);
    const other = typeof right === 'bigint' ? exactly(right) : this.range(right);
    this.record(left, narrow(own, outcome, other), { test: 'order', other: operandOf(right), outcome });
    if (typeof right === 'bigint' || right.op === 'constant') return;
    this.assumeRange(right, narrow(other, mirror(outcome), own));
  }

  private assume(condition: Instruction, truth: boolean, depth = 0): void {
    const { op, args } = condition;
    const holds = COMPARISONS.get(op);
    if (holds !== undefined) this.assumeOrders(args[0], truth ? holds : ANY_ORDER & ~holds, args[1]);
    else if (isTest(op)) {
      this.record(args[0], this.range(args[0]), { test: op, other: operandOf(args[1]), outcome: Number(truth) });
    } else {
      this.assumeOrders(condition, truth ? LESS | GREATER : EQUAL, 0n);
      if (op === (truth ? 'and' : 'or') && depth < 2) for (const part of args) this.assume(part, truth, depth + 1);
    }
  }

  private assumeEdge({ exit }: Block, index: number): void {
    if (exit.op === 'branch') this.assume(exit.args[0], index === 0);
    if (exit.op === 'switch' && index < exit.cases.length) this.assumeRange(exit.args[0], exactly(exit.cases[index]));
  }

  private enter(block: Block): boolean {
    const parent = this.dominators.parent(block);
    if (!parent) return true;
    this.forgetUntil(this.atEnd[parent.id]);
    const agreement = this.agreements[block.id];
    if (!agreement) {
      if (block.predecessors.length > 1 || block.predecessors[0] !== parent) return false;
      this.assumeEdge(parent, parent.successors.indexOf(block));
      return true;
    }
    if (agreement.edges < block.predecessors.length) {
      const entering = block.predecessors.filter((source) => !this.dominators.retreats(source, block));
      block.phis.forEach((phi, index) => {
        const start = agreement.edges === entering.length ? agreement.phis[index] : ANY;
        this.assumeRange(phi, counterRange(phi, start, this.dominators));
      });
      return false;
    }
    agreement.subjects.forEach((subject, index) => this.assumeRange(subject, agreement.ranges[index]));
    block.phis.forEach((phi, index) => this.assumeRange(phi, agreement.phis[index]));
    return true;
  }

  private leave(block: Block, replacements: Replacements, visitor: Visitor): void {
    const mark = (this.atEnd[block.id] = this.top);
    for (let index = 0; index < block.successors.length; index++) {
      const target = block.successors[index];
      if (target.predecessors.length === 1 && this.dominators.parent(target) === block) continue;
      const edge = predecessorIndex(block, index);
      for (const { args } of target.phis) args[edge] = replacements.resolve(args[edge]);
      this.assumeEdge(block, index);
      if (!this.dominators.retreats(block, target)) this.agree(target, edge);
      visitor.edge?.(block, index, edge);
      this.forgetUntil(mark);
    }
  }

  private agree(join: Block, edge: number): void {
    const agreement = this.agreements[join.id];
    if (agreement) {
      const { subjects, ranges, phis } = agreement;
      agreement.edges++;
      for (let at = 0; at < ranges.length; at++) {
        if (ranges[at] !== ANY) ranges[at] = hull(ranges[at], this.range(subjects[at]));
      }
      for (let at = 0; at < phis.length; at++) {
        if (phis[at] !== ANY) phis[at] = hull(phis[at], this.range(join.phis[at].args[edge]));
      }
      return;
    }
    const inherited = this.atEnd[this.dominators.parent(join)?.id ?? 0];
    const subjects: Instruction[] = [];
    for (let fact = this.top; fact && fact !== inherited && subjects.length < REACH; fact = fact.previous) {
      subjects.push(fact.subject);
    }
    const ranges = subjects.map((subject) => this.range(subject));
    const phis = join.phis.map(({ args }) => this.range(args[edge]));
    this.agreements[join.id] = { edges: 1, subjects, ranges, phis };
  }
}

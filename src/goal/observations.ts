/**
 * What each call of a procedure observes, for the reports that walk the stack. Unless the procedure keeps its
 * observed variables, a call has only those that are live there anyway, so that no value lives longer for it.
 */
import { definitionOf, operandsOf, predecessorsOf, successors } from './graph.ts';
import type { Label, Node, Operand, Operate, Procedure } from './ir.ts';

/** Liveness is one word for each label, so any further variable counts as dead. */
const TRACKED = 32;

export class Observations {
  /** By the id of a variable, its bit; and by the id of a label, the bits of those that are live there. */
  private readonly bits: Int32Array;
  private readonly live: Int32Array;

  constructor(private readonly procedure: Procedure, labels: readonly Label[]) {
    this.bits = new Int32Array(procedure.variables.length);
    this.live = new Int32Array(procedure.labelCount);
    if (procedure.keepsObserved || procedure.observed.length === 0) return;
    procedure.observed.slice(0, TRACKED).forEach((operand, index) => {
      if (operand.kind === 'variable') this.bits[operand.id] = 1 << index;
    });
    const predecessors = predecessorsOf(procedure, labels);
    const pending = [...labels];
    for (let label = pending.pop(); label; label = pending.pop()) {
      const live = this.liveAfter(label.node) | this.bitsOf(operandsOf(label.node));
      if (live === this.live[label.id]) continue;
      this.live[label.id] = live;
      for (const before of predecessors[label.id]) pending.push(before);
    }
  }

  /** Null stands for a value that is gone, as the operands are once a generator has given a result. */
  at(node: Operate, resumed: boolean): (Operand | null)[] {
    const { observed, keepsObserved } = this.procedure;
    const own = resumed ? [] : node.observed;
    const live = this.liveAfter(node) | this.bitsOf(own);
    const isThere = (operand: Operand): boolean =>
      keepsObserved || operand.kind !== 'variable' || (live & this.bits[operand.id]) !== 0;
    const all = [...observed.map((operand) => (isThere(operand) ? operand : null)), ...own];
    while (all.at(-1) === null) all.pop();
    return all;
  }

  private liveAfter(node: Node): number {
    const definition = definitionOf(node);
    const assigned = definition ? this.bits[definition.variable.id] : 0;
    // The edge of success is the first.
    const next = successors(node);
    let live = next.length === 0 ? 0 : this.live[next[0].id] & ~assigned;
    for (let edge = 1; edge < next.length; edge++) live |= this.live[next[edge].id];
    return live;
  }

  private bitsOf(operands: readonly Operand[]): number {
    return operands.reduce((bits, operand) => (operand.kind === 'variable' ? bits | this.bits[operand.id] : bits), 0);
  }
}

/**
 * The cells of a procedure's variables. Each assignment of a named variable has its own, and so has each join where
 * it is live, as in SSA form. A temporary has one cell, since it is assigned for one purpose.
 */
import { definitionOf, predecessorsOf, successors } from '../graph.ts';
import type { Label, Procedure, Variable } from '../ir.ts';
import { Cell, type Solver } from './lattice.ts';

/** Past this many pairs of a variable and a label, named variables are treated as temporaries are. */
const MOST_PAIRS = 100_000;

export class Variables {
  readonly parameters: readonly Cell[];
  private readonly predecessors: readonly Label[][];
  /** Whatever the variable ever holds. */
  private readonly whole: readonly Cell[];
  private readonly assigned = new Map<Label, Cell>();
  private readonly reaching = new Map<number, Cell>();

  constructor(
    private readonly procedure: Procedure,
    labels: readonly Label[],
    private readonly solver: Solver,
  ) {
    this.predecessors = predecessorsOf(procedure, labels);
    this.whole = procedure.variables.map(() => new Cell());
    this.parameters = procedure.parameters.map((parameter) => this.newAssignment(parameter));
  }

  /** What the node at a label gives to a variable. */
  assignedAt(label: Label, variable: Variable): Cell {
    const cell = this.assigned.get(label) ?? this.newAssignment(variable);
    this.assigned.set(label, cell);
    return cell;
  }

  /** What a variable holds as control reaches a label. */
  readAt(label: Label, variable: Variable): Cell {
    if (!variable.name || this.reaching.size > MOST_PAIRS) return this.whole[variable.id];
    const joins: [Label, Cell][] = [];
    const cell = this.search(label, variable, joins);
    // The loop also visits the joins that it finds.
    for (const [join, joined] of joins) {
      if (join === this.procedure.entry && variable.id < this.parameters.length) {
        this.solver.link(this.parameters[variable.id], joined);
      }
      for (const before of this.predecessors[join.id]) {
        const assigns = this.assigns(before, join, variable);
        if (assigns) this.solver.link(this.assignedAt(before, variable), joined);
        if (!assigns || successors(before.node).length > 1)
          this.solver.link(this.search(before, variable, joins), joined);
      }
    }
    return cell;
  }

  private newAssignment(variable: Variable): Cell {
    if (!variable.name) return this.whole[variable.id];
    const cell = new Cell();
    this.solver.link(cell, this.whole[variable.id]);
    return cell;
  }

  private assigns(source: Label, target: Label, variable: Variable): boolean {
    const definition = definitionOf(source.node);
    return definition?.variable === variable && definition.edge === target;
  }

  /** Walks back along labels with one predecessor, to an assignment or a join. */
  private search(start: Label, variable: Variable, joins: [Label, Cell][]): Cell {
    const passed: number[] = [];
    let cell: Cell | undefined;
    for (let label = start; !cell; label = this.predecessors[label.id][0]) {
      const key = variable.id * this.procedure.labelCount + label.id;
      const before = this.predecessors[label.id];
      passed.push(key);
      cell = this.reaching.get(key);
      if (cell) break;
      if (before.length !== 1 || label === this.procedure.entry) joins.push([label, (cell = new Cell())]);
      else if (this.assigns(before[0], label, variable)) cell = this.assignedAt(before[0], variable);
    }
    for (const key of passed) this.reaching.set(key, cell);
    return cell;
  }
}

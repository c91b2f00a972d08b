/**
 * Writes the goal IR of one procedure.
 *
 * A construct's template wires four ports. Two are implicit: it *starts* where the builder stands, and
 * leaves the builder where it *succeeds*. It is given the label at which to *fail*, and gives back the
 * label that *resumes* it, which is that same failure label if it has no further results.
 */
import type { Representation, Runtime } from '../low/representation.ts';
import {
  ANY,
  type Callee,
  type Extent,
  type Global,
  INTEGER,
  integer,
  type Label,
  type Node,
  NULL,
  type Operand,
  type Operate,
  type Procedure,
  type RecordNames,
  type Site,
  type Variable,
} from './ir.ts';

export interface Edges {
  /** Needed if the operation can fail. */
  readonly fail?: Label;
  readonly caught?: Label | null;
  /** Needed if the operation can raise an error or call a procedure. */
  readonly site?: Site;
  readonly observed?: readonly Operand[];
  readonly outOfLine?: boolean;
  readonly field?: string;
}

export interface Outcome {
  readonly value: Operand;
  readonly resume: Label;
}

const UNREACHABLE: Node = { kind: 'unreachable' };

export interface Parameter {
  readonly name: string;
  readonly representation?: Representation;
}

export function newProcedure(name: string, declared: readonly Parameter[], generator: boolean): Procedure {
  const parameters = declared.map(({ name, representation = ANY }, id): Variable => ({
    kind: 'variable',
    id,
    name,
    representation,
    extent: null,
  }));
  const entry = { id: 0, node: UNREACHABLE };
  return {
    name,
    parameters,
    generator,
    entry,
    variables: [...parameters],
    labelCount: 1,
    observed: [],
    keepsObserved: false,
  };
}

export class Builder {
  /** The label that the next node fills. After a jump it is one that nothing reaches. */
  private open: Label;
  /** Where the nodes that are written now run out of memory, if they have no site. Null leaves that to the caller. */
  near: Site | null = null;
  private extent: Extent | null = null;

  constructor(
    readonly procedure: Procedure,
    readonly runtime: Runtime,
  ) {
    this.open = procedure.entry;
  }

  label(): Label {
    return { id: this.procedure.labelCount++, node: UNREACHABLE };
  }

  /** The label of whatever is written next. */
  here(): Label {
    return this.open;
  }

  /** Goes on at a label that has no node yet, without a jump to it. */
  enter(label: Label): void {
    this.open = label;
  }

  /** Writes code elsewhere, which must end with a jump, and gives its label. */
  aside(write: () => void, label = this.label()): Label {
    const { open } = this;
    this.open = label;
    write();
    this.open = open;
    return label;
  }

  variable(name = '', representation: Representation = ANY): Variable {
    const { extent, procedure: { variables } } = this;
    const variable: Variable = { kind: 'variable', id: variables.length, name, representation, extent };
    variables.push(variable);
    return variable;
  }

  /** Starts an extent here, and gives the way to end it. One that has no choice to remember is not worth keeping. */
  beginExtent(): (isKept: boolean) => void {
    const { extent: outer } = this;
    const extent = (this.extent = { outer });
    const node: Node = { kind: 'goto', next: this.label() };
    this.emit(node, node.next);
    return (isKept) => {
      if (isKept) node.starts = extent;
      this.extent = outer;
    };
  }

  /** Fills the open label, and goes on at `next`. */
  emit(node: Node, next = this.label()): void {
    this.open.node = node;
    this.open = next;
  }

  move(to: Variable | Global, from: Operand): void {
    const next = this.label();
    this.emit({ kind: 'move', to, from, next }, next);
  }

  /** A fresh variable with the operand's present value. */
  copy(from: Operand, representation: Representation = ANY): Variable {
    const variable = this.variable('', representation);
    this.move(variable, from);
    return variable;
  }

  construct(
    className: string,
    fields: Readonly<Record<string, Operand>>,
    elements: readonly Operand[] = [],
    record: RecordNames | null = null,
  ): Variable {
    const result = this.variable();
    const next = this.label();
    const operands = [...Object.values(fields), ...elements];
    const [names, near] = [Object.keys(fields), this.near];
    this.emit({ kind: 'construct', result, className, fields: names, record, near, operands, next }, next);
    return result;
  }

  /** The first result of an operation, or the null value if it has none to give. */
  operate(callee: Callee, operands: readonly Operand[], edges: Edges = {}): Operand {
    return this.start(callee, operands, edges).result ?? NULL;
  }

  /** Every result of an operation, whether or not it is a generator. */
  generate(callee: Callee, operands: readonly Operand[], edges: Edges & { readonly fail: Label }): Outcome {
    const node = this.start(callee, operands, edges);
    if (this.describe(callee).generator) {
      node.resume = this.label();
      node.resume.node = { kind: 'resume', generator: node };
    }
    return { value: node.result ?? NULL, resume: node.resume ?? edges.fail };
  }

  private start(callee: Callee, operands: readonly Operand[], edges: Edges): Operate {
    const { fail, caught, site, observed = [], outOfLine = false } = edges;
    const { mayFail, hasResult } = this.describe(callee);
    if (mayFail && !fail) throw new Error(`${typeof callee === 'string' ? callee : callee.name} needs a failure edge`);
    const node: Operate = {
      kind: 'operate',
      callee,
      operands,
      result: hasResult ? this.variable() : null,
      next: this.label(),
      fail: (mayFail && fail) || null,
      resume: null,
      caught: caught ?? null,
      site: site ?? null,
      near: this.near,
      field: edges.field ?? null,
      observed,
      outOfLine,
      extent: this.extent,
    };
    this.emit(node, node.next);
    return node;
  }

  describe(callee: Callee): { generator: boolean; mayFail: boolean; hasResult: boolean } {
    if (typeof callee !== 'string') return { generator: callee.generator, mayFail: true, hasResult: true };
    const operation = this.runtime.operation(callee);
    if (!operation) throw new Error(`the runtime does not define ${callee}`);
    const { result, generator } = operation;
    const mayFail =
      generator ||
      result.kind === 'boolean' ||
      (result.kind === 'union' && result.mayFail) ||
      (result.kind === 'object' && result.absent === 'undefined');
    return { generator, mayFail, hasResult: !['void', 'never', 'boolean'].includes(result.kind) };
  }

  goto(next: Label): void {
    this.emit({ kind: 'goto', next });
  }

  dispatch(selector: Operand, targets: readonly Label[]): void {
    if (targets.every((target) => target === targets[0]) && targets.length > 0) this.goto(targets[0]);
    else this.emit({ kind: 'dispatch', selector, targets: [...targets] });
  }

  gate(): Gate {
    return new Gate(this);
  }

  return(value: Operand): void {
    this.emit({ kind: 'return', value });
  }

  fail(): void {
    this.emit({ kind: 'fail' });
  }

  /** Goes on where the generator is resumed. */
  suspend(value: Operand): void {
    const next = this.label();
    this.emit({ kind: 'suspend', value, next }, next);
  }

  jump(callee: Procedure, operands: readonly Operand[]): void {
    this.emit({ kind: 'jump', callee, operands });
  }
}

/** Remembers which of several paths was taken, so that backtracking can return along it. */
export class Gate {
  readonly selector: Variable;
  private readonly targets: Label[] = [];

  constructor(private readonly builder: Builder) {
    this.selector = builder.variable('gate', INTEGER);
  }

  /** From here on, the gate leads to `target`. */
  remember(target: Label): void {
    this.builder.move(this.selector, integer(this.targets.push(target) - 1));
  }

  get branches(): boolean {
    return this.targets.some((target) => target !== this.targets[0]);
  }

  /** A label that goes to the target remembered last. Ask for it once all of them have been written. */
  jump(): Label {
    const { builder, selector, targets } = this;
    if (targets.length > 0 && !this.branches) return targets[0];
    return builder.aside(() => builder.dispatch(selector, targets));
  }
}

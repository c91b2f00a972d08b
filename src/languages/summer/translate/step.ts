/** Writes one operation of the source, which may be many of the goal IR. They share its site and its failure. */
import type { Builder } from '../../../goal/builder.ts';
import { type Callee, type Label, type Operand, type Site, string } from '../../../goal/ir.ts';
import type { Unit } from './unit.ts';

export class Step {
  /** `fail` gives the label to fail at. Code with no site reports its errors at that of its caller. */
  constructor(
    readonly builder: Builder,
    readonly unit: Unit,
    readonly fail: () => Label,
    private readonly site?: Site,
  ) {}

  /** If the operation fails, so does the step. */
  attempt(callee: Callee, ...operands: Operand[]): Operand {
    const mayFail = this.builder.describe(callee).mayFail;
    return this.builder.operate(callee, operands, { fail: mayFail ? this.fail() : undefined, site: this.site });
  }

  /** For a question that is no failure of the program: the answer no leads to `otherwise`. */
  test(callee: Callee, operands: readonly Operand[], otherwise: Label): Operand {
    return this.builder.operate(callee, operands, { fail: otherwise, site: this.site });
  }

  /** Ends the program with an error, and gives the value that is never used. */
  raise(message: string): Operand {
    return this.abort('summer.raise', string(message));
  }

  abort(callee: Callee, ...operands: Operand[]): Operand {
    const unused = this.attempt(callee, ...operands);
    this.builder.emit({ kind: 'unreachable' });
    return unused;
  }

  /** The value of one of two pieces of code, as the answer to a question is yes or no. */
  choose(question: Callee, operands: readonly Operand[], yes: () => Operand, no: () => Operand): Operand {
    const join = new Join(this.builder);
    this.test(question, operands, join.arm(no));
    return join.finish(yes());
  }
}

/** Where several paths meet, each with a value. */
export class Join {
  private readonly result;
  private readonly done;

  constructor(private readonly builder: Builder) {
    this.result = builder.variable();
    this.done = builder.label();
  }

  /** Writes a path elsewhere, and gives its start. */
  arm(write: () => Operand): Label {
    return this.builder.aside(() => this.arrive(write()));
  }

  arrive(value: Operand): void {
    this.builder.move(this.result, value);
    this.builder.goto(this.done);
  }

  /** Goes on after the meeting. The builder stands on the last path, which has this value, or on none. */
  finish(value?: Operand): Operand {
    if (value) this.arrive(value);
    this.builder.enter(this.done);
    return this.result;
  }
}

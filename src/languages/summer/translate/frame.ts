/** What the translation of one procedure's body keeps: its variables, its sites, and what leaving it must undo. */
import { Builder } from '../../../goal/builder.ts';
import { type Label, NULL, type Operand, type Procedure, type Site, type Variable } from '../../../goal/ir.ts';
import type { Position } from '../../../source/source.ts';
import type { Name } from '../ast.ts';
import type { Meanings } from '../meanings.ts';
import { Step } from './step.ts';
import type { Unit } from './unit.ts';

/** Where an expression goes when it fails. Null where nothing anticipates that, so that it is an error. */
export type Failure = Label | null;

/** What a `scan` or a `try` does when control leaves it, in success or in failure. */
export type Exit = (succeeded: boolean) => void;

const SHOWN_BYTES = 160;

export class Frame {
  readonly builder: Builder;
  readonly locals = new Map<Name, Variable>();
  /** The instance, in a class. */
  self: Operand = NULL;
  /** What a return gives whatever its operand: the new instance, in the procedure of a class. */
  fixedResult: Operand | null = null;
  private readonly exits: Exit[] = [];
  private readonly sites = new Map<number, Site>();

  /** `title` is the name of the procedure and those of its parameters. Nothing can handle the failure of a program. */
  constructor(
    readonly unit: Unit,
    procedure: Procedure,
    readonly meanings: Meanings,
    private readonly title: readonly string[],
    readonly isProgram: boolean,
  ) {
    this.builder = new Builder(procedure, unit.runtime);
  }

  /** `culprit` is the name, the operator or the keyword that a message is to blame for a failure. */
  step(at: Position, fail: Failure = null, culprit = ''): Step {
    const unanticipated = () => this.builder.aside(() => step.raise(`Unanticipated failure of '${culprit}'`));
    const step: Step = new Step(this.builder, this.unit, () => (fail ??= unanticipated()), this.site(at));
    return step;
  }

  private site(at: Position): Site {
    const known = this.sites.get(at.line);
    if (known?.at.file === at.file) return known;
    const site = { at, procedure: this.title.join(' '), statement: 0, detail: lineAt(at) };
    this.sites.set(at.line, site);
    return site;
  }

  /** The operand's present value, safe from assignments. Only a temporary has no name. */
  hold(operand: Operand): Operand {
    const mayChange = operand.kind === 'global' || (operand.kind === 'variable' && operand.name !== '');
    return mayChange ? this.builder.copy(operand) : operand;
  }

  /** Writes code from which a return must first take the exit. */
  within(exit: Exit, write: () => void): void {
    this.exits.push(exit);
    write();
    this.exits.pop();
  }

  return(value: Operand): void {
    const result = this.fixedResult ?? (this.exits.length > 0 ? this.hold(value) : value);
    for (const exit of this.exits.toReversed()) exit(true);
    this.builder.return(result);
  }

  freturn(at: Position): void {
    for (const exit of this.exits.toReversed()) exit(false);
    if (this.isProgram) this.step(at).raise('Unanticipated failure of the program');
    else this.builder.fail();
  }
}

/** No control character of the source may reach the terminal. */
function lineAt({ source: { text }, offset }: Position): string {
  const start = offset === 0 ? 0 : text.lastIndexOf('\n', offset - 1) + 1;
  const [line] = text.slice(start, start + 2 * SHOWN_BYTES).split('\n', 1);
  const visible = line.replace(/[\x00-\x1f\x7f]/g, ' ').replace(/^ +| +$/g, '');
  return visible.length > SHOWN_BYTES ? `${visible.slice(0, SHOWN_BYTES)}...` : visible;
}

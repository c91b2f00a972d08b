/** The state of one procedure's translation, and the vocabulary that its templates share. */
import { Builder, type Outcome } from '../../../goal/builder.ts';
import type {
  Callee, Global, Label, Operand, Procedure as GoalProcedure, Site, Variable,
} from '../../../goal/ir.ts';
import type { Position } from '../../../source/source.ts';
import type { Expression, Procedure } from '../ast.ts';
import type { Join } from './join.ts';
import type { Place } from './places.ts';
import type { Translation } from './program.ts';
import type { Shown } from './reporting.ts';
import { declaredNames } from './survey.ts';

/** What the consumer needs of an expression's result. Only a `variable` may be assigned, or read later. */
export type Want = 'nothing' | 'value' | 'variable';

export interface Result {
  readonly place: Place;
  readonly resume: Label;
}

/** Where an operation stands, and where it goes if it fails or its error is turned into failure. */
export interface Spot {
  readonly at: Position;
  readonly fail: Label;
  /** How a traceback shows it. */
  readonly shown?: Shown;
}

/** The scanning environment that an active `e1 ? e2` has set aside. */
export interface Environment {
  readonly subject: Variable;
  readonly cursor: Variable;
}

export interface Loop {
  readonly exits: Join;
  readonly fail: Label;
  /** Null in the control clause of `every`, where `next` is failure. */
  next: Label | null;
  /** How many scanning expressions were active outside the loop. */
  readonly scanDepth: number;
}

export interface Mode {
  /** The callers need the variables that the procedure returns, and not only their values. */
  readonly givesVariables: boolean;
  /** It must suspend when a co-expression below it is activated. */
  readonly interruptible: boolean;
}

export class Translator extends Builder {
  readonly locals = new Map<string, Variable | Global>();
  /** The empty expressions that the translator has made to stand for operands that it has evaluated. */
  readonly standIns = new Map<Expression, Place>();
  readonly declared: ReadonlySet<string>;
  /** Both have the innermost last. */
  loops: Loop[] = [];
  scans: Environment[] = [];
  /** The procedure text of its sites. */
  heading = '';
  /** Those of the line that was written last. */
  private sites: Site[] = [];

  constructor(
    procedure: GoalProcedure,
    readonly declaration: Procedure,
    readonly program: Translation,
    readonly mode: Mode,
  ) {
    super(procedure, program.runtime);
    this.declared = declaredNames(declaration);
  }

  disturbs(node: Expression): boolean {
    return this.program.effects.disturbs(node, this.declared);
  }

  mayGiveScanning(node: Expression): boolean {
    return this.program.effects.mayGiveScanning(node, this.declared);
  }

  site(at: Position, detail = ''): Site {
    const last = this.sites.at(0)?.at;
    if (last?.line !== at.line || last.file !== at.file || this.program.settings.exactSites) this.sites = [];
    const known = this.sites.find((site) => site.detail === detail);
    if (known) return known;
    const site = { at, procedure: this.heading, statement: 0, detail };
    this.sites.push(site);
    return site;
  }

  /** Tells the runtime of an event, in a program that can trace. */
  trace(event: string, at: Position, operands: readonly Operand[] = []): void {
    if (this.program.traces) this.operate(`icon.trace${event}`, operands, { site: this.site(at) });
  }

  /** Every result of an operation that may fail or raise an error. */
  perform(callee: Callee, operands: readonly Operand[], { at, fail, shown }: Spot): Outcome {
    const caught = this.program.catchesErrors && typeof callee === 'string' ? fail : null;
    const site = this.site(at, shown?.template);
    return this.generate(callee, operands, { fail, caught, site, observed: shown?.operands });
  }

  /** Every result of an operation that may activate a co-expression, directly or not. */
  performSwitching(callee: Callee, operands: readonly Operand[], spot: Spot): Outcome {
    const outcome = this.perform(callee, operands, spot);
    if (!this.mode.interruptible) return outcome;
    const proceed = this.test('icon.isSwitch', outcome.value);
    this.suspend(outcome.value);
    this.goto(outcome.resume);
    this.enter(proceed);
    return outcome;
  }

  /** The one result of an operation that may fail or raise an error. */
  checked(callee: Callee, operands: readonly Operand[], spot: Spot): Operand {
    return this.perform(callee, operands, spot).value;
  }

  /** Goes on if a test, which raises no error, holds; gives the label at which it does not. */
  test(operation: string, ...operands: Operand[]): Label {
    const otherwise = this.label();
    this.operate(operation, operands, { fail: otherwise });
    return otherwise;
  }

  /** Jumps to a label that has no node yet, and goes on there. */
  arrive(label: Label): void {
    this.goto(label);
    this.enter(label);
  }
}

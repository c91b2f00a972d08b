/**
 * Translates sno to the goal IR.
 *
 * A goto may lead anywhere, so a function has an entry but no body of its own. All statements are therefore in
 * one procedure, which is told where to enter. Each function is a small procedure that saves its variables,
 * calls that one, and restores them.
 */
import { Builder, newProcedure } from '../../goal/builder.ts';
import {
  INTEGER, integer, type Label, NULL, type Operand, type Procedure, type Program, type StaticObject, string,
} from '../../goal/ir.ts';
import type { Runtime } from '../../low/representation.ts';
import { type Definition, INPUT, OUTPUT, type Reference, type Rule, type Statement, type Unit } from './ast.ts';
import { Evaluator } from './expressions.ts';
import { Names } from './names.ts';
import { match } from './patterns.ts';

export function translate(unit: Unit, runtime: Runtime): Program {
  return new Translation(unit, runtime).program();
}

class Translation {
  private readonly names: Names;
  /** Its entry is 0 for the program, or a function's index plus 1. It fails by `freturn`. */
  private readonly body = newProcedure('program.statements', [{ name: 'entry', representation: INTEGER }], false);
  private readonly builder: Builder;
  private readonly labels = new Map<string, Label>();

  constructor(private readonly unit: Unit, private readonly runtime: Runtime) {
    this.names = new Names(unit.definitions);
    this.builder = new Builder(this.body, runtime);
  }

  program(): Program {
    const { names, unit } = this;
    // Each step needs to know all the variables or names that those before it have met.
    this.statements();
    const functions = unit.definitions.map((definition, index) => this.function(definition, index + 1));
    const accessors = names.usesIndirection ? [this.fetcher(), this.storer()] : [];
    const main = this.main();
    const procedures = [main, this.body, ...functions, ...accessors];
    const globals = [...names.variables.values()];
    return { procedures, globals, exports: [], main, escapeTest: null, sitesNameCallees: true };
  }

  private statements(): void {
    const { builder, labels } = this;
    const { statements, definitions } = this.unit;
    const returning = builder.aside(() => builder.return(NULL));
    // Running past the statement labelled `end` is a return.
    const starts = [...statements.map(() => builder.label()), returning];
    labels.set('return', returning).set('freturn', builder.aside(() => builder.fail()));
    for (const [index, { label }] of statements.entries()) if (label !== null) labels.set(label, starts[index]);

    const entries = [labels.get('start') ?? starts[0], ...definitions.map(({ entry }) => starts[entry])];
    builder.dispatch(this.body.parameters[0], entries);
    for (const [index, statement] of statements.entries()) {
      builder.enter(starts[index]);
      this.statement(statement, index + 1, starts[index + 1]);
    }
  }

  private statement({ at, rule, onSuccess, onFailure }: Statement, number: number, next: Label): void {
    const { builder, names } = this;
    const site = { at, procedure: '', statement: number, detail: '' };
    const lost = builder.label();
    const inGoto = new Evaluator(builder, names, lost, site);
    builder.aside(() => inGoto.raise('the goto failed'), lost);
    const exit = (destination: Reference | null) =>
      destination ? builder.aside(() => this.goto(inGoto, destination)) : next;

    const succeed = exit(onSuccess);
    const fail = onFailure === onSuccess ? succeed : exit(onFailure);
    if (rule) obey(new Evaluator(builder, names, fail, site), rule);
    builder.goto(succeed);
  }

  private goto(evaluator: Evaluator, destination: Reference): void {
    const { builder, labels } = this;
    const place = evaluator.place(destination);
    if (typeof place !== 'string') {
      const cases = Array.from(labels, ([name, label]) => [name, () => builder.goto(label)] as const);
      return this.names.dispatch(builder, place, cases, () => evaluator.raiseAbout(place, 'label'));
    }
    const label = labels.get(place);
    if (label) builder.goto(label);
    else evaluator.raiseAbout(place, 'label');
  }

  /** The function's name is a variable too, which starts null and ends as the result. */
  private function({ name, parameters }: Definition, entry: number): Procedure {
    const procedure = this.names.functions.get(name)!;
    const builder = new Builder(procedure, this.runtime);
    const variables = [name, ...parameters].map((each) => this.names.variable(each));
    const assign = (values: readonly Operand[]) => values.forEach((value, at) => builder.move(variables[at], value));
    const saved = variables.map((variable) => builder.copy(variable));
    const fail = builder.aside(() => {
      assign(saved);
      builder.fail();
    });
    assign([string(''), ...procedure.parameters]);
    builder.operate(this.body, [integer(entry)], { fail });
    const result = builder.copy(variables[0]);
    assign(saved);
    builder.return(result);
    return procedure;
  }

  private fetcher(): Procedure {
    const { fetch } = this.names;
    return this.accessor(fetch, 'sno.fetchUnlisted', (evaluator, name) => evaluator.fetch(name));
  }

  private storer(): Procedure {
    const { store } = this.names;
    return this.accessor(store, 'sno.storeUnlisted', (evaluator, name) => {
      evaluator.store(name, store.parameters[1]);
      return NULL;
    });
  }

  private accessor(
    procedure: Procedure,
    unlisted: string,
    access: (evaluator: Evaluator, name: string) => Operand,
  ): Procedure {
    const { names } = this;
    const builder = new Builder(procedure, this.runtime);
    const evaluator = new Evaluator(builder, names, builder.aside(() => builder.fail()));
    const listed = [INPUT, OUTPUT, ...names.variables.keys()];
    const cases = listed.map((name) => [name, () => builder.return(access(evaluator, name))] as const);
    const otherwise = () => builder.return(evaluator.operate(unlisted, ...procedure.parameters));
    names.dispatch(builder, procedure.parameters[0], cases, otherwise);
    return procedure;
  }

  private main(): Procedure {
    const builder = new Builder(newProcedure('program.start', [], false), this.runtime);
    const numbered: StaticObject = {
      kind: 'object',
      name: 'program.names',
      className: 'values.Values',
      contents: { fields: {}, elements: Array.from(this.names.numbered.keys(), string) },
    };
    builder.operate('sno.begin', [numbered, string(this.unit.data)]);
    const finished = builder.aside(() => builder.return(NULL));
    builder.operate(this.body, [integer(0)], { fail: finished });
    builder.goto(finished);
    return builder.procedure;
  }
}

function obey(evaluator: Evaluator, rule: Rule): void {
  switch (rule.kind) {
    case 'evaluation':
      evaluator.value(rule.subject);
      return;
    case 'assignment':
      return evaluator.store(evaluator.place(rule.subject), evaluator.value(rule.value));
    case 'match':
      match(evaluator, evaluator.text(rule.subject), rule.pattern);
      return;
    case 'replacement': {
      const place = evaluator.place(rule.subject);
      const subject = evaluator.operate('sno.text', evaluator.fetch(place));
      const rest = evaluator.operate('sno.after', subject, match(evaluator, subject, rule.pattern));
      return evaluator.store(place, evaluator.concatenate([evaluator.text(rule.value), rest]));
    }
  }
}

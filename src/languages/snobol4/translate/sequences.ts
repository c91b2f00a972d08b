/**
 * One procedure for each name that a literal DEFINE or DATA makes a function. It finds from the name's guard word which
 * of them ran last, and does that one's work in straight code: a call's saving, binding and restoring, or the making of
 * a record. A call site is then one machine call, with no guard of its own.
 */
import { FRETURN_OUTCOME, NRETURN_OUTCOME, RETURN_OUTCOME } from '../../../../runtime/snobol4/code.ts';
import type { Builder } from '../../../goal/builder.ts';
import {
  type Global, INTEGER, integer, type Label, type Operand, type Procedure, type Variable,
} from '../../../goal/ir.ts';
import type { Body } from './bodies.ts';
import { callGenerally, type Purpose } from './calls.ts';
import { Evaluator, NULL_STRING } from './evaluator.ts';
import type { Entrance } from './regions.ts';
import { translateBody } from './statements.ts';
import type { Declaration, Definition } from './survey.ts';
import { symbolPart } from './symbols.ts';
import { partsOf, upperCase } from './syntax.ts';
import type { Unit } from './unit.ts';

export class Sequences {
  private readonly made = new Map<string, Procedure | null>();
  private readonly unwritten: (() => void)[] = [];

  constructor(private readonly unit: Unit) {}

  /** It takes as many arguments as any call or meaning of the name has. Null if the text gives the name no meaning. */
  of(name: string, purpose: Purpose): Procedure | null {
    const key = `${purpose} ${name}`;
    if (!this.made.has(key)) this.made.set(key, this.declare(name, purpose));
    return this.made.get(key) ?? null;
  }

  /** Writes those that have been asked for, and those that they ask for. A function that nothing calls has none. */
  writeAll(): void {
    for (const write of this.unwritten) write();
  }

  shapeOf(declaration: Declaration): Global {
    return this.unit.symbols.global(`shape ${declaration.number}`);
  }

  private declare(name: string, purpose: Purpose): Procedure | null {
    const { unit, unit: { survey } } = this;
    // A trace may begin during a call, and only the general sequence would then report its return.
    const definitions = survey.traces ? [] : survey.definitionsOf(name);
    const types = purpose === 'value' ? survey.declarationsOf(name).filter((each) => each.name === name) : [];
    if (definitions.length + types.length === 0) return null;
    const lists = [
      ...definitions.map(({ parameters }) => parameters),
      ...types.map(({ fields }) => fields),
      ...(survey.calls.get(name) ?? []).map(partsOf),
    ];
    const length = lists.reduce((most, list) => Math.max(most, list.length), 0);
    const g = unit.procedure(`${purpose}.${symbolPart(name)}`, Array.from({ length }, () => ({ name: 'argument' })));
    this.unwritten.push(() => new Sequence(unit, g, name, purpose).write(definitions, types));
    return g.procedure;
  }
}

class Sequence {
  private readonly e: Evaluator;
  private readonly fail: Label;

  constructor(
    private readonly unit: Unit,
    private readonly g: Builder,
    private readonly name: string,
    private readonly purpose: Purpose,
  ) {
    this.e = new Evaluator(unit, g, undefined, false);
    this.fail = g.aside(() => g.fail());
  }

  write(definitions: readonly Definition[], types: readonly Declaration[]): void {
    const { g, unit, unit: { survey }, name } = this;
    let isComplete = !survey.unforeseen.has(name) && !survey.traces && !unit.builtins.has(upperCase(name))
      && survey.definitionsOf(name).length + survey.declarationsOf(name).length === definitions.length + types.length;
    for (const definition of definitions.toReversed()) {
      const body = unit.bodies.get(definition);
      const entrance = unit.regions.entranceAt(unit.flow.labels.get(definition.label) ?? -1);
      if (body) this.guarded(definition, () => this.runClosed(definition, body));
      else if (entrance) this.guarded(definition, () => this.runRegion(definition, entrance));
      else isComplete = false;
    }
    for (const type of types) this.guarded(type, () => this.construct(type));
    const rarely = new Evaluator(unit, g, undefined, true);
    if (isComplete) rarely.operate('notYetDefined', [unit.symbols.index(name)]);
    else g.return(callGenerally(rarely, name, g.procedure.parameters, this.purpose, this.fail, true));
  }

  private guarded({ number }: Definition | Declaration, write: () => void): void {
    const other = this.g.label();
    this.e.operate('guardHolds', [this.unit.symbols.word(this.name, 'guardWord'), integer(number)], other);
    write();
    this.g.enter(other);
  }

  private construct(type: Declaration): void {
    const { g, e } = this;
    const fields = { shape: this.unit.sequences.shapeOf(type), serial: e.operate('nextSerial', []) };
    g.return(g.construct('values.DataRecord', fields, g.procedure.parameters.slice(0, type.fields.length)));
  }

  private runClosed(definition: Definition, { statements, privates }: Body): void {
    const { g, unit } = this;
    const variables = new Map(Array.from(privates, (name) => [name, g.variable(symbolPart(name))]));
    const e = new Evaluator(unit, g, undefined, false, variables);
    const leave = this.enter(e, definition);
    translateBody(e, statements, (outcome) => this.finish(outcome, leave(integer(outcome))));
  }

  private runRegion(definition: Definition, { region, place }: Entrance): void {
    const { g, e } = this;
    const leave = this.enter(e, definition);
    const run = (caught?: Label) => g.operate(region.procedure, [integer(place)], { fail: g.label(), caught });
    const returned = this.unit.survey.catchesErrors ? e.either(run, () => e.operate('recover', [])) : run();
    const outcome = g.copy(returned, INTEGER);
    const result = leave(outcome);
    const outcomes = [RETURN_OUTCOME, FRETURN_OUTCOME, NRETURN_OUTCOME];
    g.dispatch(outcome, outcomes.map((each) => g.aside(() => this.finish(each, result))));
  }

  /** Binds the variables, whose old values stay in the frame. What it gives restores them, and gives the result. */
  private enter(e: Evaluator, { name, parameters, locals }: Definition): (outcome: Operand) => Operand {
    const { g } = this;
    const bindings = new Map<Variable | Global, Operand>([[e.cell(name), NULL_STRING]]);
    parameters.forEach((each, index) => bindings.set(e.cell(each), g.procedure.parameters[index]));
    for (const each of locals) bindings.set(e.cell(each), NULL_STRING);
    const saved = [...bindings.keys()].flatMap((cell) => (cell.kind === 'global' ? [{ cell, old: g.copy(cell) }] : []));
    for (const [cell, value] of bindings) g.move(cell, value);
    const notes = this.unit.survey.notesStatements ? [e.operate('lastNoted', []), e.operate('notedBefore', [])] : null;
    e.operate('enterCall', []);
    return (outcome) => {
      e.operate('leaveCall', [outcome]);
      if (notes) e.operate('setNoted', notes);
      const result = g.copy(e.cell(name));
      for (const { cell, old } of saved) g.move(cell, old);
      return result;
    };
  }

  private finish(outcome: number, result: Operand): void {
    const { g, e, fail } = this;
    const byValue = this.purpose === 'value';
    if (outcome === FRETURN_OUTCOME) g.goto(fail);
    else if (outcome === RETURN_OUTCOME) g.return(byValue ? result : e.operate('placeOfResult', [result]));
    else g.return(e.operate(byValue ? 'valueReturned' : 'placeReturned', [result], fail));
  }
}

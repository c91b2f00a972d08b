/**
 * One procedure for each name that a literal DEFINE or DATA makes a function. It finds from the name's guard word which
 * of them ran last, and does that one's work in straight code: a call's saving, binding and restoring, or the making of
 * a record. A call site is then one machine call, with no guard of its own.
 */
import { type Global, INTEGER, integer, type Label, type Operand, type Procedure } from '../../../goal/ir.ts';
import { callGenerally, type Purpose } from './calls.ts';
import { Evaluator, NULL_STRING } from './evaluator.ts';
import type { Entrance } from './regions.ts';
import type { Declaration, Definition } from './survey.ts';
import { symbolPart } from './symbols.ts';
import type { Unit } from './unit.ts';

export class Sequences {
  private readonly made = new Map<string, Procedure | null>();
  private readonly shapes = new Map<Declaration, Global>();

  constructor(private readonly unit: Unit) {}

  /** It takes as many arguments as any meaning of the name has. Null if the text gives the name no meaning. */
  of(name: string, purpose: Purpose): Procedure | null {
    const key = `${purpose} ${name}`;
    if (!this.made.has(key)) this.made.set(key, this.write(name, purpose));
    return this.made.get(key) ?? null;
  }

  shapeOf(declaration: Declaration): Global {
    const shape = this.shapes.get(declaration) ?? this.unit.symbols.global(`program.shape.${declaration.number}`);
    this.shapes.set(declaration, shape);
    return shape;
  }

  private entranceOf({ label }: Definition): Entrance | undefined {
    const { flow, regions } = this.unit;
    return regions.entranceAt(flow.labels.get(label) ?? -1);
  }

  private write(name: string, purpose: Purpose): Procedure | null {
    const { unit } = this;
    // Where statements are noted, a call must put the notes back, as only the general sequence does.
    const definitions = unit.survey.notesStatements ? [] : unit.survey.definitionsOf(name);
    const types = purpose === 'value' ? unit.survey.declarationsOf(name).filter((each) => each.name === name) : [];
    if (definitions.length + types.length === 0) return null;
    const lists = [...definitions.map(({ parameters }) => parameters), ...types.map(({ fields }) => fields)];
    const longest = lists.reduce((most, list) => (list.length > most.length ? list : most));
    const g = unit.procedure(`${purpose}.${symbolPart(name)}`, longest.map((each) => ({ name: symbolPart(each) })));
    const e = new Evaluator(unit, g, undefined, false);
    const fail = g.aside(() => g.fail());
    const guarded = (number: number, write: () => void): void => {
      const other = g.label();
      e.operate('guardHolds', [unit.symbols.word(name, 'guardWord'), integer(number)], other);
      write();
      g.enter(other);
    };
    for (const definition of definitions.toReversed()) {
      const entrance = this.entranceOf(definition);
      if (entrance) guarded(definition.number, () => activate(e, definition, entrance, purpose, fail));
    }
    for (const type of types) guarded(type.number, () => this.construct(e, type));
    g.return(callGenerally(new Evaluator(unit, g, undefined, true), name, g.procedure.parameters, purpose, fail, true));
    return g.procedure;
  }

  private construct(e: Evaluator, declaration: Declaration): void {
    const { g } = e;
    const fields = { shape: this.shapeOf(declaration), serial: e.operate('nextSerial', []) };
    g.return(g.construct('values.DataRecord', fields, g.procedure.parameters.slice(0, declaration.fields.length)));
  }
}

/** The variables' old values stay in the frame while the body runs. */
function activate(e: Evaluator, definition: Definition, entrance: Entrance, purpose: Purpose, fail: Label): void {
  const { g, unit: { symbols } } = e;
  const { name, parameters, locals } = definition;
  const bindings = new Map<Global, Operand>([[symbols.cell(name), NULL_STRING]]);
  parameters.forEach((each, index) => bindings.set(symbols.cell(each), g.procedure.parameters[index]));
  for (const each of locals) bindings.set(symbols.cell(each), NULL_STRING);
  const saved = Array.from(bindings, ([cell, value]) => {
    const old = g.copy(cell);
    g.move(cell, value);
    return [cell, old] as const;
  });
  e.operate('enterCall', []);
  const outcome = g.copy(runBody(e, entrance), INTEGER);
  e.operate('leaveCall', [outcome]);
  const result = g.copy(symbols.cell(name));
  for (const [cell, old] of saved) g.move(cell, old);
  g.dispatch(outcome, [
    g.aside(() => g.return(purpose === 'value' ? result : e.operate('placeOfResult', [result]))),
    fail,
    g.aside(() => g.return(e.operate(purpose === 'value' ? 'valueReturned' : 'placeReturned', [result], fail))),
  ]);
}

function runBody(e: Evaluator, { region, place }: Entrance): Operand {
  const run = (caught?: Label) => e.g.operate(region.procedure, [integer(place)], { fail: e.g.label(), caught });
  return e.unit.survey.catchesErrors ? e.either(run, () => e.operate('recover', [])) : run();
}

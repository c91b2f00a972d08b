/**
 * Writes the procedure of one region. A goto inside the region is an edge, a goto to another is a tail call, and RETURN
 * is a return of its outcome. A goto that the runtime must resolve gives an entry, for the dispatcher.
 */
import { FRETURN_OUTCOME, NRETURN_OUTCOME, RETURN_OUTCOME } from '../../../../runtime/snobol4/code.ts';
import { COUNTS_BARE_LABELS } from '../../../../runtime/snobol4/dialect.ts';
import type { Goto } from '../../../../runtime/snobol4/syntax/tree.ts';
import type { Builder } from '../../../goal/builder.ts';
import { integer, type Label, type Operand, type Site, string } from '../../../goal/ir.ts';
import type { Position } from '../../../source/source.ts';
import type { NumberedStatement } from '../program.ts';
import { Evaluator } from './evaluator.ts';
import { entryOf, type Region } from './regions.ts';
import { staticObject } from './symbols.ts';
import { lowerCase } from './syntax.ts';
import type { Unit } from './unit.ts';

const OUTCOMES = new Map(
  Object.entries({ RETURN: RETURN_OUTCOME, FRETURN: FRETURN_OUTCOME, NRETURN: NRETURN_OUTCOME })
    .flatMap(([name, outcome]) => [[name, outcome], [lowerCase(name), outcome]]),
);

/** In a program that catches errors, it fills in the region's part of the runtime's table of resumptions. */
export function translateRegion(unit: Unit, region: Region, resumptions: number[]): void {
  new RegionWriter(unit, region, resumptions).write();
}

/** A statement as the runtime's reports show it: the line on which it starts. */
function sourceLine({ source: { text }, offset }: Position): string {
  const end = text.indexOf('\n', offset);
  return text.slice(text.lastIndexOf('\n', offset - 1) + 1, end < 0 ? text.length : end);
}

class RegionWriter {
  private readonly g: Builder;
  /** By the index of a statement: its start, or a jump to its region. */
  private readonly starts = new Map<number, Label>();
  private readonly namedLabels = new Map<string, Label>();
  private readonly places: Label[];

  constructor(private readonly unit: Unit, private readonly region: Region, private readonly resumptions: number[]) {
    this.g = unit.builder(region.procedure);
    for (const index of region.statements) this.starts.set(index, this.g.label());
    this.places = region.entrances.map((index) => this.start(index));
  }

  write(): void {
    const { g, region } = this;
    for (const index of region.statements) g.aside(() => this.statement(index), this.start(index));
    g.dispatch(region.procedure.parameters[0], this.places);
  }

  private evaluator(index: number): Evaluator {
    const { unit } = this;
    const { statement, number } = unit.program.statements[index];
    const at = unit.program.position(statement.at);
    const site = { at, procedure: '', statement: number, detail: sourceLine(at) };
    return new Evaluator(unit, this.g, site, unit.flow.once[index] !== 0);
  }

  private statement(index: number): void {
    const { g, unit: { program, survey } } = this;
    const numbered = program.statements[index];
    const { body, success, failure } = numbered.statement;
    const e = this.evaluator(index);
    const succeed = this.exit(e, success, index);
    let fail = failure === success ? succeed : this.exit(e, failure, index);
    if (survey.catchesErrors) this.resumeAt(numbered, fail, succeed);
    if (numbered.mustSucceed && failure === success) fail = g.aside(() => e.operate('unexpectedFailure', []));
    this.begin(e, numbered);
    if (numbered.faulty) e.operate('faultyStatement', []);
    if (body) e.value(body, survey.notesStatements ? this.countingFailure(e, fail) : fail);
    g.goto(succeed);
  }

  private begin(e: Evaluator, { statement: { body, success, failure }, faulty }: NumberedStatement): void {
    const { program, survey } = this.unit;
    if (!(body ?? success ?? failure ?? faulty) && !COUNTS_BARE_LABELS[program.dialect]) return;
    if (survey.notesStatements && e.site) e.operate('beginStatement', [describe(e.site, this.unit.symbols.serial())]);
    else if (survey.countsStatements) e.operate('countStatement', []);
  }

  private countingFailure(e: Evaluator, fail: Label): Label {
    return this.g.aside(() => {
      e.operate('countFailure', []);
      this.g.goto(fail);
    });
  }

  private resumeAt({ number }: NumberedStatement, fail: Label, succeed: Label): void {
    const entry = (label: Label): number => {
      if (!this.places.includes(label)) this.places.push(label);
      return entryOf({ region: this.region, place: this.places.indexOf(label) });
    };
    this.resumptions[2 * number] = entry(fail);
    this.resumptions[2 * number + 1] = entry(this.unit.survey.mayGoTo('SCONTINUE') ? succeed : fail);
  }

  private start(index: number): Label {
    const { g, unit } = this;
    const label = this.starts.get(index) ?? g.aside(() => {
      const entrance = unit.regions.entranceAt(index);
      if (entrance) return g.jump(entrance.region.procedure, [integer(entrance.place)]);
      const e = this.evaluator(index);
      this.begin(e, unit.program.statements[index]);
      this.transfer(e.operate('gotoEnd', []));
    });
    this.starts.set(index, label);
    return label;
  }

  private transfer(entry: Operand): void {
    this.g.jump(this.unit.dispatcher, [entry]);
  }

  private exit(e: Evaluator, to: Goto | null, index: number): Label {
    const { g } = this;
    if (to === null) return this.start(index + 1);
    if (to.kind === 'label') return this.labelled(e, to.name);
    const failed = g.aside(() => e.operate('gotoFailed', []));
    return g.aside(() => {
      if (to.kind === 'direct') return this.transfer(e.operate('gotoCode', [e.value(to.code, failed)]));
      const { name } = to;
      const isIndirect = name.kind === 'unary' && name.operator === '$';
      const label = isIndirect ? e.value(name.operand, failed) : e.reify(e.place(name, failed));
      this.transfer(e.operate('gotoComputed', [label]));
    });
  }

  private labelled(e: Evaluator, name: string): Label {
    const { g, unit: { flow, program, survey, symbols } } = this;
    const throughRuntime = () => this.transfer(e.operate('gotoListed', [symbols.index(name)]));
    const last = program.statements.length - 1;
    const index = flow.labels.get(name) ?? (name === program.statements[last].statement.label ? last : undefined);
    const outcome = OUTCOMES.get(name);
    if (index === undefined && outcome === undefined) return g.aside(throughRuntime);
    const label = this.namedLabels.get(name) ?? g.aside(() => {
      if (index === undefined) return g.return(integer(outcome ?? 0));
      if (survey.labelsChange && survey.exposes(name)) e.unlessSet(symbols.word(name, 'labelWord'), throughRuntime);
      g.goto(this.start(index));
    });
    this.namedLabels.set(name, label);
    return label;
  }
}

function describe({ statement, at, detail }: Site, serial: number): Operand {
  return staticObject(`program.statement.${serial}`, 'snobol4.Statement', {
    number: integer(statement),
    line: integer(at.line),
    file: string(String.fromCharCode(...new TextEncoder().encode(at.file))),
    source: string(detail),
  });
}

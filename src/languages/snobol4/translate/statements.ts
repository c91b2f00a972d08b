/**
 * Writes the statements of a region or a closed function. A goto among them is an edge, one to another region is a tail
 * call, and RETURN is a return. A goto that the runtime must resolve gives an entry, for the dispatcher.
 */
import { FRETURN_OUTCOME, NRETURN_OUTCOME, RETURN_OUTCOME } from '../../../../runtime/snobol4/code.ts';
import { COUNTS_BARE_LABELS } from '../../../../runtime/snobol4/dialect.ts';
import type { Expression, Goto } from '../../../../runtime/snobol4/syntax/tree.ts';
import type { Builder } from '../../../goal/builder.ts';
import { integer, type Label, type Operand, type Site, string, type Variable } from '../../../goal/ir.ts';
import { textToBytes } from '../../../source/encoding.ts';
import type { Position } from '../../../source/source.ts';
import type { NumberedStatement } from '../program.ts';
import { Evaluator } from './evaluator.ts';
import { entryOf, type Region } from './regions.ts';
import { staticObject } from './symbols.ts';
import { formOf, lowerCase } from './syntax.ts';
import type { Unit } from './unit.ts';

const OUTCOMES = new Map(
  Object.entries({ RETURN: RETURN_OUTCOME, FRETURN: FRETURN_OUTCOME, NRETURN: NRETURN_OUTCOME })
    .flatMap(([name, outcome]) => [[name, outcome], [lowerCase(name), outcome]]),
);

/** In a program that catches errors, it fills in the region's part of the runtime's table of resumptions. */
export function translateRegion(unit: Unit, region: Region, resumptions: number[]): void {
  const g = unit.builder(region.procedure);
  const writer = new Writer(unit, g, region.statements, (outcome) => g.return(integer(outcome)), new Map());
  const places = new Map(region.entrances.map((index, place) => [writer.start(index), place]));
  const entry = (label: Label): number => {
    const place = places.get(label) ?? places.size;
    places.set(label, place);
    return entryOf({ region, place });
  };
  for (const index of region.statements) {
    const { fail, succeed } = writer.write(index);
    const { number } = unit.program.statements[index];
    if (!unit.survey.catchesErrors) continue;
    resumptions[2 * number] = entry(fail);
    resumptions[2 * number + 1] = entry(unit.survey.mayGoTo('SCONTINUE') ? succeed : fail);
  }
  g.dispatch(region.procedure.parameters[0], [...places.keys()]);
}

/** The statements of a closed function, from where the builder stands. `leave` writes the end of the call. */
export function translateBody(
  { unit, g, privates }: Evaluator, statements: readonly number[], leave: (outcome: number) => void,
): void {
  const writer = new Writer(unit, g, statements, leave, privates);
  for (const index of statements) writer.write(index);
  g.goto(writer.start(statements[0]));
}

/** A statement as the runtime's reports show it: the line on which it starts. */
function sourceLine({ source: { text }, offset }: Position): string {
  const end = text.indexOf('\n', offset);
  return text.slice(text.lastIndexOf('\n', offset - 1) + 1, end < 0 ? text.length : end);
}

/** Where a statement's gotos start. */
interface Exits {
  readonly succeed: Label;
  readonly fail: Label;
}

class Writer {
  /** By the index of a statement: its start, or a jump to its region. */
  private readonly starts = new Map<number, Label>();
  private readonly namedLabels = new Map<string, Label>();

  constructor(
    private readonly unit: Unit,
    private readonly g: Builder,
    statements: readonly number[],
    private readonly leave: (outcome: number) => void,
    private readonly privates: ReadonlyMap<string, Variable>,
  ) {
    for (const index of statements) this.starts.set(index, g.label());
  }

  write(index: number): Exits {
    const { g, unit: { program, survey } } = this;
    const { statement: { body, success, failure }, mustSucceed, faulty } = program.statements[index];
    const e = this.evaluator(index);
    const succeed = this.notedExit(e, success, index);
    const fail = failure === success ? succeed : this.notedExit(e, failure, index);
    const failed = mustSucceed && failure === success ? g.aside(() => e.operate('unexpectedFailure', [])) : fail;
    g.aside(() => {
      this.begin(e, program.statements[index]);
      if (faulty) e.operate('faultyStatement', []);
      if (body) e.value(body, survey.notesStatements ? this.countingFailure(e, failed) : failed);
      g.goto(succeed);
    }, this.start(index));
    return { succeed, fail };
  }

  private evaluator(index: number): Evaluator {
    const { unit } = this;
    const { statement, number } = unit.program.statements[index];
    const at = unit.program.position(statement.at);
    const site = { at, procedure: '', statement: number, detail: sourceLine(at) };
    this.g.near = site;
    const e = new Evaluator(unit, this.g, site, unit.flow.once[index] !== 0, this.privates);
    e.compact = unit.flow.compact[index] !== 0;
    return e;
  }

  private begin(e: Evaluator, { statement: { body, success, failure }, faulty }: NumberedStatement): void {
    const { program, survey } = this.unit;
    if (!(body ?? success ?? failure ?? faulty) && !COUNTS_BARE_LABELS[program.dialect]) return;
    if (survey.notesStatements && e.site) {
      const described = describe(e.site, this.unit.symbols.serial());
      this.g.operate('snobol4.beginStatement', [described], { site: e.site, outOfLine: true });
    } else if (survey.countsStatements) {
      e.operate(survey.maySet('STLIMIT') ? 'countStatement' : 'tallyStatement', []);
    }
  }

  private countingFailure(e: Evaluator, fail: Label): Label {
    return this.g.aside(() => {
      e.operate('countFailure', []);
      this.g.goto(fail);
    });
  }

  start(index: number): Label {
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

  /** SPITBOL's last dump shows &LASTNO, for which only the statements that lead to END need be noted. */
  private notedExit(e: Evaluator, to: Goto | null, index: number): Label {
    const { g, unit: { program: { dialect, statements }, survey, symbols } } = this;
    const [target, last, { site }] = [this.exit(e, to, index), statements.length - 1, e];
    const ends = to === null ? index + 1 === last : to.kind === 'label' && to.name === statements[last].statement.label;
    if (!ends || !site || dialect !== 'spitbol' || survey.notesStatements || !survey.maySet('DUMP')) return target;
    return g.aside(() => {
      e.operate('notePrevious', [describe(site, symbols.serial())]);
      g.goto(target);
    });
  }

  private exit(e: Evaluator, to: Goto | null, index: number): Label {
    const { g } = this;
    if (to === null) return this.start(index + 1);
    if (to.kind === 'label') return this.checkingLevel(e, to.name, index);
    const failed = g.aside(() => e.operate('gotoFailed', []));
    return g.aside(() => {
      if (to.kind === 'direct') return this.transfer(e.operate('gotoCode', [e.value(to.code, failed)]));
      this.transfer(this.computedEntry(e, to.name, failed));
    });
  }

  /** While each name keeps its label, a table leads from the part of a name that varies straight to the entry. */
  private computedEntry(e: Evaluator, name: Expression, fail: Label): Operand {
    const { g, unit: { survey, symbols } } = this;
    const byName = (label: Operand) => e.operate('gotoComputed', [label]);
    if (name.kind !== 'unary' || name.operator !== '$') return byName(e.reify(e.place(name, fail)));
    const { prefix, suffix, middle, key } = formOf(name);
    if (survey.labelsChange || survey.caseVaries || middle.length !== 1) return byName(e.value(name.operand, fail));
    const part = e.value(middle[0], fail);
    const table = symbols.global(`entries ${key}`);
    return e.either((unknown) => e.operate('knownEntry', [table, part], unknown), () => {
      g.move(table, e.operate('entryTable', [table]));
      return e.operate('learnEntry', [table, string(prefix), part, string(suffix)]);
    });
  }

  /** A return that the main program can run into is an error there, which is reported with its statement. */
  private checkingLevel(e: Evaluator, name: string, index: number): Label {
    const { g, unit: { flow } } = this;
    const target = this.labelled(e, name);
    if (!OUTCOMES.has(name) || flow.labels.has(name) || !flow.inMain.has(index)) return target;
    return g.aside(() => {
      e.operate('requireCaller', []);
      g.goto(target);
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
      if (index === undefined) return this.leave(outcome ?? RETURN_OUTCOME);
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
    file: string(textToBytes(at.file)),
    source: string(detail),
  });
}

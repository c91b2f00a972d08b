/** What all parts of one program's translation share. */
import { Builder, newProcedure, type Parameter } from '../../../goal/builder.ts';
import { INTEGER, type Procedure } from '../../../goal/ir.ts';
import type { Operation, Runtime } from '../../../low/representation.ts';
import { builtinFunctions } from '../entries.ts';
import type { Program } from '../program.ts';
import { Flow } from './flow.ts';
import { Regions } from './regions.ts';
import { Sequences } from './sequences.ts';
import { Survey } from './survey.ts';
import { Symbols } from './symbols.ts';

export class Unit {
  readonly survey: Survey;
  readonly flow: Flow;
  readonly regions: Regions;
  readonly symbols = new Symbols();
  readonly sequences = new Sequences(this);
  /** By their names in upper case. */
  readonly builtins: ReadonlyMap<string, Operation>;
  /** Runs from an entry until the function returns, and gives the outcome. */
  readonly dispatcher = newProcedure('program.dispatch', [{ name: 'entry', representation: INTEGER }], false);
  readonly procedures: Procedure[] = [];

  constructor(readonly program: Program, readonly runtime: Runtime) {
    this.builtins = builtinFunctions(runtime);
    this.survey = new Survey(program);
    this.flow = new Flow(program, this.survey);
    this.regions = new Regions(program, this.survey, this.flow);
  }

  /** Starts a further procedure. A number keeps its name apart from others. */
  procedure(name: string, parameters: readonly Parameter[]): Builder {
    return this.builder(newProcedure(`program.${name}.${this.procedures.length}`, parameters, false));
  }

  builder(procedure: Procedure): Builder {
    this.procedures.push(procedure);
    return new Builder(procedure, this.runtime);
  }
}

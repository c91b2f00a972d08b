/** What all parts of one program's translation share. */
import { Builder, newProcedure, type Parameter } from '../../../goal/builder.ts';
import { INTEGER, type Procedure } from '../../../goal/ir.ts';
import type { Operation, Runtime } from '../../../low/representation.ts';
import { builtinFunctions } from '../entries.ts';
import { Planner } from '../patterns/planner.ts';
import type { Program } from '../program.ts';
import { type Body, closedBodies } from './bodies.ts';
import { Flow } from './flow.ts';
import { Regions } from './regions.ts';
import { Sequences } from './sequences.ts';
import { type Definition, Survey } from './survey.ts';
import { Symbols } from './symbols.ts';

export class Unit {
  readonly survey: Survey;
  readonly flow: Flow;
  readonly bodies: ReadonlyMap<Definition, Body>;
  /** The functions that are not closed, whose statements are in regions. */
  readonly openDefinitions: readonly Definition[];
  readonly regions: Regions;
  readonly planner: Planner;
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
    this.bodies = closedBodies(program, this.survey, this.flow);
    this.openDefinitions = [...this.survey.definitions.values()].filter((each) => !this.bodies.has(each));
    this.regions = new Regions(program, this.flow, this.flow.roots(this.openDefinitions));
    this.planner = new Planner(this);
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

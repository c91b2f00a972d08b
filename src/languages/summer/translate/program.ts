/** Translates a Summer program to the goal IR: a procedure for each routine that is used, and for each class. */
import { Builder } from '../../../goal/builder.ts';
import { integer, NULL, type Procedure, type Program, string } from '../../../goal/ir.ts';
import type { Runtime } from '../../../low/representation.ts';
import { withinStack } from '../../../source/depth.ts';
import { STANDARD_FILES } from '../library.ts';
import { deepestPlace, type LoadedProgram } from '../load.ts';
import type { Class, Initializer, Routine } from '../meanings.ts';
import { discard, evaluate } from './expressions.ts';
import { Frame } from './frame.ts';
import { allocate, assignNamed, standardFile } from './names.ts';
import { Unit } from './unit.ts';

export function translate(program: LoadedProgram, runtime: Runtime): Program {
  return withinStack(() => translateProgram(program, runtime), () => deepestPlace(program));
}

function translateProgram(program: LoadedProgram, runtime: Runtime): Program {
  const unit = new Unit(program, runtime);
  const stages = [initializeGlobals(unit), unit.procedureOf(program.program)];
  // The loop also visits what it comes to want.
  for (const [source, procedure] of unit.wanted) {
    if (source.kind === 'class') creation(unit, source, procedure);
    else routine(unit, source, procedure);
  }
  const main = start(unit, stages);
  const { procedures, globals } = unit;
  return { procedures, globals: [...globals.values()], exports: [], main, escapeTest: null, hasTypeRules: true };
}

/** It has no site, so a list of calls ends with the program. */
function start(unit: Unit, stages: readonly Procedure[]): Procedure {
  const builder = new Builder(unit.procedure('start', []), unit.runtime);
  const classNames = unit.program.classes.map(({ declaration }) => string(declaration.name));
  builder.operate('summer.begin', [unit.values(classNames)]);
  for (const [name, operation] of STANDARD_FILES) {
    if (unit.globals.has(name)) builder.move(standardFile(unit, name), builder.operate(operation, []));
  }
  const fail = builder.label();
  for (const stage of stages) {
    builder.operate(stage, stage.parameters.map(() => builder.operate('summer.programArguments', [])), { fail });
  }
  builder.return(NULL);
  return builder.procedure;
}

function initialize(frame: Frame, initializers: readonly Initializer[]): void {
  for (const { target, value } of initializers) {
    assignNamed(frame.step(value.at), target, frame.self, evaluate(frame, value, null));
  }
}

function initializeGlobals(unit: Unit): Procedure {
  const { program, initializers, meanings } = unit.program;
  const procedure = unit.procedure('initialize', []);
  const frame = new Frame(unit, procedure, meanings, [program.declaration.name], true);
  initialize(frame, initializers);
  frame.return(NULL);
  return procedure;
}

function frameOf(unit: Unit, { declaration, meanings }: Routine | Class, procedure: Procedure): Frame {
  const { kind, name, formals } = declaration;
  if (unit.listsCalls) {
    procedure.observed = procedure.parameters.slice(procedure.parameters.length - formals.length);
    procedure.keepsObserved = true;
  }
  return new Frame(unit, procedure, meanings, [name, ...formals.map((formal) => formal.name)], kind === 'program');
}

/** A body that comes to its end gives its value, or its failure. */
function routine(unit: Unit, source: Routine, procedure: Procedure): void {
  const { owner, declaration: { at, formals, body } } = source;
  const frame = frameOf(unit, source, procedure);
  const { builder } = frame;
  const { parameters } = procedure;
  if (owner) frame.self = frame.step(at).attempt('summer.instanceValue', parameters[0], integer(owner.number));
  formals.forEach((formal, index) => frame.locals.set(formal, parameters[owner ? index + 1 : index]));
  frame.return(evaluate(frame, body, frame.isProgram ? null : builder.aside(() => builder.fail())));
}

/** If an `init` fails, no instance is made. */
function creation(unit: Unit, owner: Class, procedure: Procedure): void {
  const frame = frameOf(unit, owner, procedure);
  const { builder } = frame;
  frame.self = frame.fixedResult = allocate(frame.step(owner.declaration.at), owner, procedure.parameters);
  initialize(frame, owner.initializers);
  const fail = builder.aside(() => builder.fail());
  for (const init of owner.inits) discard(frame, init, fail);
  frame.return(NULL);
}

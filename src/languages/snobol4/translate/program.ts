/** Translates SNOBOL4 to the goal IR: the regions, the dispatcher, and the description that the runtime starts from. */
import { type Constant, integer, type Procedure, type Program as Goal, string } from '../../../goal/ir.ts';
import type { Runtime } from '../../../low/representation.ts';
import { withinStack } from '../../../source/depth.ts';
import { builtinObject, FUNCTION_TABLE } from '../entries.ts';
import type { Program } from '../program.ts';
import { entryOf } from './regions.ts';
import { translateRegion } from './statements.ts';
import { staticObject } from './symbols.ts';
import { deepestPlace, upperCase } from './syntax.ts';
import { Unit } from './unit.ts';

export function translate(program: Program, runtime: Runtime): Goal {
  return withinStack(() => translateProgram(program, runtime), () => deepestPlace(program));
}

function translateProgram(program: Program, runtime: Runtime): Goal {
  const unit = new Unit(program, runtime);
  const { survey, flow, regions, symbols } = unit;
  const resumptions: number[] = [];
  for (const region of regions.all) translateRegion(unit, region, resumptions);
  unit.sequences.writeAll();
  for (const [label, index] of flow.exposedLabels(unit.openDefinitions)) {
    const entrance = regions.entranceAt(index);
    if (entrance) symbols.exposeLabel(label, entryOf(entrance));
  }
  writeDispatcher(unit);
  const main = writeMain(unit, resumptions);
  const escapeTest = survey.catchesErrors ? 'snobol4.takeEscape' : null;
  const { procedures } = unit;
  return { procedures, globals: symbols.globals, exports: [], main, escapeTest, sitesNameCallees: true };
}

/** The outcomes are the entries of region 0. */
function writeDispatcher(unit: Unit): void {
  const g = unit.builder(unit.dispatcher);
  const [entry] = g.procedure.parameters;
  const place = g.operate('snobol4.placeOfEntry', [entry]);
  g.dispatch(g.operate('snobol4.regionOfEntry', [entry]), [
    g.aside(() => g.return(entry)),
    ...unit.regions.all.map(({ procedure }) => g.aside(() => g.jump(procedure, [place]))),
  ]);
}

function writeMain(unit: Unit, resumptions: readonly number[]): Procedure {
  const g = unit.procedure('start', []);
  const entrance = unit.regions.entranceAt(unit.program.start);
  if (entrance) g.operate('snobol4.runProgram', [description(unit, resumptions), integer(entryOf(entrance))]);
  g.fail();
  return g.procedure;
}

function description(unit: Unit, resumptions: readonly number[]): Constant {
  const { program, survey, symbols } = unit;
  const flag = (holds: boolean) => integer(Number(holds));
  const entries = Array.from(resumptions, (entry) => integer(entry ?? 0));
  return staticObject('program.description', 'snobol4.Program', {
    spitbol: flag(program.dialect === 'spitbol'),
    foldsCase: flag(program.foldsCase),
    symbols: symbols.table(),
    functions: functionTable(unit),
    fieldCount: integer(symbols.fieldCount),
    statementCount: integer(program.statements[program.statements.length - 1].number),
    dispatch: { kind: 'address', name: unit.dispatcher.name },
    resumptions: staticObject('program.resumptions', 'values.Integers', {}, entries),
    notesStatements: flag(survey.notesStatements),
    readsData: flag(program.readsData),
    data: string(program.data),
    plusOperators: flag(program.plusOperators),
    firstArgument: integer(program.firstArgument),
  });
}

/** Only the built-in functions that can be looked up, so that the others need not be linked. */
function functionTable({ survey: { lookedUp }, builtins }: Unit): Constant {
  if (lookedUp.all) return FUNCTION_TABLE;
  const wanted = new Set(Array.from(lookedUp, upperCase));
  const listed = [...builtins.keys()].filter((name) => wanted.has(name));
  return staticObject('program.functions', 'values.Values', {}, listed.map(builtinObject));
}

/**
 * Translates an Icon program to the goal IR. Procedures are translated as calls ask for them, so one
 * that nothing calls costs nothing, and one that returns variables does so only for callers that care.
 */
import { Builder, newProcedure } from '../../../goal/builder.ts';
import {
  type Constant,
  type Global,
  integer,
  NULL,
  type Procedure as GoalProcedure,
  type Program,
  type StaticObject,
  string,
} from '../../../goal/ir.ts';
import type { Representation, Runtime } from '../../../low/representation.ts';
import { withinStack } from '../../../source/depth.ts';
import type { Expression, Procedure, Unit } from '../ast.ts';
import { Effects } from './effects.ts';
import { constructorFields, procedureFields } from './entries.ts';
import { Library } from './library.ts';
import { translateProcedure } from './procedures.ts';
import { deepestPlace, type Survey, survey } from './survey.ts';
import { interruptibleProcedures } from './switching.ts';
import { staticInstance, Symbols } from './symbols.ts';
import type { Result, Translator, Want } from './translator.ts';
import { isWorthCopying, redirect, type ValueCall } from './versions.ts';

export interface Settings {
  readonly level: 0 | 2;
  /** `&trace` starts at -1. */
  readonly trace?: boolean;
  /** The operations of a line do not share their sites, so each site has the position of its own node. */
  readonly exactSites?: boolean;
}

export function translate(unit: Unit, runtime: Runtime, settings: Settings): Program {
  return withinStack(() => new Translation(unit, runtime, settings).run(), () => deepestPlace(unit));
}

/** The functions that find a global by its name while the program runs. */
const REFLECTIVE = ['proc', 'variable'];

export class Translation {
  readonly library: Library;
  readonly survey: Survey;
  readonly symbols: Symbols;
  readonly effects: Effects;
  readonly interruptible: ReadonlySet<Procedure>;
  /** The program can set `&error`, so any error may have to become a failure. */
  readonly catchesErrors: boolean;
  /** It can read `&level` or set `&trace`, so every call and every switch tells the runtime. */
  readonly traces: boolean;
  /** It can show the variables of the calls under way. */
  readonly displays: boolean;
  /** The variables that reports show stay alive for them. */
  readonly keepsVariables: boolean;
  /** Is called where each expression succeeds, and may add code there. */
  watch?: (g: Translator, node: Expression, want: Want, result: Result) => void;
  private readonly procedures = new Map<string, GoalProcedure>();
  private readonly untranslated: (() => void)[] = [];
  private readonly statics = new Map<string, Global>();
  private readonly accessors = new Map<string, StaticObject>();
  private readonly valueCalls = new Map<Procedure, ValueCall[]>();
  private findsNames: boolean;
  private indirectVariables = false;

  constructor(
    unit: Unit,
    readonly runtime: Runtime,
    readonly settings: Settings,
  ) {
    this.library = new Library(runtime);
    this.survey = survey(unit);
    this.symbols = new Symbols(unit, this.survey, this.library);
    this.effects = new Effects(this.survey, this.symbols, this.library);
    this.interruptible = interruptibleProcedures(this.survey, this.symbols);
    const { keywords, freeNames } = this.survey;
    const maySet = (keyword: string): boolean => keywords.has(keyword) || freeNames.has('variable');
    this.catchesErrors = maySet('error');
    this.traces = settings.trace === true || maySet('trace') || keywords.has('level');
    this.displays = maySet('dump') || freeNames.has('display');
    this.keepsVariables = settings.level === 0 || this.traces || this.displays;
    this.findsNames = this.displays || REFLECTIVE.some((name) => freeNames.has(name));
  }

  run(): Program {
    const main = this.startUp();
    let names: StaticObject;
    // A procedure that only a string can call may make indirect calls of its own.
    do {
      for (let job = this.untranslated.pop(); job; job = this.untranslated.pop()) job();
      names = this.nameTable();
      this.defineValues();
    } while (this.untranslated.length > 0);
    this.shareVersions();
    const procedures = [...this.procedures.values()];
    const { globals } = this.symbols;
    return { procedures, globals, exports: [names], main, escapeTest: 'icon.takeEscape', hasTypeRules: true };
  }

  procedureFor(declaration: Procedure, givesVariables: boolean): GoalProcedure {
    const symbol = symbolOf(declaration, givesVariables);
    const known = this.procedures.get(symbol);
    if (known) return known;
    const generator = this.survey.generators.has(declaration) || this.interruptible.has(declaration);
    const target = this.add(newProcedure(symbol, declaration.parameters, generator));
    this.untranslated.push(() => translateProcedure(target, declaration, this, givesVariables));
    return target;
  }

  noteValueCall(declaration: Procedure, call: ValueCall): void {
    const calls = this.valueCalls.get(declaration);
    if (calls) calls.push(call);
    else this.valueCalls.set(declaration, [call]);
  }

  /** The callee may be a string, and so any procedure. */
  noteIndirectCall(wantsVariable: boolean): void {
    this.findsNames = true;
    this.indirectVariables ||= wantsVariable;
  }

  staticVariable(symbol: string, initial?: Constant, representation?: Representation): Global {
    const global = this.statics.get(symbol) ?? this.symbols.newGlobal(symbol, initial, representation);
    this.statics.set(symbol, global);
    return global;
  }

  /** What a reference to a global or a static variable points to. */
  cellOf({ name: symbol }: Global, name: string): StaticObject {
    const address: Constant = { kind: 'address', name: symbol };
    return staticInstance(`${symbol}.cell`, 'icon.GlobalCell', { name: string(name), address });
  }

  /** What a reference to a keyword points to. */
  accessorOf(keyword: string): StaticObject {
    const code = (role: 'keyword' | 'assigns', parameters: { name: string }[]): Constant => {
      const g = new Builder(this.add(newProcedure(`${role}.${keyword}`, parameters, false)), this.runtime);
      const operation = this.library.find(role, keyword)?.name ?? `&${keyword}`;
      g.return(g.operate(operation, g.procedure.parameters, { fail: g.aside(() => g.fail()) }));
      return { kind: 'address', name: g.procedure.name };
    };
    const accessor =
      this.accessors.get(keyword) ??
      staticInstance(`accessor.${keyword}`, 'icon.Accessor', {
        name: string(`&${keyword}`),
        read: code('keyword', []),
        write: code('assigns', [{ name: 'value' }]),
      });
    this.accessors.set(keyword, accessor);
    return accessor;
  }

  add(procedure: GoalProcedure): GoalProcedure {
    this.procedures.set(procedure.name, procedure);
    return procedure;
  }

  /** Calls `main`, with the command's arguments if it has a parameter. */
  private startUp(): GoalProcedure {
    const g = new Builder(this.add(newProcedure('program.start', [], false)), this.runtime);
    const main = this.survey.procedures.get('main');
    const finish = g.label();
    g.operate('icon.startProgram', [integer(this.catchesErrors ? 1 : 0)]);
    if (this.traces) g.operate('icon.startTracing', [integer(this.settings.trace ? -1 : 0)]);
    if (main) {
      const args = main.parameters.map((_, index) => (index === 0 ? g.operate('icon.commandArguments', []) : NULL));
      g.operate(this.procedureFor(main, false), args, { fail: finish });
    } else {
      g.operate('icon.missingMain', []);
    }
    g.goto(finish);
    g.enter(finish);
    if (this.displays) g.operate('icon.dumpIfAsked', []);
    g.fail();
    return g.procedure;
  }

  /** The globals in the order of their names, each followed by its cell, or by its value if that is fixed. */
  private nameTable(): StaticObject {
    const rows = this.findsNames
      ? this.symbols
          .everyName()
          .map(([name, { callable, variable }]): [string, Constant] => [
            name,
            variable ? this.cellOf(variable, name) : callable ? this.symbols.valueOf(callable) : NULL,
          ])
      : [];
    if (this.survey.freeNames.has('variable')) {
      for (const keyword of this.library.all('assigns').keys()) rows.push([`&${keyword}`, this.accessorOf(keyword)]);
    }
    rows.sort(([left], [right]) => (left < right ? -1 : 1));
    return staticInstance(
      'program.names',
      'values.Values',
      {},
      rows.flatMap(([name, value]) => [string(name), value]),
    );
  }

  private defineValues(): void {
    for (const [callable, object] of this.symbols.escaped) {
      if (callable.kind === 'builtin') continue;
      const fields = callable.kind === 'record'
        ? constructorFields(callable.declaration, this.symbols.shapeOf(callable.declaration))
        : procedureFields(callable.declaration, this.versionForValue(callable.declaration), this);
      object.contents = { fields, elements: [] };
    }
  }

  /** An indirect call reads whatever variable it gets, so either version will do unless it wants the variable. */
  private versionForValue(declaration: Procedure): GoalProcedure {
    const wanted = this.indirectVariables && this.effects.mayGiveVariable(declaration);
    return this.procedureFor(declaration, wanted || this.procedures.has(symbolOf(declaration, true)));
  }

  private shareVersions(): void {
    for (const [declaration, calls] of this.valueCalls) {
      const shared = this.procedures.get(symbolOf(declaration, true));
      if (!shared || isWorthCopying(shared) || declaration.name.name === 'main') continue;
      for (const call of calls) redirect(call, shared);
      this.procedures.delete(symbolOf(declaration, false));
    }
  }
}

function symbolOf({ name }: Procedure, givesVariables: boolean): string {
  return `${givesVariables ? 'variables' : 'procedure'}.${name.name}`;
}

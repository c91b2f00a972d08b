/** Checks the modules of a Y program and translates them, together, to one module of the low IR. */
import { Builder, newFunction } from '../../low/builder.ts';
import { markForInlining } from '../../low/inlining.ts';
import type { Declaration, Library, LowFunction, Module as LowModule, ValueType } from '../../low/ir.ts';
import { placeCalls } from '../../low/sites.ts';
import { withinStack } from '../../source/depth.ts';
import { note, reject } from '../../source/diagnostic.ts';
import { Faults } from '../../source/faults.ts';
import {
  type Declarator, descendantsOf, type Module, type Name, type Procedure, type Scalar, type Shape,
} from './ast.ts';
import type { Definition, Origin, Program } from './load.ts';
import { type Callee, type Context, type Meaning, runtimeProcedure, Scope } from './scope.ts';
import { leave, statement } from './statements.ts';
import { bytesOf, lowType, MOST_STATIC_BYTES, Storage } from './storage.ts';

const MOST_FRAME_BYTES = 2 ** 28;

/** A module can be checked by itself: it needs neither `main` nor the sources of what it imports. */
export function check(program: Program, runtime: Library): void {
  new Translation(program, runtime).procedures();
  program.writeDescriptions();
}

export function translate(program: Program, runtime: Library): LowModule {
  const translation = new Translation(program, runtime);
  const functions = translation.procedures();
  program.writeDescriptions();
  for (const [{ name, at }, origin] of program.origins) {
    if (origin.kind === 'absent') reject(`cannot find ${origin.path}, which defines '${name}'`, at);
  }
  const sites = placeCalls(functions);
  const marked = markForInlining(functions).map((fn) => ({ ...fn, disposable: fn.inline }));
  const data = [...translation.storage.data, ...sites];
  return { functions: [...marked, translation.entry()], data, hasLineSites: true };
}

function declarationOf(name: string, parameters: readonly ValueType[], type?: Scalar): Declaration {
  const signature = { parameters, results: type ? [lowType(type)] : [], convention: 'thaw' } as const;
  return { name, signature, traits: {}, generator: false, inline: false };
}

function isProcedure(definition: Definition): definition is Procedure {
  return 'body' in definition;
}

function parametersOf({ parameters, locals }: Procedure): Declarator[] {
  return parameters.map(({ name, at }, index) => {
    if (parameters.findIndex((other) => other.name === name) < index) reject(`two parameters are named '${name}'`, at);
    const local = locals.find((each) => each.name === name) ?? reject(`the parameter '${name}' is not declared`, at);
    return local.kind === 'procedure' ? reject('a parameter cannot be a procedure', local.at) : local;
  });
}

class Translation {
  readonly storage = new Storage();
  private readonly meanings = new Map<Definition, Meaning>();
  private readonly callees = new Map<Procedure, Callee>();
  private readonly library = new Map<string, Meaning>();
  private readonly faults = new Faults();
  private staticBytes = 0;

  constructor(private readonly program: Program, private readonly runtime: Library) {
    for (const { name, variables, procedures } of program.modules) {
      for (const each of [...variables, ...procedures]) {
        const symbol = `program.${name}.${each.name}`;
        const meaning = () => (isProcedure(each) ? this.heading(each, symbol) : this.global(each, symbol));
        this.faults.attempt(() => this.meanings.set(each, meaning()));
      }
    }
    this.faults.settle();
  }

  private global(variable: Declarator, symbol: string): Meaning {
    if (variable.kind === 'procedure') reject('the type of a procedure is declared only among locals', variable.at);
    this.staticBytes += bytesOf(variable);
    if (this.staticBytes > MOST_STATIC_BYTES) reject('the global variables are too large', variable.at);
    this.storage.reserve(symbol, bytesOf(variable));
    return this.meaningOf(variable, symbol);
  }

  private meaningOf(shape: Shape, symbol: string): Meaning {
    if (shape.kind === 'procedure') return { ...shape, declaration: declarationOf(symbol, [], shape.type) };
    const region = this.storage.region(symbol, shape.type);
    return shape.kind === 'array' ? { ...shape, base: symbol, region } : { ...shape, kind: 'global', symbol, region };
  }

  private heading(procedure: Procedure, symbol: string): Callee {
    const { type } = procedure;
    const parameters = parametersOf(procedure).map((shape) => ({
      shape,
      region: shape.kind === 'array' ? this.storage.region(`${symbol}.${shape.name}`, shape.type) : undefined,
    }));
    const types = parameters.map(({ shape }) => (shape.kind === 'scalar' ? lowType(shape.type) : 'word'));
    const callee = { kind: 'procedure', type, parameters, declaration: declarationOf(symbol, types, type) } as const;
    this.callees.set(procedure, callee);
    return callee;
  }

  private imported({ name }: Name, origin: Origin): Meaning {
    if (origin.kind === 'module') return this.meanings.get(origin.definition)!;
    if (origin.kind === 'absent') return this.meaningOf(origin.shape, name);
    const parameters = origin.heading.parameters.map((shape) => ({ shape }));
    const declaration = runtimeProcedure(this.runtime, name);
    const meaning = this.library.get(name) ?? { ...origin.heading, kind: 'procedure', parameters, declaration };
    this.library.set(name, meaning);
    return meaning;
  }

  private scopeOf({ imports, variables, procedures }: Module): Scope {
    const scope = new Scope();
    for (const name of imports.flatMap(({ names }) => names)) {
      this.faults.attempt(() => scope.declare(name, this.imported(name, this.program.origins.get(name)!)));
    }
    for (const each of [...variables, ...procedures]) {
      this.faults.attempt(() => scope.declare(each, this.meanings.get(each)!));
    }
    return scope;
  }

  procedures(): LowFunction[] {
    const functions: LowFunction[] = [];
    for (const module of this.program.modules) {
      const scope = this.scopeOf(module);
      const later = new Set(module.procedures.map(({ name }) => name));
      for (const procedure of module.procedures) {
        later.delete(procedure.name);
        const translated = () => this.procedure(procedure, scope, later);
        this.faults.attempt(() => functions.push(withinStack(translated, () => procedure.at)));
      }
    }
    this.faults.settle();
    this.storage.settleRegions();
    return functions;
  }

  private procedure(procedure: Procedure, outer: Scope, later: ReadonlySet<string>): LowFunction {
    const code = new Builder(newFunction(this.callees.get(procedure)!.declaration));
    const { storage, runtime, faults } = this;
    const context = { code, procedure, scope: new Scope(outer), later, storage, runtime, faults };
    let frameBytes = 0;
    for (const local of procedure.locals) {
      const index = procedure.parameters.findIndex(({ name }) => name === local.name);
      frameBytes += index < 0 ? bytesOf(local) : 0;
      if (frameBytes > MOST_FRAME_BYTES) reject('the local variables are too large', local.at);
      context.scope.declare(local, this.local(local, index, outer, context));
    }
    if (this.resolves(procedure, context.scope)) statement(procedure.body, context);
    leave(undefined, context);
    return code.target;
  }

  /** Reports the first use of each name that is not declared. */
  private resolves({ body }: Procedure, scope: Scope): boolean {
    const missing = new Set<string>();
    for (const node of descendantsOf(body)) {
      if (!('name' in node) || scope.find(node.name) || missing.has(node.name)) continue;
      missing.add(node.name);
      this.faults.attempt(() => scope.lookUp(node));
    }
    return missing.size === 0;
  }

  /** `index` is its place among the parameters, or -1. */
  private local(local: Declarator, index: number, outer: Scope, { code, procedure }: Context): Meaning {
    const { name, at } = local;
    switch (local.kind) {
      case 'scalar': {
        const variable = code.variable(name, lowType(local.type));
        code.set(variable, code.parameters[index] ?? (local.type === 'real' ? code.float(0) : code.word(0)));
        return { kind: 'local', type: local.type, variable };
      }
      case 'array': {
        const shared = this.callees.get(procedure)?.parameters?.[index]?.region;
        const region = shared ?? this.storage.region(`${code.target.name}.${name}`, local.type);
        return { ...local, region, base: code.parameters[index] ?? code.emit('stackData', 'word', [], bytesOf(local)) };
      }
      case 'procedure': {
        const meaning = outer.lookUp(local);
        if (meaning.kind !== 'procedure') reject(`'${name}' is not a procedure`, at);
        if (meaning.type === local.type) return meaning;
        return reject(`'${name}' is declared ${local.type} here, but it is ${meaning.type ?? 'typeless'}`, at);
      }
    }
  }

  /** What the runtime calls. The result of an integer `main` is the status. */
  entry(): LowFunction {
    const [main, second] = [...this.callees.keys()].filter(({ name }) => name === 'main');
    const advice = "To compile a module by itself, use 'thaw check'.";
    if (!main) reject(`the program has no procedure 'main'\n${advice}`, this.program.modules[0].at);
    if (second) reject("only one module may have a procedure 'main'", second.at, note('the other is here', main.at));
    if (main.parameters.length > 0) reject("'main' has no parameters\nUse nargs and getarg.", main.parameters[0].at);
    const code = new Builder(newFunction(declarationOf('program.main', [])));
    code.call(runtimeProcedure(this.runtime, 'begin'), []);
    const [status] = code.call(this.callees.get(main)!.declaration, []);
    code.call(runtimeProcedure(this.runtime, 'exit'), [main.type === 'integer' ? status : code.word(0)]);
    return code.target;
  }
}

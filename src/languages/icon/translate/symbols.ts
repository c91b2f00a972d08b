/** The global names of a program, and the static objects that stand for its procedures, records and csets. */
import {
  ANY, type Constant, type Global, integer, NULL, staticCset, type StaticObject, string,
} from '../../../goal/ir.ts';
import type { Operation } from '../../../low/representation.ts';
import type { Expression, Procedure, RecordDeclaration, Unit } from '../ast.ts';
import { builtinObject, type Library } from './library.ts';
import type { Survey } from './survey.ts';

/** What a name is declared to be, and holds until something assigns it. */
export type Callable =
  | { readonly kind: 'procedure'; readonly name: string; readonly declaration: Procedure }
  | { readonly kind: 'record'; readonly name: string; readonly declaration: RecordDeclaration }
  | { readonly kind: 'builtin'; readonly name: string; readonly operation: Operation };

export interface GlobalName {
  readonly callable: Callable | null;
  /** Null if the name is never assigned, and so always holds its callable. */
  readonly variable: Global | null;
}

export function staticInstance(
  name: string, className: string, fields: Record<string, Constant>, elements: readonly Constant[] = [],
): StaticObject {
  return { kind: 'object', name, className, contents: { fields, elements } };
}

export class Symbols {
  readonly globals: Global[] = [];
  /** The callables that are used as values, whose fields are filled in once their code is known. */
  readonly escaped = new Map<Callable, StaticObject>();
  private readonly names = new Map<string, GlobalName>();
  private readonly fieldNumbers = new Map<string, number>();
  private readonly shapes = new Map<RecordDeclaration, StaticObject>();
  private readonly csets = new Map<string, StaticObject>();

  constructor(private readonly unit: Unit, private readonly survey: Survey, library: Library) {
    const callables = new Map<string, Callable>();
    for (const name of survey.freeNames) {
      const operation = library.find('builtin', name);
      if (operation) callables.set(name, { kind: 'builtin', name, operation });
    }
    for (const { name } of unit.globals) callables.delete(name);
    for (const [name, declaration] of survey.procedures) callables.set(name, { kind: 'procedure', name, declaration });
    for (const declaration of unit.records) {
      callables.set(declaration.name.name, { kind: 'record', name: declaration.name.name, declaration });
      for (const { name } of declaration.fields) this.fieldNumbers.set(name, this.fieldNumber(name));
    }
    for (const { name } of unit.globals) {
      if (callables.has(name) || this.names.has(name)) continue;
      this.names.set(name, { callable: null, variable: this.newGlobal(`global.${name}`) });
    }
    for (const [name, callable] of callables) {
      const variable = survey.mayAssign(name) ? this.newGlobal(`global.${name}`, this.valueOf(callable)) : null;
      this.names.set(name, { callable, variable });
    }
  }

  lookUp(name: string): GlobalName | undefined {
    return this.names.get(name);
  }

  /** What a call certainly calls, given the names that are local where it stands. */
  fixedCallee(callee: Expression, local: ReadonlySet<string>): Callable | null {
    const global = callee.kind === 'name' && !local.has(callee.name) ? this.names.get(callee.name) : undefined;
    return global && !global.variable ? global.callable : null;
  }

  /** As in Icon's linker, a name that no procedure uses is left out unless everything is invocable. */
  isLinked(name: string): boolean {
    return this.survey.freeNames.has(name) || this.unit.invocable.some((invocable) => invocable.name === 'all');
  }

  everyName(): [string, GlobalName][] {
    return [...this.names].filter(([name]) => this.isLinked(name));
  }

  newGlobal(name: string, initial: Constant = NULL, representation = ANY): Global {
    const global: Global = { kind: 'global', name, initial, representation };
    this.globals.push(global);
    return global;
  }

  valueOf(callable: Callable): StaticObject {
    if (callable.kind === 'builtin') return builtinObject(callable.name);
    const object = this.escaped.get(callable) ?? staticInstance(`value.${callable.name}`, 'icon.Procedure', {});
    this.escaped.set(callable, object);
    return object;
  }

  /** A name that no record has gets the number past the last, which every shape lacks. */
  fieldNumber(field: string): number {
    return this.fieldNumbers.get(field) ?? this.fieldNumbers.size;
  }

  recordsWith(field: string): RecordDeclaration[] {
    return this.unit.records.filter(({ fields }) => fields.some(({ name }) => name === field));
  }

  shapeOf(record: RecordDeclaration): StaticObject {
    let shape = this.shapes.get(record);
    if (!shape) {
      const symbol = `shape.${record.name.name}`;
      const names = record.fields.map(({ name }) => name);
      const indexes = [...this.fieldNumbers.keys(), ''].map((field) => integer(names.indexOf(field)));
      shape = staticInstance(symbol, 'values.Shape', {
        name: string(record.name.name),
        fieldNames: staticInstance(`${symbol}.names`, 'values.Values', {}, names.map(string)),
        fieldIndexes: staticInstance(`${symbol}.indexes`, 'values.Integers', {}, indexes),
        count: integer(0),
      });
      this.shapes.set(record, shape);
    }
    return shape;
  }

  cset(members: string): StaticObject {
    let cset = this.csets.get(members);
    if (!cset) {
      cset = staticCset(`cset.${this.csets.size}`, members);
      this.csets.set(members, cset);
    }
    return cset;
  }
}

/** What the procedures of one translation share. A routine is written only once something calls it. */
import { newProcedure, type Parameter } from '../../../goal/builder.ts';
import {
  ANY, type Constant, type Global, NULL, type Procedure, staticCset, type StaticObject,
} from '../../../goal/ir.ts';
import type { Representation, Runtime } from '../../../low/representation.ts';
import type { Expression } from '../ast.ts';
import type { LoadedProgram } from '../load.ts';
import type { Class, Routine } from '../meanings.ts';

const INSTANCE: Representation = { kind: 'object', className: 'summer.Instance', absent: 'never' };

/** A field's name may be an operator, which a symbol cannot hold. */
function spelling(name: string): string {
  return name.replace(/\W/g, (character) => `_${character.charCodeAt(0).toString(16)}`);
}

/** `stop` with a negative status lists the parameters of every call. */
function mayListCalls(node: Expression): boolean {
  const status = node.kind === 'identifier' && node.name === 'stop' ? node.actuals?.[0] : undefined;
  return status !== undefined && !(status.kind === 'integer' && status.value >= 0n);
}

export class Unit {
  readonly procedures: Procedure[] = [];
  readonly globals = new Map<string, Global>();
  /** The routines and the classes whose procedures have been asked for, in that order. */
  readonly wanted = new Map<Routine | Class, Procedure>();
  /** Whether the program has a `try`. */
  readonly recovers: boolean;
  readonly listsCalls: boolean;
  private readonly shared = new Map<string, Procedure>();
  private readonly csets = new Map<string, StaticObject>();
  private readonly holders = new Map<string, Class[]>();
  private made = 0;

  constructor(readonly program: LoadedProgram, readonly runtime: Runtime) {
    this.recovers = program.expressions.some(({ kind }) => kind === 'try');
    this.listsCalls = program.expressions.some(mayListCalls);
    for (const owner of program.classes) {
      for (const key of new Set([...owner.fetches.keys(), ...owner.stores.keys()])) {
        if (this.holders.get(key)?.push(owner) === undefined) this.holders.set(key, [owner]);
      }
    }
  }

  /** The classes that have an association for a field. */
  classesWith(key: string): readonly Class[] {
    return this.holders.get(key) ?? [];
  }

  procedure(name: string, parameters: readonly Parameter[]): Procedure {
    const procedure = newProcedure(`program.${name}`, parameters, false);
    this.procedures.push(procedure);
    return procedure;
  }

  /** A routine of a class takes the instance first. For a class, it is the procedure that makes an instance. */
  procedureOf(source: Routine | Class): Procedure {
    const known = this.wanted.get(source);
    if (known) return known;
    const { kind, name, formals } = source.declaration;
    const owner = source.kind === 'routine' ? source.owner : null;
    const own = kind === 'operator' ? `${spelling(name)}.${formals.length}` : name;
    const self = owner ? [{ name: 'self', representation: INSTANCE }] : [];
    const path = owner ? `${owner.declaration.name}.${own}` : own;
    const procedure = this.procedure(`${kind}.${path}`, [...self, ...formals]);
    this.wanted.set(source, procedure);
    return procedure;
  }

  /** A procedure that the translation adds, once for each key. */
  sharedProcedure(key: string, operands: number, write: (procedure: Procedure) => void): Procedure {
    const known = this.shared.get(key);
    if (known) return known;
    const parameters = Array.from({ length: operands }, () => ({ name: 'operand' }));
    const procedure = this.procedure(`select.${this.shared.size}.${spelling(key)}`, parameters);
    this.shared.set(key, procedure);
    write(procedure);
    return procedure;
  }

  global(name: string, initial: Constant = NULL, representation = ANY): Global {
    const global = this.globals.get(name) ?? { kind: 'global', name: `program.${name}`, initial, representation };
    this.globals.set(name, global);
    return global;
  }

  get subject(): Global {
    return this.global('subject');
  }

  freshName(kind: string): string {
    return `${kind}.${this.made++}`;
  }

  values(elements: readonly Constant[]): StaticObject {
    const name = `program.${this.freshName('values')}`;
    return { kind: 'object', name, className: 'values.Values', contents: { fields: {}, elements } };
  }

  cset(members: string): StaticObject {
    const cset = this.csets.get(members) ?? staticCset(`program.${this.freshName('cset')}`, members);
    this.csets.set(members, cset);
    return cset;
  }
}

/** What names mean, in a module and in a procedure. */
import type { Builder } from '../../low/builder.ts';
import type { Block, Declaration, Instruction, Library, Variable } from '../../low/ir.ts';
import { note, reject } from '../../source/diagnostic.ts';
import type { Faults } from '../../source/faults.ts';
import { suggestion } from '../../source/nearest.ts';
import type { Position } from '../../source/source.ts';
import type { Element, Name, Procedure, Scalar, Shape } from './ast.ts';
import type { Region, Storage } from './storage.ts';

export interface ArrayMeaning {
  readonly kind: 'array';
  readonly type: Element;
  /** The symbol of a global, or else the address of the first element. */
  readonly base: string | Instruction;
  readonly region: Region;
}

export interface Parameter {
  readonly shape: Shape;
  /** For an array that Y code reads or writes. */
  readonly region?: Region;
}

export interface Callee {
  readonly kind: 'procedure';
  readonly type?: Scalar;
  readonly declaration: Declaration;
  /** Unknown if there is only a description of the procedure. */
  readonly parameters?: readonly Parameter[];
  readonly variadic?: boolean;
}

export type Meaning =
  | ArrayMeaning
  | Callee
  | { readonly kind: 'local'; readonly type: Scalar; readonly variable: Variable }
  | { readonly kind: 'global'; readonly type: Scalar; readonly symbol: string; readonly region: Region };

export class Scope {
  private readonly entries = new Map<string, { readonly meaning: Meaning; readonly at: Position }>();

  constructor(private readonly outer?: Scope) {}

  declare({ name, at }: Name, meaning: Meaning): void {
    const earlier = this.entries.get(name);
    if (earlier && earlier.meaning !== meaning) {
      reject(`'${name}' is declared twice`, at, note('the other declaration is here', earlier.at));
    }
    this.entries.set(name, { meaning, at });
  }

  lookUp({ name, at }: Name): Meaning {
    return this.find(name) ?? reject(`'${name}' is not declared${suggestion(name, this.names())}`, at);
  }

  find(name: string): Meaning | undefined {
    return this.entries.get(name)?.meaning ?? this.outer?.find(name);
  }

  private names(): string[] {
    return [...this.entries.keys(), ...(this.outer?.names() ?? [])];
  }

  declares(name: string): boolean {
    return this.entries.has(name);
  }
}

/** What the translation of a procedure's body needs. */
export interface Context {
  readonly code: Builder;
  readonly procedure: Procedure;
  readonly scope: Scope;
  /** The procedures further down the module. Their types are known only through local declarations. */
  readonly later: ReadonlySet<string>;
  readonly storage: Storage;
  readonly runtime: Library;
  /** A statement that is rejected leaves its error here, and the next is translated. */
  readonly faults: Faults;
  readonly loop?: { readonly break: Block; readonly next: Block };
}

export function runtimeProcedure(runtime: Library, name: string): Declaration {
  const declaration = runtime.declaration(`y.${name}`);
  if (!declaration) throw new Error(`the runtime has no y.${name}`);
  return declaration;
}

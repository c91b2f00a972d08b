/** The tree of a text in C--. Each `at` is an offset in the source. */
import type { Access, Data, Signature, Traits, ValueType } from '../ir.ts';
import type { CellType } from './spelling.ts';

export interface Name {
  readonly kind: 'name';
  readonly at: number;
  readonly name: string;
  /** A name in backquotes may hold any character, and is never a local. */
  readonly quoted: boolean;
}

export interface Memory {
  readonly kind: 'memory';
  readonly at: number;
  readonly type: ValueType;
  readonly address: Expression;
  readonly access: Access;
}

export type Expression =
  | Name
  | Memory
  | { readonly at: number } & (
    | { readonly kind: 'integer'; readonly value: bigint }
    | { readonly kind: 'float'; readonly value: number }
    | { readonly kind: 'prefix'; readonly operator: string; readonly operand: Expression }
    | { readonly kind: 'infix'; readonly operator: string; readonly left: Expression; readonly right: Expression }
    /** Some primitives take a type before their operands. */
    | { readonly kind: 'primitive'; readonly name: string; readonly type?: ValueType; readonly args: Expression[] }
  );

export interface Invocation {
  readonly convention: Signature['convention'] | null;
  readonly callee: Expression;
  readonly args: Expression[];
  readonly traits: Traits;
  readonly site: number;
  readonly observed: Expression[];
  readonly catches: boolean;
}

export interface Arm {
  /** Each range includes both its ends. The default arm has none. */
  readonly ranges: (readonly [Expression, Expression])[];
  readonly body: Statement[];
}

export type Statement = { readonly at: number } & (
  | { readonly kind: 'declare'; readonly type: ValueType; readonly names: Name[] }
  | { readonly kind: 'stackdata'; readonly data: Datum[] }
  | { readonly kind: 'assign'; readonly targets: Expression[]; readonly values: Expression[] }
  | { readonly kind: 'call'; readonly targets: Expression[]; readonly invocation: Invocation }
  | { readonly kind: 'jump'; readonly invocation: Invocation }
  | { readonly kind: 'if'; readonly condition: Expression; readonly then: Statement[]; readonly otherwise: Statement[] }
  | { readonly kind: 'switch'; readonly value: Expression; readonly arms: Arm[] }
  | { readonly kind: 'label'; readonly name: string; readonly cold: boolean }
  | { readonly kind: 'goto'; readonly name: string }
  | { readonly kind: 'return'; readonly values: Expression[] }
  | { readonly kind: 'yield'; readonly value: Expression }
  | { readonly kind: 'unreachable' }
);

export type Datum = { readonly at: number } & (
  | { readonly kind: 'label'; readonly name: Name }
  | { readonly kind: 'align'; readonly bytes: number }
  | { readonly kind: 'string'; readonly text: string }
  /** The cells beyond the values are zero. */
  | { readonly kind: 'cells'; readonly cell: CellType; readonly count: number; readonly values: Expression[] }
);

export interface Heading {
  readonly name: Name;
  readonly convention: Signature['convention'];
  readonly inline: boolean;
  readonly generator: boolean;
  readonly parameters: { readonly type: ValueType; readonly name: Name | null }[];
  /** Null if they are left to be inferred. */
  readonly results: ValueType[] | null;
  readonly traits: Traits;
}

export type TopLevel =
  | { readonly kind: 'import'; readonly name: Name; readonly heading: Heading | null }
  | { readonly kind: 'function'; readonly heading: Heading; readonly body: Statement[] }
  | { readonly kind: 'section'; readonly section: Data['section']; readonly data: Datum[] };

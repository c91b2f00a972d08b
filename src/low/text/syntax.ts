/** The tree of a text in C--. Each `at` is an offset in the source. */
import type { Source } from '../../source/source.ts';
import type { Access, Signature, Traits } from '../ir.ts';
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
  readonly cell: CellType;
  readonly address: Expression;
  readonly access: Access;
}

export type Expression =
  | Name
  | Memory
  | { readonly at: number } & (
    /** A literal has a type only if `::` gives it one. */
    | { readonly kind: 'integer'; readonly value: bigint; readonly type?: CellType }
    | { readonly kind: 'float'; readonly value: number; readonly type?: CellType }
    | { readonly kind: 'string'; readonly text: string }
    | { readonly kind: 'prefix'; readonly operator: string; readonly operand: Expression }
    | { readonly kind: 'infix'; readonly operator: string; readonly left: Expression; readonly right: Expression }
    /** Some primitives take a type before their operands. */
    | { readonly kind: 'primitive'; readonly name: string; readonly type?: CellType; readonly args: Expression[] }
  );

export type ExpressionOf<Kind extends Expression['kind']> = Extract<Expression, { kind: Kind }>;

export interface Invocation {
  readonly convention: Signature['convention'] | null;
  readonly callee: Expression;
  readonly args: Expression[];
  traits: Traits;
  site: number;
  catches: boolean;
  variadic?: number;
  observed?: Expression[];
  /** The caller's continuations at which the call may end. */
  readonly cutsTo: Name[];
  /** Has the annotation `return_label`, by which a foreign call asks for its caller to be walkable. */
  returnLabel?: Name;
}

export interface Arm {
  /** Each range includes both its ends. The default arm has none. */
  readonly ranges: (readonly [Expression, Expression])[];
  readonly body: Statement[];
}

export interface Declared {
  readonly type: CellType;
  readonly root: boolean;
}

export type Statement = { readonly at: number } & (
  | { readonly kind: 'declare'; readonly names: Name[] } & Declared
  /** They are the file's, though they stand in a function. */
  | { readonly kind: 'globals'; readonly items: TopLevel[] }
  | { readonly kind: 'stackdata'; readonly data: Datum[] }
  | { readonly kind: 'assign'; readonly targets: Expression[]; readonly values: Expression[] }
  | { readonly kind: 'call'; readonly targets: Expression[]; readonly invocation: Invocation }
  | { readonly kind: 'jump' | 'cut'; readonly invocation: Invocation }
  | { readonly kind: 'if'; readonly condition: Expression; readonly then: Statement[]; readonly otherwise: Statement[] }
  | { readonly kind: 'switch'; readonly value: Expression; readonly arms: Arm[] }
  | { readonly kind: 'label'; readonly name: Name; readonly cold: boolean }
  | { readonly kind: 'continuation'; readonly name: Name; readonly parameters: Name[] }
  | { readonly kind: 'goto'; readonly destination: Expression; readonly targets: Name[] }
  | { readonly kind: 'return'; readonly values: Expression[] }
  | { readonly kind: 'yield'; readonly value: Expression }
  | { readonly kind: 'unreachable' }
);

export type StatementOf<Kind extends Statement['kind']> = Statement & { readonly kind: Kind };

export type Datum = { readonly at: number } & (
  | { readonly kind: 'label'; readonly name: Name }
  | { readonly kind: 'align'; readonly bytes: Expression }
  /** The cells beyond the values are zero. A string gives bytes their values. */
  | { readonly kind: 'cells'; readonly cell: CellType; readonly count?: Expression; readonly values: Initializer }
);

export type Initializer = readonly Expression[] | string;

export interface Heading {
  readonly name: Name;
  readonly convention: Signature['convention'];
  readonly inline: boolean;
  readonly generator: boolean;
  readonly parameters: (Declared & { readonly name: Name | null })[];
  /** Null if they are left to be inferred. */
  readonly results: CellType[] | null;
  readonly traits: Traits;
}

export type TopLevel =
  | { readonly kind: 'import'; readonly name: Name; readonly heading: Heading | null }
  | { readonly kind: 'export'; readonly name: Name }
  | { readonly kind: 'const'; readonly name: Name; readonly value: Expression }
  | { readonly kind: 'register'; readonly name: Name; readonly type: CellType }
  | { readonly kind: 'function'; readonly heading: Heading; readonly body: Statement[] }
  | { readonly kind: 'section'; readonly section: string; readonly data: Datum[] };

export interface Unit {
  readonly source: Source;
  readonly items: readonly TopLevel[];
}

export function isDeclaration({ kind }: Statement): boolean {
  return kind === 'declare' || kind === 'globals' || kind === 'stackdata';
}

/** The statements of a body, nested ones included, in the order of the text. */
export function allStatements(body: readonly Statement[], found: Statement[] = []): Statement[] {
  for (const statement of body) {
    if (statement.kind === 'if') allStatements(statement.otherwise, allStatements(statement.then, found));
    else if (statement.kind === 'switch') for (const arm of statement.arms) allStatements(arm.body, found);
    else found.push(statement);
  }
  return found;
}

/** The expressions of one statement, without those of the statements inside it. */
export function expressionsOf(statement: Statement): Expression[] {
  const called = ({ callee, args, observed = [] }: Invocation) => [callee, ...args, ...observed];
  switch (statement.kind) {
    case 'assign': return [...statement.targets, ...statement.values];
    case 'call': return [...statement.targets, ...called(statement.invocation)];
    case 'jump': case 'cut': return called(statement.invocation);
    case 'if': return [statement.condition];
    case 'switch': return [statement.value];
    case 'goto': return statement.targets.length > 0 ? [statement.destination] : [];
    case 'return': return statement.values;
    case 'yield': return [statement.value];
    case 'declare': case 'globals': case 'stackdata': case 'label': case 'continuation': case 'unreachable': return [];
  }
}

/** A body and every body inside it. */
export function bodiesIn(body: readonly Statement[]): (readonly Statement[])[] {
  const bodies = [body];
  // The loop also visits the bodies that it adds.
  for (const each of bodies) {
    for (const statement of each) {
      if (statement.kind === 'if') bodies.push(statement.then, statement.otherwise);
      if (statement.kind === 'switch') for (const arm of statement.arms) bodies.push(arm.body);
    }
  }
  return bodies;
}

/** Every expression of a body with all its parts, in the order of the text. */
export function allExpressions(body: readonly Statement[]): Expression[] {
  const found = bodiesIn(body).flat().flatMap(expressionsOf);
  for (const each of found) {
    if (each.kind === 'memory') found.push(each.address);
    if (each.kind === 'prefix') found.push(each.operand);
    if (each.kind === 'infix') found.push(each.left, each.right);
    if (each.kind === 'primitive') for (const argument of each.args) found.push(argument);
  }
  return found.sort((left, right) => left.at - right.at);
}

/**
 * The goal IR: a graph of dynamic operations, each with a success edge and a failure edge.
 *
 * An operation is a function of the runtime or a procedure of the program, so the IR itself knows no
 * language. Backtracking inside a procedure is plain edges, and `dispatch` where they depend on history.
 */
import type { Data } from '../low/ir.ts';
import type { Representation } from '../low/representation.ts';
import type { Site as LowSite } from '../low/sites.ts';
import type { Position } from '../source/source.ts';

/** A local variable or a temporary. It has no value until it is assigned. */
export interface Variable {
  readonly kind: 'variable';
  readonly id: number;
  readonly name: string;
  /** Any value, unless the front end knows better. Reading or assigning it converts, without a test. */
  readonly representation: Representation;
  readonly extent: Extent | null;
}

/**
 * A construct that abandons its temporaries and its generators whenever it starts again. What one arm of a choice keeps
 * for its resumption seems to be live along the other arms too, and so around every loop, unless this is known.
 */
export interface Extent {
  readonly outer: Extent | null;
}

export interface Global {
  readonly kind: 'global';
  /** Its symbol. */
  readonly name: string;
  readonly initial: Constant;
  readonly representation: Representation;
}

/** An instance of one of the runtime's classes, in static data. */
export interface StaticObject {
  readonly kind: 'object';
  readonly name: string;
  readonly className: string;
  /** Null if the runtime defines it. A `length` field is implied by the elements. */
  contents: {
    readonly fields: Readonly<Record<string, Constant>>;
    readonly elements: readonly Constant[];
  } | null;
}

export type Constant =
  | { readonly kind: 'null' }
  | { readonly kind: 'integer'; readonly value: bigint }
  | { readonly kind: 'real'; readonly value: number }
  /** One byte in each character. */
  | { readonly kind: 'string'; readonly value: string }
  /** The address of a procedure's code, or of a global. */
  | { readonly kind: 'address'; readonly name: string }
  | StaticObject;

export type Operand = Variable | Global | Constant;

export type Site = LowSite<Pick<Position, 'file' | 'line'> & Partial<Position>>;

/** A function of the runtime, by its symbol, or a procedure. */
export type Callee = string | Procedure;

/**
 * Calls the callee. It fails if that gives `undefined` or `false`, or is a generator with no result.
 * Operands are converted to what the parameters declare, without a test.
 */
export interface Operate {
  readonly kind: 'operate';
  callee: Callee;
  operands: readonly Operand[];
  /** Unchanged on failure, unless the callee is a generator. */
  result: Variable | null;
  next: Label;
  fail: Label | null;
  /** For a generator, the label whose node is its `resume`; null if nothing resumes it. */
  resume: Label | null;
  /** Where to go if a run-time error escapes from the callee; null if errors end the program. */
  caught: Label | null;
  readonly site: Site | null;
  /** Where it runs out of memory, if it has no site of its own. */
  readonly near: Site | null;
  /** The field of a record that it reads or writes, for type inference. */
  readonly field: string | null;
  /** What a report can read while the callee runs, after `Procedure.observed`. Only a node with a site has any. */
  observed: readonly Operand[];
  /** The call stays a call even if the callee is inline, because small code matters more here. */
  readonly outOfLine: boolean;
  readonly extent: Extent | null;
}

export interface RecordNames {
  readonly name: string;
  readonly fields: readonly string[];
}

export type Node =
  | Operate
  /** Asks a generator for its next result, and goes on along that operation's edges. */
  | { readonly kind: 'resume'; readonly generator: Operate }
  | { readonly kind: 'move'; readonly to: Variable | Global; from: Operand; next: Label }
  /** Makes an instance of one of the runtime's classes. A `length` field is implied by the elements. */
  | {
      readonly kind: 'construct';
      readonly result: Variable;
      readonly className: string;
      readonly fields: readonly string[];
      /** If it is a record, its first field is its shape, and this names it and its elements. */
      readonly record: RecordNames | null;
      readonly near: Site | null;
      /** The values of the fields, then the elements. */
      operands: readonly Operand[];
      next: Label;
    }
  | { readonly kind: 'goto'; next: Label; starts?: Extent }
  /** Goes to the target whose index is in `selector`, or to the last if there is no such target. */
  | { readonly kind: 'dispatch'; selector: Operand; targets: Label[] }
  | { readonly kind: 'return'; value: Operand }
  | { readonly kind: 'fail' }
  /** Only in a generator, which its caller may resume at `next`. */
  | { readonly kind: 'suspend'; value: Operand; next: Label }
  /** A tail call, from and to a procedure that is no generator. */
  | { readonly kind: 'jump'; readonly callee: Procedure; operands: readonly Operand[] }
  | { readonly kind: 'unreachable' };

export interface Label {
  /** Unique in its procedure, and below `Procedure.labelCount`. */
  readonly id: number;
  node: Node;
}

export interface Procedure {
  /** Its symbol. */
  readonly name: string;
  readonly parameters: readonly Variable[];
  /** It may suspend. Any procedure may fail. */
  readonly generator: boolean;
  entry: Label;
  readonly variables: Variable[];
  labelCount: number;
  /** What a report can read at each of its sites. A variable that is dead there is absent, unless they are kept. */
  observed: readonly Operand[];
  keepsObserved: boolean;
}

export interface Program {
  readonly procedures: readonly Procedure[];
  readonly globals: readonly Global[];
  /** Objects that must exist even if no operand names them, because the runtime does. */
  readonly exports: readonly StaticObject[];
  /** Takes no operands. Null for a program that only adds to the runtime. */
  readonly main: Procedure | null;
  /** The operation that tells, after a call with a `caught` edge, whether an error escaped. */
  readonly escapeTest: string | null;
  /** Each of its operations that changes a structure or a global has a `@types` rule, so types can be inferred. */
  readonly hasTypeRules?: boolean;
  /** A site names the procedure that it calls, since one statement may run in several. */
  readonly sitesNameCallees?: boolean;
  /** Gives more static data, once the sites have their numbers. */
  describeSites?(sites: ReadonlyMap<Site, number>): Data[];
}

export const ANY: Representation = { kind: 'union', mayFail: false };
export const INTEGER: Representation = { kind: 'integer' };
export const STRING: Representation = { kind: 'string' };

export const NULL: Constant = { kind: 'null' };

export function integer(value: number | bigint): Constant {
  return { kind: 'integer', value: BigInt(value) };
}

export function string(value: string): Constant {
  return { kind: 'string', value };
}

/** The set of a string's characters. */
export function staticCset(name: string, members: string): StaticObject {
  const words = [0n, 0n, 0n, 0n];
  for (const member of members) words[member.charCodeAt(0) >> 6] |= 1n << BigInt(member.charCodeAt(0) & 63);
  const fields = Object.fromEntries(words.map((word, index) => [`bits${index}`, integer(word)]));
  return { kind: 'object', name, className: 'values.Cset', contents: { fields, elements: [] } };
}

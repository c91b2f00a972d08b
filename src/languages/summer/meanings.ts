/** What `resolve.ts` finds out about a program: its routines and classes, and what each use of a name stands for. */
import type {
  Block, ClassDeclaration, DataDeclaration, Declaration, Expression, Name, ProcedureDeclaration,
} from './ast.ts';
import { ABBREVIATIONS, FIELDS, PROCEDURES } from './library.ts';

/**
 * By the node that uses the name: an identifier, an operator, an association or the name of a superclass.
 * A subclass has a copy of what it inherits, in which a name may mean something else, so each class has its own.
 */
export type Meanings = Map<Name, Meaning>;

export type Meaning =
  | { readonly kind: 'local' | 'global'; readonly declaration: Name }
  /** A parameter or a variable of a class. */
  | { readonly kind: 'field'; readonly declaration: Name; readonly index: number }
  | Constant
  | Routine
  | Class
  /** A procedure or a class of the library, and one of its variables. */
  | { readonly kind: 'library' | 'standard'; readonly name: string }
  /** Nothing declares the name, so it is a field of the subject. */
  | { readonly kind: 'subject' };

export interface Constant {
  readonly kind: 'constant';
  readonly declaration: Extract<DataDeclaration, { kind: 'constant' }>;
  readonly meanings: Meanings;
}

/** A procedure, an operator or the program. */
export interface Routine {
  readonly kind: 'routine';
  readonly declaration: ProcedureDeclaration;
  readonly owner: Class | null;
  readonly meanings: Meanings;
}

export interface Initializer {
  readonly target: Meaning;
  readonly value: Expression;
}

/** With all that it inherits. */
export interface Class {
  readonly kind: 'class';
  readonly declaration: ClassDeclaration;
  /** Its place among the program's classes. */
  readonly number: number;
  /** The parameters, and then the variables. */
  readonly fields: Name[];
  /** By the field's name. For an operator, that is its `operatorKey`, whose count leaves out the instance. */
  readonly fetches: Map<string, Meaning>;
  readonly stores: Map<string, Meaning>;
  readonly initializers: Initializer[];
  readonly inits: readonly Block[];
  readonly meanings: Meanings;
}

export interface Resolution {
  readonly declarations: readonly Declaration[];
  readonly program: Routine | null;
  readonly routines: readonly Routine[];
  readonly classes: readonly Class[];
  /** What is declared at the outermost level, with the library's names that it does not hide. */
  readonly globals: ReadonlyMap<string, Meaning>;
  /** Those of the global variables, and the meanings of the names in them. */
  readonly initializers: readonly Initializer[];
  readonly meanings: Meanings;
  /** Every expression of the program. */
  readonly expressions: readonly Expression[];
}

export function isVariable({ kind }: Meaning): boolean {
  return kind === 'local' || kind === 'global' || kind === 'field' || kind === 'standard';
}

/** How many actual parameters a use of the name takes. */
export function formalsOf(meaning: Meaning): number | 'any' {
  switch (meaning.kind) {
    case 'routine':
    case 'class':
      return meaning.declaration.formals.length;
    case 'library':
      return (ABBREVIATIONS.has(meaning.name) ? FIELDS : PROCEDURES).get(meaning.name)?.formals ?? 'any';
    case 'subject':
      return 'any';
    default:
      return 0;
  }
}

/** What to say of a use with the wrong number of actual parameters. Null if the number is right. */
export function countFault(name: string, formals: number | 'any', actuals: number): string | null {
  if (formals === 'any' || formals === actuals) return null;
  return `'${name}' takes ${formals} argument${formals === 1 ? '' : 's'}, not ${actuals}`;
}

/**
 * What an editor needs of one file, whatever is wrong with it: the colour of each token, and each place where a name
 * is declared or used. Offsets index the text that was given, be it the bytes of a source or Unicode text.
 */
import type { Runtime } from '../low/representation.ts';
import type { Files, Source } from '../source/source.ts';

export interface Range {
  readonly start: number;
  readonly end: number;
}

export type Colour =
  | 'comment' | 'string' | 'number' | 'keyword' | 'operator' | 'punctuation' | 'directive' | 'invalid'
  | 'function' | 'builtin' | 'variable' | 'parameter' | 'constant' | 'field' | 'type' | 'label' | 'macro' | 'module';

export interface Span extends Range {
  readonly colour: Colour;
}

export type NameKind =
  | 'procedure' | 'global' | 'local' | 'static' | 'parameter' | 'constant' | 'record' | 'class' | 'field' | 'label'
  | 'macro' | 'module' | 'builtin';

/** A procedure, a class or a block, with names of its own. */
export interface Scope {
  readonly outer: Scope | null;
  start: number;
  end: number;
}

/** Where a declared name is known. A file counts as one with those that it includes. */
export type Home = Scope | 'file' | 'program';

export interface Mention extends Range {
  /** The same for all spellings of a name. A mark, as in `.size` or `SIZE()`, keeps each sort of name apart. */
  key: string;
  /** What it declares. For a use, what it looks like, in case nothing declares it. */
  readonly kind: NameKind;
  /** Where to start looking for its declaration. */
  scope: Scope | null;
  /** Only a declaration has one. */
  readonly home?: Home;
  /** How the name is declared, in one line of the language. */
  heading?: string;
  /** All the text of the declaration. */
  extent?: Range;
  /** The procedure, record or class of which it is a part. */
  owner?: Mention;
}

/** The place where a file names another. */
export interface Link extends Range {
  /** The other's text becomes a part of this file, and may mean nothing by itself. */
  readonly includes: boolean;
  find(from: Source, files: Files, folders: readonly string[]): readonly Source[];
  /** How to read the other, if that depends on what came before the link. */
  readonly outline?: (text: string) => Outline;
}

export interface Outline {
  /** Both are in order, and do not overlap. A mention may lie inside a span, as a prototype does in its string. */
  readonly spans: readonly Span[];
  readonly mentions: readonly Mention[];
  readonly scopes: readonly Scope[];
  readonly links: readonly Link[];
  /** The keys of names whose home is the file, but which the whole program may use. */
  readonly exported: ReadonlySet<string>;
}

/** A line about each built-in name, by its key. */
export type Glossary = Readonly<Record<string, string>>;

export interface Outliner {
  outline(text: string): Outline;
  /** Whose a name is that nothing declares. */
  readonly undeclared: 'scope' | 'program';
  /** A callee sees its caller's variables, so all that have one name must keep one name. */
  readonly scopesDynamically?: boolean;
  /** What may be written as a name. */
  readonly names: RegExp;
  readonly reserved: readonly string[];
  readonly builtins: Glossary;
}

/** The types of the variable, or of the result of the operation, whose token starts at an offset. */
export type InferredTypes = (source: Source, offset: number) => { names: string[]; isResult: boolean } | undefined;

/** It throws `CompileError` for a faulty program. */
export type TypeFinder = (root: Source, files: Files, folders: readonly string[], runtime: Runtime) => InferredTypes;

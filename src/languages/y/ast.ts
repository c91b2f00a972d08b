/** The syntax tree of a Y module (Hanson, *The Y Programming Language*), after its macros are expanded. */
import type { Position } from '../../source/source.ts';

/** Only an array keeps the type `character`: a scalar or a procedure of that type is an integer. */
export type Element = 'character' | 'integer' | 'real';
export type Scalar = 'integer' | 'real';

export interface Name {
  readonly name: string;
  readonly at: Position;
}

export type Arithmetic = '+' | '-' | '*' | '/';
export type Relation = '==' | '~=' | '<' | '<=' | '>=' | '>';
export type Operator = Arithmetic | Relation | '%' | '<<' | '>>' | '&' | '|';

export interface Reference extends Name {
  readonly kind: 'variable';
  readonly index?: Expression;
}

export interface Call extends Name {
  readonly kind: 'call';
  readonly args: readonly Expression[];
}

export interface Binary {
  readonly kind: 'binary';
  readonly operator: Operator;
  readonly left: Expression;
  readonly right: Expression;
  readonly at: Position;
}

export type Expression =
  | Reference
  | Call
  | Binary
  | { readonly kind: 'integer'; readonly value: bigint; readonly at: Position }
  | { readonly kind: 'real'; readonly value: number; readonly at: Position }
  | { readonly kind: 'string'; readonly value: string; readonly at: Position }
  | { readonly kind: 'unary'; readonly operator: '-' | '+' | '~'; readonly operand: Expression; readonly at: Position }
  | { readonly kind: 'assign'; readonly target: Reference; readonly value: Expression; readonly at: Position };

export interface Range {
  readonly low: bigint;
  readonly high: bigint;
  readonly at: Position;
}

export interface Switch {
  readonly kind: 'switch';
  readonly subject: Expression;
  readonly cases: readonly { readonly ranges: readonly Range[]; readonly body: Statement }[];
  readonly otherwise?: Statement;
}

/** A chain of `else if` is one statement. */
export interface If {
  readonly kind: 'if';
  readonly arms: readonly { readonly test: Expression; readonly body: Statement }[];
  readonly otherwise?: Statement;
}

/** Also a `while`, which has only the test. */
export interface For {
  readonly kind: 'for';
  readonly start?: Expression;
  readonly test?: Expression;
  readonly step?: Expression;
  readonly body: Statement;
}

export type Statement =
  | If
  | Switch
  | For
  | { readonly kind: 'repeat'; readonly body: Statement; readonly until?: Expression }
  | { readonly kind: 'expression'; readonly expression: Expression }
  | { readonly kind: 'compound'; readonly statements: readonly Statement[] }
  | { readonly kind: 'break' | 'next'; readonly at: Position }
  | { readonly kind: 'return'; readonly value?: Expression; readonly at: Position };

/** What a name stands for, as far as another module needs to know. */
export type Shape =
  | { readonly kind: 'scalar'; readonly type: Scalar }
  | { readonly kind: 'array'; readonly type: Element; readonly length?: number }
  | { readonly kind: 'procedure'; readonly type?: Scalar };

export type Declarator = Name & Shape;

export interface Procedure extends Name {
  readonly kind: 'procedure';
  readonly type?: Scalar;
  readonly parameters: readonly Name[];
  /** The parameters are declared among them. */
  readonly locals: readonly Declarator[];
  readonly body: Statement;
}

/** An `import` or an `export`. `at` is the place of the description file's name. */
export interface Sharing {
  readonly names: readonly Name[];
  readonly file: string;
  readonly at: Position;
}

export interface Module extends Name {
  readonly imports: readonly Sharing[];
  readonly exports: readonly Sharing[];
  readonly variables: readonly Declarator[];
  readonly procedures: readonly Procedure[];
}

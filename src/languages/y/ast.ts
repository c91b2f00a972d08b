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

/** The expressions directly inside another. The target of an assignment is one of them. */
function operandsOf(node: Expression): readonly Expression[] {
  switch (node.kind) {
    case 'integer': case 'real': case 'string': return [];
    case 'variable': return node.index ? [node.index] : [];
    case 'call': return node.args;
    case 'unary': return [node.operand];
    case 'binary': return [node.left, node.right];
    case 'assign': return [node.target, node.value];
  }
}

/** What is directly inside a statement, in the order of the text. */
export function partsOf(node: Statement): readonly (Statement | Expression | undefined)[] {
  switch (node.kind) {
    case 'break': case 'next': return [];
    case 'return': return [node.value];
    case 'expression': return [node.expression];
    case 'compound': return node.statements;
    case 'if': return [...node.arms.flatMap(({ test, body }) => [test, body]), node.otherwise];
    case 'switch': return [node.subject, ...node.cases.map(({ body }) => body), node.otherwise];
    case 'for': return [node.start, node.test, node.step, node.body];
    case 'repeat': return [node.body, node.until];
  }
}

export function isExpression(node: Statement | Expression): node is Expression {
  return 'at' in node && node.kind !== 'break' && node.kind !== 'next' && node.kind !== 'return';
}

/** A statement and all that is in it, in the order of the text. */
export function descendantsOf(root: Statement): (Statement | Expression)[] {
  const found: (Statement | Expression)[] = [];
  const pending: (Statement | Expression)[] = [root];
  for (let node = pending.pop(); node; node = pending.pop()) {
    found.push(node);
    const parts = isExpression(node) ? operandsOf(node) : partsOf(node);
    for (const part of parts.toReversed()) if (part) pending.push(part);
  }
  return found;
}

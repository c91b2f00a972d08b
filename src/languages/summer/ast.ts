/** The syntax tree of Summer. Strings hold one byte in each character. */
import type { Position } from '../../source/source.ts';

/** An operation stands at its operator, field or opening bracket, and any other construct at its first token. */
interface Node<Kind extends string> {
  readonly kind: Kind;
  readonly at: Position;
}

/** An identifier or an operator symbol, where it is declared or used. It is `name.length` bytes long. */
export interface Name {
  readonly name: string;
  readonly at: Position;
}

export type Literal =
  | (Node<'integer'> & { readonly value: bigint })
  | (Node<'real'> & { readonly value: number })
  | (Node<'string'> & { readonly value: string });

/** A variable, a constant, a call, a new instance or a field of the subject. With no parentheses, `actuals` is null. */
export type Identifier = Node<'identifier'> & Name & { readonly actuals: readonly Expression[] | null };

/** `object.name(actuals)` */
export type Selection = Node<'select'> & Name & {
  readonly object: Expression;
  readonly actuals: readonly Expression[] | null;
};

export type Dyadic = Node<'dyadic'> & Name & { readonly left: Expression; readonly right: Expression };

/** A scope, which lasts from `at` to `end`. After a final semicolon, the last expression is `empty`. */
export interface Block extends Node<'block'> {
  readonly declarations: readonly DataDeclaration[];
  readonly body: readonly Expression[];
  readonly end: Position;
}

export interface Branch {
  readonly test: Expression;
  readonly body: Block;
}

export interface CaseEntry {
  readonly keys: readonly Expression[];
  readonly body: Block;
}

export interface TableEntry {
  readonly keys: readonly Expression[];
  readonly value: Expression;
}

/** The operands of `array(size, fill)` and `table(size, fill)`. */
export interface Dimensions {
  readonly size: Expression;
  readonly fill: Expression;
}

export type Expression =
  | Literal
  | Identifier
  | Selection
  | Dyadic
  | Block
  /** `empty` also stands for what could not be parsed. */
  | Node<'empty'>
  | Node<'undefined'>
  | Node<'self'>
  | Node<'subject'>
  | Node<'freturn'>
  | (Node<'return'> & { readonly value: Expression | null })
  | (Node<'subscript'> & { readonly object: Expression; readonly index: Expression })
  | (Node<'monadic'> & Name & { readonly operand: Expression })
  /** `~operand`, and the test `operand fails`. */
  | (Node<'not'> & { readonly operand: Expression })
  /** `a & b` and `a | b`: two operands or more. */
  | (Node<'and'> & { readonly operands: readonly Expression[] })
  | (Node<'or'> & { readonly operands: readonly Expression[] })
  | (Node<'assign'> & { readonly target: Expression; readonly value: Expression })
  | (Node<'if'> & { readonly branches: readonly Branch[]; readonly otherwise: Block | null })
  | (Node<'case'> & {
      readonly selector: Expression;
      readonly entries: readonly CaseEntry[];
      readonly otherwise: Block | null;
    })
  | (Node<'while'> & Branch)
  | (Node<'for'> & { readonly variable: Identifier; readonly source: Expression; readonly body: Block })
  | (Node<'scan'> & { readonly subject: Expression; readonly body: Block })
  | (Node<'try'> & { readonly attempts: readonly Expression[]; readonly until: Block | null })
  | (Node<'assert'> & { readonly operand: Expression })
  | (Node<'array'> & { readonly dimensions: Dimensions | null; readonly elements: readonly Expression[] })
  | (Node<'table'> & { readonly dimensions: Dimensions | null; readonly entries: readonly TableEntry[] });

export type ExpressionOf<Kind extends Expression['kind']> = Extract<Expression, { kind: Kind }>;

/** One name of a `var` or a `const`. */
export type DataDeclaration =
  | (Node<'variable'> & Name & { readonly value: Expression | null })
  | (Node<'constant'> & Name & { readonly value: Expression });

/** A declaration stands at its name. It lasts from `start`, its keyword, to just before `end`. */
interface Extent {
  readonly start: Position;
  readonly end: Position;
}

export interface ProcedureDeclaration extends Node<'procedure' | 'operator' | 'program'>, Name, Extent {
  readonly formals: readonly Name[];
  readonly body: Expression;
}

/** A field that can be fetched or stored from outside, and the procedure that does it, if one is named. */
export interface Association extends Name {
  readonly procedure: Name | null;
}

export type MemberDeclaration = DataDeclaration | ProcedureDeclaration;

export interface ClassDeclaration extends Node<'class'>, Name, Extent {
  readonly formals: readonly Name[];
  readonly superclass: Name | null;
  readonly fetches: readonly Association[];
  readonly stores: readonly Association[];
  readonly members: readonly MemberDeclaration[];
  readonly init: Block | null;
  /** The name after `end`. */
  readonly closingName: Name | null;
}

export type Declaration = MemberDeclaration | ClassDeclaration;

/** The expressions directly inside another, in the order of the text. */
export function childrenOf(node: Expression): readonly Expression[] {
  const present = (...parts: (Expression | null | undefined)[]) => parts.flatMap((part) => part ?? []);
  switch (node.kind) {
    case 'integer':
    case 'real':
    case 'string':
    case 'empty':
    case 'undefined':
    case 'self':
    case 'subject':
    case 'freturn':
      return [];
    case 'identifier':
      return node.actuals ?? [];
    case 'select':
      return [node.object, ...(node.actuals ?? [])];
    case 'dyadic':
      return [node.left, node.right];
    case 'block':
      return [...node.declarations.flatMap(({ value }) => value ?? []), ...node.body];
    case 'return':
      return present(node.value);
    case 'subscript':
      return [node.object, node.index];
    case 'monadic':
    case 'not':
    case 'assert':
      return [node.operand];
    case 'and':
    case 'or':
      return node.operands;
    case 'assign':
      return [node.target, node.value];
    case 'if':
      return [...node.branches.flatMap(({ test, body }) => [test, body]), ...present(node.otherwise)];
    case 'case':
      return [node.selector, ...node.entries.flatMap(({ keys, body }) => [...keys, body]), ...present(node.otherwise)];
    case 'while':
      return [node.test, node.body];
    case 'for':
      return [node.variable, node.source, node.body];
    case 'scan':
      return [node.subject, node.body];
    case 'try':
      return [...node.attempts, ...present(node.until)];
    case 'array':
      return [...present(node.dimensions?.size, node.dimensions?.fill), ...node.elements];
    case 'table':
      return [
        ...present(node.dimensions?.size, node.dimensions?.fill),
        ...node.entries.flatMap(({ keys, value }) => [...keys, value]),
      ];
  }
}

/** For a construct whose value is that of one of its parts, which may then be a variable: those parts. */
export function outcomesOf(node: Expression): readonly Expression[] | null {
  switch (node.kind) {
    case 'block':
      return node.body.slice(-1);
    case 'and':
      return node.operands.slice(-1);
    case 'or':
      return node.operands;
    case 'if':
      return [...node.branches.map(({ body }) => body), node.otherwise ?? { kind: 'empty', at: node.at }];
    case 'case':
      return [...node.entries.map(({ body }) => body), ...(node.otherwise ? [node.otherwise] : [])];
    case 'scan':
      return [node.body];
    case 'try':
      return node.until ? [node.until] : node.attempts;
    default:
      return null;
  }
}

/** An expression and all those inside it, in the order of the text. */
export function descendantsOf(root: Expression): Expression[] {
  const found: Expression[] = [];
  const pending = [root];
  for (let node = pending.pop(); node; node = pending.pop()) {
    found.push(node);
    const children = childrenOf(node);
    for (let index = children.length - 1; index >= 0; index--) pending.push(children[index]);
  }
  return found;
}

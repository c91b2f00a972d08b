/** The syntax tree of Icon. Strings hold one byte in each character. */
import type { Position } from '../../source/source.ts';

/** An operation stands at its operator or opening bracket, which is the line that errors report. */
interface Node<Kind extends string> {
  readonly kind: Kind;
  readonly at: Position;
}

export type Name = Node<'name'> & { readonly name: string };

export type PrefixOperator = '+' | '-' | '*' | '/' | '\\' | '.' | '=' | '?' | '!' | '~' | '^' | '@';

export type InfixOperator =
  | '+' | '-' | '*' | '/' | '%' | '^' | '++' | '--' | '**' | '||' | '|||' | '@'
  | '<' | '<=' | '=' | '>=' | '>' | '~=' | '<<' | '<<=' | '==' | '>>=' | '>>' | '~==' | '===' | '~===';

export interface CaseClause {
  readonly selector: Expression;
  readonly body: Expression;
}

interface Sides {
  readonly left: Expression;
  readonly right: Expression;
}

export type Expression =
  | Name
  /** An omitted expression, which gives the null value. */
  | Node<'empty'>
  | (Node<'integer'> & { readonly value: bigint })
  | (Node<'real'> & { readonly value: number })
  | (Node<'string'> & { readonly value: string })
  | (Node<'cset'> & { readonly value: string })
  /** The name has no ampersand. */
  | (Node<'keyword'> & { readonly name: string })
  | (Node<'prefix'> & { readonly operator: PrefixOperator; readonly operand: Expression })
  | (Node<'infix'> & Sides & { readonly operator: InfixOperator })
  | (Node<'assign'> & Sides & { readonly operator: ':=' | '<-' | ':=:' | '<->' })
  /** `left op:= right` */
  | (Node<'augment'> & Sides & { readonly operator: InfixOperator | '&' | '?' })
  | (Node<'alternation'> & Sides)
  | (Node<'scan'> & Sides)
  /** `left \ right` */
  | (Node<'limit'> & Sides)
  /** `left ! right` */
  | (Node<'apply'> & Sides)
  /** `a & b` and `(a, b, c)`: two operands or more. */
  | (Node<'conjunction'> & { readonly operands: readonly Expression[] })
  /** `{a; b; c}`: two operands or more. */
  | (Node<'sequence'> & { readonly operands: readonly Expression[] })
  | (Node<'list'> & { readonly operands: readonly Expression[] })
  /** `f()` has no operands. `f{a, b}` is parsed as `f([create a, create b])`. */
  | (Node<'call'> & { readonly callee: Expression; readonly operands: readonly Expression[] })
  /** `x[a, b]` is parsed as `x[a][b]`. */
  | (Node<'subscript'> & { readonly base: Expression; readonly index: Expression })
  | (Node<'section'> & Sides & { readonly base: Expression; readonly operator: ':' | '+:' | '-:' })
  | (Node<'field'> & { readonly base: Expression; readonly field: string })
  | (Node<'to'> & { readonly from: Expression; readonly limit: Expression; readonly step: Expression | null })
  | (Node<'not'> & { readonly operand: Expression })
  /** `|operand` */
  | (Node<'repeated'> & { readonly operand: Expression })
  | (Node<'create'> & { readonly operand: Expression })
  | (Node<'if'> & { readonly test: Expression; readonly then: Expression; readonly otherwise: Expression | null })
  | (Node<'case'> & {
    readonly subject: Expression;
    readonly clauses: readonly CaseClause[];
    readonly otherwise: Expression | null;
  })
  | (Node<'while'> & Loop)
  | (Node<'until'> & Loop)
  | (Node<'every'> & Loop)
  | (Node<'suspend'> & Loop)
  | (Node<'repeat'> & { readonly body: Expression })
  | (Node<'break'> & { readonly operand: Expression })
  | (Node<'return'> & { readonly operand: Expression })
  | Node<'next'>
  | Node<'fail'>;

interface Loop {
  readonly control: Expression;
  readonly body: Expression | null;
}

export type ExpressionOf<Kind extends Expression['kind']> = Extract<Expression, { kind: Kind }>;

export interface Procedure {
  readonly name: Name;
  readonly parameters: readonly Name[];
  /** The last parameter was written `name[]`. */
  readonly variadic: boolean;
  readonly locals: readonly Name[];
  readonly statics: readonly Name[];
  readonly initial: Expression | null;
  readonly body: readonly Expression[];
  readonly end: Position;
}

export interface RecordDeclaration {
  readonly name: Name;
  readonly fields: readonly Name[];
}

/** One file, or a whole program once the files that it links have been merged into it. */
export interface Unit {
  readonly procedures: readonly Procedure[];
  readonly records: readonly RecordDeclaration[];
  readonly globals: readonly Name[];
  readonly links: readonly Name[];
  /** The names in `invocable` declarations, without any `:arity`; `all` is among them if it was given. */
  readonly invocable: readonly Name[];
}

/** The syntax tree of sno, the Snobol III of Unix. Names and literals hold one byte in each character. */
import type { Position } from '../../source/source.ts';

export type Operator = '+' | '-' | '*' | '/';

/** What stands for a name, be it of a variable, a label or a function. */
export type Reference =
  | { readonly kind: 'name'; readonly name: string }
  /** `$operand` */
  | { readonly kind: 'indirect'; readonly operand: Expression };

export type Expression =
  | Reference
  | { readonly kind: 'literal'; readonly text: string }
  | { readonly kind: 'call'; readonly callee: Reference; readonly operands: readonly Expression[] }
  | { readonly kind: 'concatenation'; readonly parts: readonly Expression[] }
  /** Operators of one precedence, applied from left to right. */
  | { readonly kind: 'arithmetic'; readonly first: Expression; readonly steps: readonly Step[] };

export interface Step {
  readonly operator: Operator;
  readonly operand: Expression;
}

/** `*target*`, `*target/length*`, `*(target)*` or `*(target/length)*`. */
export interface StringVariable {
  readonly kind: 'string variable';
  readonly target: Reference | null;
  readonly balanced: boolean;
  readonly length: Expression | null;
}

export type PatternElement = Expression | StringVariable;

export type Rule =
  | { readonly kind: 'evaluation'; readonly subject: Expression }
  | { readonly kind: 'assignment'; readonly subject: Reference; readonly value: Expression }
  | { readonly kind: 'match'; readonly subject: Expression; readonly pattern: readonly PatternElement[] }
  | {
    readonly kind: 'replacement';
    readonly subject: Reference;
    readonly pattern: readonly PatternElement[];
    readonly value: Expression;
  };

export interface Statement {
  readonly at: Position;
  readonly label: string | null;
  /** Null if the statement is only a goto. */
  readonly rule: Rule | null;
  readonly onSuccess: Reference | null;
  readonly onFailure: Reference | null;
}

export interface Definition {
  readonly at: Position;
  readonly name: string;
  readonly parameters: readonly string[];
  /** The index of its first statement. A function has no last one: it runs until it returns. */
  readonly entry: number;
}

export interface Unit {
  /** The last is labelled `end`. */
  readonly statements: readonly Statement[];
  readonly definitions: readonly Definition[];
  /** The lines after the program, each with its newline. */
  readonly data: string;
}

export const INPUT = 'syspit';
export const OUTPUT = 'syspot';

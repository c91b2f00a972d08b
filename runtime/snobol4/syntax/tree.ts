/**
 * The syntax tree of SNOBOL4, for the compiler on Node and for EVAL and CODE in an executable. Runtime code tells
 * nodes apart with `instanceof`, and the compiler switches on `kind`. Names are already folded, parentheses leave
 * no node, and numerals stay text. `at` is an offset, which `Program.position` turns into a place in a file.
 */
import type { i64 } from '../../machine.ts';

export type Expression =
  | StringLiteral | IntegerLiteral | RealLiteral | Identifier | Keyword | Call | Subscript
  | Unary | Binary | Concatenation | Selection | Assignment | Match | Replacement;

/** On Node, `Array.from` makes an array of it. */
export class Expressions {
  [index: number]: Expression;
  constructor(readonly length: i64) {}
}

/** An omitted argument, subscript or right side is an empty literal. */
export class StringLiteral {
  readonly kind = 'string';
  constructor(readonly at: i64, readonly text: string) {}
}

/** Digits with no sign, of a value that fits in 63 bits. */
export class IntegerLiteral {
  readonly kind = 'integer';
  constructor(readonly at: i64, readonly text: string) {}
}

/** Digits, then a point with any digits, an exponent after `e`, or both. */
export class RealLiteral {
  readonly kind = 'real';
  constructor(readonly at: i64, readonly text: string) {}
}

export class Identifier {
  readonly kind = 'identifier';
  constructor(readonly at: i64, readonly name: string) {}
}

/** `&NAME`. Any other operand of `&`, as in `&$X`, makes a `Unary`. */
export class Keyword {
  readonly kind = 'keyword';
  constructor(readonly at: i64, readonly name: string) {}
}

/** `F()` has no arguments, and `F(,)` has two. */
export class Call {
  readonly kind = 'call';
  constructor(readonly at: i64, readonly name: string, readonly operands: Expressions) {}
}

/** `A<I,J>` or `A[I,J]`, with at least one index. */
export class Subscript {
  readonly kind = 'subscript';
  constructor(readonly at: i64, readonly base: Expression, readonly indices: Expressions) {}
}

/** One of `~ ? $ . ! % * / # + - @ | & =`. Other spellings, such as `\` for `~`, do not appear. */
export class Unary {
  readonly kind = 'unary';
  constructor(readonly at: i64, readonly operator: string, readonly operand: Expression) {}
}

/** One of `& | @ + - # / * % ** $ . ~`, or `?` under -PLUSOPS 0. Other spellings, such as `^`, do not appear. */
export class Binary {
  readonly kind = 'binary';
  constructor(readonly at: i64, readonly operator: string, readonly left: Expression, readonly right: Expression) {}
}

/** Two or more parts, joined from the left. */
export class Concatenation {
  readonly kind = 'concatenation';
  constructor(readonly at: i64, readonly parts: Expressions) {}
}

/** `(A, B, C)`: the value of the first that succeeds. */
export class Selection {
  readonly kind = 'selection';
  constructor(readonly at: i64, readonly choices: Expressions) {}
}

/** `TARGET = VALUE`, as a statement or inside an expression. */
export class Assignment {
  readonly kind = 'assignment';
  constructor(readonly at: i64, readonly target: Expression, readonly value: Expression) {}
}

/** The statement `SUBJECT PATTERN`, or `SUBJECT ? PATTERN` anywhere. Its value is what the pattern matched. */
export class Match {
  readonly kind = 'match';
  constructor(readonly at: i64, readonly subject: Expression, readonly pattern: Expression) {}
}

/** A match followed by `= VALUE`. Its value is the new subject. */
export class Replacement {
  readonly kind = 'replacement';
  constructor(
    readonly at: i64,
    readonly subject: Expression,
    readonly pattern: Expression,
    readonly value: Expression,
  ) {}
}

export type Goto = LabelGoto | ComputedGoto | DirectGoto;

/** `(NAME)`. RETURN, FRETURN, NRETURN, END and the like are labels here. */
export class LabelGoto {
  readonly kind = 'label';
  constructor(readonly at: i64, readonly name: string) {}
}

/** `($X)` or `(F(X))`: the expression is evaluated for its name, so the label of `($X)` is the value of X. */
export class ComputedGoto {
  readonly kind = 'computed';
  constructor(readonly at: i64, readonly name: Expression) {}
}

/** `<X>` or `[X]`: the value is a CODE. */
export class DirectGoto {
  readonly kind = 'direct';
  constructor(readonly at: i64, readonly code: Expression) {}
}

/** With no label, `label` is empty. An unconditional goto is the same object in `success` and `failure`. */
export class Statement {
  constructor(
    readonly at: i64,
    readonly label: string,
    readonly body: Expression | null,
    readonly success: Goto | null,
    readonly failure: Goto | null,
  ) {}
}

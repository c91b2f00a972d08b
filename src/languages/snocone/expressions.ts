/** Snocone's expressions, parsed straight into the tree of SNOBOL4. */
import {
  Assignment, Binary, Call, Concatenation, type Expression, Expressions, Identifier, IntegerLiteral, Keyword, Match,
  RealLiteral, Replacement, Selection, StringLiteral, Subscript, Unary,
} from '../../../runtime/snobol4/syntax/tree.ts';
import { reject } from '../../source/diagnostic.ts';
import type { Cursor } from './lexer.ts';

/** The operators that are functions in SNOBOL4. */
const COMPARISONS = new Map(Object.entries({
  '==': 'eq', '!=': 'ne', '<': 'lt', '>': 'gt', '<=': 'le', '>=': 'ge',
  ':==:': 'leq', ':!=:': 'lne', ':<:': 'llt', ':>:': 'lgt', ':<=:': 'lle', ':>=:': 'lge',
  '::': 'ident', ':!:': 'differ',
}));

/** From the loosest to the tightest. */
const LEVELS = [
  ['='], ['?'], ['|'], ['||'], ['&&'], [...COMPARISONS.keys()], ['+', '-'], ['*', '/', '%'], ['^'], ['.', '$'],
];
const LEVEL_OF = new Map(LEVELS.flatMap((signs, level) => signs.map((sign) => [sign, level])));
const TO_RIGHT = ['=', '^'];
const PREFIXES = ['+', '-', '.', '$', '?', '~', '&', '@', '*'];
const GREATEST_INTEGER = 2n ** 63n - 1n;

export function listOf(items: readonly Expression[]): Expressions {
  return Object.assign(new Expressions(items.length), items);
}

export function isComparison(expression: Expression): boolean {
  if (expression.kind === 'concatenation') return Array.from(expression.parts).some(isComparison);
  if (expression.kind === 'selection') return Array.from(expression.choices).every(isComparison);
  return expression.kind === 'call' && [...COMPARISONS.values()].includes(expression.name.toLowerCase());
}

export class ExpressionParser {
  /** `spell` puts a name in the case of the dialect. */
  constructor(private readonly cursor: Cursor, private readonly spell: (name: string) => string) {}

  parse(floor = 0): Expression {
    const { cursor } = this;
    let left = this.element();
    for (;;) {
      const { at } = cursor;
      const { kind, text: sign } = cursor.peek();
      const level = kind === 'sign' ? LEVEL_OF.get(sign) : undefined;
      if (level === undefined || level < floor) return left;
      cursor.advance();
      const operands = [left, this.parse(TO_RIGHT.includes(sign) ? level : level + 1)];
      while ((sign === '&&' || sign === '||') && cursor.take(sign)) operands.push(this.parse(level + 1));
      left = this.combine(at, sign, operands);
    }
  }

  private combine(at: number, sign: string, operands: readonly Expression[]): Expression {
    const [left, right] = operands;
    const callee = sign === '%' ? 'remdr' : COMPARISONS.get(sign);
    if (callee) return new Call(at, this.spell(callee), listOf(operands));
    switch (sign) {
      case '&&': return new Concatenation(at, listOf(operands));
      case '||': return new Selection(at, listOf(operands));
      case '?': return new Match(at, left, right);
      case '^': return new Binary(at, '**', left, right);
      case '=':
        if (left.kind === 'match') return new Replacement(at, left.subject, left.pattern, right);
        return new Assignment(at, left, right);
      default: return new Binary(at, sign, left, right);
    }
  }

  private element(): Expression {
    const { cursor } = this;
    const { at } = cursor;
    const prefix = PREFIXES.find((sign) => cursor.take(sign));
    if (prefix === undefined) return this.subscripts(this.primary());
    const operand = this.element();
    if (prefix === '&' && operand.kind === 'identifier') return new Keyword(at, operand.name);
    return new Unary(at, prefix, operand);
  }

  private primary(): Expression {
    const { cursor } = this;
    const { at } = cursor;
    const token = cursor.peek();
    switch (token.kind) {
      case 'name': {
        const name = this.spell(cursor.name('a name'));
        return cursor.take('(') ? new Call(at, name, this.list(')')) : new Identifier(at, name);
      }
      case 'integer':
        if (BigInt(token.text) > GREATEST_INTEGER) reject('this integer is too large', token.at);
        return new IntegerLiteral(at, cursor.advance().text);
      case 'real': return new RealLiteral(at, cursor.advance().text.toLowerCase().replace('+', ''));
      case 'string': return new StringLiteral(at, cursor.advance().text);
      case 'sign': case 'newline': case 'end': return this.parenthesized('an expression');
    }
  }

  parenthesized(expected: string): Expression {
    if (!this.cursor.take('(')) this.cursor.fail(expected);
    const inner = this.parse();
    this.cursor.expect(')');
    return inner;
  }

  private subscripts(primary: Expression): Expression {
    let element = primary;
    for (let { at } = this.cursor; this.cursor.take('['); { at } = this.cursor) {
      if (this.cursor.sees(']')) this.cursor.fail('a subscript');
      element = new Subscript(at, element, this.list(']'));
    }
    return element;
  }

  /** An item that is left out is the null string. */
  private list(closer: string): Expressions {
    const { cursor } = this;
    const items: Expression[] = [];
    if (cursor.take(closer)) return listOf(items);
    do {
      items.push(cursor.sees(',') || cursor.sees(closer) ? new StringLiteral(cursor.at, '') : this.parse());
    } while (cursor.take(','));
    cursor.expect(closer);
    return listOf(items);
  }
}

/**
 * Parses Icon's expressions by precedence climbing. It also checks what depends on an expression's surroundings, so
 * in the tree every `break` and `next` has its loop, no `create` leaves its procedure, and every keyword exists.
 */
import { note, reject } from '../../source/diagnostic.ts';
import type { Position } from '../../source/source.ts';
import type { CaseClause, Expression } from './ast.ts';
import { integerValue, realValue } from './lexer.ts';
import { TokenReader } from './reader.ts';
import { KEYWORDS, Level, type Infix } from './tokens.ts';

/** No tree is higher than this, so that the parser and the passes after it may recurse. */
export const MAXIMUM_NESTING = 1000;

/** A longer run of alternatives is split in halves, which means the same and keeps the tree low. */
const LONGEST_CHAIN = 32;

export class ExpressionParser extends TokenReader {
  /** How many loops a `break` here could leave. */
  private loops = 0;
  private inCreate = false;
  /** How far down the tree the parser is. */
  private depth = 0;
  /** The depth of the deepest node in the current operand. It sinks each time an operator takes the operand. */
  private deepest = 0;

  /** An expression whose infix operators are all of the given level or tighter. */
  expression(level: number = Level.conjunction): Expression {
    const deepestOutside = this.deepest;
    this.deepest = this.depth++;
    this.sink(1);
    let left = this.operand();
    while (this.token.infix && this.token.level >= level) left = this.infix(left, this.token.infix);
    this.depth--;
    this.deepest = Math.max(this.deepest, deepestOutside);
    return left;
  }

  optional(): Expression {
    return this.token.startsExpression ? this.expression() : { kind: 'empty', at: this.at };
  }

  private sink(levels: number): void {
    this.deepest += levels;
    if (this.deepest <= MAXIMUM_NESTING) return;
    reject(`this expression is nested more than ${MAXIMUM_NESTING} deep\nSplit it into several expressions.`, this.at);
  }

  private infix(left: Expression, infix: Infix): Expression {
    const { at, token: { level } } = this;
    const groupsRight = level === Level.assignment || level === Level.power;
    this.sink(1);
    if (infix.kind === 'alternation') return this.alternation(left);
    this.advance();
    const right = this.expression(groupsRight ? level : level + 1);
    switch (infix.kind) {
      case 'infix':
        return { kind: 'infix', at, operator: infix.operator, left, right };
      case 'assign':
        return { kind: 'assign', at, operator: infix.operator, left, right };
      case 'augment':
        return { kind: 'augment', at, operator: infix.operator, left, right };
      case 'scan':
      case 'limit':
      case 'apply':
        return { kind: infix.kind, at, left, right };
      case 'to': {
        const step = this.accept('by') ? this.expression(level + 1) : null;
        return { kind: 'to', at, from: left, limit: right, step };
      }
      case 'conjunction': {
        const operands = [left, right];
        while (this.accept('&')) operands.push(this.expression(level + 1));
        return { kind: 'conjunction', at, operands };
      }
    }
  }

  private alternation(first: Expression): Expression {
    const operands = [first];
    const bars: Position[] = [];
    while (this.sees('|')) {
      bars.push(this.at);
      this.advance();
      operands.push(this.expression(Level.alternation + 1));
    }
    this.sink(Math.min(bars.length - 1, 2 * LONGEST_CHAIN));
    const join = (from: number, to: number): Expression => {
      if (from === to) return operands[from];
      const bar = to - from > LONGEST_CHAIN ? (from + to) >> 1 : from;
      return { kind: 'alternation', at: bars[bar], left: join(from, bar), right: join(bar + 1, to) };
    };
    return join(0, bars.length);
  }

  /** A primary with its suffixes, which bind tighter than the prefix operators before it. */
  private operand(): Expression {
    const { at, token: { prefixes } } = this;
    if (!prefixes) return this.suffixes(this.primary());
    this.advance();
    const inner = this.expression(Level.limit + 1);
    this.sink(prefixes.length - 1);
    return prefixes.reduceRight((operand, operator): Expression => {
      if (operator === 'not') return { kind: 'not', at, operand };
      return operator === '|' ? { kind: 'repeated', at, operand } : { kind: 'prefix', at, operator, operand };
    }, inner);
  }

  private suffixes(primary: Expression): Expression {
    for (let base = primary; ;) {
      const { at, token: { text } } = this;
      if (text !== '(' && text !== '[' && text !== '.' && text !== '{') return base;
      this.sink(1);
      this.advance();
      if (text === '(') base = { kind: 'call', at, callee: base, operands: this.operands(')', at) };
      else if (text === '[') base = this.subscripts(base, at);
      else if (text === '.') base = { kind: 'field', at, base, field: this.name("a field's name").name };
      else base = { kind: 'call', at, callee: base, operands: [this.coexpressions(at)] };
    }
  }

  /** What stands between brackets, up to and with the closing one. */
  private operands(bracket: string, opening: Position): Expression[] {
    const operands: Expression[] = [];
    if (this.accept(bracket)) return operands;
    do operands.push(this.optional());
    while (this.accept(','));
    this.close(bracket, opening, "an operator, ','");
    return operands;
  }

  private subscripts(base: Expression, at: Position): Expression {
    const index = this.optional();
    const operator = this.token.text;
    if (operator === ':' || operator === '+:' || operator === '-:') {
      if (index.kind === 'empty') this.expected('the position where the section starts');
      this.advance();
      const right = this.expression();
      this.close(']', at, 'an operator');
      return { kind: 'section', at, base, operator, left: index, right };
    }
    let element: Expression = { kind: 'subscript', at, base, index };
    while (this.accept(',')) {
      this.sink(1);
      element = { kind: 'subscript', at, base: element, index: this.optional() };
    }
    this.close(']', at, "an operator, ','");
    return element;
  }

  /** The argument that `p{a, b}` passes. */
  private coexpressions(at: Position): Expression {
    const bodies = this.within(0, true, () => this.operands('}', at));
    this.sink(2);
    return { kind: 'list', at, operands: bodies.map((operand) => ({ kind: 'create', at, operand })) };
  }

  private primary(): Expression {
    if (!this.token.startsExpression) this.expected('an expression');
    const { at, value, token: { text } } = this;
    this.advance();
    switch (text) {
      case '<name>':
        return { kind: 'name', at, name: value };
      case '<integer>':
        return { kind: 'integer', at, value: integerValue(value, at) };
      case '<real>':
        return { kind: 'real', at, value: realValue(value, at) };
      case '<string>':
        return { kind: 'string', at, value };
      case '<cset>':
        return { kind: 'cset', at, value };
      case '&':
        return this.keyword(at);
      case '[':
        return { kind: 'list', at, operands: this.operands(']', at) };
      case '(':
        return group('conjunction', at, this.operands(')', at));
      case '{':
        return this.compound(at);
      default:
        return this.control(text, at);
    }
  }

  private keyword(at: Position): Expression {
    const name = this.accept('fail') ? 'fail' : this.name("a keyword's name after '&'").name;
    if (KEYWORDS.has(name)) return { kind: 'keyword', at, name };
    const advice = "If this '&' joins two expressions, it must be on the line where the first one ends.";
    reject(`there is no keyword '&${name}'\n${advice}`, at);
  }

  private compound(at: Position): Expression {
    const operands: Expression[] = [];
    do operands.push(this.inBraces(at, () => this.optional()) ?? { kind: 'empty', at });
    while (this.accept(';'));
    this.close('}', at, "an operator, ';'");
    return group('sequence', at, operands);
  }

  /** One of the parts that semicolons separate. An error costs that part, and no more. */
  private inBraces<Part>(opening: Position, parse: () => Part): Part | undefined {
    return this.statement(() => {
      const part = parse();
      if (!this.sees(';') && !this.sees('}')) this.close('}', opening, "an operator, ';'");
      return part;
    }, true);
  }

  /** As `recovering`, and what the parser knows of its surroundings is put back. */
  statement<Result>(parse: () => Result, inBraces = false): Result | undefined {
    const { loops, inCreate, depth, deepest } = this;
    const result = this.recovering(parse, inBraces);
    if (result === undefined) Object.assign(this, { loops, inCreate, depth, deepest });
    return result;
  }

  private control(word: string, at: Position): Expression {
    switch (word) {
      case 'if': {
        const test = this.expression();
        this.expect('then', "after the condition of 'if'");
        const then = this.expression();
        return { kind: 'if', at, test, then, otherwise: this.accept('else') ? this.expression() : null };
      }
      case 'case':
        return this.caseExpression(at);
      case 'while':
      case 'until':
      case 'every':
      case 'suspend':
        return this.loop(word, at);
      case 'repeat':
        return { kind: 'repeat', at, body: this.within(this.loops + 1, this.inCreate, () => this.expression()) };
      case 'create':
        return { kind: 'create', at, operand: this.within(0, true, () => this.expression()) };
      case 'break':
        this.requireLoop(word, at);
        return { kind: 'break', at, operand: this.within(this.loops - 1, this.inCreate, () => this.optional()) };
      case 'next':
        this.requireLoop(word, at);
        return { kind: 'next', at };
      case 'return':
        this.requireProcedure(word, at);
        return { kind: 'return', at, operand: this.optional() };
      case 'fail':
        this.requireProcedure(word, at);
        return { kind: 'fail', at };
      default:
        throw new Error(`no rule parses an expression that starts with '${word}'`);
    }
  }

  private loop(kind: 'while' | 'until' | 'every' | 'suspend', at: Position): Expression {
    if (kind === 'suspend') this.requireProcedure(kind, at);
    this.loops++;
    const control = kind === 'suspend' ? this.optional() : this.expression();
    const body = this.accept('do') ? this.expression() : null;
    this.loops--;
    return { kind, at, control, body };
  }

  private caseExpression(at: Position): Expression {
    const subject = this.expression();
    this.expect('of', "after the subject of 'case'");
    const opening = this.at;
    this.expect('{', "after 'of'");
    const clauses: CaseClause[] = [];
    let fallback: { at: Position; body: Expression } | undefined;
    const clause = () => {
      const start = this.at;
      if (!this.sees('default') && !this.token.startsExpression) this.expected('a case clause');
      const selector = this.accept('default') ? null : this.expression();
      this.expect(':', 'after the selector of a case clause');
      const body = this.expression();
      if (selector) clauses.push({ selector, body });
      else if (fallback) reject("this 'case' has two default clauses", start, note('the first is here', fallback.at));
      else fallback = { at: start, body };
      return body;
    };
    do this.inBraces(opening, clause);
    while (this.accept(';'));
    this.close('}', opening, "an operator, ';'");
    return { kind: 'case', at, subject, clauses, otherwise: fallback?.body ?? null };
  }

  private within<Result>(loops: number, inCreate: boolean, parse: () => Result): Result {
    const outside = { loops: this.loops, inCreate: this.inCreate };
    this.loops = loops;
    this.inCreate = inCreate;
    const result = parse();
    this.loops = outside.loops;
    this.inCreate = outside.inCreate;
    return result;
  }

  private requireLoop(word: string, at: Position): void {
    if (this.loops > 0) return;
    reject(`'${word}' is not inside a loop${this.inCreate ? ' of its co-expression' : ''}`, at);
  }

  private requireProcedure(word: string, at: Position): void {
    if (this.inCreate) reject(`'${word}' cannot be used in a co-expression, which has no call to leave`, at);
  }
}

/** Brackets around one expression, or none, make no node of their own. */
function group(kind: 'conjunction' | 'sequence', at: Position, operands: Expression[]): Expression {
  return operands.length > 1 ? { kind, at, operands } : (operands[0] ?? { kind: 'empty', at });
}

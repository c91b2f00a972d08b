/** Parses a Y module by recursive descent. A newline is white space except where it can end a construct. */
import { withinStack } from '../../source/depth.ts';
import { reject } from '../../source/diagnostic.ts';
import { bracesPair, endOfFaulty, Faults, type Landmark } from '../../source/faults.ts';
import type { Source } from '../../source/source.ts';
import type {
  Declarator, Element, Expression, If, Module, Name, Operator, Procedure, Range, Scalar, Sharing, Statement, Switch,
} from './ast.ts';
import { constantValue } from './constants.ts';
import { type Token, tokenize } from './lexer.ts';
import { expandMacros } from './macros.ts';

/** From the loosest to the tightest. */
const LEVELS: readonly (readonly Operator[])[] = [
  ['|'], ['&'], ['==', '~=', '<', '<=', '>=', '>'], ['+', '-'], ['*', '/', '%', '<<', '>>'],
];

export const TYPES: Readonly<Record<string, Element>> = {
  character: 'character', char: 'character', integer: 'integer', int: 'integer', real: 'real',
};

/** Keeps the parser, and whatever walks its tree, within the stack. */
const DEEPEST = 1000;

export function parse(source: Source): Module {
  const faults = new Faults();
  const tokens = tokenize(source, faults);
  const start = tokens[0].at;
  try {
    const parser = new Parser(expandMacros(tokens), faults);
    const module = withinStack(() => parser.module(), () => parser.next.at);
    if (faults.count === 0) return module;
  } catch (cause) {
    faults.caught(cause, start);
  }
  throw faults.together();
}

const LANDMARKS: ReadonlyMap<string, Landmark> = new Map([
  ['{', 'opening'], ['}', 'closing'], [';', 'separator'], ['end', 'barrier'],
]);

function landmarkOf({ kind, text }: Token): Landmark {
  if (kind === 'symbol') return LANDMARKS.get(text);
  return kind === 'newline' ? 'separator' : kind === 'end' ? 'barrier' : undefined;
}

function scalarOf(type: Element): Scalar {
  return type === 'real' ? type : 'integer';
}

class Parser {
  private index = 0;
  /** How many parentheses and brackets are open. Nothing can end inside them. */
  private brackets = 0;
  private depth = 0;

  constructor(private readonly tokens: readonly Token[], private readonly faults: Faults) {}

  // Tokens

  get next(): Token {
    if (this.brackets > 0) this.skipLines();
    return this.tokens[this.index];
  }

  private skipLines(): void {
    while (this.tokens[this.index].kind === 'newline') this.index++;
  }

  private sees(...symbols: string[]): boolean {
    return this.next.kind === 'symbol' && symbols.includes(this.next.text);
  }

  private accept(symbol: string): boolean {
    const found = this.sees(symbol);
    if (found) this.index++;
    return found;
  }

  /** Accepts a word that carries on the statement before it, on the same line or a later one. */
  private carriesOn(word: string): boolean {
    const start = this.index;
    this.accept(';');
    this.skipLines();
    if (this.accept(word)) return true;
    this.index = start;
    return false;
  }

  private expect(symbol: string): void {
    this.skipLines();
    if (!this.accept(symbol)) this.expected(`'${symbol}'`);
  }

  private expected(what: string): never {
    const { kind, text, at } = this.next;
    const found: Partial<Record<Token['kind'], string>> = {
      end: 'the end of the file', newline: 'the end of the line', string: 'a string', integer: 'a constant',
    };
    return reject(`expected ${what}, but found ${found[kind] ?? `'${text}'`}`, at);
  }

  private take(kind: Token['kind'], what: string): Token {
    this.skipLines();
    return this.next.kind === kind ? this.tokens[this.index++] : this.expected(what);
  }

  private name(): Name {
    const { text, at } = this.take('name', 'a name');
    return { name: text, at };
  }

  private list<Item>(item: () => Item): Item[] {
    const items = [item()];
    while (this.accept(',')) items.push(item());
    return items;
  }

  private enclosed<Inside>(open: string, close: string, inside: () => Inside): Inside {
    this.expect(open);
    this.brackets++;
    const result = inside();
    this.expect(close);
    this.brackets--;
    return result;
  }

  private parenthesizedList<Item>(item: () => Item): Item[] {
    return this.enclosed('(', ')', () => (this.sees(')') ? [] : this.list(item)));
  }

  private deepen(): void {
    if (++this.depth > DEEPEST) reject('this is nested too deeply', this.next.at);
  }

  /** Passes what separates declarations or statements, and tells whether there is another before a closing word. */
  private hasMoreBefore(...closers: string[]): boolean {
    while (this.next.kind === 'newline' || this.sees(';')) this.index++;
    return !this.sees(...closers) && this.next.kind !== 'end';
  }

  private endConstruct(): void {
    const ends = this.next.kind === 'newline' || this.next.kind === 'end';
    if (!ends && !this.sees(';', '}', 'else', 'until', 'end', 'case', 'default')) this.expected('the end of the line');
  }

  /** Parses a declaration or a statement. An error costs it, with its `else` or its `until`. */
  private recovering(parse: () => unknown, start = this.index): void {
    const { tokens, depth } = this;
    try {
      parse();
    } catch (cause) {
      this.faults.caught(cause, tokens[start].at);
      [this.brackets, this.depth] = [0, depth];
      const skip = (from: number) => endOfFaulty(from, Math.max(this.index, from + 1), (at) => landmarkOf(tokens[at]));
      this.index = skip(start);
      while (this.carriesOn('else') || this.carriesOn('until')) this.index = skip(this.index - 1);
    }
  }

  // Declarations

  module(): Module {
    this.expect('module');
    const name = this.name();
    const imports: Sharing[] = [];
    const exports: Sharing[] = [];
    const variables: Declarator[] = [];
    const procedures: Procedure[] = [];
    const declaration = () => {
      if (this.accept('import')) return imports.push(this.sharing('from'));
      if (this.accept('export')) return exports.push(this.sharing('to'));
      const type = this.type();
      this.skipLines();
      if (!type && this.next.kind !== 'name') this.expected("a declaration or 'end'");
      if (!type || this.tokens[this.index + 1]?.text === '(') return procedures.push(this.procedure(type));
      return this.declarators(type, variables);
    };
    while (this.hasMoreBefore('end')) this.recovering(declaration);
    this.expect('end');
    if (this.hasMoreBefore()) this.expected('nothing after the end of the module');
    return { ...name, imports, exports, variables, procedures };
  }

  private sharing(preposition: string): Sharing {
    const names = this.list(() => this.name());
    this.expect(preposition);
    const { text, at } = this.take('string', 'the name of a description file in quotes');
    this.endConstruct();
    return { names, file: text, at };
  }

  private type(): Element | undefined {
    return this.sees(...Object.keys(TYPES)) ? TYPES[this.tokens[this.index++].text] : undefined;
  }

  private declarators(type: Element, declared: Declarator[]): void {
    const declarators = this.list((): Declarator => {
      const name = this.name();
      if (this.sees('[')) return { ...name, kind: 'array', type, length: this.enclosed('[', ']', () => this.length()) };
      if (!this.accept('(')) return { ...name, kind: 'scalar', type: scalarOf(type) };
      this.expect(')');
      return { ...name, kind: 'procedure', type: scalarOf(type) };
    });
    this.endConstruct();
    for (const declarator of declarators) declared.push(declarator);
  }

  private length(): number | undefined {
    if (this.sees(']')) return undefined;
    const { at } = this.next;
    const length = constantValue(this.expression());
    return length > 0n ? Number(length) : reject('an array needs at least one element', at);
  }

  private procedure(result: Element | undefined): Procedure {
    const [start, earlierFaults] = [this.index, this.faults.count];
    const name = this.name();
    let parameters: Name[] = [];
    this.recovering(() => (parameters = this.parenthesizedList(() => this.name())), start);
    const locals: Declarator[] = [];
    while (this.hasMoreBefore() && this.sees(...Object.keys(TYPES))) {
      this.recovering(() => this.declarators(this.type()!, locals));
    }
    const body = this.statementsBefore('end');
    const isFaulty = this.faults.count > earlierFaults;
    if (isFaulty && !bracesPair(this.tokens.slice(start, this.index).map(landmarkOf))) {
      this.faults.keepFirstAfter(earlierFaults);
    }
    this.expect('end');
    return { ...name, kind: 'procedure', type: result && scalarOf(result), parameters, locals, body };
  }

  // Statements

  private statementsBefore(...closers: string[]): Statement {
    const statements: Statement[] = [];
    while (this.hasMoreBefore(...closers, 'end')) this.recovering(() => statements.push(this.statement()));
    return { kind: 'compound', statements };
  }

  private statement(): Statement {
    this.skipLines();
    this.deepen();
    const statement = this.structuredStatement() ?? this.simpleStatement();
    this.depth--;
    return statement;
  }

  private structuredStatement(): Statement | undefined {
    if (this.accept(';')) return { kind: 'compound', statements: [] };
    if (this.accept('if')) return this.conditional();
    if (this.accept('switch')) return this.selection();
    if (this.accept('while')) return { kind: 'for', test: this.parenthesized(), body: this.statement() };
    if (this.accept('for')) {
      return { kind: 'for', ...this.enclosed('(', ')', () => this.head()), body: this.statement() };
    }
    if (this.accept('repeat')) {
      const body = this.statement();
      return { kind: 'repeat', body, until: this.carriesOn('until') ? this.parenthesized() : undefined };
    }
    if (!this.accept('{')) return undefined;
    const compound = this.statementsBefore('}');
    this.expect('}');
    return compound;
  }

  private simpleStatement(): Statement {
    const { at } = this.next;
    let statement: Statement;
    if (this.sees(...Object.keys(TYPES))) reject('declarations come before the statements of a procedure', at);
    if (this.accept('break')) statement = { kind: 'break', at };
    else if (this.accept('next')) statement = { kind: 'next', at };
    else if (!this.accept('return')) statement = { kind: 'expression', expression: this.expression() };
    else statement = { kind: 'return', value: this.sees('(') ? this.expression() : undefined, at };
    this.endConstruct();
    return statement;
  }

  private head(): { start?: Expression; test?: Expression; step?: Expression } {
    const start = this.sees(';') ? undefined : this.expression();
    this.expect(';');
    const test = this.sees(';') ? undefined : this.expression();
    this.expect(';');
    return { start, test, step: this.sees(')') ? undefined : this.expression() };
  }

  private conditional(): If {
    const arms = [];
    do {
      arms.push({ test: this.parenthesized(), body: this.statement() });
      if (!this.carriesOn('else')) return { kind: 'if', arms };
    } while (this.accept('if'));
    return { kind: 'if', arms, otherwise: this.statement() };
  }

  private selection(): Switch {
    const subject = this.parenthesized();
    const cases = [];
    let otherwise: Statement | undefined;
    const arm = () => {
      this.expect(':');
      return this.statementsBefore('case', 'default', '}');
    };
    this.expect('{');
    while (this.hasMoreBefore('}')) {
      const { at } = this.next;
      if (this.accept('case')) cases.push({ ranges: this.list(() => this.range()), body: arm() });
      else if (!this.accept('default')) this.expected("'case', 'default' or '}'");
      else otherwise = otherwise ? reject('a switch has only one default', at) : arm();
    }
    this.expect('}');
    return { kind: 'switch', subject, cases, otherwise };
  }

  private range(): Range {
    this.skipLines();
    const { at } = this.next;
    const low = constantValue(this.expression());
    const high = this.accept('..') ? constantValue(this.expression()) : low;
    return low <= high ? { low, high, at } : reject('this range is empty', at);
  }

  // Expressions

  private parenthesized(): Expression {
    return this.enclosed('(', ')', () => this.expression());
  }

  private expression(): Expression {
    const { depth } = this;
    this.deepen();
    let result = this.binary(0);
    const { at } = this.next;
    if (this.accept('=')) {
      if (result.kind !== 'variable') reject('only a variable can be assigned to', at);
      result = { kind: 'assign', target: result, value: this.expression(), at };
    }
    this.depth = depth;
    return result;
  }

  /** Takes the operators of this level and the tighter ones. */
  private binary(loosest: number): Expression {
    let left = this.unary();
    for (;;) {
      const level = LEVELS.findIndex((operators) => this.sees(...operators));
      if (level < loosest) return left;
      const { text, at } = this.tokens[this.index++];
      this.deepen();
      left = { kind: 'binary', operator: text as Operator, left, right: this.binary(level + 1), at };
    }
  }

  private unary(): Expression {
    this.skipLines();
    const { at } = this.next;
    const operator = (['-', '+', '~'] as const).find((each) => this.accept(each));
    if (!operator) return this.primary();
    this.deepen();
    return { kind: 'unary', operator, operand: this.unary(), at };
  }

  private primary(): Expression {
    if (this.sees('(')) return this.parenthesized();
    const { kind, text, at } = this.next;
    if (kind !== 'integer' && kind !== 'real' && kind !== 'string' && kind !== 'name') this.expected('an expression');
    this.index++;
    if (kind === 'integer') return { kind, value: BigInt(text), at };
    if (kind === 'real') return { kind, value: Number(text), at };
    if (kind === 'string') return { kind, value: text, at };
    if (this.sees('(')) return { kind: 'call', name: text, args: this.parenthesizedList(() => this.expression()), at };
    const index = this.sees('[') ? this.enclosed('[', ']', () => this.expression()) : undefined;
    return { kind: 'variable', name: text, index, at };
  }
}

/**
 * Parses sno, a line at a time. A line with an error is skipped, so that one run reports them all.
 *
 *     line       = 'define' name ['(' [name {',' name}] ')']  |  [label] space [rule] [goto]
 *     rule       = element {expression | string variable} ['=' expression]
 *     goto       = '/(' reference ')'  |  '/' ['s(' reference ')'] ['f(' reference ')'], in either order
 *     expression = sum {space sum}
 *     element    = '$' element  |  (name | literal | '(' expression ')') ['(' [expression {',' expression}] ')']
 */
import { type Diagnostic, error, note, reject } from '../../source/diagnostic.ts';
import { Faults } from '../../source/faults.ts';
import { type Position, positionAt, type Source } from '../../source/source.ts';
import {
  type Definition, type Expression, INPUT, type Operator, OUTPUT, type PatternElement, type Reference, type Rule,
  type Statement, type Step, type StringVariable, type Unit,
} from './ast.ts';
import { type Line, type Token, tokenize, type TokenKind } from './lexer.ts';

const DEEPEST_NESTING = 200;
export const BLANK_OR_COMMENT = /^\f*\*|^#! ?\/\w|^\s*$/;
const SPACING_ADVICE = "\nIn arithmetic, '*' and '/' need a space on each side.";
const OPERAND_STARTS: readonly TokenKind[] = ['name', 'literal', '(', '$'];

export function isLastLine(line: string): boolean {
  return /^\f*end(\s|$)/.test(line);
}

/** The sources are read as one, and what follows the statement labelled `end` is data. */
export function parse(sources: readonly Source[]): Unit {
  const lines = sources.flatMap(linesOf);
  const length = lines.findIndex(({ text }) => isLastLine(text)) + 1;
  const statements: Statement[] = [];
  const definitions: Definition[] = [];
  const faults = new Faults();
  for (const line of lines.slice(0, length || lines.length).map(withoutPageBreak)) {
    if (BLANK_OR_COMMENT.test(line.text)) continue;
    faults.attempt(() => {
      const parser = new LineParser(line);
      const label = parser.label();
      if (label === 'define') definitions.push(parser.definition(statements.length));
      else statements.push(parser.statement(label));
    });
  }
  const end = lines.at(-1)?.at ?? (sources[0] && positionAt(sources[0], 0));
  if (length === 0) faults.add([error("the program has no statement labelled 'end'", end)]);
  const labels = statements.flatMap(({ label, at }) => (label === null ? [] : [{ name: label, at }]));
  faults.add([...repeats('label', labels), ...repeats('function', definitions)]);
  faults.settle();
  return { statements, definitions, data: lines.slice(length).map(({ text }) => `${text}\n`).join('') };
}

export function linesOf(source: Source): Line[] {
  const texts = source.text.split('\n');
  if (texts.at(-1) === '') texts.pop();
  let offset = 0;
  return texts.map((text, index) => {
    const at = { source, offset, file: source.path, line: index + 1 };
    offset += text.length + 1;
    return { text, at };
  });
}

/** A form feed takes up no column, so a label may follow it. */
function withoutPageBreak({ text, at }: Line): Line {
  const length = text.search(/[^\f]|$/);
  return { text: text.slice(length), at: { ...at, offset: at.offset + length } };
}

function repeats(kind: string, definitions: readonly { name: string; at: Position }[]): Diagnostic[] {
  const first = new Map<string, Position>();
  return definitions.flatMap(({ name, at }) => {
    const earlier = first.get(name);
    if (earlier) return [error(`the ${kind} '${name}' is defined twice`, at), note('it was defined here', earlier)];
    first.set(name, at);
    return [];
  });
}

class LineParser {
  private readonly tokens: readonly Token[];
  private index = 0;
  private depth = 0;

  constructor(private readonly line: Line) {
    this.tokens = tokenize(line);
  }

  label(): string | null {
    const label = this.token.spaced ? null : this.expect('name', 'a label or a space').text;
    if (label === 'return' || label === 'freturn') reject(`'${label}' cannot be a label`, this.line.at);
    if (label !== 'define' && this.sees('end of line')) {
      reject(`the label '${label}' needs a statement\nAny will do, such as a name or a literal.`, this.token.at);
    }
    if (!this.token.spaced && !this.sees('end of line')) {
      reject('expected a space after the label\nA statement with no label starts with a space.', this.token.at);
    }
    return label;
  }

  definition(entry: number): Definition {
    const name = this.declaredName("the function's name");
    const parameters = this.sees('(') ? this.list(() => this.declaredName("a parameter's name")) : [];
    this.expect('end of line', 'the end of the line');
    return { at: this.line.at, name, parameters, entry };
  }

  statement(label: string | null): Statement {
    const rule = this.sees('slash') ? null : this.rule();
    const gotos = this.accept('slash') ? this.gotos() : { onSuccess: null, onFailure: null };
    this.expect('end of line', 'the end of the statement');
    return { at: this.line.at, label, rule, ...gotos };
  }

  private declaredName(wanted: string): string {
    const { text, at } = this.expect('name', wanted);
    return text === INPUT || text === OUTPUT ? reject(`'${text}' cannot be ${wanted}`, at) : text;
  }

  private rule(): Rule {
    const { at } = this.token;
    const subject = this.element();
    const pattern = this.pattern();
    if (!this.accept('=')) {
      return pattern.length > 0 ? { kind: 'match', subject, pattern } : { kind: 'evaluation', subject };
    }
    const target = asReference(subject, 'assigned to', at);
    if (this.sees('end of line', 'slash')) {
      reject('the right side of an assignment cannot be empty\nThe null string is written "".', this.token.at);
    }
    const assignment = { subject: target, value: this.expression() };
    return pattern.length > 0 ? { kind: 'replacement', pattern, ...assignment } : { kind: 'assignment', ...assignment };
  }

  private pattern(): PatternElement[] {
    const elements: PatternElement[] = [];
    while (this.sees('star', ...OPERAND_STARTS)) {
      elements.push(this.sees('star') ? this.stringVariable() : this.sum());
    }
    return elements;
  }

  private stringVariable(): StringVariable {
    this.advance();
    const balanced = this.accept('(');
    const { at } = this.token;
    const target = this.sees(...OPERAND_STARTS) ? asReference(this.element(), 'a string variable', at) : null;
    const length = this.accept('slash') ? this.expression() : null;
    if (balanced) this.expect(')');
    if (!this.accept('*')) this.expect('star', "'*' to close the string variable");
    return { kind: 'string variable', target, balanced, length };
  }

  private gotos(): Pick<Statement, 'onSuccess' | 'onFailure'> {
    if (this.sees('(')) {
      const destination = this.destination();
      return { onSuccess: destination, onFailure: destination };
    }
    const destinations = new Map<string, Reference>();
    do {
      const { kind, text, at } = this.advance();
      if (kind !== 'name' || (text !== 's' && text !== 'f')) {
        reject(`a goto is written /(label), /s(label) or /f(label)${destinations.size ? '' : SPACING_ADVICE}`, at);
      }
      if (destinations.has(text)) reject(`this statement already has a goto for '${text}'`, at);
      destinations.set(text, this.destination());
    } while (!this.sees('end of line'));
    return { onSuccess: destinations.get('s') ?? null, onFailure: destinations.get('f') ?? null };
  }

  private destination(): Reference {
    this.expect('(');
    const { at } = this.token;
    const destination = asReference(this.expression(), 'gone to', at);
    this.expect(')');
    return destination;
  }

  private expression(): Expression {
    const parts = [this.sum()];
    while (this.sees(...OPERAND_STARTS)) parts.push(this.sum());
    return parts.length === 1 ? parts[0] : { kind: 'concatenation', parts };
  }

  private sum(): Expression {
    return this.chain(['+', '-'], () => this.chain(['*', '/'], () => this.element()));
  }

  private chain(operators: readonly Operator[], operand: () => Expression): Expression {
    const first = operand();
    const steps: Step[] = [];
    while (this.sees(...operators)) steps.push({ operator: this.advance().kind as Operator, operand: operand() });
    return steps.length === 0 ? first : { kind: 'arithmetic', first, steps };
  }

  private element(): Expression {
    const { at } = this.token;
    if (++this.depth > DEEPEST_NESTING) reject(`an expression may nest at most ${DEEPEST_NESTING} deep`, at);
    let element: Expression = this.accept('$') ? { kind: 'indirect', operand: this.element() } : this.primary();
    if (this.sees('(') && !this.token.spaced) {
      const callee = asReference(element, 'called', at);
      element = { kind: 'call', callee, operands: this.list(() => this.expression()) };
    }
    if (this.sees(...OPERAND_STARTS) && !this.token.spaced) reject('expected a space between operands', this.token.at);
    this.depth--;
    return element;
  }

  private primary(): Expression {
    if (this.sees('name')) return { kind: 'name', name: this.advance().text };
    if (this.sees('literal')) return { kind: 'literal', text: this.advance().text };
    this.expect('(', 'an operand');
    const inner = this.expression();
    this.expect(')');
    return inner;
  }

  private list<Item>(item: () => Item): Item[] {
    this.expect('(');
    const items = this.sees(')') ? [] : [item()];
    while (this.accept(',')) items.push(item());
    this.expect(')', "',' or ')'");
    return items;
  }

  private get token(): Token {
    return this.tokens[this.index];
  }

  private sees(...kinds: readonly TokenKind[]): boolean {
    return kinds.includes(this.token.kind);
  }

  private advance(): Token {
    return this.sees('end of line') ? this.token : this.tokens[this.index++];
  }

  private accept(kind: TokenKind): boolean {
    const seen = this.sees(kind);
    if (seen) this.advance();
    return seen;
  }

  private expect(kind: TokenKind, wanted = `'${kind}'`): Token {
    if (this.sees(kind)) return this.advance();
    const found = this.sees('end of line') ? 'the end of the line' : `'${this.token.text}'`;
    const advice = this.sees('star', 'slash') ? SPACING_ADVICE : '';
    return reject(`expected ${wanted}, not ${this.sees('literal') ? 'a literal' : found}${advice}`, this.token.at);
  }
}

function asReference(expression: Expression, use: string, at: Position): Reference {
  if (expression.kind === 'name' || expression.kind === 'indirect') return expression;
  return reject(`only a name, or '$' and an operand, can be ${use}`, at);
}

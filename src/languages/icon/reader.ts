/** What the parsers of declarations and of expressions share: expecting tokens, and going on after errors. */
import { note, reject, type Diagnostic } from '../../source/diagnostic.ts';
import type { Position } from '../../source/source.ts';
import type { Name } from './ast.ts';
import { Lexer } from './lexer.ts';
import { CSET, END_OF_FILE, NAME, STRING } from './tokens.ts';

const DECLARATION_WORDS = ['procedure', 'record', 'global', 'link', 'invocable'];

export class TokenReader extends Lexer {
  sees(text: string): boolean {
    return this.token.text === text;
  }

  accept(text: string): boolean {
    if (this.token.text !== text) return false;
    this.advance();
    return true;
  }

  expect(text: string, purpose: string): void {
    if (!this.accept(text)) this.expected(`'${text}' ${purpose}`);
  }

  /** Expects the closing bracket. `alternative` is what else could have come. */
  close(bracket: string, opening: Position, alternative: string): void {
    if (this.accept(bracket)) return;
    const notes = opening.line === this.at.line ? [] : [note('the bracket opens here', opening)];
    this.expected(`${alternative} or '${bracket}'`, ...notes);
  }

  name(what: string): Name {
    if (this.token !== NAME) this.expected(what);
    const name: Name = { kind: 'name', at: this.at, name: this.value };
    this.advance();
    return name;
  }

  /** One item or more. */
  separated<Item>(separator: string, item: () => Item): Item[] {
    const items = [item()];
    while (this.accept(separator)) items.push(item());
    return items;
  }

  expected(what: string, ...notes: Diagnostic[]): never {
    const advice = this.advice();
    reject(`expected ${what}, but found ${this.describe()}${advice ? `\n${advice}` : ''}`, this.at, ...notes);
  }

  get atDeclaration(): boolean {
    return this.token === END_OF_FILE || DECLARATION_WORDS.includes(this.token.text);
  }

  /** No procedure goes on past these. */
  get atBarrier(): boolean {
    return this.token === END_OF_FILE || this.sees('end') || this.sees('procedure');
  }

  /** Parses what a semicolon or a closing brace follows. After an error it gives nothing, and has moved on to that. */
  recovering<Result>(parse: () => Result, inBraces: boolean): Result | undefined {
    const { at, braces } = this;
    try {
      return parse();
    } catch (cause) {
      this.faults.caught(cause, at);
      const isBoundary = () => this.braces <= braces && (this.sees(';') || (this.sees('}') && inBraces));
      while (!this.atBarrier && !isBoundary()) this.advance();
      return undefined;
    }
  }

  private describe(): string {
    if (this.atLineBreak) return 'the end of the line';
    if (this.token === END_OF_FILE) return 'the end of the file';
    if (this.token === STRING) return 'a string';
    if (this.token === CSET) return 'a cset';
    return /^[a-z]/.test(this.token.text) ? `the reserved word '${this.value}'` : `'${this.value}'`;
  }

  private advice(): string | undefined {
    if (this.atLineBreak) return 'A line break ends an expression unless an operator or a comma comes before it.';
    if (this.sees('else')) return "An 'else' follows its 'then' branch directly, with no semicolon between them.";
    if (this.sees('local') || this.sees('static') || this.sees('initial')) {
      return "A procedure starts with its 'local' and 'static' declarations, then 'initial', then its expressions.";
    }
    if (DECLARATION_WORDS.includes(this.token.text)) return `'${this.value}' starts a declaration, outside procedures.`;
    return undefined;
  }
}

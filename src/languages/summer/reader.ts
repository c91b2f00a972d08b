/** The parser's place among the tokens of one file, and its recovery from faults. */
import { CompileError, type Diagnostic, error, note } from '../../source/diagnostic.ts';
import { bytesToText } from '../../source/encoding.ts';
import type { Position } from '../../source/source.ts';
import type { Name } from './ast.ts';
import { adviceOn } from './habits.ts';
import type { Token } from './lexer.ts';

/** Each bracket or keyword that opens a construct, with the one that closes it. A `for` is closed with its `do`. */
const CLOSERS: ReadonlyMap<string, string> = new Map([
  ['(', ')'], ['[', ']'], ['if', 'fi'], ['case', 'esac'], ['do', 'od'], ['scan', 'rof'], ['try', 'yrt'],
]);
const CLOSING: ReadonlySet<string> = new Set(CLOSERS.values());

/** Keywords that no expression holds, so that recovery never passes them. */
const LANDMARKS: ReadonlySet<string> = new Set(['proc', 'op', 'class', 'program', 'monadic', 'dyadic', 'end']);

export class Reader {
  /** The present token, or what is left of a run of operator characters. */
  token: Token;
  /** Just after what was taken last. */
  end: Position;
  private index = 0;
  /** The closers of the constructs that are open, innermost last. */
  private readonly open: string[] = [];
  /** No fault is reported up to this offset: it would only follow from the last one. */
  private quietUntil = -1;

  constructor(private readonly tokens: readonly Token[], readonly errors: Diagnostic[]) {
    this.token = tokens[0];
    this.end = this.token.at;
  }

  get following(): Token {
    return this.tokens[this.index + 1] ?? this.token;
  }

  /** A `:` is also seen at the start of a run of operator characters. */
  sees(...texts: string[]): boolean {
    const { kind, text } = this.token;
    return texts.includes(text) || (kind === 'operator' && text[0] === ':' && texts.includes(':'));
  }

  get atLandmark(): boolean {
    return this.token.kind === 'end' || LANDMARKS.has(this.token.text);
  }

  /** Whether the token closes some construct that is open. */
  get atCloser(): boolean {
    return CLOSING.has(this.token.text) && this.open.includes(this.token.text);
  }

  /** Takes the token, or only its first characters. */
  take(length = this.token.text.length): Token {
    const { kind, text, at } = this.token;
    this.end = { ...at, offset: at.offset + length };
    if (length < text.length) this.token = { kind, text: text.slice(length), at: this.end };
    else if (kind !== 'end') this.token = this.tokens[++this.index];
    const closer = CLOSERS.get(text);
    if (closer) this.open.push(closer);
    else if (CLOSING.has(text) && this.open.includes(text)) this.open.length = this.open.lastIndexOf(text);
    return { kind, text: text.slice(0, length), at };
  }

  accept(text: string): boolean {
    const seen = this.sees(text);
    if (seen) this.take(text.length);
    return seen;
  }

  expect(text: string): Token {
    return this.sees(text) ? this.take(text.length) : this.expected(`'${text}'`);
  }

  /** Takes the token that closes what `opener` began. If it is missing, parsing goes on as if it were there. */
  close(text: string, opener: Token, wanted = `'${text}'`): void {
    if (this.accept(text)) return;
    const far = opener.at.line !== this.token.at.line;
    const fault = [this.unexpected(wanted), ...(far ? [note(`the '${opener.text}' is here`, opener.at)] : [])];
    if (!this.atLandmark && !CLOSING.has(this.token.text)) throw new CompileError(fault);
    this.report(...fault);
    if (!this.atLandmark && !this.atCloser) this.take();
    if (this.open.at(-1) === text) this.open.pop();
  }

  name(): Name {
    const { kind, text, at } = this.token;
    if (kind === 'keyword' && [',', ';', ')', ':=', '('].includes(this.following.text)) {
      this.report(error(`'${text}' is a keyword, and cannot be a name`, at));
    } else if (kind !== 'name') this.expected('a name');
    this.take();
    return { name: text, at };
  }

  /** One item or more, with commas between them. */
  list<Item>(item: () => Item): Item[] {
    const items = [item()];
    while (this.accept(',')) items.push(item());
    return items;
  }

  /** A list that may be empty, between brackets. */
  enclosed<Item>(opening: string, closing: string, item: () => Item): Item[] {
    const opener = this.expect(opening);
    const items = this.sees(closing) ? [] : this.list(item);
    this.close(closing, opener, `',' or '${closing}'`);
    return items;
  }

  unexpected(wanted: string): Diagnostic {
    const { kind, text, at } = this.token;
    const found = kind === 'end' ? 'the end of the file' : kind === 'string' ? 'a string' : `'${bytesToText(text)}'`;
    const advice = adviceOn(text) || (this.tokens[this.index - 1]?.text === 'not' ? adviceOn('not') : '');
    return error(`expected ${wanted}, but found ${found}${advice}`, at);
  }

  expected(wanted: string): never {
    throw new CompileError([this.unexpected(wanted)]);
  }

  report(...diagnostics: Diagnostic[]): void {
    const { kind, at } = this.token;
    const followsFault = kind === 'invalid' || this.tokens[this.index - 1]?.kind === 'invalid';
    if (at.offset > this.quietUntil && !followsFault) this.errors.push(...diagnostics);
    this.quietUntil = at.offset;
  }

  /** Parses a statement or a declaration. After a fault, it passes over the rest of it and gives nothing. */
  recovering<Result>(parse: () => Result): Result | undefined {
    const depth = this.open.length;
    try {
      return parse();
    } catch (fault) {
      if (!(fault instanceof CompileError)) throw fault;
      this.report(...fault.diagnostics);
      const closesOuter = () => this.atCloser && this.open.lastIndexOf(this.token.text) < depth;
      while (!this.atLandmark && !closesOuter() && !(this.sees(';') && this.open.length <= depth)) this.take();
      this.open.length = Math.min(depth, this.open.length);
      this.quietUntil = this.token.at.offset;
      return undefined;
    }
  }
}

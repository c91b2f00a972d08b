/**
 * What the languages' outliners share: a lexer that runs on the patterns of the compiler's own but never gives up,
 * and a cursor over its tokens that gathers an outline.
 */
import type { Colour, Home, Link, Mention, NameKind, Outline, Range, Scope, Span } from './outline.ts';

export interface Lexeme extends Range {
  readonly kind: Colour | 'name' | 'end';
  readonly text: string;
  /** No other token stands before it on its line. */
  readonly startsLine: boolean;
}

export type LexemeKind = Lexeme['kind'] | 'blank';

/** The pattern is sticky. */
export type Rule = readonly [pattern: RegExp, kind: LexemeKind | ((match: RegExpExecArray) => LexemeKind)];

/** Bytes outside ASCII stay together, so that no span ends inside a character. */
const STRAY: Rule = [/[^\0-\x7f]+|[^]/y, 'invalid'];

export const UNCLOSED_STRING: Rule = [/["'][^\n]*/y, 'string'];

export function operatorOrPunctuation(sign: string): Colour {
  return /^[()[\]{},;]$/.test(sign) ? 'punctuation' : 'operator';
}

/** The first rule that matches decides. Blanks are dropped. */
export function scan(text: string, rules: readonly Rule[]): Lexeme[] {
  const lexemes: Lexeme[] = [];
  const all = [...rules, STRAY];
  let startsLine = true;
  for (let start = 0; start < text.length;) {
    for (const [pattern, meaning] of all) {
      pattern.lastIndex = start;
      const match = pattern.exec(text);
      if (!match || match[0] === '') continue;
      const kind = typeof meaning === 'string' ? meaning : meaning(match);
      if (kind !== 'blank') lexemes.push({ kind, text: match[0], start, end: start + match[0].length, startsLine });
      startsLine = kind === 'blank' || kind === 'comment' ? startsLine || match[0].includes('\n') : false;
      start += match[0].length;
      break;
    }
  }
  return lexemes;
}

/** Gathers an outline, in any order. */
export class Marker {
  readonly mentions: Mention[] = [];
  readonly scopes: Scope[] = [];
  readonly links: Link[] = [];
  readonly exported = new Set<string>();
  private readonly spans: Span[] = [];
  /** The declarations whose scopes are open, the innermost last. */
  private readonly open: { readonly scope: Scope; readonly owner: Mention | undefined }[] = [];

  constructor(readonly text: string) {}

  get scope(): Scope | null {
    return this.open.at(-1)?.scope ?? null;
  }

  get owner(): Mention | undefined {
    return this.open.at(-1)?.owner;
  }

  paint({ start, end }: Range, colour: Colour): void {
    if (end > start) this.spans.push({ start, end, colour });
  }

  use({ start, end }: Range, key: string, kind: NameKind): Mention {
    return this.add({ start, end, key, kind, scope: this.scope });
  }

  declare({ start, end }: Range, key: string, kind: NameKind, home: Home, heading?: string): Mention {
    return this.add({ start, end, key, kind, scope: this.scope, home, heading, owner: this.owner });
  }

  private add(mention: Mention): Mention {
    this.mentions.push(mention);
    return mention;
  }

  /** A block has no owner of its own, and nor has a procedure whose name is not yet typed. */
  enter(start: number, owner?: Mention): Scope {
    const scope = { outer: this.scope, start, end: this.text.length };
    if (owner) owner.extent = scope;
    this.scopes.push(scope);
    this.open.push({ scope, owner: owner ?? this.owner });
    return scope;
  }

  leave(end: number): void {
    const innermost = this.open.pop();
    if (innermost) innermost.scope.end = end;
  }

  /** The text between two offsets, on one line. */
  excerpt(start: number, end: number): string {
    return this.text.slice(start, end).replace(/[ \t\r\n]+/g, ' ');
  }

  finish(): Outline {
    const inOrder = (left: Range, right: Range): number => left.start - right.start;
    const { spans, mentions, scopes, links, exported } = this;
    return { spans: spans.sort(inOrder), mentions: mentions.sort(inOrder), scopes, links, exported };
  }
}

/** Paints every token that is no name, and steps through those that are no comments. */
export class Reader extends Marker {
  private readonly lexemes: readonly Lexeme[];
  private readonly last: Lexeme;
  private index = 0;

  constructor(text: string, lexemes: readonly Lexeme[]) {
    super(text);
    for (const lexeme of lexemes) if (lexeme.kind !== 'name' && lexeme.kind !== 'end') this.paint(lexeme, lexeme.kind);
    this.lexemes = lexemes.filter(({ kind }) => kind !== 'comment');
    this.last = { kind: 'end', text: '', start: text.length, end: text.length, startsLine: true };
  }

  get done(): boolean {
    return this.index >= this.lexemes.length;
  }

  /** Where the token that was taken last ends. */
  get offset(): number {
    return this.index === 0 ? 0 : this.peek(-1).end;
  }

  /** The next token is at 0, and the one that was taken last at -1. */
  peek(distance = 0): Lexeme {
    return this.lexemes[this.index + distance] ?? this.last;
  }

  next(): Lexeme {
    return this.done ? this.last : this.lexemes[this.index++];
  }

  sees(text: string, distance = 0): boolean {
    return this.peek(distance).text === text;
  }

  accept(text: string): boolean {
    const seen = this.sees(text);
    if (seen) this.index++;
    return seen;
  }

  take(kind: Lexeme['kind']): Lexeme | undefined {
    return this.peek().kind === kind ? this.next() : undefined;
  }

  /** Names between commas, as many as there are. */
  names(): Lexeme[] {
    const names: Lexeme[] = [];
    for (let name = this.take('name'); name; name = this.accept(',') ? this.take('name') : undefined) names.push(name);
    return names;
  }
}

/** What stands between the quotes of a literal, which may lack its last. */
export function unquoted({ text }: Pick<Lexeme, 'text'>): string {
  return text.slice(1, text.length > 1 && text.endsWith(text[0]) ? -1 : undefined);
}

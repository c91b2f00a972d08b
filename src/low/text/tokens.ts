/** Cuts a text in C-- into tokens, and gives the grammar a cursor over them. */
import { reject } from '../../source/diagnostic.ts';
import type { Source } from '../../source/source.ts';
import { KEYWORDS } from './spelling.ts';

/** A `fixed` token is a keyword or punctuation. The text of a quoted token has its escapes resolved. */
export interface Token {
  readonly kind: 'float' | 'integer' | 'name' | 'primitive' | 'string' | 'character' | 'quoted' | 'fixed' | 'end';
  readonly text: string;
  readonly at: number;
}

const BLANK = /\s+|\/\/.*|\/\*[^]*?\*\//y;

/** In the order of trial. An operator's `u` or `f` belongs to it only if a blank follows. */
const PATTERNS: readonly (readonly [Token['kind'], RegExp])[] = [
  ['name', /[A-Za-z_$][\w.$]*/y],
  ['float', /\d+(\.\d+([eE][-+]?\d+)?|[eE][-+]?\d+)/y],
  ['integer', /0[xX][\da-fA-F]+|\d+/y],
  ['primitive', /%[A-Za-z]\w+(?=\()/y],
  ['string', /"(\\.|[^"\\\n])*"/y],
  ['character', /'(\\x[\da-fA-F]{2}|\\.|[^'\\\n])'/y],
  ['quoted', /`(\\.|[^`\\\n])*`/y],
  ['fixed', /->|\.\.|&&|\|\||<<|(>>|[<>=!]=|\/(?!\*)|[-+*%<>])([uf](?=\s))?|[&|^~!=(){}[\],;:]/y],
];

const ESCAPES: Readonly<Record<string, string>> = { n: '\n', t: '\t', r: '\r', 0: '\0' };

function unquote(literal: string): string {
  return literal.slice(1, -1).replace(/\\(x[\da-fA-F]{2}|.)/g, (_, escape: string) =>
    escape.length > 1 ? String.fromCharCode(parseInt(escape.slice(1), 16)) : ESCAPES[escape] ?? escape);
}

export function fail(source: Source, offset: number, message: string): never {
  const line = source.text.slice(0, offset).split('\n').length;
  return reject(message, { source, offset, file: source.path, line });
}

export class Tokens {
  private readonly tokens: Token[] = [];
  private index = 0;

  constructor(private readonly source: Source) {
    let at = 0;
    while (at < source.text.length) {
      BLANK.lastIndex = at;
      at = BLANK.test(source.text) ? BLANK.lastIndex : this.scan(at);
    }
    this.tokens.push({ kind: 'end', text: '', at });
  }

  private scan(at: number): number {
    for (const [kind, pattern] of PATTERNS) {
      pattern.lastIndex = at;
      const text = pattern.exec(this.source.text)?.[0];
      if (text === undefined) continue;
      const quoted = kind === 'string' || kind === 'character' || kind === 'quoted';
      this.tokens.push({ kind: KEYWORDS.has(text) ? 'fixed' : kind, text: quoted ? unquote(text) : text, at });
      return pattern.lastIndex;
    }
    const unclosed = '"\'`/'.includes(this.source.text[at]);
    return this.fail(unclosed ? 'this quotation or comment is not closed' : 'unexpected character', at);
  }

  peek(ahead = 0): Token {
    return this.tokens[Math.min(this.index + ahead, this.tokens.length - 1)];
  }

  next(): Token {
    const token = this.peek();
    this.index++;
    return token;
  }

  /** Whether a keyword, a punctuation mark or a plain word comes next. */
  sees(text: string, ahead = 0): boolean {
    const token = this.peek(ahead);
    return token.text === text && (token.kind === 'fixed' || token.kind === 'name');
  }

  accept(text: string): boolean {
    const seen = this.sees(text);
    if (seen) this.index++;
    return seen;
  }

  expect(text: string): void {
    if (!this.accept(text)) this.expected(`"${text}"`);
  }

  take(kind: Token['kind'], description: string): Token {
    return this.peek().kind === kind ? this.next() : this.expected(description);
  }

  expected(description: string): never {
    const { kind, text } = this.peek();
    return this.fail(`expected ${description}, found ${kind === 'end' ? 'the end of the file' : `"${text}"`}`);
  }

  fail(message: string, at = this.peek().at): never {
    return fail(this.source, at, message);
  }
}

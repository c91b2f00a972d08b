/** Cuts a text in C-- into tokens, and gives the grammar a cursor over them. */
import { reject } from '../../source/diagnostic.ts';
import { strayCharacterMessage } from '../../source/encoding.ts';
import { bracesPair, endOfFaulty, Faults, type Landmark } from '../../source/faults.ts';
import { positionAt, type Source } from '../../source/source.ts';
import { RESERVED, SYNONYMS } from './spelling.ts';

/** A `fixed` token is a keyword or punctuation. The text of a quoted token has its escapes resolved. */
export interface Token {
  readonly kind: 'float' | 'integer' | 'name' | 'primitive' | 'string' | 'character' | 'quoted' | 'fixed' | 'end';
  readonly text: string;
  readonly at: number;
}

const DEEPEST = 1000;
const BLANK = /\s+|^#![^\n]*|\/\/.*|\/\*[^]*?\*\//y;
const UNCLOSED = /["'`][^\n]*|\/\*[^]*/y;

/** In the order of trial. An operator's `u` or `f` belongs to it only if a blank follows. */
export const PATTERNS: readonly (readonly [Token['kind'], RegExp])[] = [
  ['name', /[A-Za-z_$][\w$@]*(\.[\w$@]+)*/y],
  ['float', /\d+(\.\d+([eE][-+]?\d+)?|[eE][-+]?\d+)/y],
  ['integer', /(0[xX][\da-fA-F]+|\d+)[uU]?/y],
  ['primitive', /%[A-Za-z]\w+(?=\()/y],
  ['string', /"(\\.|[^"\\\n])*"/y],
  ['character', /'(\\x[\da-fA-F]{1,2}|\\[0-7]{1,3}|\\.|[^'\\\n])'/y],
  ['quoted', /`(\\.|[^`\\\n])*`/y],
  ['fixed', /->|::|\.\.|&&|\|\||<<|(>>|[<>=!]=|\/(?!\*)|[-+*%<>])([uf](?=\s))?|[&|^~!=(){}[\],;:]/y],
];

const ESCAPES: Readonly<Record<string, string>> = { a: '\x07', b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' };

function unquote(literal: string): string {
  return literal.slice(1, -1).replace(/\\(?:x([\da-fA-F]{1,2})|([0-7]{1,3})|(.))/g, (_, hex, octal, other) =>
    other ? ESCAPES[other] ?? other : String.fromCharCode((hex ? parseInt(hex, 16) : parseInt(octal, 8)) & 0xff));
}

export function fail(source: Source, offset: number, message: string): never {
  return reject(message, positionAt(source, offset));
}

const LANDMARKS: ReadonlyMap<string, Landmark> = new Map([['{', 'opening'], ['}', 'closing'], [';', 'separator']]);

function landmarkOf({ kind, text }: Token): Landmark {
  return kind === 'end' ? 'barrier' : kind === 'fixed' ? LANDMARKS.get(text) : undefined;
}

export class Tokens {
  readonly faults = new Faults();
  private isPaired?: boolean;
  private readonly tokens: Token[] = [];
  private index = 0;
  private depth = 0;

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
      const meant = quoted ? unquote(text) : kind === 'fixed' ? SYNONYMS[text] ?? text : text;
      this.tokens.push({ kind: RESERVED.has(text) ? 'fixed' : kind, text: meant, at });
      return pattern.lastIndex;
    }
    return this.passStray(at);
  }

  private passStray(at: number): number {
    const { text } = this.source;
    UNCLOSED.lastIndex = at;
    const isUnclosed = UNCLOSED.test(text);
    const message = isUnclosed ? 'this quotation or comment is not closed' : strayCharacterMessage(text, at);
    this.faults.reportOnce(message, positionAt(this.source, at));
    return isUnclosed ? UNCLOSED.lastIndex : at + 1;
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

  /** Reads something that may hold more of its kind, within a depth that the stack can bear. */
  nested<Item>(read: () => Item, levels = 1): Item {
    if ((this.depth += levels) > DEEPEST) this.fail('this is nested too deeply');
    const item = read();
    this.depth -= levels;
    return item;
  }

  /**
   * Reads a statement or a declaration. An error costs it, up to its semicolon or through its last block. If braces do
   * not pair, it costs the rest of the file.
   */
  recovering(read: () => unknown): void {
    const { index: start, depth, tokens } = this;
    try {
      read();
    } catch (cause) {
      this.faults.caught(cause, positionAt(this.source, tokens[start].at));
      this.depth = depth;
      const last = tokens.length - 1;
      const landmarkAt = (index: number) => landmarkOf(tokens[Math.min(index, last)]);
      const followsBlock = (index: number) =>
        index > start && landmarkAt(index - 1) === 'closing' && tokens[index]?.text !== 'else';
      const withBlocks = (index: number) => landmarkAt(index) ?? (followsBlock(index) ? 'separator' : undefined);
      this.isPaired ??= bracesPair(tokens.map(landmarkOf));
      const end = this.isPaired ? endOfFaulty(start, Math.max(this.index, start + 1), withBlocks) : last;
      this.index = Math.min(end, last);
    }
  }

  expected(description: string): never {
    const { kind, text } = this.peek();
    return this.fail(`expected ${description}, found ${kind === 'end' ? 'the end of the file' : `"${text}"`}`);
  }

  fail(message: string, at = this.peek().at): never {
    return fail(this.source, at, message);
  }
}

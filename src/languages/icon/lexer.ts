/** Icon's lexer: one token of preprocessed text at a time, with a semicolon wherever a line break means one. */
import { reject } from '../../source/diagnostic.ts';
import { strayCharacterMessage } from '../../source/encoding.ts';
import { Faults } from '../../source/faults.ts';
import type { Position } from '../../source/source.ts';
import { Locator, type Expansion } from './expansion.ts';
import { CSET, END_OF_FILE, INTEGER, NAME, REAL, SEMICOLON, SPELLINGS, STRING, type Token } from './tokens.ts';

// The lexer runs cold, where sticky expressions, which are native code, outrun loops over characters.
const SPACE = /[ \t\n\r\f\v]*/y;
const WORD = /\w+/y;
export const NUMBER = /\d+[rR][A-Za-z\d]*|(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d*)?/y;
export const OPERATOR = new RegExp([
  /[()[\]{},;!\\.]|\$[()<>]|:=:?|:|<->?|[+-]:(?!=)/,
  /(?:\+\+?|--?|\*\*?|\|\|\|?|<<?=?|>>?=?|~?={1,3}|[/%^@&?])(?::=)?/,
  /[|~]/,
].map((part) => part.source).join('|'), 'y');

const PLAIN_IN_STRING = /[^"\\\n_]*/y;
const PLAIN_IN_CSET = /[^'\\\n_]*/y;
const CONTINUATION = /_[ \t\r\f\v]*\n[ \t\n\r\f\v]*/y;
const ESCAPE = /\\(?:(\d[0-7]{0,2})|[xX]([\da-fA-F]{0,2})|\^([^])|([^]))/y;
const NAMED_ESCAPES: Readonly<Record<string, string>> = {
  b: '\b', d: '\x7f', e: '\x1b', f: '\f', l: '\n', n: '\n', r: '\r', t: '\t', v: '\v',
};

function isDigit(character: string): boolean {
  return character >= '0' && character <= '9';
}

function startsWord(character: string): boolean {
  return (character >= 'a' && character <= 'z') || (character >= 'A' && character <= 'Z') || character === '_';
}

export class Lexer {
  token: Token = SEMICOLON;
  /** The token as written; for a string or a cset, the characters that it stands for. */
  value = '';
  at: Position;
  /** How many braces have been passed and not closed. */
  braces = 0;
  /** What is no token is reported here, and passed over. */
  readonly faults = new Faults();

  private readonly text: string;
  private readonly locator: Locator;
  private offset = 0;
  /** The token that follows the current one, if that is a semicolon standing for a line break. */
  private held: { token: Token; at: Position } | null = null;

  constructor(expansion: Expansion) {
    this.text = expansion.text;
    this.locator = new Locator(expansion);
    this.at = this.locator.locate(0);
    this.advance();
  }

  get atLineBreak(): boolean {
    return this.held !== null;
  }

  advance(): void {
    if (this.held) {
      this.token = this.held.token;
      this.at = this.held.at;
      this.held = null;
      return;
    }
    if (this.token.text === '{') this.braces++;
    if (this.token.text === '}') this.braces--;
    let lineEnd: Position | null = null;
    let token: Token | undefined;
    while (!token) {
      const start = this.offset;
      if (this.skipSpace() && this.token.ends) lineEnd ??= this.locator.locate(start);
      this.at = this.locator.locate(this.offset < this.text.length ? this.offset : start);
      token = this.scan();
    }
    this.token = token;
    if (lineEnd && this.token.begins) {
      this.held = { token: this.token, at: this.at };
      this.token = SEMICOLON;
      this.at = lineEnd;
    }
  }

  /** Consumes what the pattern matches here, which may be nothing. */
  private take(pattern: RegExp): string {
    const start = (pattern.lastIndex = this.offset);
    if (!pattern.test(this.text)) return '';
    this.offset = pattern.lastIndex;
    return this.text.slice(start, this.offset);
  }

  /** Skips white space and comments, and tells whether a line ended among them. */
  private skipSpace(): boolean {
    let newline = false;
    for (;;) {
      const next = this.text.charAt(this.offset);
      if (next === '#') {
        const end = this.text.indexOf('\n', this.offset);
        this.offset = end < 0 ? this.text.length : end;
      } else {
        const space = next > ' ' ? '' : this.take(SPACE);
        if (space === '') return newline;
        newline ||= space.includes('\n');
      }
    }
  }

  private scan(): Token | undefined {
    const first = this.text.charAt(this.offset);
    if (startsWord(first)) return SPELLINGS.get((this.value = this.take(WORD))) ?? NAME;
    if (isDigit(first) || (first === '.' && isDigit(this.text.charAt(this.offset + 1)))) return this.number();
    if (first === '"' || first === "'") return this.quoted(first);
    if (first === '') return END_OF_FILE;
    return SPELLINGS.get((this.value = this.take(OPERATOR))) ?? this.passStray();
  }

  private passStray(): undefined {
    const advice = this.text[this.offset] === '$' ? '\nA preprocessor directive must start its line.' : '';
    this.faults.reportOnce(strayCharacterMessage(this.text, this.offset++) + advice, this.at);
  }

  private number(): Token {
    this.value = this.take(NUMBER);
    return /^\d+(?:$|r)/i.test(this.value) ? INTEGER : REAL;
  }

  private quoted(quote: string): Token {
    const start = this.offset++;
    this.value = '';
    for (;;) {
      this.value += this.take(quote === '"' ? PLAIN_IN_STRING : PLAIN_IN_CSET);
      const next = this.text.charAt(this.offset);
      if (next === quote) break;
      if (next === '\\' && this.offset + 1 < this.text.length) this.value += this.escape();
      else if (next !== '_') return this.unclosed(start);
      else if (this.take(CONTINUATION) === '') this.value += this.text[this.offset++];
    }
    this.offset++;
    return quote === '"' ? STRING : CSET;
  }

  private unclosed(start: number): Token {
    const curly = /\xe2\x80[\x98\x99\x9c\x9d]/.test(this.text.slice(start, this.offset));
    const advice = curly
      ? 'It holds a curly quote, which does not close it.'
      : 'To continue a literal on the next line, end this line with an underscore.';
    const what = this.text[start] === '"' ? 'string' : 'cset';
    this.faults.reportOnce(`this ${what} has no closing quote\n${advice}`, this.at);
    return STRING;
  }

  private escape(): string {
    ESCAPE.lastIndex = this.offset;
    const [whole, octal, hexadecimal, control, other] = ESCAPE.exec(this.text) ?? [];
    this.offset += whole?.length ?? 1;
    if (other !== undefined) return NAMED_ESCAPES[other.toLowerCase()] ?? other;
    if (control !== undefined) return String.fromCharCode(control.charCodeAt(0) & 0x1f);
    if (hexadecimal !== undefined) return String.fromCharCode(parseInt(`0${hexadecimal}`, 16));
    // Icon lets an octal escape start with 8 or 9, which parseInt would refuse.
    return String.fromCharCode([...octal].reduce((code, digit) => code * 8 + Number(digit), 0) & 0xff);
  }
}

/** The value of an integer token, such as `255` or `16rFF`. */
export function integerValue(text: string, at: Position): bigint {
  const mark = text.search(/r/i);
  if (mark < 0) return BigInt(text);
  const radix = Number(text.slice(0, mark));
  if (radix < 2 || radix > 36) reject('a radix must be from 2 to 36', at);
  if (mark + 1 === text.length) reject(`expected digits after '${text}'`, at);
  let value = 0n;
  for (const character of text.slice(mark + 1)) {
    const digit = parseInt(character, 36);
    if (digit >= radix) reject(`'${character}' is not a digit in radix ${radix}`, at);
    value = value * BigInt(radix) + BigInt(digit);
  }
  return value;
}

export function realValue(text: string, at: Position): number {
  const value = Number(text);
  if (Number.isNaN(value)) reject(`the exponent of '${text}' has no digits`, at);
  if (value === Infinity) reject(`${text} is too large for a real number`, at);
  return value;
}

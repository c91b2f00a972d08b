/** Splits one line into tokens. Space is an operator in this language, so each token knows if it follows any. */
import { reject } from '../../source/diagnostic.ts';
import { strayCharacterMessage } from '../../source/encoding.ts';
import type { Position } from '../../source/source.ts';

type Punctuation = '(' | ')' | '+' | '-' | '*' | '/' | '$' | '=' | ',';

/** `*` and `/` are arithmetic only between spaces. Otherwise they mark a string variable and a goto. */
export type TokenKind = Punctuation | 'star' | 'slash' | 'name' | 'literal' | 'end of line';

export interface Token {
  readonly kind: TokenKind;
  readonly text: string;
  readonly spaced: boolean;
  readonly at: Position;
}

export interface Line {
  readonly text: string;
  readonly at: Position;
}

const SPACE = /[ \t\f\v]/;
/** A name is any run of the printing characters that mean nothing else, so `1` and `a.b` are names. */
const TOKEN = /([ \t\f\v]*)(?:([^\0- \x7f-\xff()+\-*/$=,"']+)|("[^"]*"|'[^']*')|([()+\-*/$=,]))?/y;

export function tokenize(line: Line): Token[] {
  const tokens: Token[] = [];
  for (TOKEN.lastIndex = 0; ; ) {
    const start = TOKEN.lastIndex;
    const [, space, name, literal, punctuation] = TOKEN.exec(line.text) ?? [];
    const column = start + space.length;
    const place = { spaced: space !== '', at: { ...line.at, offset: line.at.offset + column } };
    if (name) {
      tokens.push({ kind: 'name', text: name, ...place });
    } else if (literal) {
      tokens.push({ kind: 'literal', text: literal.slice(1, -1), ...place });
    } else if (punctuation) {
      const apart = place.spaced && SPACE.test(line.text.charAt(column + 1));
      tokens.push({ kind: kindOf(punctuation as Punctuation, apart), text: punctuation, ...place });
    } else if (column === line.text.length) {
      return [...tokens, { kind: 'end of line', text: '', ...place }];
    } else {
      const quote = /["']/.test(line.text[column]);
      reject(quote ? 'this literal has no closing quote' : strayCharacterMessage(line.text, column), place.at);
    }
  }
}

function kindOf(punctuation: Punctuation, apart: boolean): TokenKind {
  if (punctuation === '*' && !apart) return 'star';
  return punctuation === '/' && !apart ? 'slash' : punctuation;
}

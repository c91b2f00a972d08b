/** Cuts a Y source into tokens. Newlines are tokens, since only the parser knows where one ends a construct. */
import { reject } from '../../source/diagnostic.ts';
import { strayCharacterMessage } from '../../source/encoding.ts';
import { Faults } from '../../source/faults.ts';
import type { Position, Source } from '../../source/source.ts';

export interface Token {
  /** A reserved word is a `symbol`, as an operator is. A `parameter` is `$1` to `$9` in the text of a macro. */
  readonly kind: 'name' | 'integer' | 'real' | 'string' | 'symbol' | 'parameter' | 'newline' | 'end';
  /** That of a string is its bytes, and that of an integer or a character is its value in decimal. */
  readonly text: string;
  readonly at: Position;
}

export const RESERVED: ReadonlySet<string> = new Set([
  'break', 'case', 'character', 'char', 'default', 'else', 'end', 'export', 'for', 'fortran', 'from', 'if', 'import',
  'integer', 'int', 'module', 'next', 'real', 'repeat', 'return', 'switch', 'to', 'until', 'while',
]);

export const TOKEN = new RegExp([
  /(?<blank>[ \t\r\f\v]+|#[^\n]*)|(?<newline>\n)|(?<name>[A-Za-z]\w*)|(?<number>\d+(?:\.(?!\.)\d*)?\w*)/,
  /(?<quoted>"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*')|(?<parameter>\$[1-9])/,
  /(?<symbol>[=~<>]=|<<|>>|\.\.|[-+*/%&|~=<>()[\]{},;:])|(?<stray>["'][^\n]*|[^])/,
].map(({ source }) => source).join('|'), 'y');

const ESCAPES: Readonly<Record<string, string>> = { n: '\n', t: '\t', r: '\r', b: '\b', f: '\f' };

/** What is no token is reported and passed over. */
export function tokenize(source: Source, faults = new Faults()): Token[] {
  const tokens: Token[] = [];
  const { text, path } = source;
  let line = 1;
  for (let offset = 0; offset < text.length; offset = TOKEN.lastIndex) {
    const at = { source, offset, file: path, line };
    TOKEN.lastIndex = offset;
    const { newline, name, number, quoted, parameter, symbol, stray } = TOKEN.exec(text)?.groups ?? {};
    const standIn: Token = { kind: 'integer', text: '1', at };
    if (newline) line++;
    if (newline) tokens.push({ kind: 'newline', text: newline, at });
    else if (name) tokens.push({ kind: RESERVED.has(name) ? 'symbol' : 'name', text: name, at });
    else if (number) tokens.push(faults.attempt(() => numeral(number, at)) ?? standIn);
    else if (quoted) tokens.push(faults.attempt(() => literal(quoted, at)) ?? standIn);
    else if (parameter) tokens.push({ kind: 'parameter', text: parameter, at });
    else if (symbol) tokens.push({ kind: 'symbol', text: symbol, at });
    else if (stray) faults.reportOnce(strayMessage(at), at);
  }
  tokens.push({ kind: 'end', text: '', at: { source, offset: text.trimEnd().length, file: path, line } });
  return tokens;
}

function strayMessage({ source: { text }, offset }: Position): string {
  const rest = text.slice(offset, offset + 2);
  if (/^["']/.test(rest)) return 'this quotation is not closed on its line';
  if (/^\.\d/.test(rest)) return 'a real needs a digit before its point';
  return rest === '!=' ? "'not equal' is written ~=" : strayCharacterMessage(text, offset);
}

function numeral(text: string, at: Position): Token {
  if (/^\d+\.\d*$/.test(text)) return { kind: 'real', text, at };
  if (!/^\d+$/.test(text)) reject(`'${text}' is not a number`, at);
  const octal = text.startsWith('0');
  if (octal && /[89]/.test(text)) reject('a number that begins with 0 is octal, and has no digit 8 or 9', at);
  const value = BigInt(octal ? `0o${text}` : text);
  if (value >> 64n) reject('this integer does not fit in 64 bits', at);
  return { kind: 'integer', text: String(BigInt.asIntN(64, value)), at };
}

function literal(quoted: string, at: Position): Token {
  const text = quoted.slice(1, -1).replace(/\\(?:([0-7]{1,3})|(.))/g, (_, octal: string | undefined, other: string) => {
    if (octal === undefined) return ESCAPES[other] ?? other;
    const code = parseInt(octal, 8);
    return code < 256 ? String.fromCharCode(code) : reject(`there is no character \\${octal}`, at);
  });
  if (quoted.startsWith('"') || text.length > 1) return { kind: 'string', text, at };
  if (text === '') reject('a character constant cannot be empty', at);
  return { kind: 'integer', text: String(text.charCodeAt(0)), at };
}

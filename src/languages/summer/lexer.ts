/** Cuts a Summer source into tokens. It never stops at a fault, so an editor can use it on any text. */
import { type Diagnostic, error } from '../../source/diagnostic.ts';
import { strayCharacterMessage } from '../../source/encoding.ts';
import type { Position, Source } from '../../source/source.ts';

export interface Token {
  /**
   * An `operator` is a whole run of operator characters, colons included: only the parser knows where it divides.
   * An `invalid` token has been reported.
   */
  readonly kind:
    | 'name' | 'keyword' | 'integer' | 'real' | 'string' | 'operator' | 'delimiter' | 'comment' | 'invalid' | 'end';
  /** Exactly as it stands in the source, from `at.offset` on. */
  readonly text: string;
  readonly at: Position;
}

export const KEYWORDS: ReadonlySet<string> = new Set([
  'array', 'assert', 'begin', 'case', 'class', 'const', 'default', 'do', 'dyadic', 'elif', 'else', 'end', 'esac',
  'fails', 'fetch', 'fi', 'for', 'freturn', 'if', 'in', 'init', 'monadic', 'od', 'of', 'op', 'proc', 'program',
  'return', 'rof', 'scan', 'self', 'store', 'subclass', 'subject', 'succeeds', 'table', 'then', 'try', 'undefined',
  'until', 'var', 'while', 'yrt',
]);

const TOKEN = new RegExp([
  /(?<blank>[ \t-\r]+)|(?<comment>^#![^\n]*|#[^#]*#)|(?<name>[A-Za-z]\w*)/,
  /(?<number>(?:\d*\.)?\d+(?:[eE][-+]?\d+)?\w*)|(?<string>(?:'[^'\n]*')+(?!'))/,
  /(?<operator>_[A-Za-z\d]+_|[-*+/:<=>|&~!\\@?$%]+)|(?<delimiter>[,;()[\].])/,
].map(({ source }) => source).join('|'), 'y');

/** What is passed over after a fault: a comment or a quotation that has no end, or a run of stray characters. */
const FAULTY = /#[^]*|'[^\n]*|"[^"\n]*"?|[\x80-\xff]+|[^]/y;

const ESCAPE = /''|\\(?:[0-3][0-7][0-7]|.?)/g;
const ESCAPES: ReadonlyMap<string, string> = new Map([
  ["''", "'"], ['\\b', '\b'], ['\\n', '\n'], ['\\t', '\t'], ['\\\\', '\\'],
]);

/** Comments are among the tokens. The last token is `end`. */
export function tokenize(source: Source): { tokens: Token[]; errors: Diagnostic[] } {
  const tokens: Token[] = [];
  const errors: Diagnostic[] = [];
  const { text, path } = source;
  let line = 1;
  for (let offset = 0; offset < text.length; ) {
    const at = { source, offset, file: path, line };
    const { kind, spelling } = next(text, offset);
    if (kind) tokens.push({ kind, text: spelling, at });
    // A pair of curly quotes is one mistake.
    const isEcho = spelling >= '\x80' && errors.at(-1)?.at?.line === line;
    if (kind === 'invalid' && !isEcho) errors.push(error(faultMessage(spelling, at), at));
    if (kind === 'string') errors.push(...badEscapes(spelling, at));
    if (!kind || kind === 'comment' || kind === 'invalid') line += spelling.split('\n').length - 1;
    offset += spelling.length;
  }
  const offset = text.replace(/(?<![ \t-\r])[ \t-\r]+$/, '').length;
  line -= text.slice(offset).split('\n').length - 1;
  tokens.push({ kind: 'end', text: '', at: { source, offset, file: path, line } });
  return { tokens, errors };
}

/** White space has no kind. */
function next(text: string, offset: number): { kind: Token['kind'] | null; spelling: string } {
  TOKEN.lastIndex = FAULTY.lastIndex = offset;
  const match = TOKEN.exec(text);
  if (!match?.groups) return { kind: 'invalid', spelling: FAULTY.exec(text)?.[0] ?? text[offset] };
  const { comment, name, number, string, operator, delimiter } = match.groups;
  if (name) return { kind: KEYWORDS.has(name) ? 'keyword' : 'name', spelling: name };
  if (number) return { kind: kindOfNumber(number), spelling: number };
  const kind = comment ? 'comment' : string ? 'string' : operator ? 'operator' : delimiter ? 'delimiter' : null;
  return { kind, spelling: match[0] };
}

function kindOfNumber(text: string): Token['kind'] {
  if (/^\d+$/.test(text)) return 'integer';
  return /^[\d.]+([eE][-+]?\d+)?$/.test(text) ? 'real' : 'invalid';
}

function faultMessage(spelling: string, at: Position): string {
  if (spelling.startsWith('#')) return 'this comment is not closed\nA comment ends at the next #, not with its line.';
  if (spelling.startsWith("'")) return "this string is not closed on its line\nA quote inside a string is written ''.";
  if (spelling.startsWith('"')) return 'a string stands between single quotes';
  if (/^[\d.]/.test(spelling)) return `'${spelling}' is not a number`;
  if (/^[{}]/.test(spelling)) return 'a block stands between ( and )';
  return strayCharacterMessage(at.source.text, at.offset);
}

function badEscapes(quoted: string, at: Position): Diagnostic[] {
  const message = 'unknown escape\nThe escapes are \\b, \\n, \\t, \\\\ and three octal digits. A quote is doubled.';
  return [...quoted.slice(1, -1).matchAll(ESCAPE)]
    .filter(([escape]) => escape.length < 4 && !ESCAPES.has(escape))
    .map(({ index }) => error(message, { ...at, offset: at.offset + 1 + index }));
}

/** The bytes that a string token stands for. */
export function stringValue({ text }: Token): string {
  const meaning = (escape: string) => ESCAPES.get(escape) ?? String.fromCharCode(parseInt(escape.slice(1), 8));
  return text.slice(1, -1).replace(ESCAPE, meaning);
}

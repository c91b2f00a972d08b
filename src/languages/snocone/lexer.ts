/** The tokens of Snocone, with included files in place. A newline is a token only where it can end a statement. */
import { dirname } from 'node:path';
import { reject } from '../../source/diagnostic.ts';
import { bytesToText, strayCharacterMessage } from '../../source/encoding.ts';
import { bracesPair, endOfFaulty, Faults, type Landmark } from '../../source/faults.ts';
import { findFile } from '../../source/files.ts';
import type { Files, Position, Source } from '../../source/source.ts';

export interface Token {
  readonly kind: 'name' | 'integer' | 'real' | 'string' | 'sign' | 'newline' | 'end';
  /** As written, but a string has no quotes. */
  readonly text: string;
  readonly at: Position;
}

const LIBRARY = '/usr/lib/snocone';
const DEEPEST_INCLUDE = 200;

export const INCLUDE = /[ \t\f\v]*#[ \t]*include[ \t]*(?:"(.*?)"|'(.*?)'|<(.*?)>|\{(.*?)\}).*/y;
const SPACE = /(?:[ \t\f\v\r]+|#.*)+/y;

const UNCLOSED = /['"][^\n]*/y;

export const LEXEMES: readonly (readonly [Token['kind'], RegExp])[] = [
  ['name', /[a-z_]\w*/iy],
  ['real', /\d+\.\d*(?:e[-+]?\d+)?|\d+e[-+]?\d+/iy],
  ['integer', /\d+/y],
  ['string', /"[^"\n]*"|'[^'\n]*'/y],
  ['sign', /:(?:==|!=|<=|>=|[<>!])?:|[=!<>]=|&&|\|\||[-+*/%^.$?~&@|=<>()[\]{},;:]/y],
  ['newline', /\n/y],
];

/** After any other sign, a statement goes on. */
const CLOSING_SIGNS = [')', ']', '}'];

/** What a match of `INCLUDE` in the file `from` asks for. */
export function includedFile(directive: RegExpExecArray, from: string, folders: readonly string[]) {
  const [, always, once, libraryAlways, libraryOnce] = directive;
  return {
    name: bytesToText(always ?? once ?? libraryAlways ?? libraryOnce),
    places: (always ?? once) === undefined ? [...folders, LIBRARY] : ['.', dirname(from), ...folders],
    onlyOnce: (once ?? libraryOnce) !== undefined,
  };
}

/** What is no token is reported and passed over. A file that cannot be included ends the work. */
export function tokenize(
  sources: readonly Source[], files: Files, folders: readonly string[], faults = new Faults(),
): Token[] {
  const tokens: Token[] = [];
  const included = new Set<string>();

  function push(token: Token): void {
    const last = tokens.at(-1);
    const continues = !last || last.kind === 'newline' || (last.kind === 'sign' && !CLOSING_SIGNS.includes(last.text));
    if (token.kind !== 'newline' || !continues) tokens.push(token);
  }

  function include(directive: RegExpExecArray, at: Position, depth: number): void {
    const { name, places, onlyOnce } = includedFile(directive, at.file, folders);
    const advice = `It is not in ${[...new Set(places)].join(', ')}. Name its folder with -I.`;
    const source = findFile(files, name, places) ?? reject(`cannot include ${name}\n${advice}`, at);
    if (onlyOnce && included.has(source.path)) return;
    if (depth === DEEPEST_INCLUDE) reject(`${name} includes itself\nSingle quotes or braces include it once.`, at);
    included.add(source.path);
    read(source, depth + 1);
  }

  function read(source: Source, depth: number): Position {
    const { text } = source;
    let [offset, line] = [0, 1];
    const here = () => ({ source, offset, file: source.path, line });
    const take = (pattern: RegExp) => {
      pattern.lastIndex = offset;
      const match = pattern.exec(text);
      offset += match?.[0].length ?? 0;
      return match;
    };
    while (offset < text.length) {
      const at = here();
      const directive = offset === 0 || text[offset - 1] === '\n' ? take(INCLUDE) : null;
      if (directive) include(directive, at, depth);
      if (directive || take(SPACE)) continue;
      const [kind] = LEXEMES.find(([, pattern]) => take(pattern)) ?? [];
      if (!kind) {
        const isString = take(UNCLOSED) !== null;
        faults.reportOnce(isString ? 'this string is not closed' : strayCharacterMessage(text, offset++), at);
        push({ kind: 'string', text: '', at });
        continue;
      }
      const written = text.slice(at.offset, offset);
      push({ kind, text: kind === 'string' ? written.slice(1, -1) : written, at });
      if (kind === 'newline') line++;
    }
    push({ kind: 'newline', text: '\n', at: here() });
    return tokens.at(-1)?.at ?? here();
  }

  const ends = sources.map((source) => read(source, 0));
  return [...tokens, { kind: 'end', text: '', at: ends[ends.length - 1] }];
}

const LANDMARKS: ReadonlyMap<string, Landmark> = new Map([
  ['{', 'opening'], ['}', 'closing'], [';', 'separator'], ['\n', 'separator'], ['', 'barrier'],
]);

function landmarkOf({ kind, text }: Token): Landmark {
  return kind === 'string' ? undefined : LANDMARKS.get(text);
}

/** A place in the tokens. Its index serves as the `at` of a node. */
export class Cursor {
  at = 0;
  private isPaired?: boolean;

  constructor(private readonly tokens: readonly Token[]) {}

  peek(distance = 0): Token {
    return this.tokens[Math.min(this.at + distance, this.tokens.length - 1)];
  }

  advance(): Token {
    return this.tokens[this.at++];
  }

  /** Whether a token is this sign, or this word in any case. */
  sees(text: string, distance = 0): boolean {
    const token = this.peek(distance);
    return token.kind !== 'string' && token.text.toLowerCase() === text;
  }

  take(text: string): boolean {
    const seen = this.sees(text);
    if (seen) this.at++;
    return seen;
  }

  expect(text: string): void {
    if (!this.take(text)) this.fail(`'${text}'`);
  }

  /** Case means nothing, so every name is given in lower case. */
  name(what: string): string {
    return this.peek().kind === 'name' ? this.advance().text.toLowerCase() : this.fail(what);
  }

  /** Moves past the statement that starts at `start` and was rejected here, or past all if braces do not pair. */
  skipFaulty(start: number): void {
    const last = this.tokens.length - 1;
    const landmarkAt = (index: number) => landmarkOf(this.tokens[Math.min(index, last)]);
    this.isPaired ??= bracesPair(this.tokens.map(landmarkOf));
    this.at = this.isPaired ? Math.min(last, endOfFaulty(start, Math.max(this.at, start + 1), landmarkAt)) : last;
  }

  fail(expected: string): never {
    const { kind, text, at } = this.peek();
    const descriptions: Partial<Record<Token['kind'], string>> = {
      newline: 'the end of the line', end: 'the end of the file', string: 'a string',
    };
    return reject(`expected ${expected}, but found ${descriptions[kind] ?? `'${text}'`}`, at);
  }
}

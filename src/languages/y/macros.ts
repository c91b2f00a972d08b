/**
 * `define(NAME, text)`, after the macro processor of Kernighan and Plauger's *Software Tools*, but on tokens.
 * The text is expanded when it is defined, and scanned again where it is used.
 */
import { reject } from '../../source/diagnostic.ts';
import type { Token } from './lexer.ts';

const DEEPEST = 200;
const MOST_TOKENS = 5_000_000;

function isSymbol(token: Token | undefined, text: string): boolean {
  return token?.kind === 'symbol' && token.text === text;
}

export function expandMacros(source: readonly Token[]): Token[] {
  const macros = new Map<string, Token[]>();
  let scanned = -source.length;

  function expand(tokens: readonly Token[], output: Token[], depth: number): Token[] {
    scanned += tokens.length;
    for (let index = 0; index < tokens.length; index++) {
      const token = tokens[index];
      const text = token.kind === 'name' ? macros.get(token.text) : undefined;
      const opens = isSymbol(tokens[index + 1], '(');
      if (token.kind === 'name' && token.text === 'define' && opens) {
        const close = closing(tokens, index + 1);
        const [name, comma, ...rest] = tokens.slice(index + 2, close);
        if (name?.kind !== 'name' || (comma && !isSymbol(comma, ','))) reject('expected define(NAME, text)', token.at);
        macros.set(name.text, expand(rest, [], depth + 1));
        index = close;
      } else if (text) {
        if (depth > DEEPEST || scanned > MOST_TOKENS) reject(`the expansion of '${token.text}' does not end`, token.at);
        const close = opens && text.some(({ kind }) => kind === 'parameter') ? closing(tokens, index + 1) : index;
        expand(substitute(text, splitArguments(tokens.slice(index + 2, close)), token), output, depth + 1);
        index = close;
      } else output.push(token);
    }
    return output;
  }
  return expand(source, [], 0);
}

function nesting(token: Token): number {
  return isSymbol(token, '(') ? 1 : isSymbol(token, ')') ? -1 : 0;
}

function closing(tokens: readonly Token[], open: number): number {
  for (let index = open, depth = 0; index < tokens.length; index++) {
    depth += nesting(tokens[index]);
    if (depth === 0) return index;
  }
  return reject('this parenthesis is never closed', tokens[open].at);
}

function splitArguments(tokens: readonly Token[]): Token[][] {
  const args: Token[][] = [[]];
  let depth = 0;
  for (const token of tokens) {
    depth += nesting(token);
    if (depth === 0 && isSymbol(token, ',')) args.push([]);
    else if (token.kind !== 'newline') args[args.length - 1].push(token);
  }
  return args;
}

/** Messages about the text point at the use. */
function substitute(body: readonly Token[], args: readonly Token[][], { at }: Token): Token[] {
  return body.flatMap(({ kind, text }) =>
    (kind === 'parameter' ? args[Number(text[1]) - 1] ?? [] : { kind, text, at }));
}

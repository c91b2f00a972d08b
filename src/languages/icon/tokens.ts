/** Icon's tokens, each with all that the lexer and the parser need to know about it. */
import type { InfixOperator, PrefixOperator } from './ast.ts';

/** How tightly infix operators bind, loosest first. */
export const Level = {
  none: 0, conjunction: 1, scan: 2, assignment: 3, to: 4, alternation: 5, comparison: 6, concatenation: 7,
  addition: 8, multiplication: 9, power: 10, limit: 11,
} as const;

/** What a token does between two operands. */
export type Infix =
  | { readonly kind: 'infix'; readonly operator: InfixOperator }
  | { readonly kind: 'assign'; readonly operator: ':=' | '<-' | ':=:' | '<->' }
  | { readonly kind: 'augment'; readonly operator: InfixOperator | '&' | '?' }
  | { readonly kind: 'conjunction' | 'scan' | 'to' | 'alternation' | 'limit' | 'apply' };

export interface Token {
  /** The spelling, or for a class of tokens its name in angle brackets. */
  readonly text: string;
  /** A line break stands for a semicolon between a token that `ends` and one that `begins`. */
  begins: boolean;
  ends: boolean;
  startsExpression: boolean;
  level: number;
  infix: Infix | null;
  /** Before an operand, `~==` is the three operators `~`, `=` and `=`. */
  prefixes: readonly (PrefixOperator | '|' | 'not')[] | null;
}

const tokens = new Map<string, Token>();

function token(text: string): Token {
  const found = tokens.get(text)
    ?? { text, begins: false, ends: false, startsExpression: false, level: Level.none, infix: null, prefixes: null };
  tokens.set(text, found);
  return found;
}

function declare(spellings: string, properties: Partial<Token>): void {
  for (const text of spellings.split(' ')) Object.assign(token(text), properties);
}

function declareInfix(text: string, level: number, infix: Infix): void {
  declare(text, { level, infix });
}

function declareOperators(level: number, operators: readonly InfixOperator[]): void {
  for (const operator of operators) {
    declareInfix(operator, level, { kind: 'infix', operator });
    declareInfix(`${operator}:=`, Level.assignment, { kind: 'augment', operator });
  }
}

const starter = { begins: true, startsExpression: true };

declare('<name> <integer> <real> <string> <cset> break fail next return suspend', { ...starter, ends: true });
declare('( [ { & case create every if repeat until while', starter);
declare('default end initial local static', { begins: true });
declare(') ] }', { ends: true });
declare('<end> , ; : +: -: by do else global invocable link of procedure record then', {});

declare('not', { ...starter, prefixes: ['not'] });
for (const text of '+ - * / \\ . = ? ! ~ ^ @ | ++ -- ** || ||| == === ~= ~== ~==='.split(' ')) {
  declare(text, { ...starter, prefixes: [...text] as (PrefixOperator | '|')[] });
}

declareInfix('&', Level.conjunction, { kind: 'conjunction' });
declareInfix('?', Level.scan, { kind: 'scan' });
for (const operator of [':=', '<-', ':=:', '<->'] as const) {
  declareInfix(operator, Level.assignment, { kind: 'assign', operator });
}
for (const operator of ['&', '?'] as const) {
  declareInfix(`${operator}:=`, Level.assignment, { kind: 'augment', operator });
}
declareInfix('to', Level.to, { kind: 'to' });
declareInfix('|', Level.alternation, { kind: 'alternation' });
declareOperators(Level.comparison, ['<', '<=', '=', '>=', '>', '~=']);
declareOperators(Level.comparison, ['<<', '<<=', '==', '>>=', '>>', '~==', '===', '~===']);
declareOperators(Level.concatenation, ['||', '|||']);
declareOperators(Level.addition, ['+', '-', '++', '--']);
declareOperators(Level.multiplication, ['*', '/', '%', '**']);
declareOperators(Level.power, ['^']);
declareOperators(Level.limit, ['@']);
declareInfix('\\', Level.limit, { kind: 'limit' });
declareInfix('!', Level.limit, { kind: 'apply' });

export const NAME = token('<name>');
export const INTEGER = token('<integer>');
export const REAL = token('<real>');
export const STRING = token('<string>');
export const CSET = token('<cset>');
export const END_OF_FILE = token('<end>');
export const SEMICOLON = token(';');

/** Reserved words, operators and punctuation by spelling, with the digraphs for keyboards that lack brackets. */
export const SPELLINGS: ReadonlyMap<string, Token> = new Map([
  ...[...tokens].filter(([text]) => !/^<\w/.test(text)),
  ['$(', token('{')], ['$)', token('}')], ['$<', token('[')], ['$>', token(']')],
]);

/** The keywords of Icon 9.5. Those of graphics are valid even where there are no graphics. */
export const KEYWORDS: ReadonlySet<string> = new Set(`
  allocated ascii clock collections cset current date dateline digits dump e error errornumber errortext errorvalue
  errout fail features file host input lcase letters level line main null output phi pi pos progname random regions
  source storage subject time trace ucase version
  col control interval ldrag lpress lrelease mdrag meta mpress mrelease rdrag resize row rpress rrelease shift window
  x y`.trim().split(/\s+/));

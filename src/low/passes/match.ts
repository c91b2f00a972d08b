/** Reads the rules of `rules.ts`, when they are first needed, and matches instructions against them. */
import type { Instruction, Op } from '../ir.ts';
import { BOOLEAN, contains, type Knowledge } from './ranges.ts';
import { RULES } from './rules.ts';

export type Term =
  | { readonly kind: 'word'; readonly value: bigint }
  | { readonly kind: 'any' | 'constant' | 'boolean' | 'again'; readonly slot: number }
  | { readonly kind: 'operator'; readonly op: Op; readonly args: readonly Term[] };

export interface Rule {
  readonly operands: readonly Term[];
  readonly result: Term;
}

function parseTerm(tokens: string[], names: string[]): Term {
  const token = tokens.shift() ?? '';
  if (token === '(') {
    const op = tokens.shift() as Op;
    const args: Term[] = [];
    while (tokens[0] !== ')') args.push(parseTerm(tokens, names));
    tokens.shift();
    return { kind: 'operator', op, args };
  }
  if (/^-?\d/.test(token)) return { kind: 'word', value: BigInt(token) };
  if (names.includes(token)) return { kind: 'again', slot: names.indexOf(token) };
  return { kind: token[0] === '#' ? 'constant' : token[0] === '?' ? 'boolean' : 'any', slot: names.push(token) - 1 };
}

export function parseRule(text: string): { readonly pattern: Term; readonly result: Term } {
  const names: string[] = [];
  const [pattern, result] = text.split(' -> ').map((side) =>
    parseTerm((side.includes(' ') ? `(${side})` : side).match(/[()]|[^\s()]+/g) ?? [], names));
  return { pattern, result };
}

let table: Map<Op, Rule[]> | undefined;

export function rulesFor(op: Op): readonly Rule[] | undefined {
  if (!table) {
    table = new Map();
    for (const { pattern, result } of RULES.map(parseRule)) {
      if (pattern.kind !== 'operator') continue;
      table.set(pattern.op, [...table.get(pattern.op) ?? [], { operands: pattern.args, result }]);
    }
  }
  return table.get(op);
}

/** Fills `bound` with the values of the pattern's names. */
export function matches(
  terms: readonly Term[], values: readonly Instruction[], bound: Instruction[], known: Knowledge,
): boolean {
  // Constants stand on the right, and refuse most rules at the least cost.
  const last = terms[terms.length - 1];
  if ((last.kind === 'word' || last.kind === 'constant') && values[terms.length - 1].op !== 'constant') return false;
  if (last.kind === 'word' && values[terms.length - 1].detail !== last.value) return false;
  for (let index = 0; index < terms.length; index++) {
    if (!matchesTerm(terms[index], values[index], bound, known)) return false;
  }
  return true;
}

function matchesTerm(term: Term, value: Instruction, bound: Instruction[], known: Knowledge): boolean {
  switch (term.kind) {
    case 'word':
      return value.op === 'constant' && value.detail === term.value;
    case 'again':
      return bound[term.slot] === value;
    case 'operator':
      // A word may have crossed a safepoint that the derived addresses behind it must not.
      return value.op === term.op && (value.type === 'derived' || !value.args.some(isDerived))
        && matches(term.args, value.args, bound, known);
    case 'constant':
      bound[term.slot] = value;
      return value.op === 'constant';
    case 'boolean':
      bound[term.slot] = value;
      return value.type === 'word' && contains(BOOLEAN, known.range(value));
    case 'any':
      bound[term.slot] = value;
      return true;
  }
}

function isDerived(value: Instruction): boolean {
  return value.type === 'derived';
}

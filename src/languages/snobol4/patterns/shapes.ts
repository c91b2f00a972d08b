/** A pattern as the compiler knows it, and what follows from that alone. */
import { Kind } from '../../../../runtime/snobol4/patterns/kinds.ts';
import type { Expression } from '../../../../runtime/snobol4/syntax/tree.ts';

export type SetKind = Kind.Any | Kind.NotAny | Kind.Span | Kind.Break | Kind.BreakX;
export type CountKind = Kind.Len | Kind.Pos | Kind.RPos | Kind.Tab | Kind.RTab;
export type PlainKind = Kind.Abort | Kind.Arb | Kind.Bal | Kind.Fail | Kind.Fence | Kind.Succeed;

/** An operand that is evaluated when the pattern is built, and converted for its use. */
export interface Hole {
  readonly kind: 'hole';
  readonly node: Expression;
  readonly use: 'text' | 'table' | 'count' | 'place' | 'pattern';
}

/** An operand that is evaluated when the match reaches it. */
export interface Late {
  readonly kind: 'late';
  readonly node: Expression;
}

export type Argument<Known> = { readonly kind: 'known'; readonly value: Known } | Hole | Late;

export type Shape =
  | { readonly kind: 'text'; readonly text: Argument<string> }
  | { readonly kind: 'set'; readonly primitive: SetKind; readonly members: Argument<string> }
  | { readonly kind: 'count'; readonly primitive: CountKind; readonly count: Argument<number> }
  | { readonly kind: 'plain'; readonly primitive: PlainKind }
  | { readonly kind: 'sequence' | 'choice'; readonly parts: readonly Shape[] }
  | { readonly kind: 'arbno' | 'atomic'; readonly body: Shape }
  | { readonly kind: 'conditional' | 'immediate'; readonly body: Shape; readonly target: Hole | Late }
  /** Any value, as a pattern. */
  | { readonly kind: 'call'; readonly pattern: Hole | Late }
  | { readonly kind: 'cursor'; readonly target: Hole | Late };

/** A set of characters, with a bit for each code. */
export type Characters = bigint;

const CODES = 256;
const EVERY_CHARACTER = (1n << BigInt(CODES)) - 1n;

export function literal(value: string): Shape {
  return { kind: 'text', text: { kind: 'known', value } };
}

export function literalOf(shape: Shape): string | null {
  return shape.kind === 'text' && shape.text.kind === 'known' ? shape.text.value : null;
}

/** Adjacent literals become one. */
export function sequence(shapes: readonly Shape[]): Shape {
  const parts: Shape[] = [];
  for (const part of shapes.flatMap((shape) => (shape.kind === 'sequence' ? shape.parts : [shape]))) {
    const [before, text] = [parts.length > 0 ? literalOf(parts[parts.length - 1]) : null, literalOf(part)];
    if (before !== null && text !== null) parts[parts.length - 1] = literal(before + text);
    else if (text !== '') parts.push(part);
  }
  return parts.length > 1 ? { kind: 'sequence', parts } : (parts[0] ?? literal(''));
}

export function choice(shapes: readonly Shape[]): Shape {
  const parts = shapes.flatMap((shape) => (shape.kind === 'choice' ? shape.parts : [shape]));
  return parts.length > 1 ? { kind: 'choice', parts } : parts[0];
}

export function childrenOf(shape: Shape): readonly Shape[] {
  if ('parts' in shape) return shape.parts;
  return 'body' in shape ? [shape.body] : [];
}

export function sizeOf(shape: Shape): number {
  return childrenOf(shape).reduce((size, child) => size + sizeOf(child), 'parts' in shape ? 0 : 1);
}

function contains(shape: Shape, kind: Shape['kind']): boolean {
  return shape.kind === kind || childrenOf(shape).some((child) => contains(child, kind));
}

/** The part that is tried first, whichever way the pattern matches. */
export function leadOf(shape: Shape): Shape {
  if (shape.kind === 'sequence') return leadOf(shape.parts[0]);
  return 'body' in shape && shape.kind !== 'arbno' ? leadOf(shape.body) : shape;
}

/** Whether it can match only at the start of the subject. */
export function isPinned(shape: Shape): boolean {
  const lead = leadOf(shape);
  return lead.kind === 'count' && lead.primitive === Kind.Pos && lead.count.kind === 'known' && lead.count.value === 0;
}

/**
 * Whether matching it needs no stack: it calls no pattern, and no ARBNO in it need remember its earlier rounds.
 * `trusting` takes the expressions that are expected to give strings to do so.
 */
export function isFlat(shape: Shape, trusting = true): boolean {
  if (shape.kind === 'call') return false;
  if (shape.kind === 'text') return trusting || shape.text.kind !== 'late';
  const isLoop = shape.kind === 'arbno';
  if (isLoop && (!hasOneWay(shape.body) || !isSolid(shape.body) || contains(shape.body, 'conditional'))) return false;
  return childrenOf(shape).every((child) => isFlat(child, trusting));
}

export function charactersOf(text: string): Characters {
  return Array.from(text).reduce((set, character) => set | (1n << BigInt(character.charCodeAt(0))), 0n);
}

/** A string with a byte for each code: one more than the index of the set that has it, or else 0. */
export function tableOf(sets: readonly Characters[]): string {
  const table = new Array<number>(CODES).fill(0);
  sets.forEach((set, index) => {
    const bits = set.toString(2);
    for (let code = 0; code < bits.length; code++) if (bits[bits.length - 1 - code] === '1') table[code] = index + 1;
  });
  return String.fromCharCode(...table);
}

/** The table that the runtime scans with: a byte for each code, and then a bit for each. */
export function scanningTableOf(set: Characters): string {
  const bits = Array.from({ length: CODES / 8 }, (_, at) => Number((set >> BigInt(8 * at)) & 0xffn));
  return tableOf([set]) + String.fromCharCode(...bits);
}

/** As `runtime/snobol4/patterns/characters.ts` describes. */
export function filterOf(set: Characters | null): bigint {
  return BigInt.asIntN(64, set === null ? -1n : set | (set >> 64n) | (set >> 128n) | (set >> 192n));
}

/** Unless the next character is one of these, the pattern fails and does nothing. Null if there is no such set. */
export function firstOf(shape: Shape): Characters | null {
  const lead = leadOf(shape);
  if (lead.kind === 'choice') {
    const sets = lead.parts.map(firstOf);
    return sets.reduce((all, set) => (all === null || set === null ? null : all | set));
  }
  const text = literalOf(lead);
  if (text) return charactersOf(text[0]);
  if (lead.kind !== 'set' || lead.members.kind !== 'known' || lead.primitive > Kind.Span) return null;
  return charactersOf(lead.members.value) ^ (lead.primitive === Kind.NotAny ? EVERY_CHARACTER : 0n);
}

/** Alternatives, in their order, that no others share a first character with. */
export interface Group {
  readonly first: Characters;
  readonly ways: readonly Shape[];
}

export function groupsOf(ways: readonly Shape[]): Group[] {
  let groups: Group[] = [];
  for (const way of ways) {
    const first = firstOf(way);
    if (first === null) return [{ first: EVERY_CHARACTER, ways }];
    const overlapping = groups.filter((group) => (group.first & first) !== 0n);
    groups = [...groups.filter((group) => !overlapping.includes(group)), {
      first: overlapping.reduce((all, group) => all | group.first, first),
      ways: [...overlapping.flatMap((group) => group.ways), way].sort((a, b) => ways.indexOf(a) - ways.indexOf(b)),
    }];
  }
  return groups;
}

/** Whether backtracking into it can do nothing but go further back. */
export function hasOneWay(shape: Shape): boolean {
  switch (shape.kind) {
    case 'set':
      return shape.primitive !== Kind.BreakX;
    case 'plain':
      return shape.primitive === Kind.Fail || shape.primitive === Kind.Abort;
    case 'choice':
      return groupsOf(shape.parts).length === shape.parts.length && shape.parts.every(hasOneWay);
    case 'arbno':
    case 'call':
      return false;
    case 'atomic':
      return true;
    default:
      return childrenOf(shape).every(hasOneWay);
  }
}

/** Whether it never matches the null string. */
export function isSolid(shape: Shape): boolean {
  switch (shape.kind) {
    case 'text':
      return Boolean(literalOf(shape));
    case 'set':
      return shape.primitive <= Kind.Span;
    case 'count':
      return shape.primitive === Kind.Len && shape.count.kind === 'known' && shape.count.value > 0;
    case 'choice':
      return shape.parts.every(isSolid);
    case 'arbno':
      return false;
    default:
      return childrenOf(shape).some(isSolid);
  }
}

/**
 * From a pattern's tree to a graph of nodes, in which each leads straight to what follows it. A pattern is linked when
 * it is first matched, and keeps its nodes. Many patterns are built around a large one and matched once, so at first
 * large parts that have been linked before are only invoked. One that is matched often is linked in one piece,
 * with a switch for each long list of alternatives.
 *
 * The *residual* of a part is the least length that quickscan assumes for all that follows it (Griswold, "The Macro
 * Implementation of SNOBOL4", 8.7.7). Without quickscan it is 0, and a node needs only the characters that it takes.
 */
import { unlikely } from '../../machine.ts';
import type { i64, Value } from '../../machine.ts';
import { Values } from '../../values/arrays.ts';
import { countBits } from '../../values/memory.ts';
import { Expression } from '../code.ts';
import { GREATEST_COUNT, takesCharacters } from './arguments.ts';
import { admits, ADMITS_ALL, FILTER_BITS } from './characters.ts';
import type { Characters } from './characters.ts';
import { MARKS, minimumOf, Pattern, SOLID, traitsOf } from './construction.ts';
import { Kind } from './kinds.ts';

export class Node {
  constructor(
    readonly kind: Kind,
    /** With fewer characters left than this, it fails for length and does nothing. */
    public need: i64,
    /** With enough left, but a next character that this does not admit, it is a mismatch and does nothing. */
    public filter: i64,
    /** A count, a character's code, the kind of a late primitive, a call's residual, or a segment's code. */
    readonly number: i64,
    /** A literal, a table, an expression or a target. For a segment, 1 if it can match only at the start. */
    readonly operand: Value,
    readonly next: Node | null,
    public other: Node | null,
  ) {}
}

export const STOP = new Node(Kind.Stop, 0, ADMITS_ALL, 0, '', null, null);
const RETURN = new Node(Kind.Return, 0, ADMITS_ALL, 0, '', null, null);

const SMALL_SIZE = 8;
/** Sharing lets a pattern be far larger than memory. */
const VAST_SIZE = 1 << 20;
const PATIENCE = 8;
const LEAST_SWITCH_WAYS = 5;
/** A switch is not worth its size if the average alternative is in more of its chains than this. */
const MOST_SWITCH_COPIES = 16;

// How the pattern that is being linked is to be.
let quick: boolean = false;
let inOnePiece: boolean = false;
let canImprove: boolean = false;

/** @inline */
export function nodesOf(pattern: Pattern, forQuickscan: boolean): Node {
  const linked = pattern.linked;
  if (unlikely(linked === null || pattern.linkedQuick !== forQuickscan || pattern.patience >= 0)) {
    return linkAndKeep(pattern, forQuickscan);
  }
  return linked as Node;
}

function linkAndKeep(pattern: Pattern, forQuickscan: boolean): Node {
  const known = pattern.linked;
  if (known !== null && pattern.linkedQuick === forQuickscan && pattern.patience > 0) {
    pattern.patience--;
    return known;
  }
  quick = forQuickscan;
  inOnePiece = known !== null && pattern.size < VAST_SIZE;
  canImprove = false;
  pattern.seen = false;
  const linked = isCompiled(pattern) ? (pattern.compiled as Node) : link(pattern, RETURN, 0);
  pattern.linked = linked;
  pattern.linkedQuick = forQuickscan;
  pattern.patience = canImprove && pattern.size < VAST_SIZE ? PATIENCE : -1;
  return linked;
}

export function linkExpression(expression: Expression, forQuickscan: boolean): Node {
  quick = forQuickscan;
  return link(expression, RETURN, 0);
}

/** Whether the part is a pattern of this kind whose own parts are to be linked here. @inline */
function opens(part: Value, kind: Kind): boolean {
  if (!(part instanceof Pattern) || part.kind !== kind || isInvoked(part)) return false;
  part.seen = true;
  return true;
}

/** @inline */
function isInvoked(pattern: Pattern): boolean {
  return (pattern.seen && pattern.size > SMALL_SIZE && !inOnePiece) || isCompiled(pattern);
}

/** @inline */
function isCompiled(pattern: Pattern): boolean {
  return pattern.compiled !== null && !quick;
}

/** @inline */
function plainNode(kind: Kind, need: i64, number: i64, operand: Value, next: Node): Node {
  return new Node(kind, need, ADMITS_ALL, number, operand, next, null);
}

/** A node that cannot fail, and has no effect outside the match. @inline */
function silentNode(kind: Kind, operand: Value, next: Node): Node {
  return new Node(kind, next.need, next.filter, 0, operand, next, null);
}

function choiceNode(first: Node, second: Node): Node {
  return new Node(Kind.Choice, Math.min(first.need, second.need), first.filter | second.filter, 0, '', first, second);
}

/** Long sequences lean to the left, so those take a loop. */
function link(whole: Value, last: Node, lastResidual: i64): Node {
  let part = whole;
  let next = last;
  let residual = lastResidual;
  while (opens(part, Kind.Sequence)) {
    const right = (part as Pattern).right;
    next = link(right, next, residual);
    if (quick) residual = Math.min(residual + minimumOf(right), GREATEST_COUNT);
    part = (part as Pattern).left;
  }
  if (part instanceof Pattern) return linkPattern(part, next, residual);
  if (typeof part === 'string') return linkString(part, next, residual);
  return plainNode(Kind.Call, quick ? residual + 1 : 0, residual, part, next);
}

function linkString(text: string, next: Node, residual: i64): Node {
  if (text.length === 0) return next;
  const code = text.charCodeAt(0);
  const kind = text.length === 1 ? Kind.Character : Kind.Literal;
  return new Node(kind, residual + text.length, 1 << code, code, text, next, null);
}

function linkPattern(pattern: Pattern, next: Node, residual: i64): Node {
  if (isInvoked(pattern)) {
    if (isCompiled(pattern)) return new Node(Kind.Invoke, 0, (pattern.compiled as Node).filter, 0, pattern, next, null);
    canImprove = true;
    return plainNode(Kind.Invoke, residual, residual, pattern, next);
  }
  if (pattern.kind === Kind.Choice) return withSwitch(linkAlternatives(pattern, null, next, residual));
  pattern.seen = true;
  switch (pattern.kind) {
    case Kind.Arbno:
      return linkArbno(pattern.left, next, residual);
    case Kind.Atomic: {
      const body = link(pattern.left, STOP, residual);
      return new Node(Kind.Atomic, body.need, body.filter, 0, '', next, body);
    }
    case Kind.Conditional:
      return linkMarked(pattern.left, silentNode(Kind.Conditional, pattern.right, next), residual);
    case Kind.Immediate:
      return linkMarked(pattern.left, plainNode(Kind.Immediate, residual, 0, pattern.right, next), residual);
    case Kind.Cursor:
    case Kind.Abort:
    case Kind.Arb:
    case Kind.Bal:
    case Kind.Fail:
    case Kind.Fence:
    case Kind.Succeed:
      return plainNode(pattern.kind, residual, 0, pattern.right, next);
    default:
      if (!(pattern.left instanceof Expression)) return primitiveNode(pattern.kind, pattern.left, next, residual);
      return plainNode(Kind.Late, quick ? residual + pattern.minimum : 0, pattern.kind, pattern.left, next);
  }
}

/** For an argument that has been converted. */
export function primitiveNode(kind: Kind, argument: Value, next: Node, residual: i64): Node {
  if (!takesCharacters(kind)) {
    const count = argument as i64;
    return plainNode(kind, kind === Kind.Len ? residual + count : residual, count, '', next);
  }
  const characters = argument as Characters;
  const filter = kind === Kind.Any || kind === Kind.Span ? characters.filter : ADMITS_ALL;
  return new Node(kind, kind <= Kind.Span ? residual + 1 : residual, filter, 0, characters.table, next, null);
}

/** However they were grouped, alternatives become a chain in which no choice is the first way of another. */
function linkAlternatives(alternatives: Value, later: Node | null, next: Node, residual: i64): Node {
  let part = alternatives;
  let rest = later;
  while (opens(part, Kind.Choice)) {
    rest = linkAlternatives((part as Pattern).right, rest, next, residual);
    part = (part as Pattern).left;
  }
  const first = link(part, next, residual);
  return rest === null ? first : choiceNode(first, rest);
}

/** The loop of an ARBNO has no other way while its round is being linked. @inline */
function isFork(node: Node): boolean {
  return node.kind === Kind.Choice && node.other !== null;
}

function withSwitch(chain: Node): Node {
  let count = 1;
  let copies = 0;
  for (let node = chain; isFork(node); node = node.other as Node) {
    count++;
    copies += countBits((node.next as Node).filter);
  }
  if (count < LEAST_SWITCH_WAYS || copies > count * MOST_SWITCH_COPIES) return chain;
  if (!inOnePiece) {
    canImprove = true;
    return chain;
  }
  const ways = new Values(count);
  let rest = chain;
  for (let index = 0; index < count - 1; index++) {
    ways[index] = rest.next as Node;
    rest = rest.other as Node;
  }
  ways[count - 1] = rest;
  const chains = new Values(FILTER_BITS);
  for (let code = 0; code < FILTER_BITS; code++) chains[code] = chainFor(ways, code);
  return new Node(Kind.Switch, chain.need, chain.filter, 0, chains, null, null);
}

/** The ways that admit a character, and then one node that fails as all the others would. */
function chainFor(ways: Values, code: i64): Node {
  const others = new Node(Kind.Fail, GREATEST_COUNT, 0, 0, '', null, null);
  let chain = others;
  for (let index = ways.length - 1; index >= 0; index--) {
    const way = ways[index] as Node;
    if (!admits(way.filter, code)) others.need = Math.min(others.need, way.need);
    else if (chain === others && !quick) chain = way;
    else chain = new Node(Kind.Choice, 0, ADMITS_ALL, 0, '', way, chain);
  }
  return chain;
}

/** Links a part so that the mark is where it began when `after` is reached. */
function linkMarked(part: Value, after: Node, residual: i64): Node {
  if ((traitsOf(part) & MARKS) === 0) return silentNode(Kind.Mark, '', link(part, after, residual));
  return silentNode(Kind.Push, '', link(part, silentNode(Kind.Pop, '', after), residual));
}

function linkArbno(part: Value, next: Node, residual: i64): Node {
  const loop = plainNode(Kind.Choice, residual, 0, '', next);
  const round = (traitsOf(part) & SOLID) !== 0
    ? link(part, loop, residual)
    : linkMarked(part, new Node(Kind.Round, residual, ADMITS_ALL, 0, '', next, loop), residual);
  loop.other = round;
  loop.need = Math.min(next.need, round.need);
  loop.filter = next.filter | round.filter;
  return loop;
}

/**
 * The matcher. `run` follows nodes to the end of the whole pattern, and calls itself wherever there is another way to
 * try, so backtracking is a return and the program's stack, which is vast, is the only one. All other state is in
 * arguments and immutable lists. A match may therefore begin inside another, or be abandoned by an error, at no cost.
 *
 * Quickscan tells two failures apart, after Griswold, "The Macro Implementation of SNOBOL4", 8.7.7. Several ways fail
 * for length only if each does, and then moving the cursor further on is held to be futile.
 */
import { addressOf, codeAt, unlikely, unreachable } from '../../machine.ts';
import type { i64, Value } from '../../machine.ts';
import type { Values } from '../../values/arrays.ts';
import { sameBytes } from '../../values/comparison.ts';
import { evaluateExpression, Expression, locateExpression } from '../code.ts';
import { toText } from '../conversions.ts';
import { raise } from '../errors.ts';
import { Fault, ILLEGAL_TYPE, MATCH_OVERFLOW } from '../faults.ts';
import { Symbol } from '../symbols.ts';
import { assignPlace, assignVariable } from '../variables.ts';
import { convertArgument, GREATEST_COUNT } from './arguments.ts';
import { admits, balancedEnd, FILTER_BITS, isMemberAt, nextMember, nextNonmember } from './characters.ts';
import type { Characters } from './characters.ts';
import { Pattern } from './construction.ts';
import { Kind } from './kinds.ts';
import { nodesOf, primitiveNode, STOP } from './linking.ts';
import type { Node } from './linking.ts';

// What `run` gives instead of a cursor. The worse of two failures is the lesser.
export const TOO_SHORT = -1;
export const MISMATCH = -2;
export const ABORTED = -3;

/** So many calls within each other, with no character matched, are taken for endless left recursion. */
const IDLE_DEPTH_LIMIT = 1 << 20;
/** In `Frame.state`, which otherwise counts idle calls in steps of `IDLE_CALL`. */
const QUICKSCAN = 1;
const IDLE_CALL = 2;

export const NOT_A_PATTERN = new Fault(46, 'expression does not evaluate to pattern', ILLEGAL_TYPE);
const ENDLESS_RECURSION = new Fault(246, 'stack overflow', MATCH_OVERFLOW);

/** The whole match, a call of a pattern, or a part whose start is wanted at its end. */
export class Frame {
  constructor(
    readonly subject: string,
    /** The subject's length, less the residuals of the calls in progress. */
    readonly limit: i64,
    readonly start: i64,
    readonly state: i64,
    /** What follows the call. */
    readonly next: Node,
    readonly outer: Frame | null,
  ) {}
}

/** A conditional assignment that is due if the match succeeds. */
export class Capture {
  constructor(readonly target: Value, readonly from: i64, readonly to: i64, public link: Capture | null) {}
}

/** Compiled code that does what `run` does for fullscan, but fails rather than tell how. */
export type Segment = (cursor: i64, frame: Frame, captures: Capture) => Value | undefined;

export const NO_CAPTURES = new Capture('', 0, 0, null);
const NO_FRAME = new Frame('', GREATEST_COUNT, 0, 0, STOP, null);

/** The captures of the `run` that just succeeded, newest first. */
export let gathered: Capture = NO_CAPTURES;

/** The matcher looks at the byte after the subject, so even an empty one needs an address. @inline */
export function outermostFrame(subject: string, quick: boolean): Frame {
  const readable = subject.length === 0 ? ' '.slice(0, 0) : subject;
  return new Frame(readable, subject.length, 0, quick ? QUICKSCAN : 0, STOP, NO_FRAME);
}

/** @inline */
export function isQuick(frame: Frame): boolean {
  return (frame.state & QUICKSCAN) !== 0;
}

/** @inline */
export function isFinal(result: i64): boolean {
  return result >= 0 || result === ABORTED;
}

/** Fails if the target is an expression that fails. @inline */
export function assignTarget(target: Value, value: Value): boolean {
  if (target instanceof Symbol) {
    assignVariable(target, value);
    return true;
  }
  const place = target instanceof Expression ? locateExpression(target) : target;
  if (place === undefined) return false;
  assignPlace(place, value);
  return true;
}

/** The cursor at the end of the match, or a failure. It is one long function because each call costs a frame. */
export function run(first: Node, start: i64, firstMark: i64, firstFrame: Frame, earlier: Capture): i64 {
  let node = first;
  let cursor = start;
  let mark = firstMark;
  let frame = firstFrame;
  let captures = earlier;
  // The worst failure of the ways that were tried before this one.
  let failure = TOO_SHORT;
  for (;;) {
    if (cursor + node.need > frame.limit) return failure;
    switch (node.kind) {
      case Kind.Character:
        if (frame.subject.charCodeAt(cursor) !== node.number) return MISMATCH;
        cursor++;
        break;
      case Kind.Literal: {
        const text = node.operand as string;
        if (!sameBytes(addressOf(frame.subject) + cursor, addressOf(text), text.length)) return MISMATCH;
        cursor += text.length;
        break;
      }
      case Kind.Any:
        if (!isMemberAt(node.operand as string, frame.subject, cursor)) return MISMATCH;
        cursor++;
        break;
      case Kind.NotAny:
        if (isMemberAt(node.operand as string, frame.subject, cursor)) return MISMATCH;
        cursor++;
        break;
      case Kind.Span:
        if (!isMemberAt(node.operand as string, frame.subject, cursor)) return MISMATCH;
        cursor = nextNonmember(node.operand as string, frame.subject, cursor + 1);
        break;
      case Kind.Break:
        cursor = nextMember(node.operand as string, frame.subject, cursor);
        if (cursor === frame.subject.length) return failure;
        break;
      case Kind.Len:
        cursor += node.number;
        break;
      case Kind.Pos:
        if (cursor !== node.number) return cursor > node.number || node.number > frame.limit ? failure : MISMATCH;
        break;
      case Kind.RPos: {
        const wanted = frame.subject.length - node.number;
        if (cursor !== wanted) return cursor > wanted ? failure : MISMATCH;
        break;
      }
      case Kind.Tab:
        if (cursor > node.number) return failure;
        cursor = node.number;
        break;
      case Kind.RTab:
        if (cursor > frame.subject.length - node.number) return failure;
        cursor = frame.subject.length - node.number;
        break;
      case Kind.Choice: {
        const code = frame.subject.charCodeAt(cursor);
        const way = node.next as Node;
        node = node.other as Node;
        if (!admits(way.filter, code)) {
          if (cursor + way.need <= frame.limit) failure = MISMATCH;
        } else if (!admits(node.filter, code)) {
          // No way is left after this one, so there is nothing to come back to.
          if (cursor + node.need <= frame.limit) failure = MISMATCH;
          node = way;
        } else {
          const result = run(way, cursor, mark, frame, captures);
          if (isFinal(result)) return result;
          failure = Math.min(failure, result);
        }
        continue;
      }
      case Kind.Switch:
        node = (node.operand as Values)[frame.subject.charCodeAt(cursor) & (FILTER_BITS - 1)] as Node;
        continue;
      case Kind.Mark:
        mark = cursor;
        break;
      case Kind.Push:
        frame = innerFrame(frame, cursor, 0, STOP);
        break;
      case Kind.Pop:
        mark = frame.start;
        frame = frame.outer as Frame;
        break;
      case Kind.Round:
        if (cursor === mark) break;
        node = node.other as Node;
        continue;
      case Kind.Conditional:
        captures = new Capture(node.operand, mark, cursor, captures);
        break;
      case Kind.Immediate:
        if (!assignTarget(node.operand, frame.subject.slice(mark, cursor))) return MISMATCH;
        break;
      case Kind.Cursor:
        if (!assignTarget(node.operand, cursor)) return MISMATCH;
        break;
      case Kind.Call: {
        let value = evaluateExpression(node.operand as Expression);
        if (unlikely(value instanceof Expression)) value = evaluateFully(value as Expression);
        if (value instanceof Pattern) {
          frame = innerFrame(frame, cursor, node.number, node.next as Node);
          node = nodesOf(value, isQuick(frame));
          continue;
        }
        if (value === undefined) return MISMATCH;
        const text = toText(value, NOT_A_PATTERN);
        if (text.length === 0) break;
        if (cursor + text.length > frame.subject.length) return failure;
        if (!sameBytes(addressOf(frame.subject) + cursor, addressOf(text), text.length)) return MISMATCH;
        cursor += text.length;
        break;
      }
      case Kind.Invoke:
        frame = innerFrame(frame, cursor, node.number, node.next as Node);
        node = nodesOf(node.operand as Pattern, isQuick(frame));
        continue;
      case Kind.Compiled: {
        const segment = codeAt<Segment>(node.number);
        const result = segment(cursor, frame, captures);
        return result === undefined ? MISMATCH : (result as i64);
      }
      case Kind.Return:
        node = frame.next;
        frame = frame.outer as Frame;
        continue;
      case Kind.Stop:
        return stopAt(cursor, captures);
      case Kind.Late: {
        if (node.number === Kind.BreakX) return worse(failure, runBreakX(node, cursor, mark, frame, captures));
        const argument = lateArgument(node);
        if (argument === undefined) return MISMATCH;
        node = primitiveNode(node.number, argument, node.next as Node, 0);
        continue;
      }
      case Kind.Atomic:
        cursor = run(node.other as Node, cursor, mark, frame, captures);
        if (cursor < 0) return Math.min(failure, cursor);
        captures = gathered;
        failure = MISMATCH;
        break;
      case Kind.Arb:
        return worse(failure, runArb(node, cursor, mark, frame, captures));
      case Kind.BreakX:
        return worse(failure, runBreakX(node, cursor, mark, frame, captures));
      case Kind.Bal:
        return runBal(node, cursor, mark, frame, captures);
      case Kind.Fence: {
        const result = run(node.next as Node, cursor, mark, frame, captures);
        return result < 0 ? ABORTED : result;
      }
      case Kind.Succeed:
        for (;;) {
          const result = run(node.next as Node, cursor, mark, frame, captures);
          if (isFinal(result)) return result;
        }
      case Kind.Abort:
        return ABORTED;
      case Kind.Fail:
        return MISMATCH;
      default:
        unreachable();
    }
    node = node.next as Node;
  }
}

/** @inline */
export function stopAt(cursor: i64, captures: Capture): i64 {
  gathered = captures;
  return cursor;
}

/** @inline */
function worse(failure: i64, result: i64): i64 {
  return result < 0 ? Math.min(failure, result) : result;
}

/** @inline */
export function innerFrame(outer: Frame, cursor: i64, residual: i64, next: Node): Frame {
  const state = cursor === outer.start ? outer.state + IDLE_CALL : outer.state & QUICKSCAN;
  if (unlikely(state > IDLE_DEPTH_LIMIT * IDLE_CALL)) raise(ENDLESS_RECURSION);
  return new Frame(outer.subject, outer.limit - residual, cursor, state, next, outer);
}

/** Evaluates until the value is no expression. */
export function evaluateFully(expression: Expression): Value | undefined {
  let value = evaluateExpression(expression);
  for (let depth = 0; value instanceof Expression; depth++) {
    if (depth > IDLE_DEPTH_LIMIT) raise(ENDLESS_RECURSION);
    value = evaluateExpression(value);
  }
  return value;
}

function lateArgument(node: Node): Value | undefined {
  const argument = evaluateFully(node.operand as Expression);
  if (argument === undefined) return undefined;
  return convertArgument(argument, node.number, true);
}

// Quickscan gives up on each of these three if its first way fails for length.

function runArb(node: Node, start: i64, mark: i64, frame: Frame, captures: Capture): i64 {
  const next = node.next as Node;
  const first = run(next, start, mark, frame, captures);
  if (isFinal(first) || (first === TOO_SHORT && isQuick(frame))) return first;
  const last = frame.limit - next.need;
  const filter = next.filter;
  for (let cursor = start + 1; cursor <= last; cursor++) {
    if (!admits(filter, frame.subject.charCodeAt(cursor))) continue;
    const result = run(next, cursor, mark, frame, captures);
    if (isFinal(result)) return result;
  }
  return TOO_SHORT;
}

function runBreakX(node: Node, start: i64, mark: i64, frame: Frame, captures: Capture): i64 {
  for (let from = start; from + node.need <= frame.limit;) {
    const argument = node.kind === Kind.Late ? lateArgument(node) : node.operand;
    if (argument === undefined) return MISMATCH;
    const table = typeof argument === 'string' ? argument : (argument as Characters).table;
    const cursor = nextMember(table, frame.subject, from);
    if (cursor === frame.subject.length) break;
    const result = run(node.next as Node, cursor, mark, frame, captures);
    if (isFinal(result) || (result === TOO_SHORT && from === start && isQuick(frame))) return result;
    from = cursor + 1;
  }
  return TOO_SHORT;
}

function runBal(node: Node, start: i64, mark: i64, frame: Frame, captures: Capture): i64 {
  for (let from = start; ;) {
    const cursor = balancedEnd(frame.subject, from, frame.limit - node.need);
    if (cursor === undefined) return MISMATCH;
    const result = run(node.next as Node, cursor, mark, frame, captures);
    if (isFinal(result)) return result;
    if (result === TOO_SHORT && from === start && isQuick(frame)) return MISMATCH;
    from = cursor;
  }
}

/**
 * The steps of patterns that are compiled to segments (see `src/languages/snobol4/patterns/segments.ts`). These keep
 * the matcher's frames and captures, so control passes freely between them and its nodes. A step that goes on to the
 * end of the match gives what a `Segment` does.
 */
import { codeAt, unlikely } from '../../machine.ts';
import type { i64, Value } from '../../machine.ts';
import { matchesAt } from '../../values/comparison.ts';
import { Expression } from '../code.ts';
import { toText } from '../conversions.ts';
import { admits } from './characters.ts';
import { MARKS, Pattern } from './construction.ts';
import { Kind } from './kinds.ts';
import { nodesOf, STOP } from './linking.ts';
import type { Node } from './linking.ts';
import { ABORTED, Capture, evaluateFully, gathered, innerFrame, isFinal, NOT_A_PATTERN, run } from './matcher.ts';
import type { Frame, Segment } from './matcher.ts';

/** For a pattern that has just been built, and is in no other yet. Segments do not keep the matcher's mark. */
export function attachSegment(pattern: Value, entry: Node): void {
  if (!(pattern instanceof Pattern)) return;
  pattern.compiled = entry;
  pattern.traits |= MARKS;
}

/** @inline */
function enterNode(node: Node, cursor: i64, frame: Frame, captures: Capture): Value | undefined {
  if (!admits(node.filter, frame.subject.charCodeAt(cursor))) return undefined;
  if (node.kind !== Kind.Compiled) return interpret(node, cursor, frame, captures);
  const segment = codeAt<Segment>(node.number);
  return segment(cursor, frame, captures);
}

function interpret(node: Node, cursor: i64, frame: Frame, captures: Capture): Value | undefined {
  const result = run(node, cursor, 0, frame, captures);
  return isFinal(result) ? result : undefined;
}

/** Matches any value as a pattern, and then `next`. */
export function callPattern(value: Value, next: Node, cursor: i64, frame: Frame, captures: Capture): Value | undefined {
  if (unlikely(!(value instanceof Pattern))) return callOther(value, next, cursor, frame, captures);
  const first = (value as Pattern).compiled ?? nodesOf(value as Pattern, false);
  return enterNode(first, cursor, innerFrame(frame, cursor, 0, next), captures);
}

function callOther(value: Value, next: Node, cursor: i64, frame: Frame, captures: Capture): Value | undefined {
  if (value instanceof Expression) {
    const evaluated = evaluateFully(value);
    return evaluated === undefined ? undefined : callPattern(evaluated, next, cursor, frame, captures);
  }
  const text = toText(value, NOT_A_PATTERN);
  if (cursor + text.length > frame.subject.length || !matchesAt(frame.subject, cursor, text)) return undefined;
  return enterNode(next, cursor + text.length, frame, captures);
}

/** Goes on with what follows the call. @inline */
export function leavePattern(cursor: i64, frame: Frame, captures: Capture): Value | undefined {
  return enterNode(frame.next, cursor, frame.outer as Frame, captures);
}

/** @inline */
export function frameSubject(frame: Frame): string {
  return frame.subject;
}

/** @inline */
export function pushMark(frame: Frame, cursor: i64): Frame {
  return innerFrame(frame, cursor, 0, STOP);
}

/** @inline */
export function pushedMark(frame: Frame): i64 {
  return frame.start;
}

/** @inline */
export function popMark(frame: Frame): Frame {
  return frame.outer as Frame;
}

/** @inline */
export function addCapture(target: Value, from: i64, to: i64, earlier: Capture): Capture {
  return new Capture(target, from, to, earlier);
}

/** @inline */
export function gatheredCaptures(): Capture {
  return gathered;
}

/** @inline */
export function abortedMatch(): i64 {
  return ABORTED;
}

/** @inline */
export function goesOn(result: i64): boolean {
  return result !== ABORTED;
}

/**
 * A whole match: the search for its start, and its conditional assignments. A statement with a
 * replacement calls `matchPattern` and then `matchStart`, before anything else can match.
 */
import type { i64, Value } from '../../machine.ts';
import { matchesAt, searchString } from '../../values/comparison.ts';
import { Expression } from '../code.ts';
import { toText } from '../conversions.ts';
import { HAS_QUICKSCAN, holds } from '../dialect.ts';
import { Fault, ILLEGAL_TYPE } from '../faults.ts';
import { ANCHOR_KEYWORD, FULLSCAN_KEYWORD } from '../keyword-table.ts';
import { checkPart } from '../strings.ts';
import { admits, ADMITS_ALL, nextMember } from './characters.ts';
import { Pattern } from './construction.ts';
import { Kind } from './kinds.ts';
import { linkExpression, nodesOf } from './linking.ts';
import type { Node } from './linking.ts';
import { ABORTED, assignTarget, gathered, NO_CAPTURES, outermostFrame, run, TOO_SHORT } from './matcher.ts';
import type { Capture } from './matcher.ts';

const SUBJECT_TYPE = new Fault(241, 'pattern match left operand is not a string', ILLEGAL_TYPE);
const PATTERN_TYPE = new Fault(240, 'pattern match right operand is not pattern', ILLEGAL_TYPE);

let latestStart: i64 = 0;

/** Where the match that just succeeded began. @inline */
export function matchStart(): i64 {
  return latestStart;
}

/** @inline */
export function toSubject(value: Value): string {
  return toText(value, SUBJECT_TYPE);
}

/** @inline */
export function isAnchored(): boolean {
  return ANCHOR_KEYWORD.value !== 0;
}

/** @inline */
export function usesQuickscan(): boolean {
  return FULLSCAN_KEYWORD.value === 0 && holds(HAS_QUICKSCAN);
}

/** The cursor at the end of the match, whose conditional assignments have been made. */
export function matchPattern(subject: string, pattern: Value): i64 | undefined {
  const quick = usesQuickscan();
  if (pattern instanceof Pattern) return search(subject, nodesOf(pattern, quick), quick);
  if (pattern instanceof Expression) return search(subject, linkExpression(pattern, quick), quick);
  return matchString(subject, toText(pattern, PATTERN_TYPE));
}

/** `subject ? pattern`: the part that matches. @function 2? */
export function matchedText(subject: Value, pattern: Value): string | undefined {
  const text = toSubject(subject);
  const end = matchPattern(text, pattern);
  if (end === undefined) return undefined;
  return text.slice(latestStart, end);
}

function matchString(subject: string, text: string): i64 | undefined {
  latestStart = 0;
  if (text.length === 0) return 0;
  if (text.length > subject.length) return undefined;
  if (isAnchored()) return matchesAt(subject, 0, text) ? text.length : undefined;
  latestStart = searchString(subject, text, 0, subject.length);
  return latestStart < 0 ? undefined : latestStart + text.length;
}

function search(subject: string, first: Node, quick: boolean): i64 | undefined {
  const frame = outermostFrame(subject, quick);
  const last = isAnchored() ? 0 : lastStartOf(first, subject, quick);
  for (let start = 0; ; start++) {
    if (last > 0 && first.filter !== ADMITS_ALL) start = nextCandidate(first, subject, start);
    if (start > last) break;
    const end = run(first, start, 0, frame, NO_CAPTURES);
    if (end >= 0) {
      if (gathered !== NO_CAPTURES && !assignCaptures(subject, gathered)) break;
      latestStart = start;
      return end;
    }
    if (end === ABORTED || (end === TOO_SHORT && (quick || lacksBreak(first, subject, start)))) break;
  }
  return undefined;
}

/** @inline */
function leadingTest(first: Node): Node {
  let node = first;
  while (node.kind === Kind.Mark || node.kind === Kind.Push) node = node.next as Node;
  return node;
}

/** @inline */
function lastStartOf(first: Node, subject: string, quick: boolean): i64 {
  const last = subject.length - first.need;
  if (quick) return last;
  const test = leadingTest(first);
  if (test.kind === Kind.Compiled && test.operand === 1) return 0;
  return test.kind === Kind.Pos ? Math.min(last, test.number) : last;
}

/** The next start at which the pattern's first character may stand, or one past them all. */
function nextCandidate(first: Node, subject: string, from: i64): i64 {
  const test = leadingTest(first);
  let at = from;
  if (test.kind === Kind.Any || test.kind === Kind.Span) at = nextMember(test.operand as string, subject, from);
  else if (test.kind === Kind.Character || test.kind === Kind.Literal) {
    at = searchString(subject, test.operand as string, from, subject.length);
  } else {
    while (at < subject.length && !admits(first.filter, subject.charCodeAt(at))) at++;
  }
  return at >= 0 && at < subject.length ? at : subject.length + 1;
}

/** Whether the pattern begins with a BREAK that will fail from here on. */
function lacksBreak(first: Node, subject: string, start: i64): boolean {
  const test = leadingTest(first);
  if (test.kind !== Kind.Break && test.kind !== Kind.BreakX) return false;
  return nextMember(test.operand as string, subject, start) === subject.length;
}

/** The match is over, so its list can be reversed in place. */
function assignCaptures(subject: string, newest: Capture): boolean {
  let oldest: Capture | null = null;
  for (let capture = newest; capture !== NO_CAPTURES;) {
    const older = capture.link as Capture;
    capture.link = oldest;
    oldest = capture;
    capture = older;
  }
  for (let capture = oldest; capture !== null; capture = capture.link) {
    checkPart(capture.from, capture.to);
    if (!assignTarget(capture.target, subject.slice(capture.from, capture.to))) return false;
  }
  return true;
}

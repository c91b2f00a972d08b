/** The steps that match, and those that build a pattern from a place. */
import type { Value } from '../../machine.ts';
import { withPartReplaced } from '../compiled.ts';
import { holds, READS_SUBJECT_LAST } from '../dialect.ts';
import { conditionalPattern, cursorPattern, immediatePattern } from '../patterns/construction.ts';
import { matchedText, matchPattern, matchStart, toSubject } from '../patterns/matching.ts';
import { assignPlace, fetchPlace } from '../variables.ts';
import { evaluateCall, evaluateDeferral, isRedefined, stepPlace, stepValue } from './steps.ts';
import type { Step } from './steps.ts';

export function evaluateMatch(step: Step): Value | undefined {
  const subject = stepValue(step[0]);
  if (subject === undefined) return undefined;
  const pattern = stepValue(step[1]);
  return pattern === undefined ? undefined : matchedText(subject, pattern);
}

export function evaluateReplacement(step: Step): Value | undefined {
  const place = stepPlace(step[0]);
  if (place === undefined) return undefined;
  let held = holds(READS_SUBJECT_LAST) ? '' : fetchPlace(place);
  if (held === undefined) return undefined;
  const pattern = stepValue(step[1]);
  if (pattern === undefined) return undefined;
  if (holds(READS_SUBJECT_LAST)) held = fetchPlace(place);
  if (held === undefined) return undefined;
  const subject = toSubject(held);
  const end = matchPattern(subject, pattern);
  if (end === undefined) return undefined;
  const start = matchStart();
  const value = stepValue(step[2]);
  if (value === undefined) return undefined;
  const result = withPartReplaced(subject, start, end, value);
  assignPlace(place, result);
  return result;
}

/** The place of `*X` is found during the match, and any other now. */
function targetOfStep(step: Step): Value | undefined {
  return step.evaluate === evaluateDeferral ? stepValue(step) : stepPlace(step);
}

export function evaluateConditional(step: Step): Value | undefined {
  if (isRedefined(step)) return evaluateCall(step);
  const pattern = stepValue(step[0]);
  if (pattern === undefined) return undefined;
  const target = targetOfStep(step[1]);
  return target === undefined ? undefined : conditionalPattern(pattern, target);
}

export function evaluateImmediate(step: Step): Value | undefined {
  if (isRedefined(step)) return evaluateCall(step);
  const pattern = stepValue(step[0]);
  if (pattern === undefined) return undefined;
  const target = targetOfStep(step[1]);
  return target === undefined ? undefined : immediatePattern(pattern, target);
}

export function evaluateCursor(step: Step): Value | undefined {
  if (isRedefined(step)) return evaluateCall(step);
  const target = targetOfStep(step[0]);
  return target === undefined ? undefined : cursorPattern(target);
}

/**
 * The calls of procedures that are under way in the current co-expression, as their sites describe them.
 *
 * The procedure text of a site names what its call observes first: `p(a,b,)x,` has two parameters and one other
 * variable. It starts with `@` in the body of a `create`, where a walk ends. The site's detail is a template of the
 * operation, whose operands the call observes next (see `src/languages/icon/translate/reporting.ts`).
 */
import { LIBRARY_SITE } from '../../src/low/layout.ts';
import type { Address, i64 } from '../machine.ts';
import { innermostSitedFrame, outerSitedFrame, siteOfFrame, siteProcedure } from '../program/sites.ts';
import { searchByte } from '../values/comparison.ts';
import { currentKeyword } from './coexpressions.ts';

const COMMA = 44;
const OPEN = 40;
const CLOSE = 41;
const AT = 64;

function procedureFrameFrom(innermost: Address): Address {
  let frame = innermost;
  while (siteOfFrame(frame) === LIBRARY_SITE) frame = outerSitedFrame(frame);
  return frame;
}

/** The frame of the running procedure, or 0 if there is none. */
export function innermostCall(): Address {
  return procedureFrameFrom(innermostSitedFrame());
}

function startsCoexpression(site: i64): boolean {
  return siteProcedure(site).charCodeAt(0) === AT;
}

/** Zero for the outermost. */
export function callerOf(frame: Address): Address {
  return startsCoexpression(siteOfFrame(frame)) ? 0 : procedureFrameFrom(outerSitedFrame(frame));
}

/** The site of the call that made a frame. The body of a `create` counts as the procedure that it stands in. */
export function originOf(frame: Address): i64 {
  return startsCoexpression(siteOfFrame(frame)) ? currentKeyword().origin : siteOfFrame(callerOf(frame));
}

function upTo(text: string, byte: i64): string {
  return text.slice(0, searchByte(text, byte, 0, text.length));
}

function countNames(text: string): i64 {
  let count = 0;
  for (let at = 0; at < text.length; at++) if (text.charCodeAt(at) === COMMA) count++;
  return count;
}

export function procedureName(site: i64): string {
  return upTo(siteProcedure(site), OPEN).slice(startsCoexpression(site) ? 1 : 0);
}

export function parametersAt(site: i64): i64 {
  return countNames(upTo(siteProcedure(site), CLOSE));
}

/** The parameters included. */
export function variablesAt(site: i64): i64 {
  return countNames(siteProcedure(site));
}

export function variableName(site: i64, index: i64): string {
  let rest = siteProcedure(site);
  rest = rest.slice(upTo(rest, OPEN).length + 1);
  for (let skipped = 0; skipped < index; skipped++) rest = rest.slice(upTo(rest, COMMA).length + 1);
  return upTo(rest, COMMA).slice(rest.charCodeAt(0) === CLOSE ? 1 : 0);
}

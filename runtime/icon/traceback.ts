/** The calls that were under way at an error, from `main` inward. */
import { standardError } from '../io/file.ts';
import { writeLine } from '../io/output.ts';
import type { Address, i64 } from '../machine.ts';
import { innermostSitedFrame, outerSitedFrame, siteFile, siteLine, siteOfFrame } from '../program/sites.ts';
import { siteProcedure } from '../program/sites.ts';

/** A runaway recursion is millions deep, so only this many of the innermost calls are listed. */
const LISTED_CALLS = 200;

export function writeTraceback(): void {
  writeLine(standardError, 'Traceback:');
  writeCalls(innermostSitedFrame(), LISTED_CALLS);
}

function writeCalls(frame: Address, room: i64): void {
  if (frame === 0) return;
  if (room === 0) {
    writeLine(standardError, `... ${depthOf(frame)} earlier calls`);
    return;
  }
  const caller = outerSitedFrame(frame);
  writeCalls(caller, room - 1);
  const site = siteOfFrame(caller);
  const origin = site === 0 ? '' : ` from line ${siteLine(site)} in ${siteFile(site)}`;
  writeLine(standardError, `${siteProcedure(siteOfFrame(frame))}()${origin}`);
}

function depthOf(innermost: Address): i64 {
  let depth = 0;
  for (let frame = innermost; frame !== 0; frame = outerSitedFrame(frame)) depth++;
  return depth;
}

/**
 * A major collection, which follows a minor one, so that nothing is young. It marks what is live, and slides it down
 * in place: the heap needs no second copy, and what lives long soon stops moving.
 */
import { load64, store64 } from '../machine.ts';
import type { Address, i64 } from '../machine.ts';
import { poison } from './debugging.ts';
import { destinationOf, flipMark, isMarked, makeMoves, markRange, nextMarked, planMoves } from './live-map.ts';
import { markString, moveStrings, planStrings, startMarkingStrings } from './live-strings.ts';
import { visitObject } from './objects.ts';
import { objectTop, restartOldObjects } from './old-objects.ts';
import { visitRoots } from './roots.ts';
import { isInHeap, isInOldObjects, isInStrings, objectStart, stringStart } from './spaces.ts';
import { addWork, Worklist } from './worklist.ts';

/** Objects whose first word is marked, and whose pointers are yet to be followed. */
const unscanned = new Worklist(0, 0, 0);

/** Returns the address at which the strings now end. */
export function compactHeap(frame: Address): Address {
  markAll(frame);
  const top = planMoves(objectStart, objectTop);
  planStrings();
  redirectAll(frame);
  makeMoves(objectStart, objectTop);
  poison(top, objectTop);
  restartOldObjects(top);
  return moveStrings();
}

function markAll(frame: Address): void {
  startMarkingStrings(stringStart);
  visitRoots(frame, false, mark);
  while (unscanned.top > unscanned.start) {
    unscanned.top -= 8;
    const object = load64(unscanned.top);
    markRange(object, visitObject(object, mark));
  }
}

function mark(slot: Address, tag: i64): void {
  const pointer = load64(slot);
  if (tag > 0) {
    if (isInStrings(pointer)) markString(pointer, pointer + tag);
  } else if (isInOldObjects(pointer) && !isMarked(pointer)) {
    flipMark(pointer);
    addWork(unscanned, pointer);
  }
}

function redirectAll(frame: Address): void {
  visitRoots(frame, false, redirect);
  const top = objectTop;
  let object = nextMarked(objectStart, top);
  while (object < top) object = nextMarked(visitObject(object, redirect), top);
}

function redirect(slot: Address, _tag: i64): void {
  const pointer = load64(slot);
  if (!isInHeap(pointer)) return;
  const destination = destinationOf(pointer);
  if (destination !== pointer) store64(slot, destination);
}

/**
 * A minor collection. Every live object in the nursery is copied to the old space, breadth first (Cheney, "A
 * Nonrecursive List Compacting Algorithm"), and the live young strings slide down to join the old ones.
 */
import { load64, store64 } from '../machine.ts';
import type { Address, i64 } from '../machine.ts';
import { CHUNK_BYTES, copyChunk } from '../values/memory.ts';
import { visitRemembered } from './barrier.ts';
import { destinationOf } from './live-map.ts';
import { markString, moveStrings, planStrings, startMarkingStrings } from './live-strings.ts';
import { objectBytes, visitObject } from './objects.ts';
import { claimOld, objectTop, restartOldObjects, unscannedStart } from './old-objects.ts';
import { visitRoots } from './roots.ts';
import { isInNursery } from './spaces.ts';
import { stringTop, youngStart } from './strings.ts';
import { addWork, Worklist } from './worklist.ts';

/** Each slot that holds a young string, followed by that string's address: a slot may be visited twice. */
const stringSlots = new Worklist(0, 0, 0);

/** Returns the address at which the strings now end. */
export function promoteSurvivors(frame: Address): Address {
  startMarkingStrings(youngStart);
  visitRoots(frame, true, promote);
  visitRemembered(promote);
  let object = unscannedStart;
  while (object < objectTop) object = visitObject(object, promote);
  restartOldObjects(objectTop);

  planStrings();
  for (let item = stringSlots.start; item < stringSlots.top; item += 16) {
    store64(load64(item), destinationOf(load64(item + 8)));
  }
  stringSlots.top = stringSlots.start;
  return moveStrings();
}

/** @inline */
function promote(slot: Address, tag: i64): void {
  const pointer = load64(slot);
  if (tag < 0) {
    if (isInNursery(pointer)) store64(slot, promoteObject(pointer));
  } else if (pointer + tag > youngStart && pointer < stringTop) {
    promoteString(slot, pointer, pointer + tag);
  }
}

function promoteObject(object: Address): Address {
  const header = load64(object);
  if ((header & 1) === 0) return header;
  const bytes = objectBytes(object, header);
  const copy = claimOld(bytes);
  for (let done = 0; done < bytes; done += CHUNK_BYTES) copyChunk(copy + done, object + done);
  store64(object, copy);
  return copy;
}

function promoteString(slot: Address, from: Address, to: Address): void {
  // A string that starts among the old ones leaves no gap before its young part, which therefore stays where it is.
  markString(Math.max(from, youngStart), to);
  if (from <= youngStart) return;
  addWork(stringSlots, slot);
  addWork(stringSlots, from);
}

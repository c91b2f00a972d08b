/**
 * The write barrier. It remembers each slot of an old object that may point at something young, so that a minor
 * collection never scans a large array for a few changes. The live map, idle until the next major collection,
 * has a bit for each remembered slot, which keeps a slot from being listed twice.
 */
import { load64, payloadOf, tagOf, unlikely } from '../machine.ts';
import type { Address, Value } from '../machine.ts';
import { flipMark, isMarked } from './live-map.ts';
import { holdsPointer, REF_TAG } from './objects.ts';
import type { Visitor } from './objects.ts';
import { isInOldObjects } from './spaces.ts';
import { youngStart } from './strings.ts';
import { addWork, Worklist } from './worklist.ts';

/** Added to the address of a slot that holds a ref and not a pair. */
const REF_SLOT = 1;

const remembered = new Worklist(0, 0, 0);

/** @inline */
export function noteValue(holder: Address, slot: Address, value: Value): void {
  const tag = tagOf(value);
  if (holdsPointer(tag) && holder < youngStart) {
    // A string that was extended in place may start among the old ones, so its end decides.
    const end = payloadOf(value) + (tag & ~(tag >> 63));
    if (unlikely(end > youngStart)) remember(slot);
  }
}

/** @inline */
export function noteObject(holder: Address, slot: Address, target: Address): void {
  if (holder < youngStart && unlikely(target > youngStart)) remember(slot + REF_SLOT);
}

/** @cold */
function remember(slot: Address): void {
  if (!isInOldObjects(slot) || isMarked(slot)) return;
  flipMark(slot);
  addWork(remembered, slot);
}

/** Visits what the remembered slots hold now, and forgets them. */
export function visitRemembered(visit: Visitor): void {
  for (let item = remembered.start; item < remembered.top; item += 8) {
    const slot = load64(item);
    flipMark(slot);
    if ((slot & REF_SLOT) !== 0) visit(slot - REF_SLOT, REF_TAG);
    else if (holdsPointer(load64(slot))) visit(slot + 8, load64(slot));
  }
  remembered.top = remembered.start;
}

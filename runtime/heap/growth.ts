/**
 * Enlarging the heap where addresses are scarce, as in WebAssembly. It happens at the end of a collection, when the
 * nursery and the live map are empty, so only the old objects and the strings move, each as one block.
 */
import { memmove } from '../io/libc.ts';
import { below, load64, store64 } from '../machine.ts';
import type { Address, i64 } from '../machine.ts';
import { forgetBuffers } from './buffers.ts';
import { relocateNursery } from './nursery.ts';
import { visitObject } from './objects.ts';
import { objectTop, oldObjectBytes, relocateOldObjects } from './old-objects.ts';
import { visitRoots } from './roots.ts';
import { enlargeSpaces, objectStart, reservation, reservedBytes, spaceBytes, stringStart } from './spaces.ts';
import { restartStrings, stringTop } from './strings.ts';

let formerObjects: Address = 0;
let formerStrings: Address = 0;
let formerSpaceBytes = 0;

/** Makes each space at least twice as large, and as large as is wanted, or as near to that as the system allows. */
export function growHeap(frame: Address, wantedBytes: i64): void {
  const objectBytes = oldObjectBytes();
  const stringBytes = stringTop - stringStart;
  const formerReservation = reservation;
  const formerBytes = reservedBytes;
  formerObjects = objectStart;
  formerStrings = stringStart;
  formerSpaceBytes = spaceBytes;
  if (!enlargeSpaces(Math.max(wantedBytes, 2 * spaceBytes))) return;

  const moved = reservation - formerReservation;
  memmove(stringStart, formerStrings + moved, stringBytes);
  if (objectStart !== formerObjects + moved) memmove(objectStart, formerObjects + moved, objectBytes);
  relocateOldObjects(objectStart + objectBytes, Math.min(reservation + formerBytes, stringStart));
  restartStrings(stringStart + stringBytes, 0);
  relocateNursery();
  forgetBuffers();

  visitRoots(frame, false, follow);
  let object = objectStart;
  while (object < objectTop) object = visitObject(object, follow);
}

function follow(slot: Address, _tag: i64): void {
  const pointer = load64(slot);
  if (below(pointer - formerObjects, formerSpaceBytes)) store64(slot, pointer - formerObjects + objectStart);
  else if (below(pointer - formerStrings, formerSpaceBytes)) store64(slot, pointer - formerStrings + stringStart);
}

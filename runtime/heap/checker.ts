/**
 * The heap checker, which runs after a collection, when nothing is young. A missing barrier or root leaves a pointer
 * to freed memory, and is found here before the program follows it.
 */
import { CODE_WORD, ELEMENT_KIND_SHIFT, FIRST_FREE_TAG, FIRST_OBJECT_TAG } from '../../src/low/layout.ts';
import { load64 } from '../machine.ts';
import type { Address, i64 } from '../machine.ts';
import { abandonProgram } from '../start/exit.ts';
import { flipMark, isMarked } from './live-map.ts';
import { objectBytes, tagInHeader, visitObject } from './objects.ts';
import { objectTop } from './old-objects.ts';
import { visitRoots } from './roots.ts';
import { isInHeap, isInOldObjects, isInStrings, objectStart } from './spaces.ts';
import { stringTop } from './strings.ts';

/** No address that a process can use is this high. */
const ADDRESS_BITS = 56;

export function checkHeap(frame: Address): void {
  flipObjectStarts();
  visitRoots(frame, false, checkPointer);
  let object = objectStart;
  while (object < objectTop) object = visitObject(object, checkPointer);
  flipObjectStarts();
}

/** The live map is clear at this time, and is borrowed to tell where objects start. */
function flipObjectStarts(): void {
  let object = objectStart;
  while (object < objectTop) {
    const header = load64(object);
    if (!isHeader(header)) abandonProgram('heap check: an old object has no header');
    const bytes = objectBytes(object, header);
    if (bytes <= 0 || bytes > objectTop - object) abandonProgram('heap check: an old object has an impossible length');
    flipMark(object);
    object += bytes;
  }
}

function isHeader(word: i64): boolean {
  return (word & 1) === 1 && tagInHeader(word) <= FIRST_OBJECT_TAG && ((word >> ELEMENT_KIND_SHIFT) & 7) <= CODE_WORD;
}

function checkPointer(slot: Address, tag: i64): void {
  const pointer = load64(slot);
  if (pointer >>> ADDRESS_BITS !== 0) abandonProgram('heap check: a pointer is not an address');
  if (tag > 0) checkString(pointer, tag);
  else if (pointer !== 0) checkObject(pointer, tag);
}

function checkString(pointer: Address, length: i64): void {
  if (!isInHeap(pointer)) return;
  if (!isInStrings(pointer) || length > stringTop - pointer) abandonProgram('heap check: a string is in freed memory');
}

function checkObject(pointer: Address, tag: i64): void {
  if (isInHeap(pointer) && !(isInOldObjects(pointer) && (pointer & 7) === 0 && isMarked(pointer))) {
    abandonProgram('heap check: a pointer leads to no live object');
  }
  if (!isHeader(load64(pointer))) abandonProgram('heap check: a static object has no header');
  if (tag > FIRST_FREE_TAG && tag !== tagInHeader(load64(pointer))) {
    abandonProgram('heap check: a tag disagrees with its object');
  }
}

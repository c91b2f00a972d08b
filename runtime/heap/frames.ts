/** Walking the machine stack by the linker's stack maps (see `src/low/layout.ts`). A frame is named by its base. */
import { OBSERVED_CONSTANT, RETURN_ADDRESS_OFFSET, TAG_IN_FRAME, TAG_IS_LENGTH } from '../../src/low/layout.ts';
import { PAIR_BYTES, TAGS_IN_ROW, WATERMARK_OFFSET } from '../../src/low/layout.ts';
import { load32, load64, loadSigned32, reserve, store64, symbolAddress } from '../machine.ts';
import type { Address, i64 } from '../machine.ts';
import { holdsPointer, REF_TAG, visitPairs } from './objects.ts';
import type { Visitor } from './objects.ts';

const CALL_BYTES = 8;
const SITE_OFFSET = 4;
const ROOT_COUNT_OFFSET = 8;
const ROOTS_OFFSET = 12;
const ROOT_BYTES = 8;

/** Return addresses, each with its map, at an index made of the address's own bits. */
const CACHE_BYTES = 4096;
const CACHE = reserve(CACHE_BYTES);

/**
 * The map of the call that a frame is making, or 0 if the walk ends here.
 * @inline
 */
export function stackMapOf(frame: Address): Address {
  const returnAddress = load64(frame + RETURN_ADDRESS_OFFSET);
  const line = CACHE + (((returnAddress << 3) ^ (returnAddress >> 5)) & (CACHE_BYTES - 16));
  if (load64(line) !== returnAddress) {
    store64(line, returnAddress);
    store64(line + 8, searchStackMap(returnAddress));
  }
  return load64(line + 8);
}

export function searchStackMap(returnAddress: Address): Address {
  const wanted = returnAddress - symbolAddress('thaw.code.start');
  const calls = symbolAddress('thaw.calls.start');
  let low = 0;
  let high = (symbolAddress('thaw.calls.end') - calls) >> 3;
  while (low < high) {
    const middle = (low + high) >> 1;
    const call = calls + middle * CALL_BYTES;
    if (load32(call) === wanted) return symbolAddress('thaw.maps.start') + load32(call + 4);
    if (load32(call) < wanted) low = middle + 1;
    else high = middle;
  }
  return 0;
}

/** @inline */
export function outerFrame(frame: Address, map: Address): Address {
  return frame + load32(map);
}

/** @inline */
export function siteInMap(map: Address): i64 {
  return load32(map + SITE_OFFSET);
}

/** One of the words that the call of a frame with a site observes, or `otherwise` if there are too few. */
export function observedWord(frame: Address, index: i64, otherwise: i64): i64 {
  const map = stackMapOf(frame);
  const observed = map + ROOTS_OFFSET + load32(map + ROOT_COUNT_OFFSET) * ROOT_BYTES;
  if (index >= load32(observed)) return otherwise;
  const source = loadSigned32(observed + 4 + 4 * index);
  return (source & OBSERVED_CONSTANT) !== 0 ? source >> 1 : load64(frame + (source >> 1));
}

export function rootsInMap(map: Address): i64 {
  return load32(map + ROOT_COUNT_OFFSET);
}

export function placeOfRoot(frame: Address, map: Address, index: i64): Address {
  return frame + loadSigned32(map + ROOTS_OFFSET + index * ROOT_BYTES);
}

/**
 * Visits the roots of a frame and those around it, and leaves a watermark in each. With `changedOnly`, it stops after
 * the first frame that had one already: the others have not run since a collection made all their roots old.
 */
export function visitStack(innermost: Address, changedOnly: boolean, visit: Visitor): void {
  let frame = innermost;
  for (let map = stackMapOf(frame); map !== 0; map = stackMapOf(frame)) {
    const outer = outerFrame(frame, map);
    if (load32(map + ROOT_COUNT_OFFSET) !== 0) {
      visitFrame(frame, map, visit);
      if (changedOnly && load64(outer + WATERMARK_OFFSET) !== 0) return;
      store64(outer + WATERMARK_OFFSET, 1);
    }
    frame = outer;
  }
}

/** @inline */
function visitFrame(frame: Address, map: Address, visit: Visitor): void {
  const end = map + ROOTS_OFFSET + load32(map + ROOT_COUNT_OFFSET) * ROOT_BYTES;
  for (let root = map + ROOTS_OFFSET; root < end; root += ROOT_BYTES) {
    const source = loadSigned32(root + 4);
    if ((source & 3) === TAGS_IN_ROW) {
      const row = frame + loadSigned32(root);
      visitPairs(row, row + (source >> 2) * PAIR_BYTES, visit);
    } else {
      const tag = tagOfRoot(frame, source);
      if (holdsPointer(tag)) visit(frame + loadSigned32(root), tag);
    }
  }
}

/** @inline */
function tagOfRoot(frame: Address, source: i64): i64 {
  if ((source & 3) === TAG_IN_FRAME) return load64(frame + (source >> 2));
  return (source & 3) === TAG_IS_LENGTH ? source >> 2 : REF_TAG;
}

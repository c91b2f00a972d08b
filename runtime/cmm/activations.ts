/**
 * The run-time interface of C--, after Reig's thesis, on the stack maps that Thaw's own collector reads.
 * A handle is two words: the base of a frame, and the map of the call that it is making.
 *
 * The optimizer takes the functions whose names begin with `expose` to move objects, so every call that can lead
 * to one lists its roots.
 */
import { RETURN_ADDRESS_OFFSET } from '../../src/low/layout.ts';
import { outerFrame, placeOfRoot, rootsInMap, searchStackMap, siteInMap, stackMapOf } from '../heap/frames.ts';
import { below, bitOf, callerFrame, load64, store64 } from '../machine.ts';
import type { Address, i64 } from '../machine.ts';

const MAP_OFFSET = 8;
/** A context is the next one out, then the base of the frame that made a foreign call. */
const CONTEXT_FRAME_OFFSET = 8;

let innermostContext: Address = 0;
/** The next that the walk in progress has not passed. */
let currentContext: Address = 0;

export function exposeCaller(context: Address, frame: Address): void {
  store64(context, innermostContext);
  store64(context + CONTEXT_FRAME_OFFSET, frame);
  innermostContext = context;
}

/** The frame that made the latest foreign call through a bridge, or 0. */
export function latestForeignCaller(): Address {
  return innermostContext === 0 ? 0 : load64(innermostContext + CONTEXT_FRAME_OFFSET);
}

export function dropContext(): void {
  innermostContext = load64(innermostContext);
}

/** For a cut, which ends the foreign calls that were made below this place in the stack. */
export function dropContextsBelow(place: Address): void {
  while (innermostContext !== 0 && below(innermostContext, place)) dropContext();
}

/** Moves the handle to the first activation of C-- from a frame outward. The runtime's own frames have no site. */
function moveTo(handle: Address, innermost: Address): i64 {
  let frame = innermost;
  for (let map = stackMapOf(frame); map !== 0; map = stackMapOf(frame)) {
    if (siteInMap(map) !== 0) {
      store64(handle, frame);
      store64(handle + MAP_OFFSET, map);
      return 1;
    }
    frame = outerFrame(frame, map);
  }
  return 0;
}

export function exposeTop(handle: Address): void {
  currentContext = innermostContext;
  moveTo(handle, callerFrame());
}

export function callersStackPointer(handle: Address): Address {
  return outerFrame(load64(handle), load64(handle + MAP_OFFSET));
}

export function callersActivation(handle: Address): i64 {
  return moveTo(handle, callersStackPointer(handle));
}

export function savedStackPointer(): Address {
  return currentContext === 0 ? 0 : load64(currentContext + CONTEXT_FRAME_OFFSET);
}

export function savedActivation(handle: Address): i64 {
  const frame = savedStackPointer();
  if (frame === 0) return 0;
  currentContext = load64(currentContext);
  return moveTo(handle, frame);
}

export function setActivation(handle: Address, returnAddress: Address, frame: Address): i64 {
  const map = searchStackMap(returnAddress);
  if (map !== 0) {
    store64(handle, frame);
    store64(handle + MAP_OFFSET, map);
  }
  return bitOf(map !== 0);
}

export function savedReturnAddress(handle: Address): Address {
  return callersStackPointer(handle) + RETURN_ADDRESS_OFFSET;
}

export function rootCount(handle: Address): i64 {
  return rootsInMap(load64(handle + MAP_OFFSET));
}

export function findRoot(handle: Address, index: i64): Address {
  return below(index, rootCount(handle)) ? placeOfRoot(load64(handle), load64(handle + MAP_OFFSET), index) : 0;
}

/**
 * The foreign call between these two saves its own context.
 * @inline
 */
export function pushState(_returnLabel: i64): void {}

/** @inline */
export function popState(): void {}

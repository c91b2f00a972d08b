/**
 * Places in the user's program, for errors and tracebacks. A site is a number that the stack map of a call records,
 * and 0 is none. The program defines `program.sites`, with five u32 for each number from 0 on, and `program.siteText`:
 *
 *   line | statement number | file name | procedure name | detail
 *
 * The last three are offsets into the text, at each of which stand a u32 length and then that many bytes.
 */
import { FAILURE_TAG, HEADER_BYTES, PAIR_BYTES } from '../../src/low/layout.ts';
import { observedWord, outerFrame, siteInMap, stackMapOf } from '../heap/frames.ts';
import { callerFrame, load32, objectAt, stackBytes, store64, stringAt, symbolAddress } from '../machine.ts';
import type { Address, i64, Value } from '../machine.ts';

const SITE_BYTES = 20;

function siteField(site: i64, index: i64): i64 {
  return load32(symbolAddress('program.sites') + site * SITE_BYTES + index * 4);
}

function siteText(site: i64, index: i64): string {
  if (site === 0) return '';
  const text = symbolAddress('program.siteText') + siteField(site, index);
  return stringAt(text + 4, load32(text));
}

export function siteLine(site: i64): i64 {
  return site === 0 ? 0 : siteField(site, 0);
}

export function siteStatement(site: i64): i64 {
  return site === 0 ? 0 : siteField(site, 1);
}

export function siteFile(site: i64): string {
  return siteText(site, 2);
}

export function siteProcedure(site: i64): string {
  return siteText(site, 3);
}

export function siteDetail(site: i64): string {
  return siteText(site, 4);
}

/** The innermost frame that has a site, or 0. A frame stays where it is until it returns. */
export function innermostSitedFrame(): Address {
  return sitedFrameFrom(callerFrame());
}

/** The next frame outward that has a site, or 0. */
export function outerSitedFrame(frame: Address): Address {
  return sitedFrameFrom(outerFrame(frame, stackMapOf(frame)));
}

export function siteOfFrame(frame: Address): i64 {
  return frame === 0 ? 0 : siteInMap(stackMapOf(frame));
}

/** Lets two words be read as a value. */
class Observation {
  constructor(public value: Value | undefined) {}
}

/** A value that the call of a frame observes, or `undefined` if it is gone. @reports */
export function observedValue(frame: Address, index: i64): Value | undefined {
  const cell = stackBytes(HEADER_BYTES + PAIR_BYTES);
  store64(cell + HEADER_BYTES, observedWord(frame, 2 * index, FAILURE_TAG));
  store64(cell + HEADER_BYTES + 8, observedWord(frame, 2 * index + 1, 0));
  return objectAt<Observation>(cell).value;
}

function sitedFrameFrom(innermost: Address): Address {
  let frame = innermost;
  for (let map = stackMapOf(frame); map !== 0; map = stackMapOf(frame)) {
    if (siteInMap(map) !== 0) return frame;
    frame = outerFrame(frame, map);
  }
  return 0;
}

/** The file and line before the message of a program that is abandoned, as when a collection has no room to work. */
import { LIBRARY_SITE } from '../../src/low/layout.ts';
import { standardError } from '../io/file.ts';
import { writeByte, writeString } from '../io/output.ts';
import type { Address, i64 } from '../machine.ts';
import { beforeAbandoning } from '../start/exit.ts';
import { innermostSitedFrame, outerSitedFrame, siteFile, siteLine, siteOfFrame } from './sites.ts';

const ZERO_DIGIT = 48;

/** Only for a program that defines the table of sites. */
export function reportPlaces(): void {
  beforeAbandoning(writePlace);
}

/** It does not allocate. */
export function writePlace(): void {
  writePlaceOf(innermostSitedFrame());
}

/** Of a frame that has a site, or of none. */
export function writePlaceOf(innermost: Address): void {
  let frame = innermost;
  while (siteOfFrame(frame) === LIBRARY_SITE) frame = outerSitedFrame(frame);
  if (frame === 0) return;
  writeString(standardError, siteFile(siteOfFrame(frame)));
  writeString(standardError, ':');
  writeDecimal(siteLine(siteOfFrame(frame)));
  writeString(standardError, ': ');
}

function writeDecimal(number: i64): void {
  if (number >= 10) writeDecimal(number / 10);
  writeByte(standardError, ZERO_DIGIT + (number % 10));
}

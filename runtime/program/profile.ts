/**
 * The rows of a profile, and its report. Nothing here allocates, so a poll is no safepoint and a full heap can be
 * reported. The program defines these (see `src/profile/table.ts`):
 *
 *   counts   u32: procedures, rows, sites. The procedures' rows come first, and row 0 is the top level
 *   sites    three u32 for each site: the row of its procedure, that of its line, and the site it is inlined at; or 0
 *   labels   u32 offsets into `text`, one for each row and one for the end
 *   rows     four words each: own time, total time, time in the collector, the last sample that counted in the total
 */
import { outerFrame, siteInMap, stackMapOf } from '../heap/frames.ts';
import { standardError } from '../io/file.ts';
import { flushFile, NEWLINE, writeByte, writeLine, writeString } from '../io/output.ts';
import { load32, load64, store64, stringAt, symbolAddress } from '../machine.ts';
import type { Address, i64 } from '../machine.ts';

const SITE_BYTES = 12;
const ROW_BYTES = 32;
const OWN = 0;
const TOTAL = 8;
const COLLECTOR = 16;
const STAMP = 24;
const REPORTED = -1;

const MOST_SHOWN = 20;
const BLANK = 32;
const ZERO_DIGIT = 48;

let samples = 0;

function count(index: i64): i64 {
  return load32(symbolAddress('program.profile.counts') + 4 * index);
}

function ofSite(site: i64, index: i64): i64 {
  return load32(symbolAddress('program.profile.sites') + SITE_BYTES * site + 4 * index);
}

function field(row: i64, offset: i64): Address {
  return symbolAddress('program.profile.rows') + row * ROW_BYTES + offset;
}

function add(row: i64, offset: i64, amount: i64): void {
  store64(field(row, offset), load64(field(row, offset)) + amount);
}

/** A recursive procedure counts once. */
function addToTotal(row: i64, nanoseconds: i64): void {
  if (load64(field(row, STAMP)) === samples) return;
  store64(field(row, STAMP), samples);
  add(row, TOTAL, nanoseconds);
}

/** Charges a time, some of it the collector's, to the calls under way. It gives the depth of the stack. */
export function chargeStack(innermost: Address, nanoseconds: i64, collecting: i64): i64 {
  samples++;
  addToTotal(0, nanoseconds);
  let ownProcedure = 0;
  let ownLine = 0;
  let depth = 0;
  let frame = innermost;
  for (let map = stackMapOf(frame); map !== 0; map = stackMapOf(frame)) {
    for (let site = siteInMap(map); site !== 0 && site < count(2); site = ofSite(site, 2)) {
      const procedure = ofSite(site, 0);
      const line = ofSite(site, 1);
      if (ownProcedure === 0) ownProcedure = procedure;
      if (ownLine === 0) ownLine = line;
      addToTotal(procedure, nanoseconds);
      addToTotal(line, nanoseconds);
    }
    frame = outerFrame(frame, map);
    depth++;
  }
  chargeRow(ownProcedure, nanoseconds, collecting);
  if (ownLine !== 0) chargeRow(ownLine, nanoseconds, collecting);
  return depth;
}

function chargeRow(row: i64, nanoseconds: i64, collecting: i64): void {
  add(row, OWN, nanoseconds - collecting);
  add(row, COLLECTOR, collecting);
}

/** `clock` says what sort of time was measured. */
export function reportProfile(clock: string): void {
  if (samples === 0) writeLine(standardError, '\nProfile: the program ended before its first sample');
  else writeReport(clock);
  flushFile(standardError);
}

function writeReport(clock: string): void {
  const whole = load64(field(0, TOTAL));
  let collecting = 0;
  for (let row = 0; row < count(0); row++) collecting += load64(field(row, COLLECTOR));
  writeString(standardError, '\nProfile: ');
  writeTenths(whole / 100000, 0);
  writeString(standardError, ' ms of ');
  writeString(standardError, clock);
  writeString(standardError, ' time in ');
  writeDigits(samples, 0);
  writeString(standardError, samples === 1 ? ' sample, ' : ' samples, ');
  writeShare(collecting, whole, 0);
  writeLine(standardError, ' of it in the collector');
  writeTable('procedure', 0, count(0), whole);
  writeTable('line', count(0), count(1), whole);
}

function writeTable(title: string, from: i64, to: i64, whole: i64): void {
  let row = heaviestRow(from, to);
  if (row < 0) return;
  writeString(standardError, '\n   self ms    self  collector   total  ');
  writeLine(standardError, title);
  for (let shown = 0; shown < MOST_SHOWN && row >= 0; shown++) {
    writeTenths(load64(field(row, OWN)) / 100000, 10);
    writeShare(load64(field(row, OWN)), whole, 8);
    writeShare(load64(field(row, COLLECTOR)), whole, 11);
    writeShare(load64(field(row, TOTAL)), whole, 8);
    writeString(standardError, '  ');
    const label = symbolAddress('program.profile.labels') + 4 * row;
    const text = symbolAddress('program.profile.text') + load32(label);
    writeString(standardError, stringAt(text, load32(label + 4) - load32(label)));
    writeByte(standardError, NEWLINE);
    store64(field(row, STAMP), REPORTED);
    row = heaviestRow(from, to);
  }
}

function weightOf(row: i64): i64 {
  return load64(field(row, OWN)) + load64(field(row, COLLECTOR));
}

/** Of those that took any time and are not yet reported, or -1. The top level needs time of its own. */
function heaviestRow(from: i64, to: i64): i64 {
  let best = -1;
  for (let row = from; row < to; row++) {
    const total = row === 0 ? weightOf(0) : load64(field(row, TOTAL));
    if (total === 0 || load64(field(row, STAMP)) === REPORTED) continue;
    const lead = best < 0 ? 1 : weightOf(row) - weightOf(best);
    if (lead > 0 || (lead === 0 && total > load64(field(best, TOTAL)))) best = row;
  }
  return best;
}

function writeShare(part: i64, whole: i64, width: i64): void {
  writeTenths((1000 * part + (whole >> 1)) / Math.max(whole, 1), width - 1);
  writeString(standardError, '%');
}

function writeTenths(tenths: i64, width: i64): void {
  writeDigits(tenths / 10, width - 2);
  writeString(standardError, '.');
  writeDigits(tenths % 10, 0);
}

function writeDigits(number: i64, width: i64): void {
  if (number >= 10) writeDigits(number / 10, width - 1);
  else for (let column = 1; column < width; column++) writeByte(standardError, BLANK);
  writeByte(standardError, ZERO_DIGIT + (number % 10));
}

/**
 * `&trace` and `&level`. Only a program that mentions one of them, or is compiled for tracing, calls the functions
 * here: at each entry to a procedure, each exit, and each change of co-expression.
 */
import { standardError } from '../io/file.ts';
import { writeLine } from '../io/output.ts';
import { environmentVariable } from '../io/system.ts';
import type { i64, Value } from '../machine.ts';
import { siteFile, siteLine, siteOfFrame } from '../program/sites.ts';
import { resultImage } from './access/references.ts';
import { innermostCall, originOf, procedureName } from './activations.ts';
import { Coexpression, currentKeyword, nextReceiver } from './coexpressions.ts';
import { toInteger, tryInteger } from './conversions.ts';
import { briefImage } from './images.ts';
import { callImage } from './traceback.ts';

const FILE_COLUMNS = 13;
const LINE_COLUMNS = 4;
const BLANKS = '             ';

/** `&trace`: how many more events are reported. A negative count has no end. */
let remaining: i64 = 0;
/** One count serves every co-expression. */
let level: i64 = 0;

/** The variable TRACE overrides the count that the program was compiled with. */
export function startTracing(count: i64): void {
  const setting = environmentVariable('TRACE');
  const given = setting === undefined ? undefined : tryInteger(setting);
  remaining = given === undefined ? count : given;
}

/** If not zero, calls and their outcomes are traced, and each counts it down. @keyword trace */
export function traceKeyword(): i64 {
  return remaining;
}

/** @assigns trace */
export function assignTrace(value: Value): boolean {
  remaining = toInteger(value);
  return true;
}

/** How many calls are under way. @keyword level @inline */
export function levelKeyword(): i64 {
  return level;
}

function marginFor(site: i64): string {
  if (site === 0) return `${BLANKS}:       `;
  const file = siteFile(site);
  const line = `${siteLine(site)}`;
  const name = (file.slice(Math.max(0, file.length - FILE_COLUMNS)) + BLANKS).slice(0, FILE_COLUMNS);
  return `${name}: ${BLANKS.slice(0, Math.max(0, LINE_COLUMNS - line.length))}${line}  `;
}

function writeEvent(site: i64, event: string): void {
  let margin = marginFor(site);
  for (let depth = 0; depth < level; depth++) margin = margin + '| ';
  writeLine(standardError, margin + event);
}

/** Whether an event is to be reported. It is counted first, as its report may show `&trace`. @inline */
function takeEvent(): boolean {
  if (remaining === 0) return false;
  remaining--;
  return true;
}

// Procedures

/** @inline */
export function traceCall(): void {
  if (takeEvent()) reportEntry(false);
  level++;
}

/** @inline */
export function traceResumption(): void {
  if (takeEvent()) reportEntry(true);
  level++;
}

/** @cold */
function reportEntry(resumed: boolean): void {
  const frame = innermostCall();
  writeEvent(originOf(frame), resumed ? `${procedureName(siteOfFrame(frame))} resumed` : callImage(frame));
}

/** @inline */
export function traceReturn(result: Value): void {
  level--;
  if (takeEvent()) reportExit('returned', result);
}

/** @inline */
export function traceSuspension(result: Value): void {
  level--;
  if (takeEvent()) reportExit('suspended', result);
}

/** @inline */
export function traceFailure(): void {
  level--;
  if (takeEvent()) reportExit('failed', undefined);
}

/** @cold */
function reportExit(event: string, result: Value | undefined): void {
  const site = siteOfFrame(innermostCall());
  writeEvent(site, `${procedureName(site)} ${event}${result === undefined ? '' : ' ' + resultImage(result)}`);
}

// Co-expressions

function writeSwitch(site: i64, from: Coexpression, event: string, to: Coexpression): void {
  writeEvent(site, `${procedureName(site)}; co-expression_${from.serial} ${event} co-expression_${to.serial}`);
}

/** One that is exhausted does not run, so its failure is reported here too. */
export function traceActivation(x: Value, c: Value): void {
  if (!(c instanceof Coexpression)) return;
  if (takeEvent()) writeSwitch(siteOfFrame(innermostCall()), currentKeyword(), `: ${briefImage(x)} @`, c);
  if (c.exhausted && takeEvent()) writeSwitch(c.site, c, 'failed to', currentKeyword());
}

export function traceProduction(result: Value): void {
  const self = currentKeyword();
  if (takeEvent()) writeSwitch(self.site, self, `returned ${resultImage(result)} to`, nextReceiver(self));
}

export function traceExhaustion(): void {
  const self = currentKeyword();
  if (takeEvent()) writeSwitch(self.site, self, 'failed to', nextReceiver(self));
}

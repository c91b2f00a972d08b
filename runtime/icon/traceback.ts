/** The calls that were under way at an error, from the outermost inward, and the operation that raised it. */
import { LIBRARY_SITE } from '../../src/low/layout.ts';
import { standardError } from '../io/file.ts';
import { writeLine } from '../io/output.ts';
import type { Address, i64, Value } from '../machine.ts';
import { innermostSitedFrame, observedValue, siteDetail, siteFile, siteLine, siteOfFrame } from '../program/sites.ts';
import type { Values } from '../values/arrays.ts';
import { sameValue } from '../values/identity.ts';
import { resultImage, substringImage } from './access/references.ts';
import { callerOf, innermostCall, originOf, parametersAt, procedureName, variablesAt } from './activations.ts';
import { tryNumber, tryText } from './conversions.ts';
import { briefImage } from './images.ts';
import { NUMERIC_EXPECTED } from './messages.ts';
import { subject } from './scanning.ts';

/** A runaway recursion is millions deep, so only this many of the innermost calls are listed. */
const LISTED_CALLS = 1000;
const DOLLAR = 36;

export function writeTraceback(): void {
  writeLine(standardError, 'Traceback:');
  writeCalls(innermostCall(), LISTED_CALLS);
}

function writeCalls(frame: Address, room: i64): void {
  if (frame === 0) return;
  if (room === 0) {
    writeLine(standardError, `... ${depthOf(frame)} earlier calls`);
    return;
  }
  writeCalls(callerOf(frame), room - 1);
  writeFrom(callImage(frame), originOf(frame));
}

function depthOf(innermost: Address): i64 {
  let depth = 0;
  for (let frame = innermost; frame !== 0; frame = callerOf(frame)) depth++;
  return depth;
}

function writeFrom(text: string, site: i64): void {
  writeLine(standardError, site === 0 ? text : `${text} from line ${siteLine(site)} in ${siteFile(site)}`);
}

function observedImage(value: Value | undefined): string {
  return value === undefined ? '?' : resultImage(value);
}

/** A procedure's name, with the present values of its parameters. */
export function callImage(frame: Address): string {
  const site = siteOfFrame(frame);
  let list = '';
  for (let index = 0; index < parametersAt(site); index++) {
    list = list + (index > 0 ? ',' : '') + observedImage(observedValue(frame, index));
  }
  return `${procedureName(site)}(${list})`;
}

export function argumentsImage(args: Values): string {
  let list = '';
  for (let index = 0; index < args.length; index++) list = list + (index > 0 ? ',' : '') + briefImage(args[index]);
  return list;
}

/** The last line of a traceback. `otherwise` stands for an operation whose site has no template. */
export function writeOperation(number: i64, offending: Value | undefined, otherwise: string): void {
  const frame = innermostSitedFrame();
  const site = siteOfFrame(frame);
  const text = site === LIBRARY_SITE
    ? filledTemplate(observedValue(frame, 0) as string, frame, 1, number, offending)
    : filledTemplate(siteDetail(site), frame, variablesAt(site), number, offending);
  if (text.length + otherwise.length > 0) writeFrom(text.length > 0 ? text : otherwise, siteOfFrame(innermostCall()));
}

function filledTemplate(
  template: string, frame: Address, first: i64, number: i64, offending: Value | undefined,
): string {
  let text = '';
  let index = first;
  // Icon converts operands in place from the left, so those before the offending one show as converted.
  let converted = true;
  for (let at = 0; at < template.length; at++) {
    if (template.charCodeAt(at) !== DOLLAR) {
      text = text + template.slice(at, at + 1);
      continue;
    }
    at++;
    const form = template.slice(at, at + 1);
    const operand = observedValue(frame, index);
    if (operand === undefined) {
      text = text + '?';
    } else if (form === '*') {
      text = text + argumentsImage(operand as Values);
    } else if (form === 's') {
      const offset = observedValue(frame, index + 1) as i64;
      text = text + substringImage(operand, offset, observedValue(frame, index + 2) as i64);
    } else {
      if (offending !== undefined && sameValue(operand, offending)) converted = false;
      text = text + resultImage(converted || form === 'j' ? convertedOperand(operand, form, number) : operand);
    }
    index += form === 's' ? 3 : 1;
  }
  return text;
}

function convertedOperand(operand: Value, form: string, number: i64): Value {
  let result: Value | undefined = undefined;
  if (form === 'j' && operand === null) result = subject;
  else if (form === 't' || form === 'j') result = tryText(operand);
  else if (form === 'n' && number === NUMERIC_EXPECTED) result = tryNumber(operand);
  return result === undefined ? operand : result;
}

/** The calls that were under way at an error, from the outermost inward, and the operation that raised it. */
import { LIBRARY_SITE } from '../../src/low/layout.ts';
import { standardError } from '../io/file.ts';
import { gatherErrors, stopWriting, writeLine } from '../io/output.ts';
import type { Address, i64, Value } from '../machine.ts';
import { innermostSitedFrame, observedValue, siteDetail, siteFile, siteLine, siteOfFrame } from '../program/sites.ts';
import type { Values } from '../values/arrays.ts';
import { sameValue } from '../values/identity.ts';
import { resultImage, substringImage } from './access/references.ts';
import { callerOf, innermostCall, originOf, parametersAt, procedureName, variablesAt } from './activations.ts';
import { tryCset, tryNumber, tryText } from './conversions.ts';
import { briefImage } from './images.ts';
import { INVALID_VALUE, NUMERIC_EXPECTED } from './messages.ts';
import { subject } from './scanning.ts';

/** A runaway recursion is millions deep, so only this many of the innermost calls are listed. */
const LISTED_CALLS = 1000;
const DOLLAR = 36;

/** In WebAssembly, a write for each line would make the engine collect, and walk millions of its own frames. */
export function writeTraceback(): void {
  gatherErrors();
  writeLine(standardError, 'Traceback:');
  writeCalls(innermostCall(), LISTED_CALLS);
  stopWriting(standardError);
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

/** `marks` has an `x` for each argument that is to show as a variable. */
function argumentsImage(args: Values, marks: string): string {
  let list = '';
  for (let index = 0; index < args.length; index++) {
    const isVariable = index < marks.length && marks.slice(index, index + 1) === 'x';
    const shown = briefImage(args[index]);
    list = list + (index > 0 ? ',' : '') + (isVariable ? `(variable = ${shown})` : shown);
  }
  return list;
}

/** The last line of a traceback. `args` are those of a call whose callee is the offending value. */
export function writeOperation(number: i64, offending: Value | undefined, args: Values | null): void {
  const frame = innermostSitedFrame();
  const site = siteOfFrame(frame);
  const template = site === LIBRARY_SITE ? (observedValue(frame, 0) as string) : siteDetail(site);
  if (template.length === 0) return;
  const place = siteOfFrame(innermostCall());
  if (template.slice(0, 1) !== '#') {
    writeFrom(filledTemplate(template, frame, site === LIBRARY_SITE ? 1 : variablesAt(site), number, offending), place);
  } else if (args !== null) {
    writeFrom(`${observedImage(offending)}(${argumentsImage(args, template.slice(1))})`, place);
  }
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
      text = text + argumentsImage(operand as Values, '');
    } else if (form === 's') {
      const offset = observedValue(frame, index + 1) as i64;
      text = text + substringImage(operand, offset, observedValue(frame, index + 2) as i64);
    } else {
      if (offending !== undefined && sameValue(operand, offending)) converted = false;
      const isChanged = converted || form === 'j' || form === 'p';
      text = text + resultImage(isChanged ? convertedOperand(operand, form, number) : operand);
    }
    index += form === 's' ? 3 : 1;
  }
  return text;
}

function convertedOperand(operand: Value, form: string, number: i64): Value {
  let result: Value | undefined = undefined;
  if (form === 'j' && operand === null) result = subject;
  else if (form === 'p' && operand === null && number === INVALID_VALUE) result = ' ';
  else if (form === 'c') result = tryCset(operand);
  else if (form === 't' || form === 'j') result = tryText(operand);
  else if (form === 'n' && number === NUMERIC_EXPECTED) result = tryNumber(operand);
  return result === undefined ? operand : result;
}

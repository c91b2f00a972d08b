/**
 * The ways in which a program ends early. A site's detail is its line of source, and its procedure is a name with
 * the parameters after it, each after a blank.
 */
import { standardError } from '../io/file.ts';
import { writeLine, writeString } from '../io/output.ts';
import { isInteger } from '../machine.ts';
import type { Address, i64, Value } from '../machine.ts';
import {
  innermostSitedFrame, observedValue, outerSitedFrame, siteDetail, siteFile, siteLine, siteOfFrame, siteProcedure,
} from '../program/sites.ts';
import { exitProgram } from '../start/exit.ts';
import { searchByte } from '../values/comparison.ts';
import { description, image } from './types.ts';

const ERROR_STATUS = 1;
const BLANK = 32;
/** A runaway recursion is millions deep, so only this many of the innermost calls are listed. */
const LISTED_CALLS = 20;

type Hook = () => void;

let endingHook: Hook | null = null;

/** For output that is held back when the program ends. */
export function beforeEnding(hook: Hook): void {
  endingHook = hook;
}

function startEnding(): void {
  const hook = endingHook;
  endingHook = null;
  if (hook !== null) hook();
}

export function raise(message: string): never {
  startEnding();
  const frame = innermostSitedFrame();
  const site = siteOfFrame(frame);
  if (site !== 0) writeString(standardError, `${siteFile(site)}:${siteLine(site)}: `);
  writeLine(standardError, `error: ${message}`);
  if (site !== 0) {
    writeLine(standardError, `    ${siteDetail(site)}`);
    writeCallers(frame);
  }
  exitProgram(ERROR_STATUS);
}

function writeCallers(innermost: Address): void {
  let count = 0;
  let callee = siteOfFrame(innermost);
  for (let frame = outerSitedFrame(innermost); frame !== 0; frame = outerSitedFrame(frame)) {
    if (count === LISTED_CALLS) {
      writeLine(standardError, '  and in earlier calls');
      return;
    }
    const site = siteOfFrame(frame);
    const name = firstWord(siteProcedure(callee));
    writeLine(standardError, `  in ${name}, called at ${siteFile(site)}:${siteLine(site)}`);
    count++;
    callee = site;
  }
}

function firstWord(text: string): string {
  return text.slice(0, searchByte(text, BLANK, 0, text.length));
}

/** stop(n). With a negative status, it first lists the calls under way, from the innermost. @reports */
export function stop(status: Value): never {
  if (!isInteger(status)) expected('stop', 'an integer', status);
  startEnding();
  if (status < 0) {
    for (let frame = innermostSitedFrame(); frame !== 0; frame = outerSitedFrame(frame)) writeCall(frame);
  }
  exitProgram(Math.abs(status));
}

function writeCall(frame: Address): void {
  const site = siteOfFrame(frame);
  const words = siteProcedure(site);
  let text = `${firstWord(words)}(`;
  let index = 0;
  for (let at = text.length; at < words.length; index++) {
    const name = firstWord(words.slice(at));
    const value = observedValue(frame, index);
    text = `${text}${index > 0 ? ', ' : ''}${name} = ${value === undefined ? '?' : image(value)}`;
    at += name.length + 1;
  }
  writeLine(standardError, `${siteFile(site)}:${siteLine(site)}: in ${text})`);
}

export function expected(operation: string, wanted: string, found: Value): never {
  raise(`'${operation}' needs ${wanted}, but has ${description(found)}`);
}

/** `field` has its quotes, and whatever else must be said of it. */
export function lacksField(value: Value, field: string): never {
  raise(`${description(value)} has no field ${field}`);
}

export function lacksOperator(value: Value, symbol: string): never {
  raise(`'${symbol}' is not defined for ${description(value)}`);
}

export function lacksCase(value: Value): never {
  raise(`no case is for ${description(value)}`);
}

/** For an index that is no integer, or is not one of those below `size`. */
export function badIndex(target: Value, index: Value, size: i64): never {
  if (!isInteger(index)) raise(`an index must be an integer, not ${description(index)}`);
  raise(`the index ${index} is out of range for ${description(target)}, whose size is ${size}`);
}

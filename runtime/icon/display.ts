/** `display` and `&dump`. In a program that mentions either, every call observes all its procedure's variables. */
import { standardError } from '../io/file.ts';
import type { File } from '../io/file.ts';
import { writeLine } from '../io/output.ts';
import type { i64, Value } from '../machine.ts';
import { observedValue, siteOfFrame } from '../program/sites.ts';
import { exitProgram } from '../start/exit.ts';
import { programNames } from './access/invocation.ts';
import { Accessor, dereference, referTo } from './access/references.ts';
import { callerOf, innermostCall, procedureName, variableName, variablesAt } from './activations.ts';
import { currentKeyword } from './coexpressions.ts';
import { notNegative, toInteger } from './conversions.ts';
import { toFile } from './files.ts';
import { briefImage, image } from './images.ts';
import { writable } from './writing.ts';

const EVERY_CALL = -1;

let dumpSetting: i64 = 0;

/** If not zero, the variables are displayed when the program ends. @keyword dump */
export function dumpKeyword(): i64 {
  return dumpSetting;
}

/** @assigns dump */
export function assignDump(value: Value): boolean {
  dumpSetting = toInteger(value);
  return true;
}

/** A static or a global variable is given by its cell. */
function writeVariable(file: File, name: string, value: Value | undefined): void {
  writeLine(file, `   ${name} = ${value === undefined ? '?' : briefImage(dereference(referTo(value)))}`);
}

function writeVariables(file: File, calls: i64): void {
  let frame = innermostCall();
  for (let shown = 0; frame !== 0 && shown !== calls; shown++) {
    const site = siteOfFrame(frame);
    writeLine(file, `${procedureName(site)} local identifiers:`);
    for (let index = 0; index < variablesAt(site); index++) {
      writeVariable(file, variableName(site, index), observedValue(frame, index));
    }
    frame = callerOf(frame);
  }
  writeLine(file, '\nglobal identifiers:');
  for (let at = 0; at < programNames.length; at += 2) {
    const variable = programNames[at + 1];
    if (!(variable instanceof Accessor)) writeVariable(file, programNames[at] as string, variable);
  }
}

/** display(i, f): writes the variables of the i innermost calls, and then the globals. @builtin display @quiet */
export function display(i: Value, f: Value): void {
  const calls = i === null ? EVERY_CALL : notNegative(toInteger(i));
  const file = writable(f === null ? standardError : toFile(f));
  writeLine(file, `${image(currentKeyword())}\n`);
  writeVariables(file, calls);
}

export function dumpIfAsked(): void {
  if (dumpSetting === 0) return;
  const current = currentKeyword();
  writeLine(standardError, `\nTermination dump:\n\nco-expression #${current.serial}(${current.size})`);
  writeVariables(standardError, EVERY_CALL);
}

/** @reports */
export function endProgram(status: i64): never {
  dumpIfAsked();
  exitProgram(status);
}

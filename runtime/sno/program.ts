/** The start of a program, and its two streams, `syspit` and `syspot`. */
import { onOutOfMemory, onStackOverflow } from '../heap/exhaustion.ts';
import { standardInput, standardOutput } from '../io/file.ts';
import { readLine } from '../io/input.ts';
import { NEWLINE, writeLine } from '../io/output.ts';
import { reportPlaces } from '../program/places.ts';
import { exitProgram } from '../start/exit.ts';
import type { Values } from '../values/arrays.ts';
import { searchByte } from '../values/comparison.ts';
import { text } from './arithmetic.ts';
import type { Datum } from './arithmetic.ts';
import { raise, raiseOutOfMemory, raiseStackOverflow } from './errors.ts';
import { numberNames } from './names.ts';

/** The unread lines that followed the program in its file. Each ends with a newline. */
let ownData = '';

export function begin(names: Values, data: string): void {
  onStackOverflow(raiseStackOverflow);
  onOutOfMemory(raiseOutOfMemory);
  reportPlaces();
  numberNames(names);
  ownData = data;
}

export function input(): string | undefined {
  if (ownData.length === 0) return lineOfStandardInput();
  const end = searchByte(ownData, NEWLINE, 0, ownData.length);
  const line = ownData.slice(0, end);
  ownData = ownData.slice(end + 1);
  return line;
}

function lineOfStandardInput(): string | undefined {
  const line = readLine(standardInput);
  if (standardInput.error !== 0) raise('cannot read standard input');
  return line;
}

export function output(datum: Datum): void {
  // Ending in the usual way reports the output that was lost, with the reason and a status of failure.
  if (!writeLine(standardOutput, text(datum))) exitProgram(0);
}

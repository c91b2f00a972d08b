/** The ways in which a program ends. The first argument chooses one. */
import { onOutOfMemory, onStackOverflow } from '../../../runtime/heap/exhaustion.ts';
import { standardError, standardInput, standardOutput } from '../../../runtime/io/file.ts';
import { readLine } from '../../../runtime/io/input.ts';
import { writeString } from '../../../runtime/io/output.ts';
import type { i64 } from '../../../runtime/machine.ts';
import { argumentAt, argumentCount } from '../../../runtime/start/arguments.ts';
import { exitProgram } from '../../../runtime/start/exit.ts';
import { emptyList, filledList, listPut } from '../../../runtime/values/lists.ts';
import { say } from './checks.ts';

function recurse(depth: i64): i64 {
  return depth < 0 ? 0 : recurse(depth + 1) ^ recurse(depth + 2);
}

function hoard(): void {
  const list = emptyList();
  while (list.size >= 0) listPut(list, filledList(100, null));
}

function double(): void {
  let text = 'x';
  while (text.length > 0) text += text;
}

function reportStack(): void {
  say(`the stack hook, with ${argumentCount} arguments`);
  exitProgram(3);
}

function reportMemory(forString: boolean): void {
  say(`the memory hook, for ${forString ? 'a string' : 'an object'}`);
  exitProgram(4);
}

function interleave(): void {
  writeString(standardOutput, 'out ');
  writeString(standardError, 'error ');
  writeString(standardOutput, 'out');
}

function copyLines(): void {
  for (let line = readLine(standardInput); line !== undefined; line = readLine(standardInput)) say(`<${line}>`);
}

export function testEndings(): void {
  const choice = argumentAt(1);
  if (argumentCount > 2) {
    onStackOverflow(reportStack);
    onOutOfMemory(reportMemory);
  }
  say('started');
  if (choice === 'recurse') say(`${recurse(0)}`);
  if (choice === 'hoard') hoard();
  if (choice === 'double') double();
  if (choice === 'huge') filledList(1 << 62, null);
  if (choice === 'interleave') interleave();
  if (choice === 'copy') copyLines();
  while (choice === 'chatter') say('more');
}

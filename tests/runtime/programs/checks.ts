/** What the runtime's test programs share: assertions, a seeded random sequence, and garbage. */
import { standardOutput } from '../../../runtime/io/file.ts';
import { writeLine } from '../../../runtime/io/output.ts';
import { addressOf, isInteger, store8, unsignedRemainder, wide } from '../../../runtime/machine.ts';
import type { i64, Value } from '../../../runtime/machine.ts';
import { allocateString } from '../../../runtime/heap/strings.ts';
import { abandonProgram } from '../../../runtime/start/exit.ts';

let state = 1;

export function say(line: string): void {
  writeLine(standardOutput, line);
}

export function check(condition: boolean, what: string): void {
  if (!condition) abandonProgram(`failed: ${what}`);
}

/** From 0 up to `limit`. */
export function random(limit: i64): i64 {
  state = state * wide(6364136223846793005n) + wide(1442695040888963407n);
  return unsignedRemainder(state >>> 33, limit);
}

/** Over the first `letters` bytes from 254 on, so that both 0 and bytes with the top bit occur. */
export function randomString(length: i64, letters: i64): string {
  const text = allocateString(length);
  for (let at = 0; at < length; at++) store8(addressOf(text) + at, 254 + random(letters));
  return text;
}

export function isNumber(value: Value | undefined, expected: i64): boolean {
  return isInteger(value) && value === expected;
}

export function isText(value: Value | undefined, expected: string): boolean {
  return typeof value === 'string' && value === expected;
}

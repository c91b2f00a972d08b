/** Output for the test programs, which needs nothing of the runtime but its strings. */
import { addressOf, type Address, type i64 } from '../../../runtime/machine.ts';

/** @c write */
declare function write(descriptor: i64, bytes: Address, count: i64): i64;

export function print(text: string): void {
  write(1, addressOf(text), text.length);
  write(1, addressOf('\n'), 1);
}

export function printTruth(truth: boolean): void {
  print(truth ? 'true' : 'false');
}

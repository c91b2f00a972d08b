/** The flags of `thaw snobol4` and `thaw spitbol` that are for the running program. They stand before its arguments. */
import type { i64 } from '../machine.ts';
import { argumentAt, argumentCount } from '../start/arguments.ts';
import { searchByte } from '../values/comparison.ts';
import { program } from './program.ts';

const DASH = 45;
const LOWER_U = 117;
/** The flags that take no value, and so may stand before `u` in one word. */
const PLAIN_FLAGS = 'abcefhknprxzFMNU';

/** The arguments from one on, with a space between them. */
export function commandLineFrom(first: i64): string {
  let line = '';
  for (let index = first; index < argumentCount; index++) {
    line = `${line}${index === first ? '' : ' '}${argumentAt(index)}`;
  }
  return line;
}

function isPlainFlag(letter: i64): boolean {
  return searchByte(PLAIN_FLAGS, letter, 0, PLAIN_FLAGS.length) < PLAIN_FLAGS.length;
}

/** The text of `-u`, or else the program's arguments. */
export function parameterText(): string {
  for (let index = 1; index < program.firstArgument; index++) {
    const word = argumentAt(index);
    if (word.length < 2 || word.charCodeAt(0) !== DASH) continue;
    let at = 1;
    while (at < word.length - 1 && isPlainFlag(word.charCodeAt(at))) at++;
    if (word.charCodeAt(at) === LOWER_U) return at + 1 < word.length ? word.slice(at + 1) : argumentAt(index + 1);
  }
  return commandLineFrom(program.firstArgument);
}

/** The file that a flag such as `-1=file` gives to a channel. */
export function channelFlag(name: string): string | undefined {
  const length = name.length + 2;
  for (let index = 1; index < program.firstArgument; index++) {
    const word = argumentAt(index);
    if (word.length < length) continue;
    const head = word.slice(0, length);
    if (head === `-${name}=` || head === `-${name}:`) return word.slice(length);
  }
  return undefined;
}

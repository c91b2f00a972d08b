/** How INPUT and OUTPUT name a file and say how to use it, in each dialect's notation. */
import type { i64 } from '../machine.ts';
import { searchByte, searchString } from '../values/comparison.ts';
import { isDigit, withoutOuterBlanks } from './numerals.ts';
import { inUpperCase } from './symbols.ts';

const LEFT_BRACKET = 91;
const ZERO = 48;

export class FileOptions {
  /** Empty if the channel keeps its file. */
  path: string = '';
  isCommand: boolean = false;
  /** A descriptor that is already open, or -1. */
  descriptor: i64 = -1;
  appends: boolean = false;
  updates: boolean = false;
  exclusive: boolean = false;
  unbuffered: boolean = false;
  /** Input comes in records of a fixed length, and output has no newlines added. */
  binary: boolean = false;
  /** Lines keep their newlines, and output has none added. */
  verbatim: boolean = false;
  /** Zero if none is given. */
  recordLength: i64 = 0;
}

function startsWith(text: string, prefix: string): boolean {
  return text.length >= prefix.length && text.slice(0, prefix.length) === prefix;
}

function numberAt(text: string, from: i64): i64 {
  let number = 0;
  for (let at = from; at < text.length && isDigit(text.charCodeAt(at)); at++) {
    number = Math.min(number * 10 + text.charCodeAt(at) - ZERO, 1 << 40);
  }
  return number;
}

/** CSNOBOL4's: letters and a record length, or a FORTRAN format, which is ignored. It fails on any other. */
export function unitOptions(letters: string, path: string): FileOptions | undefined {
  const options = new FileOptions();
  options.isCommand = startsWith(path, '|');
  options.path = options.isCommand ? path.slice(1) : path;
  if (startsWith(path, '/dev/fd/')) options.descriptor = numberAt(path, 8);
  if (startsWith(withoutOuterBlanks(letters), '(')) return options;
  const upper = inUpperCase(letters);
  for (let at = 0; at < upper.length; at++) {
    if (!isDigit(upper.charCodeAt(at))) {
      if (!takeLetter(options, upper.slice(at, at + 1))) return undefined;
    } else if (at === 0 || !isDigit(upper.charCodeAt(at - 1))) {
      options.recordLength = Math.max(numberAt(upper, at), 1);
    }
  }
  return options;
}

function takeLetter(options: FileOptions, letter: string): boolean {
  if (letter === 'A') options.appends = true;
  else if (letter === 'B' || letter === 'C') options.binary = true;
  else if (letter === 'T') options.verbatim = true;
  else if (letter === 'U') options.updates = true;
  else if (letter === 'W') options.unbuffered = true;
  else if (letter === 'X') options.exclusive = true;
  else return searchString(',EKQ ', letter, 0, 5) >= 0;
  if (letter === 'C') options.recordLength = 1;
  return true;
}

/** SPITBOL's: `path[-a -r4]` or `path -a -r4`, or for a pipe `!*command*-w`, where any character may be the star. */
export function channelOptions(specification: string): FileOptions {
  const options = new FileOptions();
  options.isCommand = startsWith(specification, '!') && specification.length > 1;
  const text = options.isCommand ? specification.slice(2) : ` ${specification}`;
  const end = options.isCommand ? searchByte(text, specification.charCodeAt(1), 0, text.length) : endOfPath(text);
  options.path = withoutOuterBlanks(text.slice(0, end));
  const flags = inUpperCase(text.slice(end));
  for (let at = 0; at + 1 < flags.length; at++) {
    if (flags.slice(at, at + 1) === '-') takeFlag(options, flags.slice(at + 1, at + 2), numberAt(flags, at + 2));
  }
  return options;
}

function endOfPath(text: string): i64 {
  const bracket = searchByte(text, LEFT_BRACKET, 0, text.length);
  const dash = searchString(text, ' -', 0, bracket);
  return dash < 0 || dash + 2 === text.length ? bracket : dash;
}

/** Lines are never cut, so the flags for their lengths and for buffers do nothing. */
function takeFlag(options: FileOptions, letter: string, number: i64): void {
  if (letter === 'R' || letter === 'Q' || letter === 'C') {
    options.binary = true;
    options.recordLength = Math.max(number, 1);
  } else if (letter === 'F') {
    options.descriptor = number;
  } else if (letter === 'A' || letter === 'U' || letter === 'W') {
    takeLetter(options, letter);
  }
}

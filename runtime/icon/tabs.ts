/** `entab` and `detab`. Their arguments are a string and then tab stops, which go on at the last interval. */
import type { i64 } from '../machine.ts';
import { Words } from '../values/arrays.ts';
import type { Values } from '../values/arrays.ts';
import { searchByte } from '../values/comparison.ts';
import { toInteger, toText } from './conversions.ts';
import { runErrorOn } from './errors.ts';
import { DESCENDING_TAB_STOPS } from './messages.ts';
import { argumentAt } from './procedures.ts';
import { repl } from './strings.ts';

const BACKSPACE = 8;
const TAB = 9;
const NEWLINE = 10;
const RETURN = 13;
const SPACE = 32;
const DELETE = 127;
const DEFAULT_INTERVAL = 8;

/** Column 1, and then the stops. */
function tabStops(args: Values): Words {
  const stops = new Words(args.length);
  stops[0] = 1;
  for (let index = 1; index < args.length; index++) {
    stops[index] = toInteger(args[index]);
    if (index > 1 && stops[index] <= stops[index - 1]) runErrorOn(DESCENDING_TAB_STOPS, stops[index]);
  }
  if (args.length > 1 && stops[1] <= 1) runErrorOn(DESCENDING_TAB_STOPS, stops[1]);
  return stops;
}

function nextStop(stops: Words, column: i64): i64 {
  for (let index = 1; index < stops.length; index++) {
    if (stops[index] > column) return stops[index];
  }
  const last = stops[stops.length - 1];
  const interval = stops.length === 1 ? DEFAULT_INTERVAL : last - stops[stops.length - 2];
  return column + interval - ((column - last) % interval);
}

/** @inline */
function columnAfter(stops: Words, column: i64, code: i64): i64 {
  if (code >= SPACE && code < DELETE) return column + 1;
  if (code === TAB) return nextStop(stops, column);
  if (code === NEWLINE || code === RETURN) return 1;
  return code === BACKSPACE ? column - 1 : column;
}

/** detab(s, stops...): s with spaces for its tabs. @builtin detab @quiet @arity -2 */
export function detab(args: Values): string {
  const text = toText(argumentAt(args, 0));
  const stops = tabStops(args);
  let result = '';
  let copied = 0;
  let column = 1;
  while (true) {
    const tab = searchByte(text, TAB, copied, text.length);
    if (tab === text.length) return result + text.slice(copied);
    for (let at = copied; at < tab; at++) column = columnAfter(stops, column, text.charCodeAt(at));
    const next = nextStop(stops, column);
    result = result + text.slice(copied, tab) + repl(' ', next - column);
    copied = tab + 1;
    column = next;
  }
}

/** The blanks that lead from one column to another. A tab never stands for one space, unless another tab follows. */
function blanksBetween(stops: Words, from: i64, to: i64): string {
  if (nextStop(stops, from) === from + 1 && nextStop(stops, from + 1) > to) return repl(' ', to - from);
  let tabs = 0;
  let column = from;
  for (; nextStop(stops, column) <= to; tabs++) column = nextStop(stops, column);
  return repl('\t', tabs) + repl(' ', to - column);
}

/** entab(s, stops...): s with tabs for its runs of spaces. @builtin entab @quiet @arity -2 */
export function entab(args: Values): string {
  const text = toText(argumentAt(args, 0));
  const stops = tabStops(args);
  let result = '';
  let copied = 0;
  let column = 1;
  let at = 0;
  while (at < text.length) {
    let end = at;
    while (end < text.length && text.charCodeAt(end) === SPACE) end++;
    if (end - at < 2) {
      column = columnAfter(stops, column, text.charCodeAt(at));
      at++;
    } else {
      result = result + text.slice(copied, at) + blanksBetween(stops, column, column + end - at);
      column += end - at;
      copied = end;
      at = end;
    }
  }
  return result + text.slice(copied);
}

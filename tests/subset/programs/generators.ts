import { type i64, isInteger, type Results, stepGenerator, type Value } from '../../../runtime/machine.ts';
import { print } from './print.ts';

function* upTo(first: i64, last: i64): Results<i64> {
  for (let value = first; value <= last; value++) yield value;
}

/** @inline */
function* characters(text: string): Results<string> {
  for (let index = 0; index < text.length; index++) yield text.slice(index, index + 1);
}

function* mixed(): Results<Value> {
  yield* upTo(1, 2);
  yield* characters('ab');
  return 'last';
}

function* prefixes(prefix: string, length: i64): Results<string> {
  if (length === 0) return prefix;
  for (const character of characters('01')) yield* prefixes(prefix + character, length - 1);
}

function joined(source: () => Results<Value>): string {
  let text = '';
  for (const value of source()) text += isInteger(value) ? `<${value}>` : `[${value as string}]`;
  return text;
}

class Paused {
  suspension: Paused | null = null;
}

export function main(): void {
  let text = '';
  for (const row of upTo(1, 3)) {
    for (const character of characters('xyz')) {
      if (character === 'z') break;
      if (row !== 2) text += `${row}${character} `;
    }
  }
  print(`${text}.`); // 1x 1y 3x 3y .
  for (const value of upTo(1, 0)) print(`${value}`);
  print(joined(mixed)); // <1><2>[a][b][last]

  text = '';
  for (const bits of prefixes('', 2)) text += `${bits};`;
  print(text); // 00;01;10;11;

  const state = new Paused();
  let steps = 0;
  while (stepGenerator(mixed, state) !== undefined && state.suspension !== null) steps++;
  print(`${steps}`); // 4
}

import { addressOfCode, codeAt, type i64, unlikely } from '../../../runtime/machine.ts';
import { print, printTruth } from './print.ts';

type Step = (value: i64) => i64;

let calls = 0;
let hook: Step | null = null;

const STEPS: readonly Step[] = [double, successor];

function double(value: i64): i64 {
  return 2 * value;
}

function successor(value: i64): i64 {
  return value + 1;
}

function counted(truth: boolean): boolean {
  calls++;
  return truth;
}

function size(count: i64): string {
  let name = '';
  switch (count) {
    case 0:
      return 'none';
    default:
      name = 'very ';
      // falls through
    case 1:
    case 2:
      name += 'few';
      break;
    case 100:
      name = 'many';
  }
  return name;
}

function sign(value: i64): string {
  switch (true) {
    case value < 0: return 'negative';
    case value > 0: return 'positive';
    default: return 'zero';
  }
}

function rank(word: string): i64 {
  switch (word) {
    case 'one': return 1;
    case 'two': return 2;
    default: return 0;
  }
}

function fibonacci(index: i64): i64 {
  return index < 2 ? index : fibonacci(index - 1) + fibonacci(index - 2);
}

export function main(): void {
  print(`${size(0)}, ${size(2)}, ${size(3)}, ${size(100)}`); // none, few, very few, many
  print(`${sign(-1)} ${sign(0)} ${rank('tw' + size(0).slice(1, 2))} ${rank('')}`); // negative zero 2 0
  printTruth((counted(false) && counted(true)) || unlikely(counted(true)) || counted(true)); // true
  print(`${calls} ${fibonacci(15)}`); // 2 610

  let trail = '';
  rows: for (let row = 0; ; row++) {
    let column = 0;
    do {
      if (row === 3) break rows;
      if (column > row) continue rows;
      trail += `${row}${column} `;
    } while (++column < 2);
  }
  print(`${trail}.`); // 00 10 11 20 21 .

  found: {
    if (calls === 2) break found;
    calls = 0;
  }
  let value = calls;
  for (const step of STEPS) value = step(value);
  hook ??= codeAt<Step>(addressOfCode(double));
  print(`${value} ${hook(value)}`); // 5 10
}

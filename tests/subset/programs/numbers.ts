import * as machine from '../../../runtime/machine.ts';
import { type f64, type i32, type i64, toFloat, truncate, wide } from '../../../runtime/machine.ts';
import { PAIR_BYTES } from '../../../src/low/layout.ts';
import { print, printTruth } from './print.ts';

/** @c abs */
declare function absolute(value: i32): i32;
/** @c pow @pure */
declare function power(base: f64, exponent: f64): f64;

enum Colour { Red, Green = 5, Blue }

const LARGEST = wide(0x7fffffffffffffffn);
const MASK = (1 << 40) - 1;
const SCRATCH = machine.reserve(2 * PAIR_BYTES);
const SMALL: readonly i32[] = [-1, 2, -3];
const HALVES: readonly f64[] = [0.5, 1, 1.5];

let seven = 7;

function scaled(value: i64, factor = 10, offset: i64 = factor + 1): i64 {
  return value * factor + offset;
}

export function main(): void {
  print(`${-seven / 2} ${-seven % 2} ${~seven}`); // -3 -1 -8
  print(`${seven << 40} ${-seven >> 1} ${-seven >>> 60}`); // 7696581394432 -4 15
  print(`${LARGEST + seven} ${MASK} ${0xe0} ${'a'.charCodeAt(0)}`); // -9223372036854775802 1099511627775 224 97
  printTruth(machine.addOverflows(LARGEST, seven)); // true
  printTruth(machine.below(-1, seven)); // false
  print(`${machine.multiplyHigh(-1, seven)} ${machine.leadingZeros(seven)}`); // 6 61
  print(`${truncate(toFloat(seven) / 2 * 100)} ${truncate(power(2, 1e1))}`); // 350 1024
  print(`${Math.min(seven, 3, 5)} ${Math.max(seven, 3)} ${Math.abs(-seven)} ${absolute(-seven)}`); // 3 7 7 7
  print(`${scaled(1)} ${scaled(1, 2)} ${scaled(1, 2, 0)} ${Colour.Blue}`); // 21 5 2 6

  let counter = seven;
  print(`${counter++} ${++counter} ${counter -= 4} ${counter <<= 2}`); // 7 9 5 20
  seven += 1;
  print(`${seven}`); // 8

  machine.store32(SCRATCH + 4, -2);
  print(`${machine.load32(SCRATCH + 4)} ${machine.loadSigned32(SCRATCH + 4)}`); // 4294967294 -2

  let sum = 0.0;
  for (const half of HALVES) sum += half;
  print(`${truncate(sum)} ${SMALL[2]} ${SMALL.length}`); // 3 -3 3
  const missing = (sum - sum) / (sum - sum);
  printTruth(missing !== missing && !(missing < 1)); // true
}

import {
  elementsOf, type f64, type i64, isInteger, isReal, load8, payloadAs, retag, tagOf, truncate, type u8, type Value,
} from '../../../runtime/machine.ts';
import { FIRST_FREE_TAG } from '../../../src/low/layout.ts';
import { print, printTruth } from './print.ts';

class Link {
  visits = 0;
  constructor(public value: Value, public next: Link | null = null, readonly weight: f64 = 1) {}

  get depth(): i64 {
    return this.next === null ? 1 : 1 + this.next.depth;
  }

  visit(): Link {
    this.visits++;
    return this;
  }
}

class Octets {
  [index: number]: u8;
  constructor(readonly length: i64) {}
}

class Row {
  [index: number]: Value;
  constructor(public title: string, readonly length: i64) {}
}

const FIXED = new Link('fixed', new Link(2.5));
let kept: Value = null;

function describe(value: Value | undefined): string {
  if (value === undefined) return 'failure';
  if (value === null) return 'null';
  if (isInteger(value)) return `integer ${value}`;
  if (isReal(value)) return `real ${truncate(value * 10)}`;
  if (typeof value === 'string') return `string ${value}`;
  return value instanceof Link ? `link to ${describe(value.value)}` : 'object';
}

function find(chain: Link, wanted: i64): Link | undefined {
  for (let link: Link | null = chain; link !== null; link = link.next) if (link.value === wanted) return link;
  return undefined;
}

function half(value: i64): i64 | undefined {
  return value % 2 === 0 ? value / 2 : undefined;
}

function keep(value: Value): void {
  kept = value;
}

export function main(): void {
  print(`${describe(FIXED)}, ${describe(FIXED.next)}`); // link to string fixed, link to real 25
  print(describe(kept)); // null
  const chain = new Link(1, new Link(2));
  print(`${chain.depth} ${chain.visit().visit().visits} ${truncate(chain.weight)}`); // 2 2 1
  print(`${describe(find(chain, 2))}, ${describe(find(chain, 3))}`); // link to integer 2, failure
  print(`${describe(chain.next!.next)}, ${half(8) ?? -1}, ${half(7) ?? -1}`); // null, 4, -1

  const either = chain.visits > 5 ? null : chain.value;
  print(describe(either)); // integer 1
  kept = chain;
  printTruth(kept === chain && chain.value !== chain && kept !== FIXED); // true

  // The checker still takes `kept` for what it was before each call.
  kept = chain.value;
  if (isInteger(kept)) {
    keep(null);
    print(`${describe(kept)} ${kept ?? 0}`); // null 0
  }
  kept = null;
  keep('changed');
  print(describe(kept)); // string changed

  const octets = new Octets(3);
  octets[1] = 257;
  octets[2] += 7;
  print(`${octets[0]} ${octets[1]} ${load8(elementsOf(octets) + 2)}`); // 0 1 7

  const row = new Row('title', 3);
  row[1] = octets;
  row[2] = row.title.slice(2);
  print(`${describe(row[0])}, ${describe(row[1])}, ${describe(row[2])}`); // string , object, string tle

  const marked = retag(FIRST_FREE_TAG - 1, chain);
  print(`${describe(marked)} ${tagOf(marked)} ${payloadAs<Link>(marked).depth}`); // object -4097 2
}

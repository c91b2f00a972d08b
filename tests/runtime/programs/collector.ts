/** Data of every shape that the collector treats in its own way. The variable SCALE sets how much. */
import { collectEverything } from '../../../runtime/heap/collector.ts';
import { objectBytesInUse, statistics, stringBytesInUse } from '../../../runtime/heap/statistics.ts';
import { environmentNumber } from '../../../runtime/io/system.ts';
import type { i64, Results, Value } from '../../../runtime/machine.ts';
import { Bytes, filledValues, initializeElement, Values, Words } from '../../../runtime/values/arrays.ts';
import { check, isText, random, randomString, say } from './checks.ts';

class Node {
  constructor(public label: string, public left: Node | null, public right: Node | null, readonly number: i64) {}
}

class Nodes {
  [index: number]: Node | null;
  constructor(readonly length: i64) {}
}

let globalValue: Value = null;
let globalNode: Node | null = null;

function tree(depth: i64, number: i64): Node | null {
  if (depth === 0) return null;
  return new Node(`node ${number}`, tree(depth - 1, 2 * number), tree(depth - 1, 2 * number + 1), number);
}

function* labels(node: Node | null): Results<string> {
  if (node === null) return;
  yield* labels(node.left);
  check(node.label === `node ${node.number}`, 'a label in a tree');
  yield node.label;
  yield* labels(node.right);
}

function trees(scale: i64): void {
  globalNode = tree(8, 1);
  globalValue = `global ${scale}`;
  for (let round = 0; round < scale; round++) {
    let count = 0;
    for (const label of labels(round % 2 === 0 ? globalNode : tree(8, 1))) count += label.length > 5 ? 1 : 0;
    check(count === 255, 'every node of a tree');
  }
  check(isText(globalValue, `global ${scale}`), 'a global');
}

/** Young things are stored into arrays and nodes that are old, or that were allocated old. */
function barriers(scale: i64): void {
  const values = filledValues(10000, '0');
  const nodes = new Nodes(100);
  const model = new Words(10000);
  for (let step = 0; step < 500 * scale; step++) {
    const index = random(10000);
    check(isText(values[index], `${model[index]}`), 'a string in an old array');
    values[index] = `${step}`;
    model[index] = step;
    const node = nodes[index % 100];
    check(node === null || node.left === null || node.left.label === `${node.left.number}`, 'a ref in an old node');
    if (node === null || step % 7 === 0) nodes[index % 100] = new Node('', null, null, step);
    else node.left = new Node(`${step}`, null, null, step);
  }
}

function checksum(text: string): i64 {
  let sum = text.length;
  for (let at = 0; at < text.length; at++) sum = sum * 31 + text.charCodeAt(at);
  return sum;
}

/** Slices of slices, some of them extended in place across the border of old and young. */
function slices(scale: i64): void {
  const texts = filledValues(40, 'static');
  const sums = new Words(40);
  for (let index = 0; index < 40; index++) sums[index] = checksum('static');
  let last = 0;
  for (let step = 0; step < 500 * scale; step++) {
    const from = random(2) === 0 ? last : random(40);
    let text = texts[from] as string;
    check(checksum(text) === sums[from], 'a slice keeps its bytes');
    const choice = random(8);
    if (choice === 0) text = randomString(random(3000), 256);
    else if (choice < 3) text = text.slice(random(text.length + 1));
    else if (choice < 4) text = text.slice(0, random(text.length + 1));
    else text += choice < 6 ? 'tail' : randomString(random(40), 256);
    last = random(40);
    texts[last] = text;
    sums[last] = checksum(text);
  }
}

function overlapsAreMerged(): void {
  const whole = randomString(100000, 256);
  const parts = new Values(1000);
  for (let index = 0; index < 1000; index++) parts[index] = whole.slice(50000 + index, 90000 + index);
  const sum = checksum(parts[999] as string);
  collectEverything();
  check(stringBytesInUse() < 50000, 'only the bytes that are in some slice are kept, once');
  check(checksum(parts[999] as string) === sum, 'the last slice');
}

function largeObjectsStartZeroed(scale: i64): void {
  for (let round = 0; round < scale; round++) {
    const bytes = new Bytes(200001 + round);
    for (let index = 0; index < bytes.length; index += 97) {
      check(bytes[index] === 0, 'a new large object');
      bytes[index] = 255;
    }
  }
}

function descend(depth: i64): i64 {
  if (depth === 0) return 0;
  const node = new Node(`${depth}`, null, null, depth);
  const text = `frame ${depth}`;
  const below = descend(depth - 1);
  check(node.label === `${depth}` && text === `frame ${depth}`, 'the roots of a deep frame');
  return below + 1;
}

export function testCollector(): void {
  const scale = environmentNumber('SCALE');
  trees(scale);
  barriers(scale);
  slices(scale);
  overlapsAreMerged();
  largeObjectsStartZeroed(scale);
  say(`${descend(1000 * scale)}`);
  globalNode = null;
  collectEverything();
  check(objectBytesInUse() < 1000 && stringBytesInUse() < 1000, 'what is dead is freed');
  check(statistics.majorCollections > 2, 'major collections came unasked');
}

/** The fault that the heap checker is there to find. */
export function storeWithoutBarrier(): void {
  const old = new Values(1);
  collectEverything();
  initializeElement(old, 0, new Words(1));
  collectEverything();
  check(old[0] === null, 'the checker stops the program');
}

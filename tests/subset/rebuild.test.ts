/** A build after an edit must give what a first build would, though it takes most of its work from the cache. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { components } from '../../generators/subset/components.ts';
import { inScratch } from '../../scripts/harness/scratch.ts';
import { encode, imagePath, loadImage, packImage } from '../../src/driver/image.ts';
import { writeData } from '../../src/low/binary/declarations.ts';
import type { Data } from '../../src/low/ir.ts';
import { runSubset } from './run-subset.ts';
import { writeSources } from './sketch.ts';

const MAIN = `
import { BASE, copied, Point, steps } from './relay.ts';
/** @c exit */
declare function exit(status: i64): never;
export function main(): void {
  let sum = BASE + copied() + new Point(1).x;
  for (const step of steps()) sum += step;
  exit(sum);
}`;

const LIBRARY = `
export const BASE = 10;
export class Point { constructor(readonly x: i64) {} }
/** @inline */
export function copied(): i64 { return nested(); }
/** @inline */
function nested(): i64 { return 20; }
/** @inline */
export function* steps(): Results<i64> { yield 30; }`;

test('an edit reaches all that depends on it', () => inScratch(async (folder) => {
  let library = LIBRARY;
  const statusAfter = async (before: string, after: string): Promise<number | string> => {
    library = library.replace(before, after);
    writeSources(folder, { 'main.ts': MAIN, 'relay.ts': "export * from './library.ts';", 'library.ts': library });
    return (await runSubset([join(folder, 'main.ts')])).status;
  };
  expect(await statusAfter('', '')).toBe(61);
  expect(await statusAfter('10', '11')).toBe(62);
  expect(await statusAfter('20', '21')).toBe(63);
  expect(await statusAfter('30', '31')).toBe(64);
  expect(await statusAfter('x: i64', "x: i64, readonly name = 'moves x'")).toBe(64);
}));

test('components come after those that they reach', () => {
  const edges = [[1], [2, 4], [3], [1], [5], [4, 5], [0]];
  const found = components([...edges.keys()], (node) => [...edges[node]]);
  expect(found.map((members) => members.toSorted())).toEqual([[4, 5], [1, 2, 3], [0], [6]]);
});

test('an image finds each of its entries, and no other', () => inScratch(async (folder) => {
  const data = Array.from({ length: 500 }, (_, index): Data =>
    ({ name: `d${index}`, section: 'mutable', items: [{ kind: 'word', value: BigInt(index) }] }));
  const entries = new Map(data.map((each) => [`data ${each.name}`, encode(writeData, each)]));
  writeFileSync(imagePath(folder, ''), packImage(entries));
  const image = loadImage(folder, '');
  expect(data.map(({ name }) => image.find(name))).toEqual(data);
  expect([image.find('d500'), image.declaration('d1'), image.annotated('d1')]).toEqual([undefined, undefined, []]);
}));

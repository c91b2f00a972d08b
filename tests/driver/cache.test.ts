import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, it } from 'vitest';
import { Cache, cacheFolder } from '../../src/driver/cache.ts';
import { fileHash } from '../../src/source/files.ts';

const CONTENT = Buffer.from('an executable');
const NO_INPUTS = new Map();

let home: string;
let folder: string;
let cache: Cache;

beforeEach(() => {
  home = fs.mkdtempSync(join(tmpdir(), 'thaw-test-'));
  folder = join(home, 'cache', 'thaw');
  cache = new Cache(folder);
});
afterEach(() => fs.rmSync(home, { recursive: true }));

function inputs(...paths: string[]) {
  return new Map(paths.map((path) => [path, fileHash(path)]));
}

it('follows XDG_CACHE_HOME if that is absolute, and then HOME', () => {
  expect(cacheFolder({ XDG_CACHE_HOME: '/x', HOME: '/h' })).toBe('/x/thaw');
  expect(cacheFolder({ XDG_CACHE_HOME: 'x', HOME: '/h' })).toBe('/h/.cache/thaw');
  expect(cacheFolder({})).toBeUndefined();
});

it('finds what was stored, under its key alone', () => {
  const path = cache.store('key', CONTENT, NO_INPUTS);
  expect(cache.find('key')).toEqual({ path, content: CONTENT, inputs: NO_INPUTS });
  expect(cache.find('other')).toBeUndefined();
});

it('misses when an input changes with the same size and time, goes, or appears', () => {
  const [present, absent] = [join(home, 'present'), join(home, 'absent')];
  const save = (text: string) => {
    fs.writeFileSync(present, text);
    fs.utimesSync(present, 1, 1);
  };
  save('one');
  cache.store('key', CONTENT, inputs(present, absent));
  save('two');
  expect(cache.find('key')).toBeUndefined();
  fs.rmSync(present);
  expect(cache.find('key')).toBeUndefined();
  save('one');
  expect(cache.find('key')).toBeDefined();
  fs.writeFileSync(absent, '');
  expect(cache.find('key')).toBeUndefined();
});

it('keeps nothing that was read from a pipe', () => {
  const pipe = join(home, 'pipe');
  expect(spawnSync('mkfifo', [pipe]).status).toBe(0);
  expect(cache.store('key', CONTENT, new Map([[pipe, 'hash']]))).toBeUndefined();
});

it('misses an entry that is cut short or has any byte changed', () => {
  const path = cache.store('key', CONTENT, NO_INPUTS)!;
  const whole = fs.readFileSync(path);
  for (let at = 0; at < whole.length; at++) {
    for (const damaged of [whole.subarray(0, at), whole.with(at, whole[at] ^ 1)]) {
      fs.writeFileSync(path, damaged);
      expect(cache.find('key')).toBeUndefined();
    }
  }
  cache.store('key', CONTENT, NO_INPUTS);
  expect(cache.find('key')).toBeDefined();
});

it('is private, and is not used once others can write to it', () => {
  const path = cache.store('key', CONTENT, NO_INPUTS)!;
  expect([folder, path].map((each) => fs.statSync(each).mode & 0o777)).toEqual([0o700, 0o700]);
  fs.chmodSync(folder, 0o777);
  expect(cache.find('key')).toBeUndefined();
  expect(cache.store('key', CONTENT, NO_INPUTS)).toBeUndefined();
});

it('holds nothing where its folder cannot be made', () => {
  fs.writeFileSync(join(home, 'cache'), '');
  expect(cache.store('key', CONTENT, NO_INPUTS)).toBeUndefined();
  expect(cache.find('key')).toBeUndefined();
});

it.each([
  { bytes: 3500, entries: 100 },
  { bytes: 100_000, entries: 3 },
])('evicts the entry used longest ago, within %o', (bounds) => {
  const bounded = new Cache(folder, bounds);
  const store = (key: string) => bounded.store(key, Buffer.alloc(1000), NO_INPUTS)!;
  ['a', 'b', 'c'].forEach((key, age) => fs.utimesSync(store(key), age, age));
  bounded.find('a');
  store('d');
  expect(['a', 'b', 'c', 'd'].filter((key) => bounded.find(key))).toEqual(['a', 'c', 'd']);
});

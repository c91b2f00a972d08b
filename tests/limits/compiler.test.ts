/** The compiler's own limits. */
import { statSync } from 'node:fs';
import { expect, it } from 'vitest';
import { main, success, Workspace } from '../cli/workspace.ts';

const SMALL_HEAP = 'NODE_OPTIONS=--max-old-space-size=48';

function sums(count: number): string {
  const lines = Array.from({ length: count }, (_, index) => `x := x + ${index}`);
  return main(['x := *arguments', ...lines, 'write(x)'].join('\n'));
}

it.each(['build', 'run -O2', 'icont -s'])('thaw %s names a file that fills its heap', async (verb) => {
  const here = new Workspace({ 'small.icn': '$include "large.icn"\n', 'large.icn': sums(100_000) });
  const errors = expect.stringMatching(/^large.icn:1: error: the program is too large to compile in \d+ MB/);
  expect(await here.shell(`${SMALL_HEAP} thaw ${verb} small.icn`)).toEqual({ output: '', errors, status: 1 });
});

it.each([
  ['thaw check large.icn', 'large.icn', 'check'],
  ['thaw icont -s -c large.icn', 'large.icn', 'check'],
  ['cat large.icn | thaw --lang icon /dev/stdin', '/dev/stdin', 'compile'],
  ['cat large.icn | thaw icont -s -', 'stdin', 'compile'],
  ['cat large.sno | thaw snobol4', '(standard input)', 'compile'],
])('%s says that its heap is full', async (line, path, work) => {
  const here = new Workspace({ 'large.icn': sums(200_000), 'large.sno': `${' X = X + 1\n'.repeat(50_000)}END\n` });
  const errors = expect.stringContaining(`${path}:1: error: the program is too large to ${work} in `);
  expect(await here.shell(`export ${SMALL_HEAP}; ${line}`)).toEqual({ output: '', errors, status: 1 });
});

it('reports a full heap as JSON too', async () => {
  const here = new Workspace({ 'large.icn': sums(200_000) });
  const { output, status } = await here.shell(`${SMALL_HEAP} thaw check --json large.icn`);
  expect([JSON.parse(output), status]).toMatchObject([[{ file: 'large.icn', line: 1, severity: 'error' }], 1]);
});

it('keeps what came through a pipe when it starts again in a worker, and leaves the data', async () => {
  const comments = '* a line that costs nothing\n'.repeat(2000);
  const here = new Workspace({
    'a.sno': `${comments} OUTPUT = INPUT\nEND\ndata\n`, 'b.icn': comments.replaceAll('*', '#') + sums(3),
  });
  const line = `export ${SMALL_HEAP}; cat a.sno | thaw snobol4; cat b.icn | thaw --lang icon /dev/stdin`;
  expect(await here.shell(line)).toEqual(success('data\n3\n'));
});

it('compiles and caches a program that might have filled the heap, and reports its errors once', async () => {
  const comments = '# a line that costs nothing\n'.repeat(2000);
  const here = new Workspace({ 'good.icn': comments + sums(3), 'bad.icn': comments + main('1 +') });
  expect(await here.shell(`export ${SMALL_HEAP}; thaw good.icn && thaw good.icn a`)).toEqual(success('3\n4\n'));
  const { errors, status } = await here.shell(`${SMALL_HEAP} thaw bad.icn`);
  expect([errors.match(/^bad.icn:\d+/gm), status]).toEqual([['bad.icn:2003'], 1]);
});

it.each([
  ['thaw --lang icon /dev/zero', '/dev/zero'],
  ['thaw icont -s - < /dev/zero', 'stdin'],
])('%s refuses a source that has no end', async (line, path) => {
  const errors = expect.stringContaining(`cannot read ${path}: it is larger than 64 MB`);
  expect(await new Workspace().shell(line)).toEqual({ output: '', errors, status: 1 });
});

it.each([
  ['a.icn', { 'a.icn': '\n$include "b.icn"\n', 'b.icn': '$include "a.icn"\n' }, /^b.icn:1:.*circular/],
  ['a.sc', { 'a.sc': '\n#include "a.sc"\n' }, /^a.sc:2:.*includes itself/],
])('reports the cycle of includes in %s', async (name, files, message) => {
  const errors = expect.stringMatching(message);
  expect(await new Workspace(files).shell(`thaw ${name}`)).toEqual({ output: '', errors, status: 1 });
});

it('includes a file of SNOBOL4 once, so that a cycle ends', async () => {
  const here = new Workspace({ 'a.sno': "-INCLUDE 'b.sno'\nEND\n", 'b.sno': "-INCLUDE 'b.sno'\n OUTPUT = 'b'\n" });
  expect(await here.shell('thaw a.sno')).toEqual(success('b\n'));
});

it('optimizes a huge procedure, with fast paths only in its loops', async () => {
  const here = new Workspace({ 'huge.icn': sums(6000).replace('write(x)', 'every x +:= 1 to 10\nwrite(x)') });
  const { output } = await here.shell('thaw -O2 huge.icn; thaw --emit cmm huge.icn | grep -c goto');
  const [sum, jumps] = output.split('\n').map(Number);
  expect(sum).toBe((5999 * 6000) / 2 + 55);
  expect(jumps).toBeGreaterThan(0);
  expect(jumps).toBeLessThan(100);
});

it('keeps the stack maps small when thousands of variables are live', async () => {
  const numbers = Array.from({ length: 1500 }, (_, index) => index);
  const lines = [...numbers.map((n) => `v${n} := [${n}]`), 'x := 0', ...numbers.map((n) => `x +:= pop(v${n})`)];
  const here = new Workspace({ 'many.icn': main([...lines, 'write(x)'].join('\n')) });
  const outcome = await here.shell('thaw build -O0 many.icn && THAW_GC_STRESS=7 ./many');
  expect(outcome).toEqual(success(`${(1499 * 1500) / 2}\n`));
  expect(statSync(here.path('many')).size).toBeLessThan(3_000_000);
});

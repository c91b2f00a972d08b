/** With no level asked for, which one a run gets. `--time-passes` tells: only -O2 inlines. */
import { expect, it } from 'vitest';
import { main, Workspace } from './workspace.ts';

const BULK = Array.from({ length: 300 }, (_, at) => `if *arguments = ${at + 5} then write(${at})`).join('\n');
const LARGE = main(`${BULK}\nif *arguments = 1 then delay(1000)\nwrite("done")`);

async function levelOf(workspace: Workspace, words: string): Promise<0 | 2> {
  const { errors, status } = await workspace.shell(`thaw run --time-passes ${words}`);
  expect(status).toBe(0);
  return /\binline\b/.test(errors) ? 2 : 0;
}

it('starts a large program at -O0, and optimizes it after a run that lasts, until it changes', async () => {
  const workspace = new Workspace({ 'large.icn': LARGE });
  expect(await levelOf(workspace, 'large.icn long')).toBe(0);
  expect(await levelOf(workspace, 'large.icn')).toBe(2);
  workspace.write('large.icn', `${LARGE}\n`);
  expect(await levelOf(workspace, 'large.icn')).toBe(0);
});

it('optimizes a small program at once', async () => {
  expect(await levelOf(new Workspace({ 'small.icn': main('write(1)') }), 'small.icn')).toBe(2);
});

it('keeps to a level that is asked for', async () => {
  const workspace = new Workspace({ 'large.icn': LARGE });
  expect(await levelOf(workspace, '-O0 large.icn long')).toBe(0);
  expect(await levelOf(workspace, '-O0 large.icn')).toBe(0);
});

it('optimizes at once when there is no cache to remember the run', async () => {
  const workspace = new Workspace({ 'large.icn': LARGE, '.cache': 'not a folder' });
  expect(await levelOf(workspace, 'large.icn')).toBe(2);
});

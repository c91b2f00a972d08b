/** Programs that run in the sandbox, and what stops them. */
import { existsSync, readFileSync, symlinkSync } from 'node:fs';
import { beforeAll, describe, expect, it } from 'vitest';
import { BUILD_FOLDER } from '../../scripts/folders.ts';
import { runModule } from '../../src/host/node/run.ts';
import type { NodeRunOptions } from '../../src/host/running.ts';
import { Workspace } from '../cli/workspace.ts';
import { compileHere, LACKS_WASM } from './programs.ts';

const MEGABYTE = 1 << 20;

describe.skipIf(LACKS_WASM)('the sandbox', () => {
  let wasm: Uint8Array;
  beforeAll(async () => {
    wasm = await compileHere('probe.icn');
  });

  async function run(words: string[], options: NodeRunOptions = {}) {
    const text = (bytes: Uint8Array) => Buffer.from(bytes).toString();
    const outcome = await runModule(wasm, { ...options, arguments: words }, BUILD_FOLDER);
    const files = Object.fromEntries(Object.entries(outcome.files).map(([name, bytes]) => [name, text(bytes)]));
    return { ...outcome, output: text(outcome.output), errors: text(outcome.errors), files };
  }

  it('gives a program its name, arguments, environment and input', async () => {
    expect(await run(['show', 'a'], { name: 'p', environment: { WORD: 'w' }, input: 'é\n' })).toMatchObject({
      ending: 'exit', status: 7, output: 'p\n"a"\n"w"\n', errors: 'é\n',
    });
  });

  it('hands back the files that were changed or made, and names those that are gone', async () => {
    const files = { './a': 'abcdefg\n', b: 'moved\n', d: '', 'folder/kept': Uint8Array.of(1) };
    const outcome = await run(['tidy'], { files });
    expect(outcome).toMatchObject({ output: '5 g\nmoved\n', removed: ['b', 'd'] });
    expect(outcome.files).toEqual({ './a': 'abXYefg\n', 'folder/c': 'moved\n', e: 'new\n' });
  });

  it('has no real file, variable or shell', async () => {
    const here = new Workspace({ real: 'real\n' });
    const names = [here.path('real'), `../../..${here.path('real')}`, 'package.json'];
    expect((await run(['cat', ...names])).output).toBe(names.map((name) => `cannot open ${name}\n`).join(''));
    expect((await run(['shell', `touch ${here.path('made')}`])).output).toBe('before status -1\n');
    expect((await run(['from', `touch ${here.path('made')}`])).errors).toBe('no pipe\n');
    expect(existsSync(here.path('made'))).toBe(false);
  });

  it('reaches the folders that are allowed, and no further', async () => {
    const here = new Workspace({ 'open/a': 'a\n', 'open-not/b': 'b\n' });
    symlinkSync('../open-not/b', here.path('open/link'));
    symlinkSync('../open-not/new', here.path('open/dangling'));
    const options = { allow: { folders: [here.path('open')] }, files: { given: 'given\n' } };
    const closed = ['open-not/b', 'open/../open-not/b', 'open/link'].map((name) => `${here.folder}/${name}`);
    closed.push('package.json');
    expect((await run(['cat', here.path('open/a'), 'given', ...closed], options)).output)
      .toBe(`a\ngiven\n${closed.map((name) => `cannot open ${name}\n`).join('')}`);
    await run(['save', here.path('open/c'), 'c'], options);
    expect(readFileSync(here.path('open/c'), 'utf8')).toBe('c\n');
    expect((await run(['save', here.path('open/dangling'), 'x'], options)).output).toContain('cannot write');
    expect((await run(['cat', closed[0]], { allow: { fileSystem: true } })).output).toBe('b\n');
  });

  it('runs commands if they are allowed, within the same limits', async () => {
    const allow = { commands: true };
    expect(await run(['shell', 'echo out; echo error >&2; exit 2'], { allow })).toMatchObject({
      output: 'before out\nstatus 512\n', errors: 'error\n',
    });
    expect(await run(['shell', 'yes'], { allow, limits: { outputBytes: 11 } })).toMatchObject({
      ending: 'output', output: 'before y\ny\n',
    });
  });

  it('streams output, and can be cancelled', async () => {
    const controller = new AbortController();
    const outcome = await run(['spin'], { signal: controller.signal, onOutput: () => controller.abort() });
    expect(outcome).toMatchObject({ ending: 'cancelled', status: null, output: 'ready\n' });
    expect(await run(['spin'], { signal: controller.signal })).toMatchObject({ ending: 'cancelled', output: '' });
  });

  it('stops a loop', async () => {
    expect(await run(['spin'], { limits: { milliseconds: 300 } })).toMatchObject({ ending: 'time', status: null });
  });

  it('stops a flood, of output or into a file', async () => {
    const outcome = await run(['flood'], { limits: { outputBytes: 100_000 } });
    expect(outcome).toMatchObject({ ending: 'output', output: 'y\n'.repeat(50_000) });
    const filled = await run(['flood', 'file'], { limits: { memoryBytes: 64 * MEGABYTE } });
    expect(filled).toMatchObject({ ending: 'exit', status: 1, errors: expect.stringContaining('error 214') });
    expect(filled.files.file.length).toBeLessThanOrEqual(64 * MEGABYTE);
  });

  it.each([['eat', 'error 307'], ['deep -1', 'error 301']])('lets the language report %s', async (line, error) => {
    expect(await run(line.split(' '), { limits: { memoryBytes: 64 * MEGABYTE } })).toMatchObject({
      ending: 'exit', status: 1, errors: expect.stringContaining(error),
    });
  });

  it('rejects what is wrong with the call itself', async () => {
    await expect(run([], { limits: { milliseconds: NaN } })).rejects.toThrow('limits.milliseconds');
    await expect(run([], { files: { a: '', 'a/b': '' } })).rejects.toThrow("'a/b' cannot be the path of a file");
    await expect(runModule(Uint8Array.of(1, 2, 3), {}, BUILD_FOLDER)).rejects.toThrow('WebAssembly');
  });
});

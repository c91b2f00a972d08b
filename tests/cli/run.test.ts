import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, statSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { BUILT_TARGETS } from '../../generators/omitted.ts';
import { THAW } from '../../scripts/folders.ts';
import { obstacleTo } from '../../scripts/harness/targets.ts';
import { ownTarget } from '../../src/cli/machine.ts';
import { main, success, Workspace } from './workspace.ts';

const HELLO = { 'hello.icn': main('write("hello")') };

describe('a program that is run', () => {
  it('has its name, its arguments, the streams and the exit status, compiled or cached', async () => {
    const here = new Workspace({
      'a b.icn': main('write(&progname); every write(!arguments); write(&errout, read()); exit(7)'),
    });
    for (const verb of ['run', '']) {
      const outcome = await here.shell(`echo in | thaw ${verb} 'a b.icn' --help '' -O0`);
      expect(outcome).toEqual({ output: 'a b.icn\n--help\n\n-O0\n', errors: 'in\n', status: 7 });
    }
  });

  it('ends quietly when its pipe is closed', async () => {
    const here = new Workspace({ 'yes.icn': main('repeat write("y")') });
    expect(await here.shell('thaw yes.icn | head -n 1')).toEqual(success('y\n'));
  });

  it.each(['SIGINT', 'SIGTERM', 'SIGHUP'] as const)('gets %s, and leaves no orphan', async (signal) => {
    const here = new Workspace({ 'wait.icn': main('write("ready"); flush(&output); delay(600000)') });
    const env = { ...process.env, ...here.environment };
    const thaw = spawn('thaw', ['wait.icn'], { cwd: here.folder, env });
    await once(thaw.stdout, 'data');
    thaw.kill(signal);
    // The streams close only when the program, which shares them, has gone too.
    expect(await once(thaw, 'close')).toEqual([null, signal]);
  });

  it('may come through a pipe', async () => {
    const here = new Workspace({ ...HELLO, 'other.icn': main('write("other")') });
    const line = 'for name in hello other; do cat $name.icn | thaw --lang icon /dev/stdin; done';
    expect(await here.shell(line)).toEqual(success('hello\nother\n'));
  });
});

describe('the cache', () => {
  function entries(here: Workspace): number[] {
    const folder = here.path('.cache/thaw');
    return readdirSync(folder).map((name) => statSync(`${folder}/${name}`).ino);
  }

  it('answers the second run, whatever the arguments, but not one with other options', async () => {
    const here = new Workspace(HELLO);
    await here.shell('thaw hello.icn');
    const first = entries(here);
    expect(await here.shell('thaw hello.icn again')).toEqual(success('hello\n'));
    expect(entries(here)).toEqual(first);
    await here.shell('thaw -O0 hello.icn');
    expect(entries(here)).toHaveLength(first.length + 1);
  });

  it('notices a linked file that changes, is shadowed, or is sought elsewhere', async () => {
    const library = (word: string) => `procedure word()\n  return "${word}"\nend\n`;
    const here = new Workspace({ 'p.icn': `link word\n${main('write(word())')}`, 'b/word.icn': library('b') });
    here.write('a/word.icn', library('a'));
    expect(await here.shell('IPATH=a thaw p.icn; IPATH=b thaw p.icn')).toEqual(success('a\nb\n'));
    here.write('a/word.icn', library('changed'));
    expect(await here.shell('IPATH=a thaw p.icn')).toEqual(success('changed\n'));
    here.write('word.icn', library('nearer'));
    expect(await here.shell('IPATH=a thaw p.icn')).toEqual(success('nearer\n'));
  });

  it('notices a new name that differs only in case from one that it found, and no other new name', async () => {
    const here = new Workspace({ 'p.icn': `$include "Parts/Word.icn"\n${main('write(WORD)')}` });
    for (const [index, path] of ['pArts/wOrd.icn', 'pArts/WOrd.icn', 'PArts/wOrd.icn'].entries()) {
      here.write(path, `$define WORD ${index}\n`);
      expect(await here.shell('thaw p.icn')).toEqual(success(`${index}\n`));
    }
    const before = entries(here);
    expect(await here.shell('touch other PArts/other; thaw p.icn')).toEqual(success('2\n'));
    expect(entries(here)).toEqual(before);
  });

  it('survives damage', async () => {
    const line = 'thaw hello.icn; for entry in .cache/thaw/*; do truncate -s 5000 $entry; done; thaw hello.icn';
    expect(await new Workspace(HELLO).shell(line)).toEqual(success('hello\nhello\n'));
  });

  it('is shared by parallel runs', async () => {
    const outcome = await new Workspace(HELLO).shell('for run in 1 2 3 4; do thaw hello.icn & done; wait');
    expect(outcome).toEqual(success('hello\n'.repeat(4)));
  });

  it('is done without when it cannot be written, leaving nothing behind', async () => {
    const line = 'mkdir tmp; XDG_CACHE_HOME= HOME=/dev/null TMPDIR=$PWD/tmp thaw hello.icn; ls -A tmp';
    expect(await new Workspace(HELLO).shell(line)).toEqual(success('hello\n'));
  });

  it('says what to do when there is nowhere to write', async () => {
    const outcome = await new Workspace(HELLO).shell('XDG_CACHE_HOME=/dev/null TMPDIR=/dev/null thaw hello.icn');
    expect(outcome).toMatchObject({ status: 1, errors: expect.stringContaining('Set XDG_CACHE_HOME or TMPDIR') });
  });
});

describe.each(BUILT_TARGETS.filter((target) => target !== 'wasm' && target !== ownTarget()))('for %s', (target) => {
  it('a program runs under qemu, or the message says that it is missing', async ({ skip }) => {
    const obstacle = obstacleTo(target);
    if (obstacle) skip(obstacle);
    const here = new Workspace({ 'p.icn': main('write(&progname, " ", !arguments); exit(3)') });
    const words = `-O0 --target ${target} p.icn a`;
    expect(await here.shell(`thaw ${words}`)).toEqual({ output: 'p.icn a\n', errors: '', status: 3 });
    expect(await here.shell(`PATH= '${process.execPath}' '${THAW}' ${words}`)).toMatchObject({
      status: 1, errors: expect.stringContaining('from the package qemu-user, is not installed'),
    });
  });
});

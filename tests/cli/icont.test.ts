import { existsSync } from 'node:fs';
import { expect, it } from 'vitest';
import { main, success, Workspace } from './workspace.ts';

const GREET = '$include "name.icn"\nprocedure greet()\n  write("hello, ", NAME, " at ", &file, ":", &line)\nend\n';
const FILES = { 'greet.icn': GREET, 'include/name.icn': '$define NAME "world"\n', 'top.icn': main('greet()') };
const GREETING = 'hello, world at greet.icn:3\n';

it('translates modules apart, and links them without their sources', async () => {
  const space = new Workspace(FILES);
  const steps = [
    'LPATH=include thaw icont -s -c greet top.icn',
    'rm -r *.icn include',
    'thaw icont -s -o all top.u1 greet.u',
    './all',
  ];
  expect(await space.shell(steps.join(' && '))).toEqual(success(GREETING));
  expect(existsSync(space.path('greet.u2'))).toBe(true);
});

it('links a translated library from IPATH, until its source changes', async () => {
  const space = new Workspace({ ...FILES, 'user/top.icn': `link greet\n${main('greet()')}` });
  const run = 'cd user && IPATH=.. thaw icont -s top -x';
  expect(await space.shell(`LPATH=include thaw icont -sc greet && ${run}`)).toEqual(success(GREETING));
  space.write('greet.icn', 'procedure greet(); write("changed"); end\n');
  expect(await space.shell(run)).toEqual(success('changed\n'));
});

it('opens the first version of the format', async () => {
  const heading = '# Thaw ucode 1 0\n';
  const u1 = `${heading}$undef _UNIX\n#line 0 "old.icn"\n${main('write(&file, image(_UNIX))')}`;
  const space = new Workspace({ 'old.u1': u1, 'old.u2': heading, 'new.u1': u1.replace('ucode 1', 'ucode 99') });
  expect(await space.shell('thaw icont -s old.u2 -x')).toEqual(success('old.icn&null\n'));
  expect((await space.shell('thaw icont -s new.u1')).errors).toContain('a later version of Thaw');
});

it("uses the source beside another translator's files, or asks for it", async () => {
  const space = new Workspace({ 'top.u1': 'proc main\n', 'top.u2': 'version\tU9.0.00\n' });
  expect(await space.shell('thaw icont -s top.u1')).toMatchObject({
    status: 1,
    errors: expect.stringMatching(/put top.icn beside it/),
  });
  space.write('top.icn', main('write(1)'));
  expect(await space.shell('thaw icont -s top.u1 -x')).toEqual(success('1\n'));
});

it('works through a link named icont, and passes the words after -x', async () => {
  const space = new Workspace({ 'echo.icn': main('every write(!arguments); exit(3)') });
  const outcome = await space.shell('ln -s "$(command -v thaw)" icont && ./icont echo -x -s "a b"');
  expect(outcome).toEqual({ output: '-s\na b\n', errors: 'Translating echo.icn\nLinking echo\n', status: 3 });
});

it('warns of undeclared identifiers with -u, also when they were asked for at -c', async () => {
  const space = new Workspace({ 'a.icn': `global known\n${main('known := typo := write(typo)')}` });
  for (const line of ['thaw icont -su a', 'thaw icont -suc a && thaw icont -s a.u']) {
    const { errors, status } = await space.shell(line);
    expect(errors.match(/^\S.*/gm)).toEqual(["a.icn:3:12: warning: undeclared identifier 'typo' in procedure main"]);
    expect(status).toBe(0);
  }
});

it('keeps unreferenced procedures with -f s', async () => {
  const space = new Workspace({ 'a.icn': `${main('write(image(proc("spare")) | "gone")')}procedure spare(); end\n` });
  expect(await space.shell('thaw icont -s a -x; thaw icont -s -fs a -x')).toEqual(success('gone\nprocedure spare\n'));
});

it('preprocesses with -E, and tells its version with -V', async () => {
  const space = new Workspace({ 'a.icn': '$define N 3\nx := N\n' });
  expect((await space.shell('thaw icont -s -E a')).output).toMatch(/^#line \d "a.icn"\n+x := 3\n$/);
  expect(await space.shell('thaw icont -V')).toMatchObject({
    status: 0,
    errors: expect.stringMatching(/^Icon Version 9\.5/),
  });
});

it('runs scripts, and programs given as a word or on standard input', async () => {
  const space = new Workspace({ script: `#!/usr/bin/env thaw\n${main('write(arguments[1])')}` });
  const program = "'procedure main(a); write(a[1]); end'";
  const line = `chmod +x script && ./script 1 && thaw icon -P ${program} 2 && echo ${program} | thaw icon - 3`;
  expect(await space.shell(line)).toEqual(success('1\n2\n3\n'));
});

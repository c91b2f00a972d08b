/** WebAssembly programs as commands, with the real files, pipes and terminal. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { BUILT_TARGETS } from '../../generators/omitted.ts';
import { BUILD_FOLDER } from '../../scripts/folders.ts';
import { ownTarget } from '../../src/cli/machine.ts';
import { runnable } from '../../src/driver/runnable.ts';
import { main, success, Workspace } from '../cli/workspace.ts';
import { compileHere, LACKS_WASM, WASM } from './programs.ts';

describe.skipIf(LACKS_WASM)('a program that is built', () => {
  let script: Uint8Array;
  beforeAll(async () => {
    script = runnable(await compileHere('probe.icn'), WASM, BUILD_FOLDER);
  });

  function withProbe(files: Record<string, string> = {}): Workspace {
    const here = new Workspace(files);
    writeFileSync(here.path('probe'), script, { mode: 0o700 });
    return here;
  }

  it('has its name, and its arguments and environment as bytes', async () => {
    const line = String.raw`echo in | WORD=$(printf '\351') ./probe show --help '' é $(printf '\377')`;
    const output = ['./probe', '"--help"', '""', '"\\xc3\\xa9"', '"\\xff"', '"\\xe9"', ''].join('\n');
    expect(await withProbe().shell(line)).toEqual({ output, errors: 'in\n', status: 7 });
  });

  it('runs under any name, in a package of ES modules too', async () => {
    const here = withProbe({ 'package.json': '{"type": "module"}' });
    const line = 'cp probe a.out; cp probe b.cjs; cp probe c.mjs; ./a.out deep 1; node b.cjs deep 2; node c.mjs deep 3';
    expect(await here.shell(line)).toEqual(success('1\n2\n3\n'));
  });

  it('seeks in, renames and removes files, and changes its folder', async () => {
    const here = withProbe({ a: 'abcdefg\n', b: 'moved\n', d: '', 'folder/kept': '' });
    const outcome = await here.shell('./probe tidy; cat a e; ls d 2>/dev/null; ./probe cat folder | sort');
    expect(outcome).toEqual(success('5 g\nmoved\nabXYefg\nnew\n.\n..\nc\nkept\n'));
  });

  it('runs commands in its folder, in order with its own output', async () => {
    const outcome = await withProbe({ 'folder/inner': '' }).shell('./probe shell "ls; exit 3" folder');
    expect(outcome).toEqual(success('before inner\nstatus 768\n'));
  });

  it('streams through true pipes, both ways', async () => {
    const line = './probe from yes; ./probe into "sort -n /dev/stdin | tail -n 1; exit 2"';
    expect(await withProbe().shell(line)).toEqual(success('y\ny\n141\n100000\n2\n'));
  });

  it('shares the position of standard input', async () => {
    const line = '{ read first; ./probe share; cat; } < lines';
    const here = withProbe({ lines: '1\n2\n3\n4\n5\n' });
    expect(await here.shell(line)).toEqual(success('program 2\ncommand 3\nprogram 4\n5\n'));
  });

  it('ends quietly when its pipe is closed, and loudly when the disk is full', async () => {
    expect(await withProbe().shell('./probe flood | head -n 1; ./probe deep 1 > /dev/full')).toEqual({
      output: 'y\n', errors: 'error: cannot write standard output: No space left on device\n', status: 1,
    });
  });

  it('recurses millions deep', async () => {
    expect(await withProbe().shell('./probe deep 2000000')).toEqual(success('2000000\n'));
  });

  it('ends an endless recursion after some millions of calls, and gives the whole traceback', async () => {
    const { errors, status } = await withProbe().shell('./probe deep 100000000');
    const [, count, listed] = /error 301\n.*\n\.\.\. (\d+) earlier calls\n(.*)/s.exec(errors) ?? [];
    expect([status, listed.match(/^depth\(.*\n/gm)?.length]).toEqual([1, 1000]);
    expect(Number(count)).toBeGreaterThan(6_000_000);
  });

  it.each(['SIGINT', 'SIGTERM'] as const)('is ended by %s in a loop', async (signal) => {
    const child = spawn(withProbe().path('probe'), ['spin']);
    onTestFinished(() => void child.kill('SIGKILL'));
    await once(child.stdout, 'data');
    child.kill(signal);
    expect(await once(child, 'close')).toEqual([null, signal]);
  });

  it('loses nothing of a pipe that it has polled', async () => {
    expect(await withProbe().shell('seq 100000 | ./probe watch | wc -l')).toEqual(success('100000\n'));
  });

  it('prompts, and takes lines and single keys from a terminal', async () => {
    const terminal = spawn('script', ['-qec', './probe converse', '/dev/null'], { cwd: withProbe().folder });
    onTestFinished(() => void terminal.kill('SIGKILL'));
    const replies = [
      ['name? ', 'Ada\r'], ['key?\r\n', 'x'], ['"x" ', 'y'], ['line? ', 'ab\x7fc\r'], ['interrupt?\r\n', '\x03'],
    ];
    let screen = '';
    terminal.stdout.setEncoding('latin1').on('data', (text: string) => {
      screen += text;
      if (screen.endsWith(replies[0]?.[0])) terminal.stdin.write(replies.shift()![1]);
    });
    expect(await once(terminal, 'close')).toEqual([130, null]);
    expect(screen).toMatch(/^name\? Ada\r\nhello Ada\r\nkey\?\r\nx?"x" y+"y"\r\nline\? .*\r\ngot ac\r\n/);
  });
});

describe.skipIf(LACKS_WASM)('the C library', () => {
  it.runIf(ownTarget() !== 'wasm' && BUILT_TARGETS.includes(ownTarget()))('does as glibc does', async () => {
    const here = new Workspace();
    const [native, wasm] = await Promise.all([ownTarget(), WASM.target].map(async (target) => {
      const options = { ...WASM, target };
      const executable = runnable(await compileHere('c-library.cmm', options), options, BUILD_FOLDER);
      writeFileSync(here.path(target), executable, { mode: 0o700 });
      return target;
    }));
    const expected = await here.shell(`./${native}`);
    expect(expected.status).toBe(5);
    expect(await here.shell(`./${wasm}`)).toEqual(expected);
  });

  it('names a function that it lacks, when that is called', async () => {
    const here = new Workspace({ 'p.cmm': 'import fork; main() { foreign "C" fork(); return (0); }' });
    expect(await here.shell('thaw --target wasm p.cmm')).toEqual({
      output: '', errors: 'error: the C function fork is not available in WebAssembly\n', status: 127,
    });
  });
});

describe.skipIf(LACKS_WASM)('the commands', () => {
  const HELLO = { 'hello.icn': main('write("hello ", !arguments)') };
  const simulating = (platform: string) =>
    `echo 'Object.defineProperty(process, "platform", { value: "${platform}" })' > as.cjs
     export NODE_OPTIONS="--require $PWD/as.cjs"`;

  it('write the bare module for a name that ends in .wasm', async () => {
    const line = 'thaw build -O0 --target wasm hello.icn -o hello.wasm; head -c 4 hello.wasm';
    expect(await new Workspace(HELLO).shell(line)).toEqual(success('\0asm'));
  });

  it('use WebAssembly by themselves on macOS, and cache it', async () => {
    const here = new Workspace({ ...HELLO, 'p.sno3': '\tsyspot = "sno"\nend\tx\n' });
    const line = `${simulating('darwin')}
      thaw -O0 hello.icn a; thaw -O0 hello.icn b; cat .cache/thaw/* | grep -ac ELF
      sno p.sno3; thaw icont -s -O0 hello -x c; head -n 1 hello`;
    expect(await here.shell(line)).toEqual(success('hello a\nhello b\n0\nsno\nhello c\n#!/bin/sh\n'));
  });

  it('give a script its extension on Windows, and refuse to run native code there', async () => {
    const line = `${simulating('win32')}
      thaw build -O0 hello.icn; node hello.cjs a; thaw --target x86-64 hello.icn`;
    expect(await new Workspace(HELLO).shell(line)).toEqual({
      output: 'hello a\n', errors: expect.stringContaining('cannot run a program for x86-64 here'), status: 1,
    });
  });
});

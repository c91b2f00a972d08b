import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { ROOT } from '../../scripts/folders.ts';
import { main, success, Workspace } from './workspace.ts';

const HELLO = { 'hello.icn': main('write("hello")') };

describe('build', () => {
  it('names the executable after the first file, in the current folder', async () => {
    const here = new Workspace({ 'src/P.ICN': main('greet()'), 'q.icn': 'procedure greet()\n  write("hello")\nend\n' });
    expect(await here.shell('thaw build src/P.ICN q.icn && ./P')).toEqual(success('hello\n'));
  });

  it.each([
    'thaw build hello.icn -o hello.icn',
    'thaw build other.icn -o hello.icn',
    'ln hello.icn hello; thaw build hello.icn',
    'ln -s hello.icn script; thaw build --lang icon script',
    'thaw --emit ast -o hello.icn hello.icn',
  ])('overwrites no source: %s', async (line) => {
    const here = new Workspace({ ...HELLO, 'other.icn': main('write(1)') });
    expect(await here.shell(line)).toMatchObject({ status: 1, errors: expect.stringContaining('will not overwrite') });
    expect(readFileSync(here.path('hello.icn'), 'utf8')).toBe(HELLO['hello.icn']);
  });

  it('keeps the old executable when the new one cannot be written whole', async () => {
    const here = new Workspace({ ...HELLO, hello: 'old' });
    const outcome = await here.shell('ulimit -f 1; thaw build hello.icn');
    expect(outcome).toEqual({ status: 1, output: '', errors: 'error: cannot write hello: file too large\n' });
    expect(readdirSync(here.folder).sort()).toEqual(['hello', 'hello.icn']);
    expect(readFileSync(here.path('hello'), 'utf8')).toBe('old');
  });
});

describe('a fault', () => {
  it.each(['run', 'build', 'check'])('in the syntax is shown in its line by %s', async (verb) => {
    const { output, errors, status } = await new Workspace({ 'bad.icn': main('x := )') }).shell(`thaw ${verb} bad.icn`);
    expect(errors).toMatch(/^bad\.icn:2:8: error: .*\n {6}x := \)\n {11}\^\n/);
    expect({ output, status }).toEqual({ output: '', status: 1 });
  });

  it.each([
    ['thaw missing.icn', 1, 'cannot read missing.icn: no such file'],
    ['thaw .', 1, 'it is a folder'],
    ['thaw notes.txt', 1, 'name it with --lang'],
    ['thaw --lang cobol hello.icn', 1, "there is no language 'cobol'"],
    ['thaw build hello.icn -o nowhere/hello', 1, 'cannot write nowhere/hello: no such file or directory'],
    ['thaw --emit ast hello.icn > /dev/full', 1, 'cannot write standard output: no space left on device'],
    ['thaw --fast hello.icn', 2, "thaw: there is no option '--fast'\nTry 'thaw --help'."],
  ])('in "%s" is explained', async (line, status, message) => {
    const outcome = await new Workspace({ ...HELLO, 'notes.txt': '' }).shell(line);
    expect(outcome).toEqual({ status, output: '', errors: expect.stringContaining(message) });
  });

  it('in Thaw itself shows a stack only on request', async () => {
    const here = new Workspace(HELLO);
    await here.shell(`mkdir build; cp -r '${ROOT}/bin' .; cp '${ROOT}/build/launcher.cjs' build`);
    const { errors, status } = await here.shell('bin/thaw hello.icn');
    expect(errors).toMatch(/^thaw: internal error: .*\n.*THAW_DEBUG=1.*\n$/);
    expect(status).toBe(70);
    expect((await here.shell('THAW_DEBUG=1 bin/thaw hello.icn')).errors).toMatch(/^ +at /m);
  });
});

it('checks a sound program in silence', async () => {
  expect(await new Workspace(HELLO).shell('thaw check hello.icn; ls')).toEqual(success('hello.icn\n'));
});

it.each([
  ['ast', /name="main"/],
  ['goal', /"hello"/],
  ['cmm', /main.*\{/],
  ['asm', /\bcall/],
])('prints the program as %s', async (stage, pattern) => {
  const outcome = await new Workspace(HELLO).shell(`thaw --emit ${stage} hello.icn`);
  expect(outcome).toEqual({ status: 0, errors: '', output: expect.stringMatching(pattern) });
});

it('times the passes on standard error, even of a cached program', async () => {
  const { output, errors } = await new Workspace(HELLO).shell('thaw hello.icn; thaw --time-passes hello.icn');
  expect(output).toBe('hello\nhello\n');
  expect(errors).toMatch(/ms .* parse\n[^]*ms .* link\n.* 100% {2}total\n$/);
});

it('works with few registers', async () => {
  expect(await new Workspace(HELLO).shell('thaw --registers 6 --verify hello.icn')).toEqual(success('hello\n'));
});

it('tells its version and its usage', async () => {
  const { version } = JSON.parse(readFileSync(`${ROOT}/package.json`, 'utf8'));
  const { output } = await new Workspace().shell('thaw --version; thaw build --help');
  expect(output).toMatch(new RegExp(`^thaw ${version}\ntargets: .*this machine[^]*\nUsage:`));
});

it('has every command and option of its help in its man page', async () => {
  const { output } = await new Workspace().shell('thaw --help');
  const page = readFileSync(`${ROOT}/man/thaw.1`, 'utf8').replaceAll('\\-', '-');
  const words = output.match(/(?<=^ {2})--?[a-zO][\w-]*|(?<=^ {2}thaw )[a-z4]+(?= )/gm)!;
  expect(words.length).toBeGreaterThan(20);
  expect(words.filter((word) => !page.includes(word))).toEqual([]);
});

it('works from the packed package, under other V8 flags than it was built with', async () => {
  const pack = `npm pack --silent --ignore-scripts '${ROOT}' > /dev/null && tar xzf *.tgz`;
  const run = 'NODE_OPTIONS=--max-old-space-size=999 package/bin/thaw';
  const outcome = await new Workspace(HELLO).shell(`${pack} && ${run} hello.icn && ${run} -O0 hello.icn`);
  expect(outcome).toEqual(success('hello\nhello\n'));
});

it('reports an expression that is too deep to compile, with no stack trace', async () => {
  const space = new Workspace({ 'deep.sno': `\tX = ${Array(20_000).fill('Y').join(' + ')}\nEND\n` });
  const { errors, status } = await space.shell('thaw build deep.sno');
  expect(errors).toMatch(/^deep\.sno:1:\d+: error: .*too deeply nested to compile\n.*\n.*\n {2}Split it in parts\.\n$/);
  expect(status).toBe(1);
});

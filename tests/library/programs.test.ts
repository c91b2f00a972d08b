/** Compiling and running from JavaScript, through the built module. */
import { existsSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { check, compile, list, run } from 'thaw-compiler';
import { describe, expect, it } from 'vitest';
import { BUILT_TARGETS } from '../../generators/omitted.ts';
import { inScratch } from '../../scripts/harness/scratch.ts';
import { main } from '../cli/workspace.ts';

const icon = { language: 'icon', optimize: false } as const;
const ENDLESS = main('write("started"); flush(&output); repeat 1');

describe.skipIf(!BUILT_TARGETS.includes('wasm'))('run', () => {
  it('takes input, arguments and files, and gives output, status and files', async () => {
    const source = `link greet\n${main(`greet(read(), arguments[1], read(open("in.txt")))
      write(&errout, "é"); write(open("out.txt", "w"), "kept"); exit(3)`)}`;
    const files = { 'greet.icn': 'procedure greet(a, b, c); write(a, b, c); end', 'in.txt': '!\n' };
    const outcome = await run(source, { ...icon, files, input: 'Grüße, ', arguments: ['wide world'] });
    expect(outcome).toMatchObject({ ending: 'exit', status: 3, output: 'Grüße, wide world!\n', errors: 'é\n' });
    expect(Object.keys(outcome.files)).toEqual(['out.txt']);
    expect(new TextDecoder().decode(outcome.files['out.txt'])).toBe('kept\n');
  });

  it('runs a compiled program many times, and tells the language by the name', async () => {
    const { program } = await compile('\tOUTPUT = REVERSE(INPUT)\nEND\n', { name: 'back.sno' });
    const outcomes = await Promise.all(['abc', 'xyz'].map((input) => run(program!, { input })));
    expect(outcomes.map(({ output }) => output)).toEqual(['cba\n', 'zyx\n']);
  });

  it('keeps bytes that are not text', async () => {
    const { bytes } = await run(main('writes(reverse(reads(, 9)))'), { ...icon, input: Uint8Array.of(0, 255, 13) });
    expect([...bytes.output]).toEqual([13, 255, 0]);
  });

  it('gives the errors of a program that does not compile', async () => {
    const { ending, status, diagnostics } = await run('procedure main()\n  x := (1 +\nend\n', icon);
    expect({ ending, status }).toEqual({ ending: 'rejected', status: null });
    expect(diagnostics).toMatchObject([{ file: 'program.icn', line: 3, severity: 'error' }]);
  });

  it('reaches no real file and no shell, in compiling or in running, unless it is allowed to', () =>
    inScratch(async (folder) => {
      const [open, closed] = ['open', 'closed'].map((name) => join(folder, name));
      for (const each of [open, closed]) {
        mkdirSync(each);
        writeFileSync(join(each, 'word.icn'), '$define WORD "found"\n');
      }
      symlinkSync(join(closed, 'word.icn'), join(open, 'link.icn'));
      const allow = { folders: [open] };
      const including = (path: string, options = {}) =>
        run(`$include "${path}"\n${main('write(WORD)')}`, { ...icon, ...options });
      expect((await including(join(open, 'word.icn'))).ending).toBe('rejected');
      expect((await including('word.icn', { allow })).output).toBe('found\n');
      expect((await including('../closed/word.icn', { allow })).ending).toBe('rejected');
      expect((await including('link.icn', { allow })).ending).toBe('rejected');

      const source = main(`write(image(open("${open}/word.icn") | "none")); system("touch ${folder}/made")`);
      expect((await run(source, icon)).output).toBe('"none"\n');
      expect((await run(source, { ...icon, allow })).output).toMatch(/^file/);
      expect(existsSync(join(folder, 'made'))).toBe(false);
    }));

  it('stops at each limit', async () => {
    const { program } = await compile(ENDLESS, icon);
    expect((await run(program!, { limits: { milliseconds: 200 } })).ending).toBe('time');
    const flood = await run(main('repeat write("more")'), { ...icon, limits: { outputBytes: 1000 } });
    expect([flood.ending, flood.output.length]).toEqual(['output', 1000]);
    const hoard = await run(main('all := []; repeat put(all, [])'), { ...icon, limits: { memoryBytes: 64 << 20 } });
    expect(hoard).toMatchObject({ ending: 'exit', status: 1, errors: expect.stringContaining('inadequate space') });
  });

  it('can be cancelled while it compiles and while it runs, and keeps the output so far', async () => {
    const early = new AbortController();
    const pending = run(ENDLESS, { ...icon, signal: early.signal });
    early.abort();
    expect(await pending).toMatchObject({ ending: 'cancelled', output: '' });

    const late = new AbortController();
    const outcome = await run(ENDLESS, { ...icon, signal: late.signal, onOutput: () => late.abort() });
    expect(outcome).toMatchObject({ ending: 'cancelled', status: null, output: 'started\n' });
  });
});

describe('the compiler', () => {
  const own = { language: 'icon', target: BUILT_TARGETS[0] } as const;

  it('gives warnings at the levels that were chosen', async () => {
    const source = main('total := 1; write(totl)');
    const place = { line: 2, column: 21, end: { line: 2, column: 25 }, code: 'unset-variable' };
    expect(await check(source, own)).toMatchObject([{ ...place, severity: 'warning' }]);
    expect(await check(source, { ...own, warnings: false })).toEqual([]);
    const { program, diagnostics } = await compile(source, { ...own, warnings: { 'unset-variable': 'error' } });
    expect({ program, diagnostics }).toMatchObject({ program: null, diagnostics: [{ ...place, severity: 'error' }] });
  });

  it('is stopped at the limit on time, and works afterwards', async () => {
    const long = main('write(1 + arguments[1]);'.repeat(20_000));
    const { program, diagnostics } = await compile(long, { ...own, limits: { milliseconds: 50 } });
    expect([program, diagnostics[0].message]).toEqual([null, 'compiling took more than 50 ms']);
    expect((await compile(main('write(1)'), own)).program?.bytes.length).toBeGreaterThan(0);
  });

  it('serves more calls at once than it has workers, and drops one that is cancelled as it waits', async () => {
    const waiting = new AbortController();
    const calls = Array.from({ length: 6 }, (_, at) =>
      check(main('write(1)'), { ...own, signal: at === 4 ? waiting.signal : undefined }));
    waiting.abort();
    const states = (await Promise.allSettled(calls)).map(({ status }) => status === 'fulfilled');
    expect(states).toEqual([true, true, true, true, false, true]);
  });

  it.each([
    ['goal', BUILT_TARGETS[0]], ['types', BUILT_TARGETS[0]], ['cmm', BUILT_TARGETS[0]],
    ...BUILT_TARGETS.map((target) => ['asm', target] as const),
  ] as const)('links %s for %s to the lines of the source', async (stage, target) => {
    const source = 'procedure main()\n  line := read()\n\n  write(reverse(line))\nend\n';
    const { lines } = await list(source, stage, { name: 'sœur.icn', target });
    const linesOf = (word: string) => lines.filter(({ text }) => text.includes(word)).map(({ line }) => line);
    expect(linesOf('reverse')).toContain(4);
    expect(linesOf('reverse')).not.toContain(2);
    expect(linesOf('read')).toContain(2);
  });

  it('refuses wrong options with a TypeError that lists the choices', async () => {
    await expect(check('', {})).rejects.toThrow(/give a language/);
    await expect(check('', { language: 'cobol' })).rejects.toThrow(/no language 'cobol': choose icon/);
    await expect(check(3, own)).rejects.toThrow(TypeError);
    await expect(check('', { ...own, limits: { milliseconds: -1 } })).rejects.toThrow(/positive/);
  });
});

/** What a running program takes from the system, and how it behaves at a terminal and when its streams fail. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { BUILT_TARGETS } from '../../generators/omitted.ts';
import { DEFAULT_OPTIONS } from '../../src/driver/options.ts';
import { main, success, Workspace } from '../cli/workspace.ts';
import { compileProgram } from '../languages/harness.ts';

const PROGRAMS = join(import.meta.dirname, 'programs');

/** Each copies its input to its output, after a prompt. */
const FILTERS = {
  'copy.icn': main('write("ready"); while write(read())'),
  'copy.sno': " OUTPUT = 'ready'\nMORE OUTPUT = INPUT :S(MORE)\nEND\n",
  'copy.sno3': '\tsyspot = "ready"\nmore\tsyspot = syspit\t/s(more)\nend\tx = "1"\n',
  'copy.sm': "program copy() ( var text; put('ready\\n'); while text := get() do put(text, '\\n') od )\n",
  'copy.y': 'module copy\nimport getc, putc, printf from "ylib.d"\nmain()\ninteger c\nprintf("ready\\n")\n'
    + 'while ((c = getc()) >= 0) if (putc(c) < 0) break\nend\nend\n',
};

const WAYS = [
  'thaw copy.icn', 'thaw icont -s copy.icn -x', 'thaw spitbol copy.sno', 'sno copy.sno3', 'thaw copy.sm', 'thaw copy.y',
  ...(BUILT_TARGETS.includes('wasm') ? ['thaw --target wasm copy.sno'] : []),
];

describe.each(WAYS)('%s', (way) => {
  it('stops at a full disk with an error, and at a closed pipe without one', async () => {
    const here = new Workspace(FILTERS);
    const { errors, status } = await here.shell(`yes | timeout 40 ${way} > /dev/full`);
    expect([errors !== '', status]).toEqual([true, 1]);
    expect(await here.shell(`yes | timeout 40 ${way} | head -n 2`)).toEqual(success('ready\ny\n'));
  });

  it('prompts before it reads, and is ended by SIGTERM with no orphan', async () => {
    const here = new Workspace(FILTERS);
    const [command, ...words] = way.split(' ');
    const child = spawn(command, words, { cwd: here.folder, env: { ...process.env, ...here.environment } });
    onTestFinished(() => void child.stdin.end());
    expect(String(await once(child.stdout, 'data'))).toBe('ready\n');
    child.kill('SIGTERM');
    expect(await once(child, 'close')).toEqual([null, 'SIGTERM']);
  });
});

it('shows a prompt with no newline at a terminal, and is ended by Ctrl-C', async () => {
  const here = new Workspace({ 'ask.icn': main('repeat { writes("name? "); write("hello ", read()) }') });
  const env = { ...process.env, ...here.environment, TERM: 'dumb' };
  const terminal = spawn('script', ['-qec', 'exec thaw ask.icn', '/dev/null'], { cwd: here.folder, env });
  onTestFinished(() => void terminal.kill('SIGKILL'));
  const replies = ['Ada\r', '\x03'];
  let screen = '';
  terminal.stdout.setEncoding('latin1').on('data', (text: string) => {
    screen += text;
    if (screen.endsWith('name? ')) terminal.stdin.write(replies.shift() ?? '');
  });
  expect(await once(terminal, 'close')).toEqual([130, null]);
  expect(screen).toMatch(/^name\? Ada\r\nhello Ada\r\nname\? /);
});

it.each(['copy.icn', 'copy.sno'])('%s filters five times as much as its memory may hold', async (name) => {
  const lines = "yes 'a line of forty bytes, with its newline' | head -n 5000000";
  const line = `thaw build ${name} -o copy && ${lines} | (ulimit -v 40000; ./copy) | wc -c`;
  expect(await new Workspace(FILTERS).shell(line)).toEqual(success(`${6 + 200_000_000}\n`));
});

it('keeps the contents and the order of a table whose keys were made to collide', async () => {
  // Without a new seed, this many keys would take 10^11 probes.
  const outcome = await new Workspace().shell(`thaw -O2 ${join(PROGRAMS, 'collisions.icn')} 600000`);
  expect(outcome).toEqual(success('400005 120000200000 0\n1;3;4;6;\n'));
});

describe('no memory is both writable and executable', () => {
  const [LOADED, STACK, EXECUTABLE, WRITABLE] = [1, 0x6474e551, 1, 2];

  it.each(BUILT_TARGETS.filter((target) => target !== 'wasm'))('in the headers for %s', async (target) => {
    const file = Buffer.from(await compileProgram(join(PROGRAMS, 'eval.sno'), { ...DEFAULT_OPTIONS, target }));
    const segments = Array.from({ length: file.readUInt16LE(56) }, (_, index) => {
      const at = Number(file.readBigUInt64LE(32)) + index * file.readUInt16LE(54);
      return [file.readUInt32LE(at), file.readUInt32LE(at + 4) & (EXECUTABLE | WRITABLE)];
    });
    expect(segments.filter(([, rights]) => rights & EXECUTABLE)).toEqual([[LOADED, EXECUTABLE]]);
    expect(segments).toContainEqual([STACK, WRITABLE]);
  });

  it('in a program that is running CODE', async () => {
    const copy = " :<CODE(\" INPUT('MAPS', 5, , '/proc/self/maps');MORE OUTPUT = MAPS :S(MORE)F(END)\")>\nEND\n";
    const { output } = await new Workspace({ 'maps.sno': copy }).shell('thaw maps.sno');
    expect(output).toMatch(/ r-xp /);
    expect(output).not.toMatch(/ .wx. /);
  });

  it('in a program that is linked with an object file', async () => {
    const here = new Workspace({ 'one.cmm': 'export one;\nforeign "C" one() { foreign "C" return (1); }\n' });
    expect(await here.shell('thaw build -c one.cmm')).toEqual(success(''));
    expect(readFileSync(here.path('one.o'), 'latin1')).toContain('.note.GNU-stack\0');
  });
});

/** The shared runtime, compiled and run natively. The programs check themselves, and print what is compared here. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { beforeAll, describe, expect, test } from 'vitest';
import { type Outcome, runLimited } from '../../scripts/harness/process.ts';
import { inScratch } from '../../scripts/harness/scratch.ts';
import { buildSubset, runExecutable } from '../subset/run-subset.ts';

const STRESS = { THAW_GC_STRESS: '1', THAW_GC_CHECK: '1' };

let executable: Uint8Array;

beforeAll(() => {
  executable = buildSubset([fileURLToPath(new URL('programs/main.ts', import.meta.url))]);
});

function printed(output: string): Outcome {
  return { output, errors: '', status: 0 };
}

function run(choice: string, environment: NodeJS.ProcessEnv = {}): Promise<Outcome> {
  return runExecutable(executable, { arguments: [choice], environment });
}

/** Runs a shell command beside `./program` and a file `input`. */
function shell(command: string, input = ''): Promise<Outcome> {
  return inScratch((folder) => {
    writeFileSync(join(folder, 'program'), executable, { mode: 0o755 });
    writeFileSync(join(folder, 'input'), input, 'latin1');
    return runLimited(['/bin/sh', '-c', command], { folder });
  });
}

describe.each([['as usual', {}], ['under stress', STRESS]])('%s', (_, environment) => {
  test('strings and csets', async () => {
    const numerals = '0 9 10 -1\n9223372036854775807 -9223372036854775808 999999999999999999\n';
    expect(await run('strings', environment)).toEqual(printed(`${numerals}Aaeiouz\n`));
  });

  test('lists, tables, sets and sorting', async () => {
    expect(await run('structures', environment)).toEqual(printed('40 10 20\n'));
  });

  test('files, directories and pipes', async () => {
    expect(await run('files', environment)).toEqual(printed('first\none\nTWO\nthree!\nstatus 3\na\nb\n'));
  });
});

describe('scanning and mapping agree with plain loops', () => {
  test('with the vectors that the processor has', async () => {
    const hasVectors = /\bssse3\b/.test(readFileSync('/proc/cpuinfo', 'latin1'));
    expect(await run('vectors')).toEqual(printed(hasVectors ? 'vectors\n' : 'words\n'));
  });

  test('without them', async () => {
    expect(await run('vectors', { THAW_NO_VECTORS: '1' })).toEqual(printed('words\n'));
  });
});

describe('the collector', () => {
  test('keeps what is live, with recursion a million deep', async () => {
    expect(await run('collector', { SCALE: '1000' })).toEqual(printed('1000000\n'));
  });

  test.each(['1', '7'])('keeps what is live when it runs at each %s allocations', async (period) => {
    expect(await run('collector', { ...STRESS, THAW_GC_STRESS: period, SCALE: '2' })).toEqual(printed('2000\n'));
  });

  test('works within a limit on addresses', async () => {
    expect(await shell('ulimit -v 100000; SCALE=50 ./program collector')).toEqual(printed('50000\n'));
  });

  test('keeps what is live as a heap that started small grows', async () => {
    const command = 'ulimit -v 3000000; SCALE=1000 THAW_GC_CHECK=1 ./program collector';
    expect(await shell(command)).toEqual(printed('1000000\n'));
  });

  test('has a checker that finds a store without its barrier', async () => {
    const { errors, status } = await run('unbarriered', STRESS);
    expect({ errors, status }).toEqual({ errors: 'error: heap check: a pointer leads to no live object\n', status: 1 });
  });
});

describe('running out', () => {
  test.each([
    ['recurse', 'stack overflow'],
    ['hoard', 'out of memory'],
    ['huge', 'out of memory'],
    ['double', 'out of memory for strings'],
  ])('%s ends with a message, after the output', async (choice, message) => {
    expect(await shell(`ulimit -v 100000; ./program ${choice} 2>&1`))
      .toEqual({ output: `started\nerror: ${message}\n`, errors: '', status: 1 });
  });

  test.each([
    ['recurse', 'the stack hook, with 3 arguments', 3],
    ['hoard', 'the memory hook, for an object', 4],
    ['double', 'the memory hook, for a string', 4],
  ])('%s calls the hook, which can allocate', async (choice, line, status) => {
    expect(await shell(`ulimit -v 100000; ./program ${choice} hooks`))
      .toEqual({ output: `started\n${line}\n`, errors: '', status });
  });
});

describe('standard files', () => {
  test('lines may be empty, long, hold zeros and lack the last newline', async () => {
    const lines = ['', 'a\0b\xff', 'x'.repeat(65535), 'y'.repeat(300000), '', 'last'];
    const expected = printed(`started\n${lines.map((line) => `<${line}>\n`).join('')}`);
    expect(await shell('./program copy < input', lines.join('\n'))).toEqual(expected);
    expect(await shell('cat input | ./program copy', `${lines.join('\n')}\n`)).toEqual(expected);
  });

  test('output and errors keep their order', async () => {
    expect(await shell('./program interleave 2>&1')).toEqual(printed('started\nout error out'));
  });

  test('a file that is left open is flushed', async () => {
    expect(await shell('./program files > /dev/null; cat folder/unclosed')).toEqual(printed('flushed at exit'));
  });

  test('a full disk is an error', async () => {
    expect(await shell('./program nothing > /dev/full'))
      .toEqual({ output: '', errors: 'error: cannot write standard output: No space left on device\n', status: 1 });
  });

  test.each(['', 'trap "" PIPE;'])('a closed pipe ends the program quietly %s', async (prefix) => {
    expect(await shell(`${prefix} ./program chatter | head -n 2`)).toEqual(printed('started\nmore\n'));
  });
});

import { expect, it } from 'vitest';
import { ROOT } from '../../scripts/folders.ts';
import { isInstalled, runLimited } from '../../scripts/harness/process.ts';
import { main, Workspace } from '../cli/workspace.ts';

function script(words: string): string {
  return `INIT_CWD=$PWD node '${ROOT}/scripts/bootstrap.js' ${words}`;
}

it('stops a program that runs too long or writes too much', async () => {
  expect((await runLimited(['sleep', '600'], { folder: '/', seconds: 0.1 })).status).toMatch(/^still running/);
  expect((await runLimited(['yes'], { folder: '/' })).status).toBe('too much output');
});

it('runs a suite, and names each failure', async () => {
  const here = new Workspace({
    'suite/both.icn': main('write(&errout, &progname); write(read())'),
    'suite/both.dat': 'input\n',
    'suite/both.std': './both\ninput\n',
    'suite/wrong.icn': main('write(1); write(2)'),
    'suite/wrong.out': '1\n3\n',
    'suite/library.icn': 'procedure nothing()\nend\n',
  });
  expect(await here.shell(script('suite suite'))).toEqual({
    output: 'wrong: line 2: expected "3\\n", got "2\\n"\n1 of 2 passed\n',
    errors: '',
    status: 1,
  });
});

it('measures only programs whose outputs agree with the peer', async ({ skip }) => {
  const available = (await isInstalled('icont')) && (await isInstalled('/usr/bin/time'));
  skip(!available && process.env.CI !== 'true', 'icont or GNU time is not installed');
  const here = new Workspace({
    'agrees.icn': `link library\n${main('write("by ", &version); write(twice(read()), arguments[1], getenv("WORD"))')}`,
    'agrees.in': '21\n',
    'agrees.args': '-x\n',
    'agrees.env': 'WORD=a=b\n',
    'agrees.ignore': '^by \n',
    'differs.icn': main('write(&version)'),
    'library.icn': 'procedure twice(n)\n  return 2 * n\nend\n',
  });
  const { output, status } = await here.shell(script('bench --runs 1 .'));
  expect(output).toMatch(/^agrees( +[\d.]+x?){6}\ndiffers +FAILED: the outputs differ at line 1.*\n\n.*mean of 1:/m);
  expect(status).toBe(1);
});

import { expect, it } from 'vitest';
import { Workspace } from './workspace.ts';

const FILES = {
  'half.icn': [
    'procedure main(); half("many", 7); end',
    'procedure half(n, unused); return n / 2; end',
  ].join('\n'),
  'twice.icn': 'procedure main(); twice(4); end\nprocedure twice(n); return 2 * n; end\n',
};
const TRACE = [
  '             :       main()\n',
  'twice.icn    :    1  | twice(4)\n',
  'twice.icn    :    2  | twice returned 8\n',
  'twice.icn    :    1  main failed\n',
];

it.each([['-O0', '7'], ['-O2', '?']])('at %s, shows a dead argument as %s', async (level, shown) => {
  const { errors } = await new Workspace(FILES).shell(`thaw ${level} half.icn`);
  expect(errors).toContain(`half("many",${shown}) from line 1 in half.icn\n{"many" / 2} from line 2 in half.icn\n`);
});

it('traces from the start with -t, as far as TRACE allows', async () => {
  const space = new Workspace(FILES);
  expect((await space.shell('thaw icont -s -t twice -x')).errors).toBe(TRACE.join(''));
  expect((await space.shell('TRACE=2 ./twice')).errors).toBe(TRACE.slice(0, 2).join(''));
  expect((await space.shell('TRACE=0 ./twice')).errors).toBe('');
});

it('ignores TRACE in a program that cannot trace', async () => {
  expect((await new Workspace(FILES).shell('TRACE=-1 thaw twice.icn')).errors).toBe('');
});

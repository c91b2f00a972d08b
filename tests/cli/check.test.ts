import { expect, it } from 'vitest';
import { main, success, Workspace } from './workspace.ts';

const DOUBTFUL = { 'a.icn': main('total := 1; write("é", totl)') };

/** The lines that start a diagnostic, without their words, and the closing count. */
function summary(errors: string): string[] {
  return errors.match(/^\S+:\d+:\d+: \w+|^error|^\d+ (error|warning).*/gm) ?? [];
}

it('shows a warning in its line, counts it, and succeeds', async () => {
  expect(await new Workspace(DOUBTFUL).shell('thaw check a.icn')).toEqual({
    status: 0,
    output: '',
    errors: expect.stringMatching(/^a\.icn:2:26: warning: .* \[unset-variable\]\n.*\n {29}\^\n.*\n1 warning\n$/),
  });
});

it('prints JSON, and obeys -W', async () => {
  const here = new Workspace(DOUBTFUL);
  const { output, errors, status } = await here.shell('thaw check --json -Werror a.icn');
  expect({ errors, status }).toEqual({ errors: '', status: 1 });
  expect(JSON.parse(output)).toEqual([{
    file: 'a.icn', line: 2, column: 26, end: { line: 2, column: 30 }, severity: 'error', code: 'unset-variable',
    message: expect.stringContaining('totl'), notes: [],
  }]);
  expect(await here.shell('thaw check --json -Werror -Wno-unset-variable a.icn')).toEqual(success('[]\n'));
  expect(await here.shell('thaw check -Wnothing a.icn')).toMatchObject({ status: 2 });
});

it('checks unrelated programs and libraries in several languages', async () => {
  const helper = 'procedure helper()\nend\n';
  const here = new Workspace({
    ...DOUBTFUL,
    'b.icn': `link one\n${main('helper()')}`,
    'one.icn': helper,
    'two.icn': `${helper}procedure other()\n  hepler()\nend\n`,
    'c.sno': "-INCLUDE 'part.sno'\n\tOUTPUT = X\nEND\n",
    'd.sno': '\tOUTPUT = (\nEND\n',
    'part.sno': 'SET\tX = 1\n',
    'spare.sno': '\tF(Y)\n',
  });
  const { errors, status } = await here.shell('thaw check *.icn *.sno gone.y');
  expect(summary(errors)).toEqual([
    'a.icn:2:26: warning', 'two.icn:4:3: warning', 'd.sno:1:12: error', 'spare.sno:1:1: warning', 'error',
    '2 errors and 3 warnings',
  ]);
  expect(status).toBe(1);
});

it('checks the files of one program together', async () => {
  const here = new Workspace({
    'a.icn': main('helper()'), 'b.icn': 'procedure helper()\nend\n',
    'a.sno': '\tX = 1\n', 'b.sno': '\tOUTPUT = X\nEND\n',
  });
  expect(await here.shell('thaw check a.icn b.icn a.sno b.sno')).toEqual(success(''));
});

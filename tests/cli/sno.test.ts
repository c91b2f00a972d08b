import { expect, it } from 'vitest';
import { success, Workspace } from './workspace.ts';

const HEAD = 'copy syspot = "<" syspit ">" /s(copy)\n';
const TAIL = 'end syspot = "done"\n';

it.each([
  'cat head tail data | sno',
  'cat head tail data > all; sno < all',
  'cat tail data | sno head',
  'cat head tail > program; sno program < data',
  'cat head tail data > all; sno all',
  'cat head > p.sno3; cat tail data | thaw run p.sno3',
  'cat head tail data > P.SNO3; thaw build P.SNO3; ./P',
])('reads the program and then its data: %s', async (line) => {
  const here = new Workspace({ head: HEAD, tail: TAIL, data: 'end one\ntwo' });
  expect(await here.shell(line)).toEqual(success('<end one>\n<two>\ndone\n'));
});

it('takes a new end from standard input on every run', async () => {
  const line = `for word in one two; do echo "end syspot = '$word'" | sno head; done`;
  expect(await new Workspace({ head: HEAD }).shell(line)).toEqual(success('one\ntwo\n'));
});

it('rejects a program that never ends', async () => {
  const outcome = await new Workspace({ head: HEAD }).shell('sno head');
  expect(outcome).toMatchObject({ status: 1, errors: expect.stringContaining("no statement labelled 'end'") });
});

it.each([
  ['x = "1" + "1x"', "'1x' is not an integer"],
  ['x */"+1"*', "'+1' is not an integer"],
  ['x = "1" / x', 'division by zero'],
  ['x /(nowhere)', "there is no label 'nowhere'"],
  ['x = "x" /($x)', "there is no label 'x'"],
  ['x /($syspit)', 'the goto failed'],
  ['($("no" "thing"))()', "there is no function 'nothing'"],
  ['f("1", "2")', "'f' takes 1 argument, not 2"],
  ['x = syspot', 'syspot has no value'],
  ['$("sys" "pit") = x', 'syspit cannot be assigned to'],
  ['f(x)', 'function calls are nested too deeply'],
  ['x = x x "x" /(again)', 'out of memory'],
])('ends with an error at %s', async (statement, message) => {
  const here = new Workspace({ 'p.sno3': ` syspot = "before"\ndefine f(x)\nagain ${statement}\nend ""\n` });
  const outcome = await here.shell('thaw build p.sno3 && ulimit -v 200000 && ./p');
  expect(outcome).toEqual({ status: 1, output: 'before\n', errors: `p.sno3:3: error: ${message}\n` });
});

it('stops when its output cannot be written', async () => {
  const outcome = await new Workspace({ yes: 'end syspot = "y" /(end)\n' }).shell('sno yes > /dev/full');
  expect(outcome).toMatchObject({ status: 1, errors: expect.stringContaining('cannot write standard output') });
});

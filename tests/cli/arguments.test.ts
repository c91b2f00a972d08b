import { expect, it } from 'vitest';
import { parseSno, parseThaw, UsageError } from '../../src/cli/arguments.ts';

function parse(line: string) {
  return parseThaw(line.split(' ').filter(Boolean));
}

it('gives the program every word after its file', () => {
  const words = ['a.icn', '-O0', '--help', '--', 'build', '-'];
  for (const before of ['', 'run', 'run --', '-I lib', '-Ilib run']) {
    expect(parse(`${before} ${words.join(' ')}`)).toMatchObject({ paths: ['a.icn'], words, options: { level: 2 } });
  }
});

it('takes the options of build on either side of its files', () => {
  expect(parse('build -O0 a.icn -I x b.icn -Iy -o out --registers=4')).toMatchObject({
    kind: 'build',
    paths: ['a.icn', 'b.icn'],
    output: 'out',
    options: { level: 0, folders: ['x', 'y'], registers: 4 },
  });
});

it('tells a verb from a file or a folder of the same name', () => {
  expect(parse('-I build a.icn')).toMatchObject({ kind: 'run', options: { folders: ['build'] } });
  expect(parse('run --lang icon check')).toMatchObject({ kind: 'run', paths: ['check'] });
});

it.each([
  ['', 'no file was given'],
  ['build', 'no file was given'],
  ['--fast a.icn', "there is no option '--fast'"],
  ['-O1 a.icn', "-O takes 0 or 2, not '1'"],
  ['--emit c a.icn', '--emit takes ast or'],
  ['--target vax a.icn', "not 'vax'"],
  ['--registers few a.icn', 'a positive number'],
  ['-o out a.icn', '-o goes with'],
  ['--emit ast a.icn -O0', "'-O0' must come before the file"],
  ['build a.icn -o', 'argument missing'],
])('rejects "%s"', (line, message) => {
  expect(() => parse(line)).toThrow(UsageError);
  expect(() => parse(line)).toThrow(message);
});

it('gives sno at most one file, of any name', () => {
  expect(parseSno([])).toMatchObject({ paths: [], words: ['sno'], options: { language: 'sno' } });
  expect(parseSno(['build'])).toMatchObject({ kind: 'run', paths: ['build'] });
  expect(() => parseSno(['a', 'b'])).toThrow(UsageError);
});

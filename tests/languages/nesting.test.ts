/** However deep a program is nested, it compiles or gets an error with its line. */
import { expect, it } from 'vitest';
import { findingsIn } from './diagnosis.ts';

/** What stands before the core, so many times over, the core, and what stands after it. */
type Shape = readonly [before: string, core: string, after: string];

const PARENTHESES: Shape = ['(', 'x', ')'];
const SUM: Shape = ['x + ', 'x', ''];
const NEGATION: Shape = ['-(', 'x', ')'];
const CALLS: Shape = ['f(', 'x', ')'];
const COMMON = [PARENTHESES, SUM, NEGATION, CALLS];

/** For each extension, programs with a hole, and the shapes that fill it. */
const PROGRAMS: readonly (readonly [extension: string, frame: string, shapes: readonly Shape[]])[] = [
  ['icn', 'procedure main(x, f)\n@\nend\n', [
    ...COMMON, ['{x;', 'x', '}'], ['[', 'x', ']'], ['', 'x', '[1]'], ['', 'x', '.f'], ['x := ', 'x', ''],
    ['if x then x else ', 'x', ''], ['while x do ', 'x', ''], ['case x of {1:', 'x', '}'], ['x ? ', 'x', ''],
    ['\\', 'x', ''], ['x | ', 'x', ''], ['create ', 'x', ''], ['repeat break ', 'x', ''], ['(', 'x', ' := 1)'],
  ]],
  ['sno', '\tx = @\nEND\n', [...COMMON, ["'a' | ", "'b'", ''], ['$', 'x', ''], ['', 'x', '<1>'], ['x ', 'x', '']]],
  ['sbl', '\tx ? @\nend\n', [['arbno(', "'a'", ')'], ['', "'a'", ' . x'], ["'a' | ", "'b'", '']]],
  ['sc', 'x = @\n', [...COMMON, ['x = ', 'x', '']]],
  ['sc', '@\n', [['{', 'x', '}'], ['if (x) ', 'x', ''], ['if (x) x; else ', 'x', '']]],
  ['sno3', ' x = @\nend x\n', [PARENTHESES, SUM, CALLS, ['$', 'x', '']]],
  ['sm', 'proc f(x) x;\nprogram p(x) (@)\n', [
    ...COMMON, ['x := ', 'x', ''], ['', 'x', '[1]'], ['if x then ', 'x', ' fi'], ['try ', 'x', ' yrt'], ['~', 'x', ''],
  ]],
  ['y', 'module m\nint f(x)\nint x\nx = @\nend\nend\n', [...COMMON, ['x = ', 'x', '']]],
  ['y', 'module m\nf(x)\nint x\n@\nend\nend\n', [
    ['{', 'x', '}'], ['while (x) ', 'x', ''], ['switch (x) {default: ', 'x', '}'],
  ]],
  ['cmm', 'f(bits64 x) { return (@); }\n', [PARENTHESES, SUM, NEGATION, ['bits64[', 'x', ']']]],
  ['cmm', 'f(bits64 x) { @ }\n', [
    ['if x > 0 {', '', '}'], ['if x > 0 {} else ', '{}', ''], ['switch x {case 1: {', '', '}}'],
  ]],
];

/** Just inside the limits that parsers set, and beyond what a stack holds. */
const DEPTHS = [990, 6000];

it.each(PROGRAMS)('bears any depth in .%s: %j', async (extension, frame, shapes) => {
  for (const [before, core, after] of shapes) {
    const at = (depth: number) => frame.replace('@', () => before.repeat(depth) + core + after.repeat(depth));
    const errorsAt = async (depth: number) =>
      (await findingsIn(`deep.${extension}`, at(depth))).filter(({ severity }) => severity === 'error');
    expect(await errorsAt(50), at(2)).toEqual([]);
    for (const depth of DEPTHS) {
      const errors = await errorsAt(depth).catch((cause) => [cause]);
      const deep = { line: expect.any(Number), message: expect.stringMatching(/deep/) };
      expect.soft(errors, `${depth} of ${at(2)}`).toMatchObject(errors.length > 0 ? [deep] : []);
    }
  }
}, 300_000);

/** Every operator in every place where it may stand, on registers and on the constants at which rules change. */
import { expect, it } from 'vitest';
import { CHECKED, COMPARISONS, FLOAT_TESTS, OVERFLOW_TESTS, WORD_UNARY } from '../../src/backend/select/operators.ts';
import { interpret } from '../../src/low/interpreter/interpret.ts';
import { floatBits, GREATEST_WORD, LEAST_WORD } from '../../src/low/passes/evaluate.ts';
import { parse } from '../low/oracle.ts';
import { describeEverywhere } from './everywhere.ts';

const CONSTANTS = [
  0n, 1n, -1n, 128n, 2047n, 2048n, -2049n, 4096n, 0xffffn, 1n << 31n, 0xffff_ffffn, 0x1234_5678_9abc_def1n,
  GREATEST_WORD, LEAST_WORD,
];
const WORDS = [...CONSTANTS, -2048n, 2046n, 3037000500n, LEAST_WORD + 1n];
const FLOATS = [0, -0, 1.5, -1e39, Infinity, NaN].map(floatBits);

const mix = (word: string): string => `sum = sum * 33 + ${word};`;

/** As a value, as a choice, and as a branch. The store keeps the branch from becoming a choice. */
function usesOf(test: string, result = 'x'): string {
  const choices = [`%select(${test}, x, sum)`, `%select(${test}, y, 0)`];
  return `${[test, ...choices].map(mix).join(' ')} if ${test} { bits64[cell] = sum; } else { ${mix(result)} }`;
}

function statementsFor(name: string): string[] {
  return ['y', ...CONSTANTS].map((right) => {
    const isTest = [...COMPARISONS, ...OVERFLOW_TESTS].some((each) => each === name);
    const arithmetic = CHECKED[name] && `%${CHECKED[name]}(x, ${right})`;
    return isTest ? usesOf(`%${name}(x, ${right})`, arithmetic) : mix(`%${name}(x, ${right})`);
  });
}

const [f, g] = ['%floatFromBits(x)', '%floatFromBits(y)'];
const numberOr = (float: string): string => `%select(%feq(${f}, ${f}), %floatBits(${float}), 0)`;

/** The operands, and the statements that are run on each pair of them. */
const CASES: readonly (readonly [table: 'words' | 'floats', statements: readonly string[]])[] = [
  ...[...COMPARISONS, ...OVERFLOW_TESTS, 'add', 'sub', 'and', 'or', 'xor', 'mulHigh', 'umulHigh']
    .map((name) => ['words', statementsFor(name)] as const),
  ['words', WORD_UNARY.map((name) => `if x != 0 { ${mix(`%${name}(x)`)} }`)],
  ['words', ['rem', 'urem'].map((name) => `if y != 0 { if y != -1 { ${mix(`%${name}(x, y)`)} } }`)],
  ['floats', FLOAT_TESTS.map((name) => usesOf(`%${name}(${f}, ${g})`))],
  ['floats', [`%fneg(${f})`, `%fabs(${f})`, `%toSingle(${f})`].map(numberOr).map(mix)],
  ['floats', [mix(numberOr(`%select(%flt(${g}, ${f}), ${g}, ${f})`))]],
];

const PROGRAM = `
  import foreign "C" c.write(bits64, bits64, bits64) -> bits64 noCollect;
  section "mutable" {
    heap.stackLimit: bits64; cell: bits64; words: bits64{${WORDS.join(', ')}}; floats: bits64{${FLOATS.join(', ')}};
  }
  heap.stackOverflow() noReturn { again: goto again; }
  ${CASES.map(([table, statements], at) => {
    const count = (table === 'words' ? WORDS : FLOATS).length;
    return `sum${at}() -> bits64 {
      bits64 at, sum, x, y; at, sum = 0, 0;
    again:
      x, y = bits64[${table} + at / ${count} * 8], bits64[${table} + at % ${count} * 8];
      ${statements.join('\n')}
      if at < ${count * count - 1} { at = at + 1; goto again; }
      return (sum);
    }`;
  }).join('\n')}
  foreign "C" start.main(bits64, bits64) -> bits64 {
    bits64 sum;
    ${CASES.map((_, at) => `sum = sum${at}(); bits64[cell] = sum; c.write(1, cell, 8);`).join('\n')}
    return (0);
  }`;

let sums: unknown[] | undefined;

describeEverywhere('every operator', (run) => {
  it.each([0, 2] as const)('gives what the interpreter gives at -O%i', async (level) => {
    const module = parse(PROGRAM);
    sums ??= CASES.map((_, at) => interpret(module, `sum${at}`, [], { host: {} })[0]);
    expect(await run(PROGRAM, level, { registers: level === 0 ? 4 : undefined })).toEqual(sums);
  });
});

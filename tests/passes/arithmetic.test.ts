/** The rules, the ranges and the division by constants, against the evaluator at the edges of a word. */
import { expect, it } from 'vitest';
import { Builder, newFunction } from '../../src/low/builder.ts';
import { interpret } from '../../src/low/interpreter/interpret.ts';
import type { Instruction } from '../../src/low/ir.ts';
import { evaluateWords, GREATEST_WORD, isWordOperator, LEAST_WORD, signed } from '../../src/low/passes/evaluate.ts';
import { parseRule, type Term } from '../../src/low/passes/match.ts';
import { deriveRange, Knowledge, type Range } from '../../src/low/passes/ranges.ts';
import { RULES } from '../../src/low/passes/rules.ts';
import { optimize, prepare } from '../../src/low/pipeline.ts';
import { OPERATOR_NAMES } from '../../src/low/typing.ts';
import { libraryOf, parse } from '../low/oracle.ts';

const EDGES = [LEAST_WORD, LEAST_WORD + 1n, -(2n ** 32n), -7n, -2n, -1n, 0n, 1n, 2n, 63n, 2n ** 32n, GREATEST_WORD];
const DIVISORS = [...EDGES, 3n, 7n, 10n, -10n, 641n, 1000000007n, 2n ** 62n, 2n ** 62n + 1n, GREATEST_WORD - 1n];

it.each([['div', '/'], ['rem', '%'], ['udiv', '/u'], ['urem', '%u']] as const)('%s by a constant', (op, spelling) => {
  for (const divisor of DIVISORS.filter((each) => each !== 0n)) {
    for (const mask of [-1n, GREATEST_WORD]) {
      const module = parse(`f(bits64 x) -> bits64 { return ((x & ${mask}) ${spelling} ${divisor}); }`);
      optimize(module, libraryOf(module), { level: 2 });
      const functions = prepare(module.functions[0], libraryOf(module), { level: 2, verify: true });
      if (divisor > 0n) expect(functions[0].blocks[0].body.map((each) => each.op)).not.toContain(op);
      const near = [GREATEST_WORD, LEAST_WORD, 5n * divisor].map((each) => each - (each % divisor));
      for (const x of [...DIVISORS, ...near.flatMap((each) => [each - 1n, each, each + 1n])].map(signed)) {
        const expected = evaluateWords(op, x & mask, divisor);
        if (expected !== undefined) expect(interpret({ functions, data: [] }, 'f', [x])).toEqual([expected]);
      }
    }
  }
});

it('gives each operator a range that holds all its results', () => {
  const signature = { parameters: ['word', 'word'], results: [], convention: 'thaw' } as const;
  const builder = new Builder(newFunction({ name: 'f', signature, traits: {}, generator: false, inline: false }));
  const [x, y] = builder.parameters;
  const ranges = EDGES.flatMap((low, first) =>
    EDGES.slice(first).map((high, count) => ({ low, high, samples: EDGES.slice(first, first + count + 1) })));
  const given: Range[] = [];
  const known = new (class extends Knowledge {
    override range = ({ id }: Instruction): Range => given[id];
  })();
  const faults: string[] = [];
  for (const op of OPERATOR_NAMES.filter(isWordOperator)) {
    const instruction = builder.binary(op, x, y);
    for (const left of ranges) {
      for (const right of ranges) {
        [given[x.id], given[y.id]] = [left, right];
        const { low, high } = deriveRange(instruction, known);
        for (const a of [left.low, left.high, left.samples[left.samples.length >> 1]]) {
          for (const b of right.samples) {
            const value = evaluateWords(op, a, b) ?? low;
            if (value < low || value > high) faults.push(`${op} ${a} ${b}`);
          }
        }
      }
    }
  }
  expect(faults.slice(0, 5)).toEqual([]);
});

/** The text of a term, with words for its constants and `x < y` for its truth value. */
function spell(term: Term, names: string[], constants: readonly bigint[]): string {
  switch (term.kind) {
    case 'word': return `(${term.value})`;
    case 'operator': return `%${term.op}(${term.args.map((each) => spell(each, names, constants)).join(', ')})`;
    case 'again': return names[term.slot];
    case 'constant': return (names[term.slot] = `(${constants[term.slot % 2]})`);
    case 'boolean': return (names[term.slot] = '(x < y)');
    case 'any': return (names[term.slot] = names.includes('x') ? 'y' : 'x');
  }
}

it.each(RULES.filter((rule) => !/\bf[a-z]+/.test(rule)))('%s', (rule) => {
  const samples = [LEAST_WORD + 1n, -3n, 0n, 1n, GREATEST_WORD];
  for (const constants of rule.includes('#') ? [[1n, -5n], [LEAST_WORD, 2n], [GREATEST_WORD, LEAST_WORD]] : [[]]) {
    const text = `f(bits64 x, bits64 y) -> bits64 { return (${spell(parseRule(rule).pattern, [], constants)}); }`;
    const [plain, folded] = [parse(text), parse(text)];
    optimize(folded, libraryOf(folded), { level: 0, verify: true });
    for (const args of samples.flatMap((x) => samples.map((y) => [x, y]))) {
      expect(interpret(folded, 'f', args)).toEqual(interpret(plain, 'f', args));
    }
  }
});

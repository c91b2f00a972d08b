/** The laws, and what is derived from them, against the operators of the low IR's interpreter. */
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { sampleWords } from '../../generators/selector/constants.ts';
import { derive, type Derived } from '../../generators/selector/derive.ts';
import { CONSTANT_LAWS, LAWS } from '../../generators/selector/laws.ts';
import { printDerived, spellExpression } from '../../generators/selector/print.ts';
import { USE_INDEX } from '../../src/backend/code.ts';
import {
  admits, constant, type ConstantOperand, type Description, type Expression, FLOATS, type Form, form, op, register, set,
  WORDS,
} from '../../src/backend/description.ts';
import { CHECKED, constantOperands, type Operator } from '../../src/backend/select/operators.ts';
import { FIRST_RESULT, type Recipe, type Step } from '../../src/backend/select/recipes.ts';
import { effectOf, FORM_SHIFT, NO_RULE } from '../../src/backend/select/tables.ts';
import { chainFor } from '../../src/backend/select/wide.ts';
import type { Op } from '../../src/low/ir.ts';
import {
  evaluateBinary, evaluateUnary, floatBits, floatFromBits, GREATEST_WORD, isBinaryOperator, isUnaryOperator, LEAST_WORD,
  signed, unsigned,
} from '../../src/low/passes/evaluate.ts';
import { describeTarget } from '../../src/targets/targets.ts';
import { x86 } from '../../src/targets/x86-64/description.ts';
import { NATIVE_TARGETS } from './native.ts';

/** A float is held as its bits, which a NaN or a single might not keep as a number. */
type Word = bigint | undefined;

/** The values that a trial gives to the variables. */
interface Trial {
  readonly registers: readonly bigint[];
  readonly constant: bigint;
  readonly test: bigint;
  readonly unknown: bigint;
}

const TAKES_FLOATS = /^(f(?!loatFromBits)|truncate|toSingle)/;

function apply(operator: Operator, [left, right]: readonly Word[]): Word {
  if (left === undefined) return undefined;
  if (operator === 'floatBits' || operator === 'floatFromBits') return left;
  if (operator === 'reverseBits') {
    return signed(BigInt(`0b${[...unsigned(left).toString(2).padStart(64, '0')].reverse().join('')}`));
  }
  const scalar = (word: bigint) => (TAKES_FLOATS.test(operator) ? floatFromBits(word) : word);
  const name = operator as Op;
  if (!isUnaryOperator(name) && !isBinaryOperator(name)) throw new Error(`The interpreter has no ${name}.`);
  const result = isUnaryOperator(name)
    ? evaluateUnary(name, scalar(left))
    : right === undefined ? undefined : evaluateBinary(name, scalar(left), scalar(right));
  return typeof result === 'number' ? floatBits(result) : result;
}

/** `leaf` gives the registers, the flags and the constants. `condition` chooses among the operators of a test. */
function evaluate(expression: Expression, trial: Trial, leaf: (part: Expression) => Word, condition?: Operator): Word {
  if (expression.kind === 'constant' && expression.least === expression.most) return expression.least;
  if (expression.kind !== 'operation') return leaf(expression);
  const visit = (part: Expression): Word => evaluate(part, trial, leaf, condition);
  const { operators, operands: [first, second] } = expression;
  const operator = operators.find((each) => each === condition) ?? operators[0];
  if (operator === 'unknown') return trial.unknown;
  if (operator === 'floatZero') return 0n;
  if (operator === 'branch') return visit(first);
  if (operator.endsWith('select') && second.kind === 'operation') return visit(second.operands[visit(first) ? 0 : 1]);
  return apply(operator, expression.operands.map(visit));
}

/** Words outside a range stand for those near its ends, or else for any within it. */
function within({ least, most }: ConstantOperand, word: bigint): bigint {
  if (word >= least && word <= most) return word;
  return [least, most, least + (unsigned(word) % (most - least + 1n))][Number(unsigned(word) % 3n)];
}

function valueIn(expression: Expression, trial: Trial): Word {
  return evaluate(expression, trial, (part) => {
    if (part.kind === 'register') return trial.registers[USE_INDEX[part.field]];
    return part.kind === 'constant' ? within(part, trial.constant) : trial.test;
  });
}

const FLOAT_EDGES = [0, -0, 1, -1, 0.1, 1e39, 1e-46, Number.MIN_VALUE, Number.MAX_VALUE, Infinity, -Infinity, NaN];
const EDGES = [0n, 1n, 2n, 255n, 2n ** 31n, 2n ** 32n - 1n, 3037000500n, 2n ** 54n - 1n, 2n ** 62n, GREATEST_WORD]
  .flatMap((word) => [word, -word, ~word]);

function trials(floats: boolean, random: number): Trial[] {
  const edges = floats ? FLOAT_EDGES.map(floatBits) : [...new Set(EDGES)];
  const anyWord = fc.bigInt({ min: LEAST_WORD, max: GREATEST_WORD });
  const word = fc.oneof(
    anyWord, fc.constantFrom(...sampleWords()), fc.tuple(anyWord, fc.nat(63)).map(([bits, by]) => bits >> BigInt(by)));
  const trial = fc.record({
    registers: fc.tuple(word, word, word, word), constant: word, test: fc.constantFrom(0n, 1n), unknown: anyWord,
  });
  const pairs = edges.flatMap((x) => edges.map((y) => [x, y]));
  return fc.sample(trial, { seed: 7, numRuns: pairs.length + random }).map((each, at) => {
    const [x, y] = pairs[at] ?? each.registers;
    return { ...each, registers: [x, y, ...each.registers.slice(2)], constant: pairs[at] ? y : each.constant };
  });
}

const WORD_TRIALS = trials(false, 500);
const FLOAT_TRIALS = trials(true, 200);

function mentionsFloats(expression: Expression): boolean {
  if (expression.kind === 'operation') return expression.operands.some(mentionsFloats);
  return expression.kind === 'register' && expression.bank === FLOATS;
}

/** The interpreter says nothing of the sign or the payload of a NaN. */
function agree(source: Expression, expected: Word, actual: Word): boolean {
  const isNaN = (word: Word): boolean => word !== undefined && Number.isNaN(floatFromBits(word));
  const isSignChange = source.kind === 'operation' && /^f(neg|abs)$/.test(source.operators[0]);
  return expected === undefined || expected === actual || (isSignChange && isNaN(expected) && isNaN(actual));
}

function counterexample(source: Expression, other: (trial: Trial) => Word, every = 1): Trial | undefined {
  const all = (mentionsFloats(source) ? FLOAT_TRIALS : WORD_TRIALS).filter((_, at) => at % every === 0);
  return all.find((trial) => !agree(source, valueIn(source, trial), other(trial)));
}

describe('the laws', () => {
  it.each(LAWS.map((law) => [spellExpression(law.left), spellExpression(law.right).slice(0, 80), law] as const))(
    '%s is %s', (_left, _right, { left, right }) => {
      expect(counterexample(left, (trial) => valueIn(right, trial))).toBeUndefined();
    },
  );

  it('take constants apart, wherever their parts are defined', () => {
    for (const { left, right } of CONSTANT_LAWS.flat()) {
      const other = (trial: Trial): Word => (trial.constant === 0n ? 0n : valueIn(right, trial));
      expect(counterexample(left, other), spellExpression(right)).toBeUndefined();
    }
  });

  it('would be refuted if they were false at one boundary', () => {
    const [x, k] = [register('a', WORDS), constant('immediate', LEAST_WORD, GREATEST_WORD)];
    const careless = op('lt', x, op('add', k, constant('immediate', 1n, 1n)));
    expect(counterexample(op('le', x, k), (trial) => valueIn(careless, trial))?.constant).toBe(GREATEST_WORD);
  });
});

/** Carries out each step by the effect of its instruction. */
function follow(recipe: Recipe, forms: readonly Form[], trial: Trial): { result: Word; arithmetic: Word } {
  const [range] = constantOperands([recipe]);
  const k = range ? within(range, trial.constant) : 0n;
  const values: Word[] = trial.registers.slice(0, FIRST_RESULT);
  let arithmetic: Word;
  const take = ({ rule, inputs, constants, condition, test, isArithmetic }: Step): Word => {
    const immediates = new Map(constants.map(({ field, scale, offset }) => [field, scale * k + offset]));
    if (rule === NO_RULE) return immediates.get('immediate');
    const registers = new Map(inputs.map(({ operand, value }) => [operand.field, values[value]]));
    const instruction = forms[rule >> FORM_SHIFT];
    const valueOf = (source: Expression): Word => evaluate(source, trial, (part) => {
      if (part.kind === 'register') return registers.get(part.field);
      if (part.kind !== 'constant') return test === 'given' ? trial.test : test ? take(test) : undefined;
      const immediate = immediates.get(part.field);
      return immediate !== undefined && admits(part, immediate) ? immediate : undefined;
    }, condition);
    if (isArithmetic) arithmetic = valueOf(instruction.effects[0].source);
    return valueOf(effectOf(instruction, rule).source);
  };
  for (const step of recipe.steps) values.push(take(step));
  return { result: values.at(-1), arithmetic };
}

function checkRecipes({ recipes, forms }: Derived): void {
  for (const recipe of recipes) {
    const { source } = recipe.effects[0];
    const [first] = source.kind === 'operation' ? source.operands : [];
    const takesTruth = /^(branch|f?select)\(x\b/.test(spellExpression(source));
    const fit = (trial: Trial): Trial =>
      (takesTruth ? { ...trial, registers: trial.registers.with(0, trial.test) } : trial);
    const test = [source, first].find((each) => each?.kind === 'operation' && each.operators[0] in CHECKED);
    const sum = test?.kind === 'operation' ? op(CHECKED[test.operators[0]] as Operator, ...test.operands) : null;
    const wrong = (mentionsFloats(source) ? FLOAT_TRIALS : WORD_TRIALS).map(fit).find((trial) => {
      const { result, arithmetic } = follow(recipe, forms, trial);
      return !agree(source, valueIn(source, trial), result) || (sum !== null && arithmetic !== valueIn(sum, trial));
    });
    expect(wrong, spellExpression(source)).toBeUndefined();
  }
}

function checkConstants({ wide, forms }: Derived): void {
  for (const { constant: value } of WORD_TRIALS) {
    const chain = chainFor({ ...wide, methods: [[], ...wide.methods] }, forms, value) ?? [];
    const made = chain.reduce<Word>((held, { form: { effects }, immediate }) =>
      evaluate(effects[0].source, WORD_TRIALS[0], (part) => {
        if (part.kind !== 'constant') return held;
        return admits(part, immediate) ? immediate : undefined;
      }), undefined);
    expect(made).toBe(value);
  }
}

describe.each(NATIVE_TARGETS)('what is derived for %s', (name) => {
  it('computes what it stands for, and makes every constant', () => {
    const derived = derive(describeTarget(name));
    expect(derived.recipes.length).toBeGreaterThan(3);
    checkRecipes(derived);
    checkConstants(derived);
  });
});

describe('the examples of Dias and Ramsey, for the PowerPC', () => {
  const [d, a, b] = (['d', 'a', 'b'] as const).map((name) => register(name, WORDS));
  const half = constant('immediate', -0x8000n, 0x7fffn);
  const upper = constant('immediate', -(1n << 31n), (1n << 31n) - 1n, (value) => (value & 0xffffn) === 0n);
  const powerPC: Description = {
    ...x86,
    keepsFlags: () => true,
    forms: [
      form(set(d, half), 'li {d}, {i}', '', 1),
      form(set(d, upper), 'lis {d}, {i}', '', 1),
      form(set(d, op('add', a, half)), 'addi {d}, {a}, {i}', '', 1),
      form(set(d, op('shl', a, constant('immediate', 0n, 63n))), 'sldi {d}, {a}, {i}', '', 1),
      form(set(d, op('not', op('or', a, b))), 'nor {d}, {a}, {b}', '', 1),
    ],
  };

  it('complements by a nor with zero, and builds the rest of logic from that', () => {
    const printed = printDerived(powerPC);
    expect(printed).toContain('not(x)  [2]\n    t1 = 0; nor d, x, t1\n');
    expect(printed).toContain('and(x, y)  [4]\n');
    checkRecipes(derive(powerPC));
  });

  it('loads a constant by its upper and its lower half', () => {
    expect(printDerived(powerPC)).toContain('0x12345\n    lis d, 0x10000; addi d, d, 9029\n');
    checkConstants(derive(powerPC));
  });
});

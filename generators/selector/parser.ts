/** The quick tier's tables: the rules of the BURS tables, in prefix order, as a parser for the valid trees. */
import type { Expression, Form } from '../../src/backend/description.ts';
import { ACCEPT, FIRST_CONSTANT, goalOf, productionOf, SYMBOLS } from '../../src/backend/quick/tables.ts';
import {
  COMPARISONS, FLOAT_BINARY, FLOAT_TESTS, FLOAT_UNARY, type Operator, OPERATORS, OVERFLOW_TESTS,
  WORD_BINARY, WORD_LOADS, WORD_STORES, WORD_UNARY,
} from '../../src/backend/select/operators.ts';
import { type ConstantClass, FORM_SHIFT, GOAL_COUNT, GOALS, NO_RULE } from '../../src/backend/select/tables.ts';
import { classesWithin } from './constants.ts';
import type { Grammar } from './grammar.ts';
import { BlockError, buildParser, type Language, type PrefixRule, type State } from './lr.ts';

type Sort = 'word' | 'float' | 'test' | 'wordArms' | 'floatArms' | 'statement';
type Shapes = readonly (readonly [operators: readonly Operator[], ...operands: Sort[]])[];

const TEST_SHAPES: Shapes = [[[...COMPARISONS, ...OVERFLOW_TESTS], 'word', 'word'], [FLOAT_TESTS, 'float', 'float']];

/** Every tree that selection can be given, apart from the constants. */
const SHAPES: Readonly<Record<Sort, Shapes>> = {
  word: [
    [['word', 'symbol', 'import', 'frame', 'callerFrame']],
    [[...WORD_UNARY, ...WORD_LOADS], 'word'],
    [WORD_BINARY, 'word', 'word'],
    [['truncate', 'floatBits'], 'float'],
    [['select'], 'test', 'wordArms'],
    ...TEST_SHAPES,
  ],
  float: [
    [['float', 'floatConstant', 'floatZero']],
    [['toFloat', 'floatFromBits', 'loadFloat'], 'word'],
    [FLOAT_UNARY, 'float'],
    [FLOAT_BINARY, 'float', 'float'],
    [['fselect'], 'test', 'floatArms'],
  ],
  test: TEST_SHAPES,
  wordArms: [[['arms'], 'word', 'word']],
  floatArms: [[['arms'], 'float', 'float']],
  statement: [
    [WORD_STORES, 'word', 'word'],
    [['storeFloat'], 'word', 'float'],
    [['dispatch'], 'word'],
    [['branch'], 'test'],
  ],
};

function validTrees(classes: readonly ConstantClass[]): Language<Sort> {
  const startsOf = (shapes: Shapes) =>
    new Map(shapes.flatMap(([operators, ...operands]) => operators.map((name) => [SYMBOLS[name], operands] as const)));
  const starts = Object.fromEntries(Object.entries(SHAPES).map(([sort, shapes]) => [sort, startsOf(shapes)]));
  classes.forEach((_, at) => starts.word.set(FIRST_CONSTANT + at, []));
  return {
    names: [...Object.keys(GOALS), ...OPERATORS, ...classes.map(({ least }) => `the constant ${least}`)],
    goals: ['word', 'float', 'test', 'word', 'statement'],
    roots: [GOALS.word, GOALS.float, GOALS.statement],
    starts: starts as Record<Sort, Map<number, Sort[]>>,
  };
}

function prefixRules(forms: readonly Form[], { rules, chains, classes }: Grammar): PrefixRule[] {
  const within = classesWithin(forms, classes);
  const symbolsOf = (part: Expression): number[] => {
    if (part.kind === 'operation') return part.operators.map((name) => SYMBOLS[name]);
    if (part.kind !== 'constant') return [goalOf(part) ?? GOALS.statement];
    return within(part).map((at) => FIRST_CONSTANT + at);
  };
  const costs = new Map([...rules.flat(), ...chains].map(({ action, cost }) => [action, cost]));
  costs.delete(NO_RULE);
  return [...costs].map(([action, cost]) => {
    const { goal, pattern } = productionOf(forms[action >> FORM_SHIFT], action);
    return { result: goal, pattern: pattern.map(symbolsOf), cost, action };
  });
}

/** A rule for several operators at once only improves the code, so one that leads to a block is given up. */
function buildWithoutBlocks(language: Language<Sort>, rules: readonly PrefixRule[]): State[] {
  try {
    return buildParser(language, rules);
  } catch (cause) {
    const isCompound = ({ pattern }: PrefixRule) => pattern.filter(([symbol]) => symbol >= GOAL_COUNT).length > 1;
    const blamed = cause instanceof BlockError ? cause.rules.filter(isCompound).map(({ action }) => action) : [];
    if (blamed.length === 0) throw cause;
    return buildWithoutBlocks(language, rules.filter(({ action }) => !blamed.includes(action)));
  }
}

/** In the format of `src/backend/quick/tables.ts`. It throws unless every valid tree has a parse. */
export function buildParserTables(forms: readonly Form[], grammar: Grammar): Int32Array {
  const language = validTrees(grammar.classes);
  const states = buildWithoutBlocks(language, prefixRules(forms, grammar));
  const count = states.length + 1;
  const symbolCount = language.names.length;
  const words = new Int32Array(1 + count + Math.ceil((count * symbolCount) / 2));
  const next = new Uint16Array(words.buffer, (1 + count) * words.BYTES_PER_ELEMENT);
  words[0] = count;
  states.forEach((state, at) => {
    words[2 + at] = state.reduction === 'accept' ? ACCEPT : (state.reduction?.action ?? NO_RULE);
    next.set(state.next.map((to) => to + 1), (1 + at) * symbolCount);
  });
  return words;
}

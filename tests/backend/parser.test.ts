/** The construction of the quick tier's parser, on the examples of Glanville's thesis and on faulty descriptions. */
import { describe, expect, it } from 'vitest';
import { generateSelector } from '../../generators/selector/build.ts';
import { buildParser, type Language, type PrefixRule, type State } from '../../generators/selector/lr.ts';
import type { Form } from '../../src/backend/description.ts';
import { x86 } from '../../src/targets/x86-64/description.ts';

/** The goals are the statement and three classes of register. */
const NAMES = ['statement', 'r', 'x', 'y', 'k', '+', '^', ':='];
const symbolOf = (name: string): number => NAMES.indexOf(name);

const LANGUAGE: Language<'statement' | 'value'> = {
  names: NAMES,
  goals: ['statement', 'value', 'value', 'value'],
  roots: [0],
  starts: {
    statement: new Map([[symbolOf(':='), ['value', 'value']]]),
    value: new Map([
      [symbolOf('r'), []], [symbolOf('k'), []], [symbolOf('+'), ['value', 'value']], [symbolOf('^'), ['value']],
    ]),
  },
};

/** Each is a result and then a pattern. They are numbered from 1. */
function grammar(...rules: string[]): PrefixRule[] {
  return rules.map((rule, at) => {
    const [result, ...pattern] = rule.split(' ').map(symbolOf);
    return { result, pattern: pattern.map((symbol) => [symbol]), cost: 1, action: at + 1 };
  });
}

/** The thesis has no state after a statement, and none for a parse that starts at a register. */
function countStates(states: readonly State[]): number {
  return states.length - 4;
}

function reductions(states: readonly State[], input: string): number[] {
  const stack = [0];
  const used: number[] = [];
  const symbols = input.split(' ').map(symbolOf);
  for (;;) {
    const { next, reduction } = states[stack[stack.length - 1]];
    if (next[symbols[0]] >= 0) {
      stack.push(next[symbols.splice(0, 1)[0]]);
    } else if (reduction === null || reduction === 'accept') {
      return used;
    } else {
      used.push(reduction.action);
      stack.length -= reduction.pattern.length;
      symbols.unshift(reduction.result);
    }
  }
}

const FIGURE_4_1 = grammar(
  'r + ^ + k r r', 'r + r ^ + k r', 'r + ^ k r', 'r + r ^ k', 'r + r r', 'r + r r',
  'statement := ^ + k r r', 'statement := + k r r', 'statement := ^ k r', 'statement := k r', 'statement := r r',
  'r ^ + k r', 'r + k r', 'r + r k', 'r ^ r', 'r ^ k', 'r k',
);

describe('the LR construction', () => {
  it('makes 42 states from the 17 rules of figure 4.1', () => {
    expect(countStates(buildParser(LANGUAGE, FIGURE_4_1))).toBe(42);
  });

  it('selects the four instructions of section 4.4 for A := B + C', () => {
    expect(reductions(buildParser(LANGUAGE, FIGURE_4_1), ':= + k r + ^ + k ^ r ^ k')).toEqual([15, 16, 1, 8]);
  });

  it('makes the 13 states of figure 4.3', () => {
    const rules = grammar('r k', 'r ^ r', 'r + r r', 'r + r r', 'statement := r r', 'r ^ + k r');
    expect(countStates(buildParser(LANGUAGE, rules))).toBe(13);
  });

  it('rejects the grammar of section 4.5.6 that is not uniform', () => {
    expect(() => buildParser(LANGUAGE, grammar('r + ^ k k', 'r + k ^ k', 'statement := r r'))).toThrow(/performs/);
  });

  it('names the symbol at which the parser would block, and the way there', () => {
    const rules = grammar('r k', 'r ^ r', 'r + r k', 'statement := r r');
    expect(() => buildParser(LANGUAGE, rules)).toThrow('performs r after ":= + r"');
  });

  it('rejects chain rules that loop', () => {
    // Of the two rules for an x, the first is the one that is chosen.
    const rules = grammar('r k', 'r ^ r', 'r + r r', 'x r', 'r x', 'y x', 'statement := y y');
    expect(() => buildParser(LANGUAGE, rules)).toThrow('loops through "r x"');
    expect(() => buildParser(LANGUAGE, rules.filter(({ action }) => action !== 5))).not.toThrow();
  });
});

describe('a description', () => {
  const without = (unwanted: (form: Form) => boolean) => () =>
    generateSelector({ ...x86, forms: x86.forms.filter((form) => !unwanted(form)) });

  it('is refused, with the name of the operation, if no law derives one that it lacks', () => {
    expect(without(({ syntax }) => syntax.startsWith('sqrtsd'))).toThrow('performs fsqrt, and no law derives it');
  });

  it('is refused if it has an operation only for some operands', () => {
    expect(without(({ syntax }) => syntax === 'sar {d}, cl')).toThrow('performs sar');
  });

  it('is refused if some constant cannot be made', () => {
    expect(without(({ syntax }) => syntax.startsWith('movabs'))).toThrow('performs the constant');
  });
});

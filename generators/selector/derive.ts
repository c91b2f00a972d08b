/**
 * Derives a recipe for each tile that no instruction performs, or that laws make cheaper. The tiles are every
 * operator on registers and on a constant, and each test in each place where one may stand.
 * Building the parser then proves that nothing is missing.
 */
import { USE_INDEX } from '../../src/backend/code.ts';
import {
  act, constant, type Description, type Effect, type Expression, flags, FLOATS, type Form, form, op, register, set,
  WORDS,
} from '../../src/backend/description.ts';
import { goalOf } from '../../src/backend/quick/tables.ts';
import {
  CHECKED, COMPARISONS, FLOAT_BINARY, FLOAT_TESTS, FLOAT_UNARY, type Operator, OVERFLOW_TESTS, TESTS, WORD_BINARY,
  WORD_UNARY,
} from '../../src/backend/select/operators.ts';
import { FIRST_RESULT, type Linear, type Recipe, type Step } from '../../src/backend/select/recipes.ts';
import { GOALS } from '../../src/backend/select/tables.ts';
import { chainFor, costOfChain, type WideConstants, withWideConstants } from '../../src/backend/select/wide.ts';
import { GREATEST_WORD, LEAST_WORD } from '../../src/low/passes/evaluate.ts';
import { deriveWideConstants } from './constants.ts';
import { LAWS } from './laws.ts';
import { costOf, inOrder, Knowledge, MOST_LAWS, type Plan, Search } from './search.ts';
import { type Range, type Term, Terms } from './terms.ts';

export interface Derived {
  readonly wide: WideConstants;
  readonly recipes: readonly Recipe[];
  /** Numbered as rules number them: the description's, those for wide constants, and the recipes. */
  readonly forms: readonly Form[];
}

const [d, x, y, u, v] = (['d', 'a', 'b', 'base', 'index'] as const).map((field) => register(field, WORDS));
const [fd, f, g] = (['d', 'a', 'b'] as const).map((field) => register(field, FLOATS));
const [fu, fv] = (['base', 'index'] as const).map((field) => register(field, FLOATS));
const k = constant('immediate', LEAST_WORD, GREATEST_WORD);
const zero = constant('immediate', 0n, 0n);
/** Without flags, the value of a test that is an operand comes in this register. */
const TEST_REGISTER = register('a', WORDS);

/** A tile comes after those that it might be put together from, so that it is kept only if it does better. */
function tiles(hasFlags: boolean): Effect[] {
  const given = hasFlags ? flags : TEST_REGISTER;
  const wordTests = [...COMPARISONS, ...OVERFLOW_TESTS];
  const tests = [
    ...wordTests.map((name) => op(name, x, y)),
    ...FLOAT_TESTS.map((name) => op(name, f, g)),
    ...wordTests.map((name) => op(name, x, k)),
  ];
  const choice = (test: Expression, yes: Expression, no: Expression): Effect =>
    set(d, op('select', test, op('arms', yes, no)));
  return [
    ...(hasFlags ? [...tests.map((test) => set(flags, test)), set(d, flags)] : []),
    ...WORD_UNARY.map((name) => set(d, op(name, x))),
    ...[y, k].flatMap((right) => WORD_BINARY.map((name) => set(d, op(name, x, right)))),
    ...tests.map((test) => set(d, test)),
    set(fd, op('floatZero')),
    ...FLOAT_UNARY.map((name) => set(fd, op(name, f))),
    ...FLOAT_BINARY.map((name) => set(fd, op(name, f, g))),
    ...[given, ...tests].map((test) => act('branch', test)),
    choice(given, u, v),
    choice(given, u, zero),
    choice(given, zero, v),
    ...COMPARISONS.map((name) => choice(op(name, x, y), u, v)),
    set(fd, op('fselect', given, op('arms', fu, fv))),
  ];
}

function mentions(expression: Expression, wanted: Expression): boolean {
  if (expression.kind !== 'operation') return expression === wanted;
  return expression.operands.some((each) => mentions(each, wanted));
}

function narrowed(expression: Expression, { least, most }: Range): Expression {
  if (expression === k) return constant('immediate', least, most);
  if (expression.kind !== 'operation') return expression;
  return { ...expression, operands: expression.operands.map((each) => narrowed(each, { least, most })) };
}

/** What a tile takes while its constant is within a range. */
interface Solution extends Range {
  readonly steps: readonly Step[];
  readonly cost: number;
}

function overflowIn(term: Term): (Term & { kind: 'operation' }) | undefined {
  if (term.kind !== 'operation') return undefined;
  return term.operator in CHECKED ? term : term.operands.map(overflowIn).find(Boolean);
}

/** Numbers the values, and marks the last use of each. */
function stepsOf(plans: readonly Plan[], arithmetic: Plan | null): Step[] {
  const valueOf = (plan: Plan): number =>
    (plan.given?.kind === 'register' ? USE_INDEX[plan.given.operand.field] : FIRST_RESULT + plans.indexOf(plan));
  const needed = new Set<Plan>();
  const stepOf = (plan: Plan): Step => {
    const { rule, constants, condition } = plan;
    const inputs = plan.inputs.map((each) => (
      { operand: each.operand, value: valueOf(each.plan), isLast: !needed.has(each.plan) }
    ));
    for (const each of plan.inputs) needed.add(each.plan);
    const test = plan.test && (plan.test.given ? 'given' : stepOf(plan.test));
    return { rule, inputs, constants, condition, test, isArithmetic: plan === arithmetic };
  };
  return plans.toReversed().map(stepOf).reverse();
}

/** A pattern does not bind a constant that has only one possible value. */
function fixed(step: Step, value: bigint): Step {
  const literal = ({ scale, offset }: Linear): Linear => ({ scale: 0n, offset: scale * value + offset });
  const constants = step.constants.map((each) => ({ ...each, ...literal(each) }));
  const { test } = step;
  return { ...step, constants, test: test === null || test === 'given' ? test : fixed(test, value) };
}

function isSame(one: readonly Step[], other: readonly Step[]): boolean {
  const spell = (steps: readonly Step[]): string =>
    JSON.stringify(steps, (_, value: unknown) => (typeof value === 'bigint' ? String(value) : value));
  return spell(one) === spell(other);
}

class Deriver {
  readonly recipes: Recipe[] = [];
  private readonly withLaws: Knowledge;
  /** What the tables can do so far. */
  private readonly withRecipes: Knowledge;

  constructor(private readonly forms: readonly Form[], costOfConstant: (value: bigint) => number) {
    this.withLaws = new Knowledge(forms, LAWS, costOfConstant);
    this.withRecipes = new Knowledge(forms, [], costOfConstant);
  }

  add(tile: Effect): void {
    const merged: Solution[] = [];
    for (const next of this.solve(tile, mentions(tile.source, k) ? k : zero)) {
      const last = merged.at(-1);
      const continues = last !== undefined && last.most + 1n === next.least && isSame(last.steps, next.steps);
      if (!continues) merged.push(next);
      else merged[merged.length - 1] = { ...last, most: next.most, cost: Math.max(last.cost, next.cost) };
    }
    for (const { least, most, steps, cost } of merged) {
      const whole = form(set(tile.destination, narrowed(tile.source, { least, most })), '', '', cost);
      const recipe = { ...whole, steps: least === most ? steps.map((step) => fixed(step, least)) : steps };
      this.withRecipes.learn(recipe, this.forms.length + this.recipes.length);
      this.recipes.push(recipe);
    }
  }

  /** Cuts the range wherever the search would go another way, and keeps what beats the tables. */
  private solve(tile: Effect, range: Range): Solution[] {
    const terms = new Terms(range);
    const term = terms.ofTile(tile.source, TEST_REGISTER);
    const goal = goalOf(tile.destination) ?? GOALS.statement;
    const limit = new Search(this.withRecipes, terms).solve(term, goal, 0, Infinity)?.cost ?? Infinity;
    const search = new Search(this.withLaws, terms);
    const plan = terms.cuts.size > 0 ? null : search.solve(term, goal, MOST_LAWS, limit);
    const arithmetic = plan && arithmeticOf(term, plan, search, terms);
    if (terms.cuts.size > 0) {
      const starts = [range.least, ...terms.cuts].sort((a, b) => (a < b ? -1 : 1));
      return starts.flatMap((least, at) => this.solve(tile, { least, most: (starts[at + 1] ?? range.most + 1n) - 1n }));
    }
    if (!plan || arithmetic === undefined) return [];
    const plans = inOrder(arithmetic && !isOverflowTest(arithmetic) ? [arithmetic, plan] : [plan]);
    const cost = costOf(plans);
    return cost < limit ? [{ least: range.least, most: range.most, steps: stepsOf(plans, arithmetic), cost }] : [];
  }
}

function isOverflowTest({ condition, test }: Plan): boolean {
  return test === null && condition in CHECKED;
}

/** A branch on overflow also gives the result. This is the plan for that: null if there is no such test. */
function arithmeticOf(term: Term, plan: Plan, search: Search, terms: Terms): Plan | null | undefined {
  const overflow = overflowIn(term);
  if (!overflow) return null;
  const tests = inOrder([plan]).flatMap((each) => [each, each.test ?? each]);
  const result = terms.operation(CHECKED[overflow.operator] as Operator, overflow.operands);
  return tests.find(isOverflowTest) ?? search.solve(result, WORDS, MOST_LAWS, Infinity) ?? undefined;
}

export function derive(description: Description): Derived {
  const wide = deriveWideConstants(description);
  const { forms } = withWideConstants(description, wide);
  const costs = new Map<bigint, number>();
  const costOfConstant = (value: bigint): number => {
    const cost = costs.get(value) ?? costOfChain(chainFor({ ...wide, methods: [[], ...wide.methods] }, forms, value));
    costs.set(value, cost);
    return cost;
  };
  const hasFlags = forms.some(({ effects }) => effects.some(({ destination, source }) =>
    destination === flags && source.kind === 'operation' && TESTS.has(source.operators[0])));
  const deriver = new Deriver(forms, costOfConstant);
  for (const tile of tiles(hasFlags)) deriver.add(tile);
  return { wide, recipes: deriver.recipes, forms: [...forms, ...deriver.recipes] };
}

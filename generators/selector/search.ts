/**
 * Finds the cheapest instructions that compute a term, by rewriting it with laws until effects cover it (Dias and
 * Ramsey, "Automatically Generating Instruction Selectors Using Declarative Machine Descriptions").
 *
 * The paper grows a pool forwards from the instructions. This goes backwards from what is wanted, so that the best
 * plan so far bounds the cost of the rest. Like the paper, it ends because only so many laws may be nested.
 */
import type { Expression, Form, Operation, RegisterOperand } from '../../src/backend/description.ts';
import { goalOf } from '../../src/backend/quick/tables.ts';
import { commutes, type Operator, TESTS } from '../../src/backend/select/operators.ts';
import type { Step } from '../../src/backend/select/recipes.ts';
import { GOAL_COUNT, GOALS, NO_RULE, ruleOf } from '../../src/backend/select/tables.ts';
import { COPY_COST } from './grammar.ts';
import type { Law } from './laws.ts';
import { isTest, type Term, type Terms } from './terms.ts';

export const MOST_LAWS = 4;

/** An instruction, with the plans for its operands. Equal plans are one object, and are carried out once. */
export interface Plan extends Pick<Step, 'rule' | 'constants' | 'condition'> {
  readonly id: number;
  /** The operand of the tile that it is, if it takes no instruction. */
  readonly given: Term | null;
  readonly inputs: readonly { readonly operand: RegisterOperand; readonly plan: Plan }[];
  readonly test: Plan | null;
  /** Of the instruction alone, and of it all. */
  readonly ownCost: number;
  readonly cost: number;
}

interface Candidate {
  readonly rule: number;
  readonly source: Expression;
  readonly cost: number;
}

/** A part of a pattern, what it has matched, and how many more laws may be nested there. */
interface Binding {
  readonly part: Expression;
  readonly term: Term;
  readonly laws: number;
}

function rootsOf(expression: Expression): readonly string[] {
  return expression.kind === 'operation' ? expression.operators : [expression.kind];
}

function push<Item>(lists: Map<string, Item[]>, key: string, item: Item): void {
  lists.set(key, [...(lists.get(key) ?? []), item]);
}

/** Effects and laws, by the operator at their root. */
export class Knowledge {
  private readonly candidates = Array.from({ length: GOAL_COUNT }, () => new Map<string, Candidate[]>());
  private readonly laws = new Map<string, Law[]>();

  /** `costOfConstant` gives what it takes to make a constant that is known. */
  constructor(forms: readonly Form[], laws: readonly Law[], readonly costOfConstant: (value: bigint) => number) {
    forms.forEach((form, index) => this.learn(form, index));
    for (const law of laws) push(this.laws, rootsOf(law.left)[0], law);
  }

  learn({ effects, cost, tied }: Form, index: number): void {
    effects.forEach(({ destination, source }, effect) => {
      const candidate = { rule: ruleOf(index, effect), source, cost: cost + (tied ? COPY_COST : 0) };
      const goal = goalOf(destination) ?? GOALS.statement;
      for (const root of rootsOf(source)) push(this.candidates[goal], root, candidate);
    });
  }

  candidatesFor(goal: number, root: string): readonly Candidate[] {
    return this.candidates[goal].get(root) ?? [];
  }

  lawsFor(root: string): readonly Law[] {
    return this.laws.get(root) ?? [];
  }
}

export class Search {
  /** The best plan, or else the cost that none was under. */
  private readonly solved = new Map<number, Plan | number>();
  private readonly plans = new Map<string, Plan>();
  private readonly rewritings = new Map<string, Term[]>();

  constructor(private readonly knowledge: Knowledge, private readonly terms: Terms) {}

  /** The cheapest plan that costs less than `limit` and nests at most so many laws. */
  solve(term: Term, goal: number, laws: number, limit: number): Plan | null {
    if (limit <= 0) return null;
    const key = (term.id * GOAL_COUNT + goal) * (MOST_LAWS + 1) + laws;
    let known = this.solved.get(key) ?? 0;
    if (typeof known === 'number' && known < limit) {
      this.solved.set(key, (known = this.explore(term, goal, laws, limit) ?? limit));
    }
    return typeof known !== 'number' && known.cost < limit ? known : null;
  }

  private explore(term: Term, goal: number, laws: number, limit: number): Plan | null {
    if (term.kind === (goal === GOALS.flags ? 'flags' : 'register')) return this.plan({ given: term });
    if (term.kind === 'constant') return this.constant(term, limit);
    let best = this.cover(term, goal, laws, limit);
    if (laws === 0) return best;
    for (const other of term.kind === 'operation' ? this.rewrite(term, term.operator) : []) {
      if (goal !== GOALS.flags || isTest(other)) best = this.solve(other, goal, laws - 1, best?.cost ?? limit) ?? best;
    }
    // A law that only wraps a test is of use if an instruction matches the wrapping.
    for (const other of this.wrappings(term)) best = this.cover(other, goal, laws - 1, best?.cost ?? limit) ?? best;
    return best;
  }

  /** Tries the instructions that have the term's own operator at their root. */
  private cover(term: Term, goal: number, laws: number, limit: number): Plan | null {
    let best: Plan | null = null;
    const bound = (): number => best?.cost ?? limit;
    const roots = term.kind === 'operation' ? [term.operator] : [];
    for (const root of isTest(term) ? [...roots, 'flags'] : roots) {
      for (const candidate of this.knowledge.candidatesFor(goal, root)) {
        if (candidate.cost >= bound()) continue;
        for (const bindings of this.match(candidate.source, term, laws, true)) {
          best = this.complete(candidate, bindings, bound()) ?? best;
        }
      }
    }
    return best;
  }

  /** A constant that is not known is made in whatever way suits it, so it counts as one instruction. */
  private constant(term: Term & { kind: 'constant' }, limit: number): Plan | null {
    const { least, most } = this.terms.range;
    const cost = term.scale === 0n || least === most
      ? this.knowledge.costOfConstant(term.scale * least + term.offset)
      : Math.min(...this.knowledge.candidatesFor(GOALS.word, 'constant').map((each) => each.cost));
    const constants = [{ field: 'immediate', scale: term.scale, offset: term.offset } as const];
    return cost < limit ? this.plan({ constants, ownCost: cost }) : null;
  }

  /** What a term becomes by each law whose left side has a certain root. */
  private rewrite(term: Term, root: string): Term[] {
    const key = `${term.id} ${root}`;
    const found = this.rewritings.get(key)
      ?? this.knowledge.lawsFor(root).flatMap(({ left, right }) => this.terms.rewrite(term, left, right) ?? []);
    this.rewritings.set(key, found);
    return found;
  }

  private wrappings(term: Term): Term[] {
    return isTest(term) ? this.rewrite(term, 'flags') : [];
  }

  /** Each way in which a pattern covers the top of a term. Below the root, laws may make it do so. */
  private match(part: Expression, term: Term, laws: number, isRoot = false): Binding[][] {
    switch (part.kind) {
      case 'register':
        return [[{ part, term, laws }]];
      case 'flags':
        return isTest(term) ? [[{ part, term, laws }]] : [];
      case 'constant':
        return term.kind === 'constant' && this.terms.fits(term, part) ? [[{ part, term, laws }]] : [];
      case 'address':
        return [];
      case 'operation': {
        const ways = this.matchOperation(part, term, laws);
        if (isRoot || laws === 0) return ways;
        const others = [
          ...(term.kind === 'operation' ? this.rewrite(term, term.operator) : []),
          ...this.wrappings(term),
          ...this.rewrite(term, 'register'),
        ];
        for (const other of others) ways.push(...this.matchOperation(part, other, laws - 1));
        return ways;
      }
    }
  }

  private matchOperation(part: Operation, term: Term, laws: number): Binding[][] {
    if (term.kind !== 'operation' || !part.operators.includes(term.operator)) return [];
    const whole = { part, term, laws };
    const [first, second] = part.operands;
    if (!first) return [[whole]];
    const ways: Binding[][] = [];
    for (const [left, right] of commutes(part) ? [term.operands, term.operands.toReversed()] : [term.operands]) {
      // The second operand is more often a constant, which is quick to refuse.
      for (const other of second ? this.match(second, right, laws) : [[]]) {
        for (const one of this.match(first, left, laws)) ways.push([whole, ...one, ...other]);
      }
    }
    return ways;
  }

  /** Plans the operands of an instruction that has matched. */
  private complete({ rule, cost }: Candidate, bindings: readonly Binding[], limit: number): Plan | null {
    const inputs: Plan['inputs'][number][] = [];
    const constants: Plan['constants'][number][] = [];
    let test: Plan | null = null;
    let condition: Operator | undefined;
    for (const { part, term, laws } of bindings) {
      if (part.kind === 'register') {
        const plan = this.solve(term, part.bank, laws, limit - cost);
        if (!plan || inputs.some((each) => each.operand.field === part.field && each.plan !== plan)) return null;
        inputs.push({ operand: part, plan });
      } else if (part.kind === 'flags') {
        if (!(test = this.solve(term, GOALS.flags, laws, limit - cost))) return null;
        condition = test.condition;
      } else if (part.kind === 'constant' && term.kind === 'constant' && part.least !== part.most) {
        constants.push({ field: part.field, scale: term.scale, offset: term.offset });
      } else if (term.kind === 'operation' && TESTS.has(term.operator)) {
        condition ??= term.operator;
      }
    }
    const plan = this.plan({ rule, inputs, constants, test, condition, ownCost: cost });
    return plan.cost < limit ? plan : null;
  }

  private plan(parts: Partial<Plan>): Plan {
    const { rule = NO_RULE, given = null, inputs = [], constants = [], test = null, condition = 'ne' } = parts;
    const operands = [...inputs.map(({ plan }) => plan.id), ...constants.map(({ scale, offset }) => [scale, offset])];
    const key = `${rule} ${given?.id} ${test?.id} ${condition} ${operands.join(' ')}`;
    const known = this.plans.get(key);
    if (known) return known;
    const plan = { id: this.plans.size, rule, given, inputs, constants, test, condition, ownCost: parts.ownCost ?? 0 };
    const made = { ...plan, cost: costOf(inOrder([{ ...plan, cost: 0 }])) };
    this.plans.set(key, made);
    return made;
  }
}

/** The instructions of some plans, each after those that compute its operands. A test is part of its reader. */
export function inOrder(roots: readonly Plan[]): Plan[] {
  const found = new Set<Plan>();
  const visitOperands = ({ inputs, test }: Plan): void => {
    for (const { plan } of inputs.toSorted((a, b) => b.plan.cost - a.plan.cost)) visit(plan);
    if (test) visitOperands(test);
  };
  const visit = (plan: Plan): void => {
    if (plan.given || found.has(plan)) return;
    visitOperands(plan);
    found.add(plan);
  };
  roots.forEach(visit);
  return [...found];
}

export function costOf(instructions: readonly Plan[]): number {
  const withTest = ({ ownCost, test }: Plan): number => ownCost + (test ? withTest(test) : 0);
  return instructions.reduce((sum, each) => sum + withTest(each), 0);
}

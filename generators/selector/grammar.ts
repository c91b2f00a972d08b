/**
 * Derives a tree grammar from the effects of a description's forms. The grammar is in normal form:
 * a rule has one operator over nonterminals, or is a chain from one nonterminal to another.
 */
import type { Expression, Form } from '../../src/backend/description.ts';
import { commuted, goalOf } from '../../src/backend/quick/tables.ts';
import { commutes, OPERATORS } from '../../src/backend/select/operators.ts';
import { type ConstantClass, GOAL_COUNT, GOALS, NO_RULE, ruleOf } from '../../src/backend/select/tables.ts';
import { classesWithin, constantClasses } from './constants.ts';

export interface Rule {
  readonly result: number;
  readonly operands: readonly number[];
  readonly cost: number;
  /** What the selector is told when the rule wins. */
  readonly action: number;
}

export interface Grammar {
  readonly classes: readonly ConstantClass[];
  /** By operator. */
  readonly rules: readonly (readonly Rule[])[];
  readonly chains: readonly Rule[];
  readonly nonterminalCount: number;
}

/** A form that overwrites an operand often needs a copy of it first. */
export const COPY_COST = 1;

function countCommutative(expression: Expression): number {
  if (expression.kind !== 'operation') return 0;
  return expression.operands.reduce((sum, each) => sum + countCommutative(each), Number(commutes(expression)));
}

export function deriveGrammar(forms: readonly Form[]): Grammar {
  const classes = constantClasses(forms);
  const within = classesWithin(forms, classes);
  const rules = Array.from({ length: OPERATORS.length + classes.length }, (): Rule[] => []);
  const chains: Rule[] = [];
  const inner = new Map<string, number>();

  const shapeOf = (expression: Expression): { operators: number[]; operands: number[] } => {
    if (expression.kind === 'operation') {
      const operators = expression.operators.map((name) => OPERATORS.indexOf(name));
      return { operators, operands: expression.operands.map(nonterminalOf) };
    }
    const admitted = expression.kind === 'constant' ? within(expression) : [];
    return { operators: admitted.map((at) => OPERATORS.length + at), operands: [] };
  };

  const nonterminalOf = (expression: Expression): number => {
    const goal = goalOf(expression);
    if (goal !== undefined) return goal;
    const { operators, operands } = shapeOf(expression);
    const key = `${operators.join()}(${operands.join()})`;
    let result = inner.get(key);
    if (result === undefined) {
      inner.set(key, (result = GOAL_COUNT + inner.size));
      for (const operator of operators) rules[operator].push({ result, operands, cost: 0, action: NO_RULE });
    }
    return result;
  };

  const add = (result: number, source: Expression, cost: number, action: number): void => {
    const from = goalOf(source);
    if (from === undefined) {
      const { operators, operands } = shapeOf(source);
      for (const operator of operators) rules[operator].push({ result, operands, cost, action });
    } else if (from !== result) {
      chains.push({ result, operands: [from], cost, action });
    }
  };

  add(GOALS.word, { kind: 'operation', operators: ['word'], operands: [] }, 0, NO_RULE);
  add(GOALS.float, { kind: 'operation', operators: ['float'], operands: [] }, 0, NO_RULE);
  forms.forEach(({ effects, cost, tied }, formIndex) => {
    effects.forEach(({ destination, source }, effectIndex) => {
      for (let swaps = 0; swaps < 1 << countCommutative(source); swaps++) {
        const action = ruleOf(formIndex, effectIndex, swaps);
        add(goalOf(destination) ?? GOALS.statement, commuted(source, swaps), cost + (tied ? COPY_COST : 0), action);
      }
    });
  });
  return { classes, rules, chains, nonterminalCount: GOAL_COUNT + inner.size };
}

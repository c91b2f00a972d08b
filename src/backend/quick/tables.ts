/**
 * The tables of a parser that selects instructions (Glanville, "A Machine Independent Algorithm for Code
 * Generation and Its Use in Retargetable Compilers"), as `generators/selector` writes them:
 *
 *   count of states | for each state, the rule that it reduces by | for each state and symbol, the next state
 *
 * The last part has 16 bits to an entry. A state shifts if it can, and reduces otherwise. State 0 stands for
 * none, and state `1 + goal` starts a parse. The symbols are the goals, the operators, and the classes of constants.
 */
import type { Effect, Expression, Form } from '../description.ts';
import { commutes, OPERATORS, type Operator } from '../select/operators.ts';
import type { Repertoire } from '../select/recipes.ts';
import { EFFECT_SHIFT, effectOf, GOAL_COUNT, GOALS } from '../select/tables.ts';

export const FIRST_CONSTANT = GOAL_COUNT + OPERATORS.length;
/** In place of a rule. */
export const ACCEPT = -2;

/** A value that is already in a register is the goal itself. */
export const SYMBOLS = {
  ...Object.fromEntries(OPERATORS.map((name, number) => [name, GOAL_COUNT + number])),
  word: GOALS.word,
  float: GOALS.float,
} as Readonly<Record<Operator, number>>;

export interface Production {
  readonly form: Form;
  readonly destination: Effect['destination'];
  readonly goal: number;
  /** The effect's source, in prefix order. */
  readonly pattern: readonly Expression[];
}

export function goalOf(expression: Expression | null): number | undefined {
  if (expression === null) return GOALS.statement;
  if (expression.kind === 'register') return expression.bank;
  return expression.kind === 'flags' || expression.kind === 'address' ? GOALS[expression.kind] : undefined;
}

/** The bits of `swaps` go to the commutative operations in preorder, as the selector spends them. */
export function commuted(source: Expression, swaps: number): Expression {
  const visit = (expression: Expression): Expression => {
    if (expression.kind !== 'operation') return expression;
    const swapped = commutes(expression) && (swaps & 1) === 1;
    if (commutes(expression)) swaps >>= 1;
    const operands = expression.operands.map(visit);
    return { ...expression, operands: swapped ? operands.reverse() : operands };
  };
  return visit(source);
}

function inPrefixOrder(expression: Expression): Expression[] {
  return expression.kind === 'operation' ? [expression, ...expression.operands.flatMap(inPrefixOrder)] : [expression];
}

/** `rule` is numbered as in the tables of `select/tables.ts`. */
export function productionOf(form: Form, rule: number): Production {
  const { destination, source } = effectOf(form, rule);
  const pattern = inPrefixOrder(commuted(source, rule & ((1 << EFFECT_SHIFT) - 1)));
  return { form, destination, goal: goalOf(destination) ?? GOALS.statement, pattern };
}

export class ParserTables {
  readonly rules: Int32Array;
  readonly next: Uint16Array;
  readonly symbolCount: number;
  private readonly productions: (Production | undefined)[];

  constructor(words: Int32Array, private readonly repertoire: Repertoire, classCount: number) {
    this.rules = words.subarray(1, 1 + words[0]);
    this.next = new Uint16Array(words.buffer, this.rules.byteOffset + this.rules.byteLength);
    this.symbolCount = FIRST_CONSTANT + classCount;
    this.productions = new Array<undefined>(words[0]);
  }

  production(state: number): Production {
    const rule = this.rules[state];
    return (this.productions[state] ??= productionOf(this.repertoire.formOf(rule), rule));
  }
}

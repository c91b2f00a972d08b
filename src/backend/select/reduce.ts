/**
 * Trees, and their reduction to instructions. A tree gets its state from the tables as it is built,
 * and the state then names the cheapest rule for each goal, so reduction makes no choices.
 */
import type { SymbolAddress } from '../../low/ir.ts';
import { type MachineFunction, MachineInstruction, move, NONE, USE_INDEX } from '../code.ts';
import {
  type Bank, type ConstantOperand, type Expression, type Form, type RegisterOperand, WORDS,
} from '../description.ts';
import type { Target } from '../target.ts';
import { CHECKED, commutes, type Operator, TESTS } from './operators.ts';
import { conditionAfter, isRecipe, type Recipe, type Step } from './recipes.ts';
import { effectOf, GOALS, NO_RULE } from './tables.ts';

export interface Tree {
  readonly operator: Operator | 'constant';
  readonly state: number;
  readonly left: Tree | null;
  readonly right: Tree | null;
  /** A constant, a float, a symbol, or an offset in the frame. */
  readonly detail: bigint | number | SymbolAddress | null;
  /** The variable of a `word` or a `float`, or the one for the result of an overflow test's arithmetic. */
  variable: number;
}

/** One instruction in the making. */
interface Match {
  readonly instruction: MachineInstruction;
  /** Where its result may be built up. */
  readonly destination: number;
  swaps: number;
  /** The test whose flags it reads. It is computed last, since other code may change them. */
  test: Tree | null;
  /** The inputs that must be moved to a register of a narrow class. */
  confined: RegisterOperand[] | null;
  /** The variable for the arithmetic of an overflow test that it makes. */
  arithmetic: number;
}

export class Reducer {
  /** Where instructions go. */
  code: MachineInstruction[] = [];

  constructor(private readonly fn: MachineFunction, readonly target: Target) {}

  node(operator: Operator, left: Tree | null = null, right: Tree | null = null, detail: Tree['detail'] = null): Tree {
    const state = this.target.tables.state(operator, left?.state ?? 0, right?.state ?? 0);
    return { operator, state, left, right, detail, variable: NONE };
  }

  constant(value: bigint): Tree {
    const state = this.target.tables.constantState(value);
    return { operator: 'constant', state, left: null, right: null, detail: value, variable: NONE };
  }

  leaf(variable: number): Tree {
    const tree = this.node(this.fn.banks[variable] === GOALS.float ? 'float' : 'word');
    tree.variable = variable;
    return tree;
  }

  covers(tree: Tree, goal: number = GOALS.statement): boolean {
    return this.target.tables.rule(tree.state, goal) !== NO_RULE;
  }

  /** Whether the instruction for a word leaves the result of another operator in its other output. */
  alsoGives(tree: Tree, operator: string): boolean {
    const { outputs, effects } = this.formOf(this.target.tables.rule(tree.state, GOALS.word));
    return outputs.length > 1
      && effects.some(({ source }) => source.kind === 'operation' && source.operators[0] === operator);
  }

  /** Computes the arithmetic of an overflow test by the instruction that sets the flags. */
  arithmetic(test: Tree, destination: number): void {
    this.reduce(test, GOALS.flags, destination);
  }

  /** Gives the last instruction. */
  statement(tree: Tree): MachineInstruction {
    this.reduce(tree, GOALS.statement, NONE);
    return this.code[this.code.length - 1];
  }

  /** Gives the variable that holds the tree's value: `destination`, if there is one. */
  value(tree: Tree, bank: Bank, destination = NONE): number {
    const result = isLeaf(tree) ? tree.variable : this.reduce(tree, bank, destination);
    if (destination === NONE || destination === result) return result;
    this.code.push(move(destination, result));
    return destination;
  }

  /** The one instruction that makes a constant, for the caller to place. */
  detached(tree: Tree, bank: Bank): MachineInstruction {
    this.reduce(tree, bank, NONE);
    return this.code.splice(-1)[0];
  }

  /** Whether the top of a tree is one instruction, and no recipe. */
  isDirect(tree: Tree, goal: number): boolean {
    return this.covers(tree, goal) && !isRecipe(this.formOf(this.target.tables.rule(tree.state, goal)));
  }

  private formOf(rule: number): Form {
    return this.target.repertoire.formOf(rule);
  }

  private reduce(tree: Tree, goal: number, wanted: number): number {
    const rule = this.target.tables.rule(tree.state, goal);
    const form = this.formOf(rule);
    const match = this.begin(form, rule, wanted);
    this.bind(effectOf(form, rule).source, tree, match);
    if (isRecipe(form)) return this.follow(form, match);
    if (match.test) match.instruction.condition = this.setFlags(match.test);
    return this.finish(form, rule, match, wanted);
  }

  /** Gives the condition that the flags then answer. */
  private setFlags(test: Tree): Operator {
    this.reduce(test, GOALS.flags, test.variable);
    return conditionAfter(this.formOf(this.target.tables.rule(test.state, GOALS.flags)), test.operator as Operator);
  }

  private begin(form: Form, swaps: number, wanted: number): Match {
    const { outputs } = form;
    const defs = outputs.length === 1
      ? [wanted === NONE ? this.fn.variable(outputs[0].bank) : wanted]
      : outputs.map(({ bank, within }) => this.fn.briefVariable(bank, within));
    const instruction = new MachineInstruction('form', form, defs, [NONE, NONE, NONE, NONE]);
    const destination = outputs.length === 1 ? defs[0] : NONE;
    return { instruction, destination, swaps, test: null, confined: null, arithmetic: NONE };
  }

  /** Writes an instruction whose operands have been computed, and gives the variable of its result. */
  private finish(form: Form, rule: number, { instruction, confined }: Match, wanted: number): number {
    const { defs, uses } = instruction;
    if (form.tied && uses[USE_INDEX.d] !== defs[0]) {
      this.code.push(move(defs[0], uses[USE_INDEX.d]));
      uses[USE_INDEX.d] = defs[0];
    }
    if (confined) for (const operand of confined) this.confine(operand, uses);
    this.code.push(instruction);

    const { destination } = effectOf(form, rule);
    if (destination?.kind !== 'register') return NONE;
    const result = instruction.field(destination.field);
    if (defs.length === 1) return result;
    const freed = wanted === NONE ? this.fn.variable(destination.bank) : wanted;
    this.code.push(move(freed, result));
    return freed;
  }

  /** Writes the instructions of a recipe whose pattern has been bound. Each result gets a variable of its own. */
  private follow({ steps }: Recipe, bound: Match): number {
    const values = [...bound.instruction.uses];
    steps.forEach((step, at) => {
      values.push(this.take(step, values, bound, at === steps.length - 1 ? bound.destination : NONE));
    });
    return values[values.length - 1];
  }

  private take(step: Step, values: readonly number[], bound: Match, destination: number): number {
    const { rule, test } = step;
    const wanted = step.isArithmetic ? bound.arithmetic : destination;
    const constants = step.constants.map(({ scale, offset }) => scale * bound.instruction.immediate + offset);
    if (rule === NO_RULE) return this.reduce(this.constant(constants[0]), WORDS, wanted);
    const form = this.formOf(rule);
    const match = this.begin(form, rule, wanted);
    const { instruction } = match;
    for (const { operand, value } of step.inputs) bindRegister(operand, values[value], match);
    step.constants.forEach(({ field }, at) => bindConstant(field, constants[at], instruction));
    instruction.condition = test === 'given' && bound.test ? this.setFlags(bound.test) : step.condition;
    if (test !== null && test !== 'given') this.take(test, values, bound, NONE);
    return this.finish(form, rule, match, wanted);
  }

  private confine({ field, bank, within }: RegisterOperand, uses: number[]): void {
    const confined = this.fn.briefVariable(bank, within);
    this.code.push(move(confined, uses[USE_INDEX[field]]));
    uses[USE_INDEX[field]] = confined;
  }

  /** Walks a pattern and the tree that it matched together, filling in the instruction's fields. */
  private bind(pattern: Expression, tree: Tree, match: Match): void {
    const { instruction } = match;
    switch (pattern.kind) {
      case 'register': {
        const inPlace = pattern.field === 'd' && !isLeaf(tree);
        return bindRegister(pattern, this.value(tree, pattern.bank, inPlace ? match.destination : NONE), match);
      }
      case 'constant':
        // A constant that has only one possible value needs no field.
        if (typeof tree.detail !== 'bigint' || pattern.least === pattern.most) return;
        return bindConstant(pattern.field, tree.detail, instruction);
      case 'flags':
        match.test = tree;
        return;
      case 'address': {
        const { swaps } = match;
        match.swaps = this.target.tables.rule(tree.state, GOALS.address);
        this.bind(this.formOf(match.swaps).effects[0].source, tree, match);
        match.swaps = swaps;
        return;
      }
      case 'operation': {
        const { left, right } = tree;
        if (!left) return this.bindLeaf(tree, instruction);
        if (TESTS.has(tree.operator)) instruction.condition = tree.operator as Operator;
        if (tree.variable !== NONE && tree.operator in CHECKED) match.arithmetic = tree.variable;
        if (!right) return this.bind(pattern.operands[0], left, match);
        const swapped = commutes(pattern) && (match.swaps & 1) === 1;
        if (commutes(pattern)) match.swaps >>= 1;
        const [one, other] = pattern.operands;
        const first = swapped ? right : left;
        const second = swapped ? left : right;
        const isLate = one.kind === 'register' && other.kind === 'register' && need(second) > need(first);
        if (!isLate) this.bind(one, first, match);
        this.bind(other, second, match);
        if (isLate) this.bind(one, first, match);
      }
    }
  }

  private bindLeaf({ operator, detail }: Tree, instruction: MachineInstruction): void {
    if (typeof detail === 'object') {
      instruction.symbol ??= detail;
    } else if (operator === 'floatConstant') {
      instruction.literal = Number(detail);
    } else {
      instruction.uses[USE_INDEX.base] = this.target.description.stackPointer;
      instruction.displacement += Number(detail);
      instruction.aboveFrame = operator === 'callerFrame';
    }
  }
}

function bindRegister(operand: RegisterOperand, variable: number, match: Match): void {
  match.instruction.uses[USE_INDEX[operand.field]] = variable;
  if (operand.within !== 0 && operand.field !== 'd') (match.confined ??= []).push(operand);
}

function bindConstant(field: ConstantOperand['field'], value: bigint, instruction: MachineInstruction): void {
  if (field === 'immediate') instruction.immediate = value;
  else instruction[field] += Number(value);
}

/** The registers that a tree needs if the needier operand is always computed first (Sethi and Ullman). */
function need({ left, right }: Tree): number {
  if (!left) return 0;
  const one = need(left);
  const other = right ? need(right) : 0;
  return one === other ? one + 1 : Math.max(one, other);
}

export function isLeaf({ operator }: Tree): boolean {
  return operator === 'word' || operator === 'float';
}

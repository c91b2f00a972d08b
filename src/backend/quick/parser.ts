/**
 * Selects instructions by parsing a tree in prefix order. Each reduction writes its instruction at once, except
 * that an address or a test waits on the stack for the instruction that uses it.
 */
import type { SymbolAddress } from '../../low/ir.ts';
import { MachineInstruction, NONE, USE_INDEX } from '../code.ts';
import { type ConstantOperand, type Expression, flags, type Form, type RegisterOperand } from '../description.ts';
import { type Operator, TESTS } from '../select/operators.ts';
import { conditionAfter, FIRST_RESULT, isRecipe, type Recipe, type Step } from '../select/recipes.ts';
import { effectOf, GOALS, NO_RULE } from '../select/tables.ts';
import type { Target } from '../target.ts';
import type { Assembler } from './assembler.ts';
import type { RegisterManager } from './manager.ts';
import { ACCEPT, FIRST_CONSTANT, type ParserTables, type Production, SYMBOLS } from './tables.ts';
import type { Virtual } from './virtual.ts';

interface Input {
  readonly operand: RegisterOperand;
  readonly virtual: Virtual;
  readonly next: Input | null;
}

/** An instruction, or an address, whose inputs have no registers yet. */
class Selected {
  inputs: Input | null = null;
  /** It is written last, since other code may change the flags. */
  test: Selected | null = null;
  condition: Operator = 'ne';
  inFrame = false;
  immediate = 0n;
  displacement = 0;
  shift = 0;
  symbol: SymbolAddress | null = null;
  literal: number | null = null;

  constructor(readonly form: Form) {}

  bindRegister(operand: RegisterOperand, virtual: Virtual): void {
    this.inputs = { operand, virtual, next: this.inputs };
  }

  bindConstant(field: ConstantOperand['field'], value: bigint): void {
    if (field === 'immediate') this.immediate = value;
    else this[field] += Number(value);
  }
}

/** What a symbol stands for. That of an operator with operands is its name, and that of `frame` an offset. */
type Meaning = Virtual | Selected | SymbolAddress | Operator | bigint | number | null;

export class Parser {
  private readonly tables: ParserTables;
  private readonly states: number[] = [];
  private readonly meanings: Meaning[] = [];
  private depth = 0;
  private readonly defs = [NONE, NONE];
  private readonly uses = [NONE, NONE, NONE, NONE];
  /** Where the branch that is being parsed leads, and whether it is taken when its test fails. */
  private branchTo = NONE;
  private negated = false;

  constructor(
    private readonly target: Target, private readonly registers: RegisterManager, private readonly code: Assembler,
  ) {
    this.tables = target.parser;
  }

  begin(goal: number): void {
    this.states[this.depth] = 1 + goal;
    this.meanings[this.depth++] = null;
  }

  shift(symbol: number, meaning: Meaning): void {
    const { next, symbolCount } = this.tables;
    let state;
    while ((state = next[this.states[this.depth - 1] * symbolCount + symbol]) === 0) this.reduce();
    this.states[this.depth] = state;
    this.meanings[this.depth++] = meaning;
  }

  operator(name: Operator): void {
    this.shift(SYMBOLS[name], name);
  }

  constant(value: bigint): void {
    this.shift(FIRST_CONSTANT + this.target.tables.classOf(value), value);
  }

  /** Gives the virtual that holds the tree's value, if it has one. */
  end(): Virtual {
    while (this.tables.rules[this.states[this.depth - 1]] !== ACCEPT) this.reduce();
    this.depth -= 2;
    return this.meanings[this.depth + 1] as Virtual;
  }

  endBranch(label: number, negated: boolean): void {
    this.negated = negated;
    this.branchTo = label;
    this.end();
    this.branchTo = NONE;
  }

  /** The instruction that makes a leaf in a word register. */
  formFor(symbol: number): Form {
    const { next, symbolCount } = this.tables;
    const start = (1 + GOALS.word) * symbolCount;
    let production = this.tables.production(next[start + symbol]);
    while (production.goal !== GOALS.word) production = this.tables.production(next[start + production.goal]);
    return production.form;
  }

  formForConstant(value: bigint): Form {
    return this.formFor(FIRST_CONSTANT + this.target.tables.classOf(value));
  }

  private reduce(): void {
    const { tables, states, meanings } = this;
    const production = tables.production(states[this.depth - 1]);
    const { pattern, goal, destination } = production;
    const first = this.depth - pattern.length;
    const selected = new Selected(production.form);
    for (let at = 0; at < pattern.length; at++) this.bind(selected, pattern[at], meanings[first + at]);
    if (goal === GOALS.flags) selected.condition = conditionAfter(production.form, meanings[first] as Operator);
    const waits = goal === GOALS.address || goal === GOALS.flags;
    meanings[first] = waits ? selected : this.perform(selected, destination);
    states[first] = tables.next[states[first - 1] * tables.symbolCount + goal];
    this.depth = first + 1;
  }

  private bind(selected: Selected, part: Expression, meaning: Meaning): void {
    switch (part.kind) {
      case 'register':
        return selected.bindRegister(part, meaning as Virtual);
      case 'constant':
        // A constant that has only one possible value needs no field.
        if (part.least !== part.most) selected.bindConstant(part.field, meaning as bigint);
        return;
      case 'flags':
        selected.test = meaning as Selected;
        selected.condition = selected.test.condition;
        return;
      case 'address':
        return this.bindAddress(selected, meaning as Selected);
      case 'operation':
        if (typeof meaning === 'string') {
          if (TESTS.has(meaning)) selected.condition = meaning;
        } else if (typeof meaning === 'object') {
          selected.symbol = meaning as SymbolAddress | null;
        } else if (part.operators[0] === 'floatConstant') {
          selected.literal = Number(meaning);
        } else {
          selected.inFrame = true;
          selected.displacement += Number(meaning);
        }
    }
  }

  private bindAddress(selected: Selected, address: Selected): void {
    for (let input = address.inputs; input; input = input.next) selected.bindRegister(input.operand, input.virtual);
    selected.inFrame = address.inFrame;
    selected.symbol = address.symbol;
    selected.displacement = address.displacement;
    selected.shift = address.shift;
  }

  private perform(selected: Selected, destination: Production['destination']): Virtual | null {
    const { form, test } = selected;
    if (isRecipe(form)) return this.follow(form, selected);
    if (test) this.perform(test, flags);
    this.allocate(selected);
    const instruction = new MachineInstruction('form', selected.form, this.defs, this.uses);
    instruction.condition = selected.condition;
    instruction.immediate = selected.immediate;
    instruction.displacement = selected.displacement;
    instruction.shift = selected.shift;
    instruction.symbol = selected.symbol;
    instruction.literal = selected.literal;
    if (destination === null && this.branchTo !== NONE) {
      instruction.negated = this.negated;
      this.code.target = this.branchTo;
    }
    this.code.emit(instruction);
    if (destination?.kind !== 'register') return null;
    return this.registers.temporary(destination.bank, instruction.field(destination.field));
  }

  /** Writes the instructions of a recipe. A part of the tree keeps its register until the last one that reads it. */
  private follow({ steps }: Recipe, bound: Selected): Virtual | null {
    const values = new Array<Virtual | null>(FIRST_RESULT).fill(null);
    for (let input = bound.inputs; input; input = input.next) values[USE_INDEX[input.operand.field]] = input.virtual;
    const isPart = values.map((virtual) => virtual?.once ?? false);
    const take = (step: Step): Virtual | null => {
      const { rule, test } = step;
      const constants = step.constants.map(({ scale, offset }) => scale * bound.immediate + offset);
      const form = rule === NO_RULE ? this.formForConstant(constants[0]) : this.target.repertoire.formOf(rule);
      const selected = new Selected(form);
      if (test === 'given') selected.test = bound.test;
      else if (test !== null) take(test);
      selected.condition = selected.test?.condition ?? step.condition;
      step.constants.forEach(({ field }, at) => selected.bindConstant(field, constants[at]));
      for (const { operand, value, isLast } of step.inputs) {
        const virtual = values[value] as Virtual;
        virtual.once = isLast && (isPart[value] ?? true);
        selected.bindRegister(operand, virtual);
      }
      return this.perform(selected, (rule === NO_RULE ? form.effects[0] : effectOf(form, rule)).destination);
    };
    for (const step of steps) values.push(take(step));
    return values[values.length - 1];
  }

  /** Operands of narrow classes choose first. An input that the instruction overwrites is copied if it lives on. */
  private allocate({ inputs, inFrame, form: { outputs } }: Selected): void {
    const { registers, defs, uses } = this;
    defs[0] = defs[1] = uses[USE_INDEX.index] = NONE;
    uses[USE_INDEX.base] = inFrame ? this.target.description.stackPointer : NONE;
    registers.beginInstruction();
    for (let at = 0; at < outputs.length; at++) {
      if (outputs[at].within !== 0) defs[at] = registers.allocate(outputs[at].bank, outputs[at].within);
    }
    for (let input = inputs; input; input = input.next) {
      const { field, bank, within } = input.operand;
      if (within === 0 || field === 'd') continue;
      registers.copy((uses[USE_INDEX[field]] = registers.allocate(bank, within)), input.virtual);
    }
    let tied: Virtual | null = null;
    for (let input = inputs; input; input = input.next) {
      const { field, within } = input.operand;
      if (field === 'd') tied = input.virtual;
      else if (within === 0) uses[USE_INDEX[field]] = registers.use(input.virtual);
    }
    if (tied) {
      if (defs[0] === NONE) defs[0] = tied.once ? registers.use(tied) : registers.allocate(tied.bank);
      registers.copy((uses[USE_INDEX.d] = defs[0]), tied);
    }
    if (outputs.length > 1) this.allocateOutputs(defs, outputs);
    for (let input = inputs; input; input = input.next) registers.release(input.virtual);
    if (outputs.length === 1) this.allocateOutputs(defs, outputs);
  }

  private allocateOutputs(defs: number[], outputs: Form['outputs']): void {
    for (let at = 0; at < outputs.length; at++) {
      if (defs[at] === NONE) defs[at] = this.registers.allocate(outputs[at].bank);
    }
  }
}

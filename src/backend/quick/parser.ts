/**
 * Selects instructions by parsing a tree in prefix order. Each reduction writes its instruction at once, except
 * that an address or a test waits on the stack for the instruction that uses it.
 */
import type { SymbolAddress } from '../../low/ir.ts';
import { MachineInstruction, NONE, USE_INDEX } from '../code.ts';
import type { Expression, Form, RegisterOperand } from '../description.ts';
import type { Operator } from '../select/operators.ts';
import { GOALS } from '../select/tables.ts';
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
    this.shift(FIRST_CONSTANT + this.target.tables.intervalOf(value), value);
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
  }

  /** The instruction that makes a leaf in a word register. */
  formFor(symbol: number): Form {
    const { next, symbolCount } = this.tables;
    const start = (1 + GOALS.word) * symbolCount;
    let production = this.tables.production(next[start + symbol]);
    while (production.goal !== GOALS.word) production = this.tables.production(next[start + production.goal]);
    return production.form;
  }

  private reduce(): void {
    const { tables, states, meanings } = this;
    const production = tables.production(states[this.depth - 1]);
    const { pattern, goal, destination } = production;
    const first = this.depth - pattern.length;
    const selected = new Selected(production.form);
    for (let at = 0; at < pattern.length; at++) this.bind(selected, pattern[at], meanings[first + at]);
    if (goal === GOALS.flags) selected.condition = meanings[first] as Operator;
    const waits = goal === GOALS.address || goal === GOALS.flags;
    meanings[first] = waits ? selected : this.perform(selected, destination);
    states[first] = tables.next[states[first - 1] * tables.symbolCount + goal];
    this.depth = first + 1;
  }

  private bind(selected: Selected, part: Expression, meaning: Meaning): void {
    switch (part.kind) {
      case 'register':
        selected.inputs = { operand: part, virtual: meaning as Virtual, next: selected.inputs };
        return;
      case 'constant':
        // A constant that has only one possible value needs no field.
        if (part.least === part.most) return;
        if (part.field === 'immediate') selected.immediate = meaning as bigint;
        else selected[part.field] += Number(meaning);
        return;
      case 'flags':
        selected.test = meaning as Selected;
        selected.condition = selected.test.condition;
        return;
      case 'address':
        return this.bindAddress(selected, meaning as Selected);
      case 'operation':
        if (typeof meaning === 'string') return;
        if (typeof meaning === 'object') {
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
    for (let input = address.inputs; input; input = input.next) {
      selected.inputs = { operand: input.operand, virtual: input.virtual, next: selected.inputs };
    }
    selected.inFrame = address.inFrame;
    selected.symbol = address.symbol;
    selected.displacement = address.displacement;
    selected.shift = address.shift;
  }

  private perform(selected: Selected, destination: Production['destination']): Virtual | null {
    const { test } = selected;
    if (test) this.perform(test, null);
    this.allocate(selected);
    const instruction = new MachineInstruction('form', selected.form, this.defs, this.uses);
    instruction.condition = selected.condition;
    instruction.immediate = selected.immediate;
    instruction.displacement = selected.displacement;
    instruction.shift = selected.shift;
    instruction.symbol = selected.symbol;
    instruction.literal = selected.literal;
    if (test && destination === null) {
      instruction.negated = this.negated;
      this.code.target = this.branchTo;
    }
    this.code.emit(instruction);
    if (destination?.kind !== 'register') return null;
    return this.registers.temporary(destination.bank, instruction.field(destination.field));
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

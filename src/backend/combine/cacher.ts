/**
 * Follows what each register, each slot and the flags hold, and does not compute it again (Davidson and
 * Fraser, "Eliminating Redundant Object Code"). An instruction goes if its result is in place already, and
 * becomes a move if another register has it. What is known passes to a successor that has no other
 * predecessor. It runs on expanded code, and leaves dead instructions to the Combiner.
 */
import { FIRST_VARIABLE, instance, type MachineFunction, type MachineInstruction, NONE } from '../code.ts';
import { BANK_SIZE, bankOfRegister, type Expression } from '../description.ts';
import { type FormFacts, type Forms, isOpenTest } from './forms.ts';
import { ValueNumbers } from './numbers.ts';

const UNKNOWN = 0;
const MOST_SLOTS_SEARCHED = 16;

interface Slot {
  readonly displacement: number;
  readonly value: number;
  readonly next: Slot | null;
}

/** The instruction that has set the flags: the values of its first effect, and of that effect's operands. */
interface Setter {
  readonly facts: FormFacts;
  readonly result: number;
  readonly left: number;
  readonly right: number;
}

interface State {
  /** By register. */
  readonly registers: number[];
  slots: Slot | null;
  /** A new value after each store outside the slots, which no pointer reaches. */
  memory: number;
  setter: Setter | null;
}

/** The slots stand from `fn.fixedBytes` up to `slotsEnd`. */
export function cache(fn: MachineFunction, forms: Forms, slotsEnd: number): void {
  const cacher = new Cacher(forms, fn.fixedBytes, slotsEnd);
  const inherited = new Array<State | undefined>(fn.blockCount);
  for (const block of fn.blocks) {
    if (block.cold) continue;
    let state = inherited[block.id];
    cacher.isInLoop = block.loop.depth > 0;
    if (block.code.length > 0) state = cacher.run(block.code, state);
    let isTaken = false;
    for (const { id, predecessors, cold } of block.successors) {
      if (!state || cold || predecessors.length > 1) continue;
      inherited[id] = isTaken ? { ...state, registers: state.registers.slice() } : state;
      isTaken = true;
    }
  }
}

class Cacher {
  isInLoop = false;
  private readonly numbers = new ValueNumbers();
  private state = this.ignorance();
  /** The values of the operands of the operation that was last evaluated. */
  private left = UNKNOWN;
  private right = UNKNOWN;

  constructor(private readonly forms: Forms, private readonly slotsStart: number, private readonly slotsEnd: number) {}

  run(code: MachineInstruction[], state = this.ignorance()): State {
    this.state = state;
    let count = 0;
    for (let at = 0; at < code.length; at++) {
      const kept = this.step(code, at);
      if (kept) code[count++] = kept;
    }
    if (count < code.length) code.length = count;
    return state;
  }

  private ignorance(): State {
    const registers = new Array<number>(FIRST_VARIABLE).fill(UNKNOWN);
    return { registers, slots: null, memory: this.numbers.fresh(), setter: null };
  }

  /** Gives what takes an instruction's place. */
  private step(code: readonly MachineInstruction[], at: number): MachineInstruction | null {
    const { state } = this;
    const instruction = code[at];
    const facts = this.forms.of(instruction);
    const { defs } = instruction;
    if (facts.isBranch) return instruction;
    if (!facts.isPlain || facts.form.outputs.length > 1 || defs[0] === this.forms.description.stackPointer) {
      state.registers.fill(UNKNOWN);
      state.slots = state.setter = null;
      state.memory = this.numbers.fresh();
      return instruction;
    }
    if (facts.stores) return this.store(instruction, facts);

    const result = this.evaluate(facts.effects[0].source, instruction);
    const { left, right } = this;
    if (defs.length === 0) {
      if (this.isAnswered(instruction, facts, left, right)) return null;
    } else {
      const holder = this.holderOf(result, defs[0]);
      const move = this.forms.description.idioms.move[bankOfRegister(defs[0])];
      state.registers[defs[0]] = result;
      if (holder !== NONE && (facts.keepsFlags || !this.areFlagsRead(code, at + 1))) {
        if (holder === defs[0]) return null;
        // A loop keeps its addresses in registers, but a copy would stay in it.
        const isDearer = facts.loads || facts.form.tied || (!this.isInLoop && facts.form.syntax.includes('; '));
        const copy = isDearer ? instance(move, { d: defs[0], b: holder }) : null;
        if (copy && !this.forms.of(copy).keepsFlags) state.setter = null;
        if (copy && (this.forms.of(copy).keepsFlags || !facts.keepsFlags)) return copy;
      }
    }
    if (!facts.keepsFlags) state.setter = { facts, result, left, right };
    return instruction;
  }

  private store(instruction: MachineInstruction, facts: FormFacts): MachineInstruction | null {
    const { state, numbers } = this;
    const { source } = facts.effects[0];
    const isWhole = source.kind === 'operation' && ['store8', 'storeFloat'].includes(source.operators[0]);
    const value = isWhole ? this.evaluate(source.operands[1], instruction) : numbers.fresh();
    if (!facts.keepsFlags) state.setter = null;
    if (this.isSlot(instruction)) {
      if (facts.keepsFlags && this.slotValue(instruction) === value) return null;
      state.slots = { displacement: instruction.displacement, value, next: state.slots };
    } else {
      state.memory = numbers.fresh();
      if (isWhole) numbers.define('load8', this.evaluate(source.operands[0], instruction), state.memory, value);
    }
    for (const def of instruction.defs) state.registers[def] = UNKNOWN;
    return instruction;
  }

  /** Selection puts a test directly before its reader, apart from moves. */
  private areFlagsRead(code: readonly MachineInstruction[], from: number): boolean {
    for (let at = from; at < code.length; at++) {
      const { readsFlags, keepsFlags } = this.forms.of(code[at]);
      if (readsFlags || !keepsFlags) return readsFlags;
    }
    return false;
  }

  /** Whether the flags already tell what a comparison would. */
  private isAnswered({ condition }: MachineInstruction, { effects }: FormFacts, left: number, right: number): boolean {
    const { setter } = this.state;
    const asks = (test: Expression): boolean => test.kind === 'operation' && test.operators.includes(condition);
    if (!setter || !asks(effects[0].source)) return false;
    const done = setter.facts.effects[0].source;
    const valueOf = (operand: Expression): number => {
      const position = done.kind === 'operation' ? done.operands.indexOf(operand) : NONE;
      if (operand === done || position !== NONE) return [setter.result, setter.left, setter.right][position + 1];
      const isExact = operand.kind === 'constant' && operand.least === operand.most;
      return isExact ? this.numbers.constant(operand.least) : UNKNOWN;
    };
    return setter.facts.effects.some(({ destination, source }) =>
      destination?.kind === 'flags' && source.kind === 'operation' && asks(source)
      && valueOf(source.operands[0]) === left && valueOf(source.operands[1]) === right);
  }

  /** A register of the same bank that has a value: the wanted one itself, if it does. */
  private holderOf(value: number, wanted: number): number {
    const { registers } = this.state;
    if (registers[wanted] === value) return wanted;
    const found = registers.indexOf(value, wanted - (wanted % BANK_SIZE));
    return found !== NONE && bankOfRegister(found) === bankOfRegister(wanted) ? found : NONE;
  }

  private evaluate(expression: Expression, instruction: MachineInstruction): number {
    const { numbers } = this;
    switch (expression.kind) {
      case 'register':
        return this.registerValue(instruction.field(expression.field));
      case 'constant':
        if (expression.least === expression.most) return numbers.constant(expression.least);
        return numbers.constant(BigInt(instruction[expression.field]));
      case 'flags':
        return numbers.fresh();
      case 'address':
        return this.address(instruction);
      case 'operation': {
        const [operator] = expression.operators;
        const { operands } = expression;
        if (operands.length === 0) return operator === 'floatZero' ? numbers.constant(0n) : numbers.fresh();
        if (operator.startsWith('load')) {
          const isWhole = operator === 'load8' || operator === 'loadFloat';
          if (this.isSlot(instruction)) return isWhole ? this.slotValue(instruction) : numbers.fresh();
          return numbers.of(isWhole ? 'load8' : operator, this.evaluate(operands[0], instruction), this.state.memory);
        }
        const left = this.evaluate(operands[0], instruction);
        this.right = operands.length > 1 ? this.evaluate(operands[1], instruction) : UNKNOWN;
        return numbers.of(isOpenTest(expression) ? instruction.condition : operator, (this.left = left), this.right);
      }
    }
  }

  private registerValue(register: number): number {
    return (this.state.registers[register] ||= this.numbers.fresh());
  }

  private address(instruction: MachineInstruction): number {
    const { numbers } = this;
    const { symbol, displacement, shift } = instruction;
    const base = instruction.field('base');
    const index = instruction.field('index');
    let value = base === NONE ? numbers.named(symbol?.name ?? '') : this.registerValue(base);
    if (index !== NONE) {
      const step = this.registerValue(index);
      value = numbers.of('add', value, shift === 0 ? step : numbers.of('shl', step, numbers.small(shift)));
    }
    const offset = displacement + (symbol?.offset ?? 0);
    return offset === 0 ? value : numbers.of('add', value, numbers.small(offset));
  }

  private isSlot(instruction: MachineInstruction): boolean {
    return instruction.field('base') === this.forms.description.stackPointer && instruction.field('index') === NONE
      && instruction.displacement >= this.slotsStart && instruction.displacement < this.slotsEnd;
  }

  private slotValue({ displacement }: MachineInstruction): number {
    const { state } = this;
    let slot = state.slots;
    for (let step = 0; slot && step < MOST_SLOTS_SEARCHED; step++, slot = slot.next) {
      if (slot.displacement === displacement) return slot.value;
    }
    state.slots = { displacement, value: this.numbers.fresh(), next: state.slots };
    return state.slots.value;
  }
}

/** Moves arguments and results to and from the places that a convention gives them. A pair takes two. */
import type { Instruction, ValueType } from '../../low/ir.ts';
import { instance, NONE, type Operands, OVERFLOW_WORDS, type Place, WORD_BYTES } from '../code.ts';
import { type Bank, bankOfRegister, type Convention, type Description, FLOATS, WORDS } from '../description.ts';
import { sequenceMoves } from '../parallel.ts';
import type { Assembler } from './assembler.ts';
import type { RegisterManager } from './manager.ts';
import type { Survey } from './survey.ts';
import { type Operand, TAG, type Trees, WHOLE } from './trees.ts';
import { Virtual } from './virtual.ts';

/** Deals out the places of one call's arguments, or of its results. */
export class Places {
  floats = 0;
  overflowed = 0;
  private nextWord = 0;
  private nextFloat = 0;

  constructor(private readonly registers: readonly number[]) {}

  take(bank: Bank): Place {
    const { registers } = this;
    let at = bank === WORDS ? this.nextWord : this.nextFloat;
    while (at < registers.length && bankOfRegister(registers[at]) !== bank) at++;
    if (bank === WORDS) this.nextWord = at + 1;
    else this.nextFloat = at + 1;
    if (at < registers.length) {
      if (bank === FLOATS) this.floats++;
      return registers[at];
    }
    if (this.overflowed === OVERFLOW_WORDS) throw new Error('A function has too many parameters or results.');
    return ~this.overflowed++;
  }

  /** Gives the place of each value, or of a pair's tag and then its payload. */
  takeAll(types: readonly ValueType[]): Place[] {
    const places: Place[] = [];
    for (let at = 0; at < types.length; at++) {
      places.push(types[at] === 'pair' ? this.take(WORDS) : NONE, this.take(types[at] === 'float' ? FLOATS : WORDS));
    }
    return places;
  }
}

export class Transfers {
  /** The first `count` of these are to be sent. */
  private readonly operands: Operand[] = [];
  private readonly places: Place[] = [];
  private count = 0;

  constructor(
    private readonly description: Description,
    private readonly survey: Survey,
    private readonly trees: Trees,
    private readonly registers: RegisterManager,
    private readonly code: Assembler,
  ) {}

  add(operand: Operand, place: Place): void {
    this.operands[this.count] = operand;
    this.places[this.count++] = place;
  }

  addValues(values: readonly Instruction[], first: number, places: Places, end = values.length): void {
    for (let at = first; at < end; at++) {
      const value = values[at];
      if (value.type === 'pair') this.add(this.trees.operand(value, TAG), places.take(WORDS));
      this.add(this.trees.operand(value, WHOLE), places.take(value.type === 'float' ? FLOATS : WORDS));
    }
  }

  /** Leaves no virtual in a register. The scratch register is free once the values in registers have gone. */
  send(convention: Convention): void {
    const { operands, places, count, trees } = this;
    this.registers.saveAll();
    let targets: number[] | null = null;
    let sources: number[] | null = null;
    for (let at = 0; at < count; at++) {
      const operand = operands[at];
      if (!(operand instanceof Virtual) || operand.register === NONE) continue;
      if (places[at] < 0) {
        this.storeOverflow(convention, places[at], operand.register);
      } else if (places[at] !== operand.register) {
        (targets ??= []).push(places[at]);
        (sources ??= []).push(operand.register);
      }
    }
    if (targets && sources) this.shuffle(targets, sources);
    for (let at = 0; at < count; at++) {
      const operand = operands[at];
      if (operand instanceof Virtual && operand.register !== NONE) continue;
      const register = places[at] < 0 ? this.description.scratchRegister : places[at];
      trees.bring(register, operand);
      if (places[at] < 0) this.storeOverflow(convention, places[at], register);
    }
    this.count = 0;
    this.registers.forgetAll();
  }

  /**
   * Takes the parameters or results that stand in a block from an index on. `stackOffset` gives the
   * distance to those that are on the stack.
   */
  receive(
    body: readonly Instruction[], first: number, places: readonly Place[], convention: Convention,
    stackOffset: () => number,
  ): void {
    for (let at = first; at < body.length; at++) {
      const value = body[at];
      if (value.op !== 'parameter' && value.op !== 'result') return;
      const virtual = this.survey.values[value.id];
      if (virtual?.tag) this.take(virtual.tag, places[2 * value.detail], convention, stackOffset);
      if (virtual) this.take(virtual, places[2 * value.detail + 1], convention, stackOffset);
    }
  }

  /** Readies the results of a call to be sent on as they are. */
  relay(types: readonly ValueType[], from: Convention, to: Convention): void {
    const [incoming, outgoing] = [new Places(from.results), new Places(to.results)];
    for (const type of types.flatMap((each) => (each === 'pair' ? ['word', 'word'] : [each]))) {
      const virtual = new Virtual(type === 'float' ? FLOATS : WORDS, this.registers.position, false, null);
      this.take(virtual, incoming.take(virtual.bank), from, () => 0);
      this.add(virtual, outgoing.take(virtual.bank));
    }
  }

  private take(virtual: Virtual, place: Place, convention: Convention, stackOffset: () => number): void {
    const { registers, description: { idioms, scratchRegister: d } } = this;
    if (place >= 0) return registers.define(virtual, place);
    this.code.emit(instance(idioms.load[WORDS], { d, ...this.cell(convention, place, stackOffset) }));
    registers.define(virtual, d);
    registers.save(virtual);
    registers.unbind(virtual);
  }

  /** Nearly always, no move destroys what a later one reads. */
  private shuffle(targets: readonly number[], sources: readonly number[]): void {
    for (let at = 0; at < targets.length; at++) {
      if (sources.includes(targets[at], at + 1)) return sequenceMoves(targets.slice(at), sources.slice(at), this.code);
      this.code.move(targets[at], sources[at]);
    }
  }

  private storeOverflow(convention: Convention, place: Place, b: number): void {
    const store = this.description.idioms.store[bankOfRegister(b)];
    this.code.emit(instance(store, { b, ...this.cell(convention, place, () => 0) }));
  }

  private cell({ overflow }: Convention, place: Place, stackOffset: () => number): Operands {
    const offset = ~place * WORD_BYTES;
    if (overflow !== null) return { symbol: { name: overflow, offset } };
    return { base: this.description.stackPointer, displacement: stackOffset() + offset };
  }
}

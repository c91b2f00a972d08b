/** The interference graph of the variables that are in registers, with what each would gain from which. */
import {
  FIRST_VARIABLE, type MachineFunction, type MachineInstruction, NONE, type Place, SLOTS,
} from '../code.ts';
import { BANK_SIZE } from '../description.ts';
import { findLiveIn, selectVariables, VariableSet } from './liveness.ts';
import { countRegisters, type RegisterFile } from './registers.ts';

/** A set of unordered pairs of variables, by open addressing. */
class PairSet {
  private cells = new Int32Array(256);
  private size = 0;

  has(one: number, other: number): boolean {
    return this.cells[this.probe(Math.min(one, other), Math.max(one, other))] !== 0;
  }

  /** Tells whether the pair is new. */
  add(one: number, other: number): boolean {
    const low = Math.min(one, other);
    const high = Math.max(one, other);
    const at = this.probe(low, high);
    if (this.cells[at] !== 0) return false;
    this.cells[at] = low;
    this.cells[at + 1] = high;
    if (++this.size * 4 > this.cells.length) this.grow();
    return true;
  }

  private probe(low: number, high: number): number {
    const { cells } = this;
    const mask = cells.length - 2;
    const mixed = Math.imul(Math.imul(low, 0x9e3779b1) ^ high, 0x85ebca6b);
    let at = (mixed ^ (mixed >>> 15)) & mask;
    while (cells[at] !== 0 && (cells[at] !== low || cells[at + 1] !== high)) at = (at + 2) & mask;
    return at;
  }

  private grow(): void {
    const old = this.cells;
    this.cells = new Int32Array(old.length * 4);
    this.size = 0;
    for (let at = 0; at < old.length; at += 2) if (old[at] !== 0) this.add(old[at], old[at + 1]);
  }
}

export interface Copy {
  readonly to: number;
  readonly from: number;
  readonly frequency: number;
}

export class InterferenceGraph {
  readonly nodes: number[] = [];
  readonly copies: Copy[] = [];
  /** These are by variable. */
  readonly neighbours: number[][];
  /** The class of registers that it may take. */
  readonly classes: Int32Array;
  /** The most of those registers that its neighbours can take from it. */
  readonly squeeze: Int32Array;
  /** How often it is read or written. */
  readonly weights: Float64Array;
  /** The register that would save the most frequent move to or from a fixed place. */
  readonly hints: Int32Array;
  private readonly hintWeights: Float64Array;
  private readonly edges = new PairSet();

  constructor(private readonly fn: MachineFunction, private readonly file: RegisterFile) {
    const count = fn.variableCount;
    this.neighbours = new Array<number[]>(count);
    this.classes = new Int32Array(count);
    this.squeeze = new Int32Array(count);
    this.weights = new Float64Array(count);
    this.hints = new Int32Array(count).fill(NONE);
    this.hintWeights = new Float64Array(count);
    for (const { code, frequency } of fn.blocks) {
      for (let step = 0; step < code.length; step++) this.weigh(code[step], frequency);
    }
    const wanted = selectVariables(fn, (variable) => fn.banks[variable] !== SLOTS);
    const liveIn = findLiveIn(fn, wanted);
    const live = new VariableSet(count);
    for (const block of fn.blocks) {
      live.leaving(block, liveIn);
      for (let step = block.code.length - 1; step >= 0; step--) this.stepBack(block.code[step], live);
    }
  }

  interferes(one: number, other: number): boolean {
    return this.edges.has(one, other);
  }

  /** How many of a variable's registers a neighbour can take. */
  pressure(variable: number, neighbour: number): number {
    return this.file.worst(this.fn.banks[variable], this.classes[variable], this.classes[neighbour]);
  }

  addEdge(one: number, other: number): void {
    if (!this.edges.add(one, other)) return;
    this.neighbours[one].push(other);
    this.neighbours[other].push(one);
    this.squeeze[one] += this.pressure(one, other);
    this.squeeze[other] += this.pressure(other, one);
  }

  /** Gives one variable the weight and the preferences of another. */
  inherit(heir: number, variable: number): void {
    this.weights[heir] += this.weights[variable];
    this.hint(heir, this.hints[variable], this.hintWeights[variable]);
  }

  private hint(variable: number, place: Place, weight: number): void {
    if (place < 0 || !this.isNode(variable) || weight <= this.hintWeights[variable]) return;
    this.hints[variable] = place;
    this.hintWeights[variable] = weight;
  }

  private isNode(operand: number): boolean {
    return operand >= FIRST_VARIABLE && this.fn.banks[operand] !== SLOTS;
  }

  private weigh({ kind, defs, uses, transfer }: MachineInstruction, frequency: number): void {
    for (let at = 0; at < defs.length; at++) this.mention(defs[at], frequency);
    for (let at = 0; at < uses.length; at++) this.mention(uses[at], frequency);
    if (transfer) {
      transfer.outgoing.forEach((place, at) => this.hint(uses[at], place, frequency));
      transfer.incoming.forEach((place, at) => this.hint(defs[at], place, frequency));
    } else if (kind === 'move' && this.isNode(defs[0]) && this.isNode(uses[0])) {
      this.copies.push({ to: defs[0], from: uses[0], frequency });
      this.hint(defs[0], this.fixedRegister(uses[0]), frequency);
      this.hint(uses[0], this.fixedRegister(defs[0]), frequency);
    }
  }

  private fixedRegister(variable: number): number {
    const within = this.fn.classes[variable];
    return countRegisters(within) === 1 ? this.fn.banks[variable] * BANK_SIZE + 31 - Math.clz32(within) : NONE;
  }

  private mention(operand: number, frequency: number): void {
    if (!this.isNode(operand)) return;
    if (this.classes[operand] === 0) {
      this.nodes.push(operand);
      this.neighbours[operand] = [];
      this.classes[operand] = this.fn.classes[operand] || this.file.masks[this.fn.banks[operand]];
    }
    this.weights[operand] += frequency;
  }

  private enliven(operands: readonly number[], live: VariableSet): void {
    for (let at = 0; at < operands.length; at++) if (this.isNode(operands[at])) live.add(operands[at]);
  }

  private stepBack({ kind, defs, uses, kept, transfer }: MachineInstruction, live: VariableSet): void {
    const { banks, isRoot } = this.fn;
    this.enliven(kept, live);
    if (defs.length > 1) {
      this.enliven(defs, live);
      if (!transfer) this.enliven(uses, live);
    }
    // A copy may share its source's register, unless the collector could change one of the two alone.
    const equal = kind === 'move' && !isRoot[defs[0]] && !isRoot[uses[0]] ? uses[0] : NONE;
    for (let index = 0; index < defs.length; index++) {
      const def = defs[index];
      if (!this.isNode(def)) continue;
      live.delete(def);
      for (let at = 0; at < live.size; at++) {
        const other = live.members[at];
        if (other !== equal && banks[other] === banks[def]) this.addEdge(def, other);
      }
    }
    if (transfer?.preserving) transfer.saved = Array.from(live.members.subarray(0, live.size));
    this.enliven(uses, live);
  }
}

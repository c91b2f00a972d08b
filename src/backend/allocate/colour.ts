/**
 * Gives every variable that is not a slot a register, by coalescing and optimistic colouring. Classes
 * and aliases are as in Smith, Ramsey and Holloway ("A Generalized Algorithm for Graph-Coloring Register
 * Allocation"): a node is sure of a colour if its neighbours cannot squeeze it out of its whole class.
 *
 * Splitting has already brought the pressure down, so the few nodes that find no colour live in memory.
 */
import {
  FIRST_VARIABLE, type MachineFunction, type MachineInstruction, move, NONE, rename, retain, SLOTS,
} from '../code.ts';
import { type Bank, BANK_SIZE } from '../description.ts';
import { InterferenceGraph } from './interference.ts';
import { Partition } from './partition.ts';
import { countRegisters, type RegisterFile } from './registers.ts';

/** Briggs's test reads the neighbours of both nodes, so it is not tried on more than these. */
const MOST_NEIGHBOURS_COUNTED = 96;

export function colour(fn: MachineFunction, file: RegisterFile): void {
  for (;;) {
    const colouring = new Colouring(fn, file);
    const uncoloured = colouring.run();
    if (uncoloured.length === 0) return replaceVariables(fn, (variable) => colouring.placeOf(variable));
    replaceVariables(fn, colouring.merged.find);
    spill(fn, uncoloured);
  }
}

function replaceVariables(fn: MachineFunction, replacement: (variable: number) => number): void {
  for (const block of fn.blocks) {
    retain(block.code, (instruction) => {
      const { kind, defs, uses, transfer } = instruction;
      rename(instruction, replacement);
      if (transfer?.preserving) transfer.saved = [...new Set(transfer.saved.map(replacement))];
      return kind !== 'move' || defs[0] !== uses[0];
    });
  }
}

class Colouring {
  readonly merged = new Partition();
  private readonly graph: InterferenceGraph;
  /** These are by variable. */
  private readonly sizes: Uint8Array;
  private readonly colours: Int32Array;
  /** It has been merged into another, or taken out of the graph. */
  private readonly isGone: Uint8Array;
  /** The other ends of the copies that remain, the most frequent first. */
  private readonly partners: (number[] | undefined)[];

  constructor(private readonly fn: MachineFunction, private readonly file: RegisterFile) {
    this.graph = new InterferenceGraph(fn, file);
    this.sizes = new Uint8Array(fn.variableCount);
    this.colours = new Int32Array(fn.variableCount).fill(NONE);
    this.isGone = new Uint8Array(fn.variableCount);
    this.partners = new Array<undefined>(fn.variableCount);
    for (const node of this.graph.nodes) this.sizes[node] = countRegisters(this.graph.classes[node]);
  }

  /** Gives the nodes that found no colour. */
  run(): number[] {
    this.coalesce();
    return this.simplify().reverse().filter((node) => (this.colours[node] = this.choose(node)) === NONE);
  }

  placeOf(variable: number): number {
    return this.fn.banks[variable] === SLOTS ? variable : this.colours[this.merged.find(variable)];
  }

  private isSure(node: number): boolean {
    return this.graph.squeeze[node] < this.sizes[node];
  }

  private coalesce(): void {
    const { graph, merged, partners } = this;
    const { isBrief } = this.fn;
    const remaining = graph.copies.sort((a, b) => b.frequency - a.frequency).filter(({ to, from }) => {
      const one = merged.find(to);
      const other = merged.find(from);
      if (one === other || graph.interferes(one, other)) return false;
      const small = graph.neighbours[one].length < graph.neighbours[other].length ? one : other;
      const large = one + other - small;
      if (isBrief[one] || isBrief[other] || graph.classes[one] !== graph.classes[other]) return true;
      if (!this.addsNoConstraint(small, large) && !this.hasFewHardNeighbours(small, large)) return true;
      this.merge(small, large);
      return false;
    });
    for (const { to, from } of remaining) {
      (partners[merged.find(to)] ??= []).push(merged.find(from));
      (partners[merged.find(from)] ??= []).push(merged.find(to));
    }
  }

  /** George's test. */
  private addsNoConstraint(small: number, large: number): boolean {
    return this.graph.neighbours[small].every((each) =>
      this.isGone[each] || this.isSure(each) || this.graph.interferes(each, large));
  }

  /** Briggs's test. */
  private hasFewHardNeighbours(small: number, large: number): boolean {
    const { graph } = this;
    if (graph.neighbours[large].length > MOST_NEIGHBOURS_COUNTED) return false;
    let squeeze = 0;
    for (const each of graph.neighbours[large]) {
      if (!this.isGone[each] && !this.isSure(each)) squeeze += graph.pressure(large, each);
    }
    for (const each of graph.neighbours[small]) {
      if (!this.isGone[each] && !this.isSure(each) && !graph.interferes(each, large)) {
        squeeze += graph.pressure(large, each);
      }
    }
    return squeeze < this.sizes[large];
  }

  private merge(small: number, large: number): void {
    const { graph, fn } = this;
    this.isGone[small] = 1;
    this.merged.absorb(large, small);
    graph.inherit(large, small);
    fn.isRoot[large] ||= fn.isRoot[small];
    for (const each of graph.neighbours[small]) {
      if (this.isGone[each]) continue;
      graph.squeeze[each] -= graph.pressure(each, small);
      graph.addEdge(each, large);
    }
  }

  /** Takes the nodes out one by one: those that are sure of a colour, or else the cheapest to spill. */
  private simplify(): number[] {
    const { graph, isGone } = this;
    const nodes = graph.nodes.filter((node) => !isGone[node]);
    const order: number[] = [];
    const remove = (node: number): void => {
      isGone[node] = 1;
      order.push(node);
    };
    let settled = 0;
    const settle = (): void => {
      for (; settled < order.length; settled++) {
        const neighbours = graph.neighbours[order[settled]];
        for (let at = 0; at < neighbours.length; at++) {
          const each = neighbours[at];
          if (isGone[each]) continue;
          graph.squeeze[each] -= graph.pressure(each, order[settled]);
          if (this.isSure(each)) remove(each);
        }
      }
    };
    // Those without a preference go first, to be coloured after those with one.
    for (const node of nodes) if (this.isSure(node) && graph.hints[node] === NONE) remove(node);
    for (const node of nodes) if (this.isSure(node) && !isGone[node]) remove(node);
    settle();
    const cost = (node: number): number =>
      this.fn.isBrief[node] ? Number.MAX_VALUE / this.sizes[node] : graph.weights[node] / graph.squeeze[node];
    for (const node of nodes.filter((each) => !isGone[each]).sort((a, b) => cost(a) - cost(b))) {
      if (!isGone[node]) remove(node);
      settle();
    }
    return order;
  }

  /** Prefers a register that saves a move, and then one that no neighbour is hoping for. */
  private choose(node: number): number {
    const { graph, colours, file } = this;
    const neighbours = graph.neighbours[node];
    let free = graph.classes[node];
    let coveted = 0;
    for (let at = 0; at < neighbours.length; at++) {
      const each = neighbours[at];
      if (colours[each] !== NONE) free &= ~file.overlaps[colours[each]];
      else if (graph.hints[each] !== NONE) coveted |= file.overlaps[graph.hints[each]];
    }
    const isIn = (mask: number, register: number): boolean =>
      register !== NONE && (mask & (1 << register % BANK_SIZE)) !== 0;
    const partners = this.partners[node] ?? [];
    for (const each of partners) if (isIn(free, colours[each])) return colours[each];
    if (isIn(free, graph.hints[node])) return graph.hints[node];
    for (const each of partners) if (isIn(free, graph.hints[each])) return graph.hints[each];
    const best = free & ~coveted || free;
    const bank = this.fn.banks[node];
    const preferred = file.preferred[bank].find((register) => isIn(best, register));
    // A class may name registers beyond the limit on allocation.
    return preferred ?? (best === 0 ? NONE : bank * BANK_SIZE + 31 - Math.clz32(best));
  }
}

/** Moves variables to slots for their whole lives. */
function spill(fn: MachineFunction, variables: readonly number[]): void {
  if (variables.every((variable) => fn.isBrief[variable])) throw new Error(`${fn.name} needs more registers.`);
  const slots = new Map(variables.filter((each) => !fn.isBrief[each]).map((each) => [each, fn.variable(SLOTS)]));
  const isSpilled = (operand: number): boolean => operand >= FIRST_VARIABLE && slots.has(operand);
  const inMemory = (operand: number): boolean => fn.banks[operand] === SLOTS || isSpilled(operand);
  const slotOf = (variable: number): number => slots.get(variable) ?? variable;

  const rewrite = (instruction: MachineInstruction): MachineInstruction[] => {
    const { kind, defs, uses, transfer } = instruction;
    if (transfer || (kind === 'move' && !(inMemory(defs[0]) && inMemory(uses[0])))) {
      rename(instruction, slotOf);
      return [instruction];
    }
    if (kind === 'move') {
      const carrier = fn.briefVariable(Math.min(fn.banks[defs[0]], fn.banks[uses[0]]) as Bank);
      return [move(carrier, slotOf(uses[0])), move(slotOf(defs[0]), carrier)];
    }
    const code = [instruction];
    for (const variable of new Set([...uses, ...defs].filter(isSpilled))) {
      const carrier = fn.briefVariable(fn.banks[variable] as Bank);
      if (uses.includes(variable)) code.unshift(move(carrier, slotOf(variable)));
      if (defs.includes(variable)) code.push(move(slotOf(variable), carrier));
      rename(instruction, (each) => (each === variable ? carrier : each));
    }
    return code;
  };
  for (const block of fn.blocks) block.code = block.code.flatMap(rewrite);
}

/**
 * Decides when values move between their locals and their slots. The collector cannot see a local, so what a stack
 * map lists must be in its slot at the call, and a pointer that may have moved must be loaded before it is used.
 *
 * A value is stored only if its slot is stale, and loaded only when it is needed. The likely paths decide where each
 * is at a join, and the others make up the difference on their own edges, so a cold call costs the hot path nothing.
 */
import type { Block, Instruction, InstructionOf } from '../../low/ir.ts';
import { isSafepoint } from '../../low/passes/effects.ts';
import type { Cell, Cells } from './cells.ts';
import type { Edge, Loop, Node, Structure } from './structure.ts';
import type { Statement, Trees } from './trees.ts';

export interface Saves {
  readonly loads: readonly Cell[];
  readonly stores: readonly Cell[];
}

/** What happens on an edge, in this order. The moves are made all at once. */
export interface Crossing {
  readonly sources: readonly Cell[];
  readonly moves: readonly { readonly to: Cell; readonly from: Instruction }[];
  readonly saves: Saves;
}

export interface Plan {
  /** What must precede each statement of a node. */
  before(node: Node): readonly Saves[];
  /** Null if nothing happens. */
  crossing(edge: Edge): Crossing | null;
}

// A cell's state says where its value is. Above that it counts the cold calls that have saved it since its last use.
const IN_LOCAL = 1;
const IN_SLOT = 2;
const IN_BOTH = IN_LOCAL | IN_SLOT;
const DETOUR = 4;
/** A value that has been saved this often in vain retires to its slot, which keeps the code of cold calls small. */
const MOST_DETOURS = 4;

// What a loop does with a cell.
const DEFINES = 1;
const USUALLY_READS = 2;
const RARELY_KEEPS = 4;
const USUALLY_KEEPS = 8;

const NO_SAVES: Saves = { loads: [], stores: [] };

export function isUsual({ block, detail }: InstructionOf<'call'>): boolean {
  return !block.cold && !detail.traits.cold;
}

export function planSaves(structure: Structure, trees: Trees, cells: Cells): Plan {
  return new Planner(structure, trees, cells);
}

/** An edge as its source leaves it. The states are those of the cells that enter the target. */
interface Departure extends Omit<Crossing, 'saves'> {
  readonly states: Uint8Array;
}

class Planner implements Plan {
  /** By slot. */
  private readonly states: Uint8Array;
  private readonly habits = new Map<Loop | null, Uint8Array>();
  private readonly departures = new Map<Edge, Departure>();
  /** By node id. */
  private readonly entries: Uint8Array[];
  private readonly saves: Saves[][];

  constructor({ nodes, loops }: Structure, private readonly trees: Trees, private readonly cells: Cells) {
    this.states = new Uint8Array(cells.bySlot.length);
    this.entries = new Array(nodes.length);
    this.saves = new Array(nodes.length);
    if (cells.bySlot.length > 0) this.surveyLoops(nodes, loops);
    for (const node of nodes) {
      const entry = (this.entries[node.id] = this.statesEntering(node));
      cells.entering[node.block.id].forEach(({ slot }, index) => (this.states[slot] = entry[index]));
      this.saves[node.id] = trees.statements[node.block.id].map((statement) => this.pass(statement));
      for (const edge of node.edges) this.departures.set(edge, this.depart(edge));
    }
  }

  before({ id }: Node): readonly Saves[] {
    return this.saves[id];
  }

  crossing(edge: Edge): Crossing | null {
    const departure = this.departures.get(edge);
    if (!departure) return null;
    const { sources, moves, states } = departure;
    const wanted = this.entries[edge.target.id];
    const lacking = (place: number): Cell[] =>
      this.cells.entering[edge.target.block.id].filter((_, index) => wanted[index] & ~states[index] & place);
    const saves = { loads: lacking(IN_LOCAL), stores: lacking(IN_SLOT) };
    return moves.length + saves.loads.length + saves.stores.length > 0 ? { sources, moves, saves } : null;
  }

  private slotOf({ id }: Instruction): number {
    return this.cells.of[id]?.slot ?? -1;
  }

  private surveyLoops(nodes: readonly Node[], loops: readonly Loop[]): void {
    for (const loop of loops) this.habits.set(loop, new Uint8Array(this.states.length));
    for (const node of nodes) {
      const habits = this.habits.get(node.loop);
      if (habits) this.survey(node, habits);
    }
    for (const loop of loops.toReversed()) {
      const outer = this.habits.get(loop.parent);
      if (outer) this.habits.get(loop)?.forEach((habit, slot) => (outer[slot] |= habit));
    }
  }

  private survey({ block }: Node, habits: Uint8Array): void {
    const note = (values: readonly Instruction[], habit: number): void => {
      for (const value of values) if (this.slotOf(value) >= 0) habits[this.slotOf(value)] |= habit;
    };
    note(block.phis, DEFINES);
    for (const { root, reads, kept, defines } of this.trees.statements[block.id]) {
      note(defines, DEFINES);
      if (!block.cold) note(reads, USUALLY_READS);
      if (root.op === 'call') note(kept, isUsual(root) ? USUALLY_KEEPS : RARELY_KEEPS);
    }
  }

  private statesEntering({ block, incoming, header, loop }: Node): Uint8Array {
    const entering = this.cells.entering[block.id];
    const [usual, rare] = [new Uint8Array(entering.length).fill(IN_BOTH), new Uint8Array(entering.length)];
    if (entering.length === 0) return usual;
    const earlier = incoming.filter((edge) => this.departures.has(edge));
    const isRare = ({ cold }: Block): boolean => cold && !block.cold;
    const hasUsual = earlier.some(({ source }) => !isRare(source.block));
    for (const edge of earlier) {
      const states = this.departures.get(edge)?.states ?? rare;
      if (hasUsual && isRare(edge.source.block)) states.forEach((state, index) => (rare[index] |= 1 << (state & 3)));
      else states.forEach((state, index) => (usual[index] = meet(usual[index], state)));
    }
    const habits = header >= 0 ? this.habits.get(loop) : undefined;
    return usual.map((state, index) =>
      (habits ? stateInLoop(state, habits[entering[index].slot]) : stateAtJoin(state, rare[index])));
  }

  private pass({ root, reads, kept, defines }: Statement): Saves {
    const { states } = this;
    if (states.length === 0) return NO_SAVES;
    const [loads, stores] = [this.bring(reads, IN_LOCAL), this.bring(kept, IN_SLOT)];
    if (root.op === 'call' && isSafepoint(root.detail)) {
      // No register outlives a call, so what is in a slot is better loaded from there than spilled again.
      const lost = isUsual(root) ? kept : root.detail.roots.map(({ pointer }) => pointer);
      for (const value of lost) if (this.slotOf(value) >= 0) states[this.slotOf(value)] = IN_SLOT;
    }
    for (const value of defines) if (this.slotOf(value) >= 0) states[this.slotOf(value)] = IN_LOCAL;
    return loads.length + stores.length === 0 ? NO_SAVES : { loads, stores };
  }

  /** The cells of those values that were not yet in a place. */
  private bring(values: readonly Instruction[], place: number): Cell[] {
    const { states } = this;
    const brought: Cell[] = [];
    for (const value of values) {
      const slot = this.slotOf(value);
      if (slot < 0) continue;
      if ((states[slot] & place) === 0) brought.push(this.cells.bySlot[slot]);
      states[slot] = (place === IN_LOCAL ? states[slot] & IN_BOTH : states[slot]) | place;
    }
    return brought;
  }

  private depart({ target: { block }, arrival }: Edge): Departure {
    const { of, entering } = this.cells;
    const moves: Crossing['moves'][number][] = [];
    for (const { id, args } of block.phis) {
      const to = of[id];
      if (to && to !== of[args[arrival].id]) moves.push({ to, from: args[arrival] });
    }
    const states = moves.length === 0 ? this.states : this.states.slice();
    const sources: Cell[] = [];
    for (const { from } of moves) {
      const slot = this.slotOf(from);
      if (slot < 0 || states[slot] & IN_LOCAL) continue;
      sources.push(this.cells.bySlot[slot]);
      states[slot] = IN_BOTH;
    }
    for (const { to } of moves) if (to.slot >= 0) states[to.slot] = IN_LOCAL;
    const arriving = new Uint8Array(entering[block.id].length);
    entering[block.id].forEach(({ slot }, index) => (arriving[index] = states[slot]));
    return { sources, moves, states: arriving };
  }
}

function meet(first: number, second: number): number {
  return (first & second & IN_BOTH) | Math.max(first & ~IN_BOTH, second & ~IN_BOTH);
}

/** `rare` has a bit for each state in which an unlikely edge arrives. */
function stateAtJoin(usual: number, rare: number): number {
  if ((usual & IN_LOCAL) === 0) return IN_SLOT;
  const savedInVain = rare & ((1 << IN_SLOT) | (usual & IN_SLOT ? 0 : 1 << IN_BOTH));
  if (!savedInVain) return usual;
  return usual >= MOST_DETOURS * DETOUR ? IN_SLOT : usual + DETOUR;
}

/** The back edges are yet to come, so a header goes by what its loop does. */
function stateInLoop(outside: number, habits: number): number {
  if (habits & USUALLY_KEEPS) return IN_SLOT;
  if (habits & DEFINES) return IN_LOCAL;
  if ((outside & IN_SLOT) === 0 && (habits & RARELY_KEEPS) === 0) return IN_LOCAL;
  return habits & USUALLY_READS ? IN_BOTH : IN_SLOT;
}

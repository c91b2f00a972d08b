/**
 * Finds the definition of a variable that reaches a place, one variable at a time.
 *
 * The joins that may need a phi are the iterated dominance frontier of Cytron and others
 * ("Efficiently Computing Static Single Assignment Form"), but a phi is made only when a use asks
 * for it. That prunes the form with no liveness, whose cost is quadratic when many variables seem
 * to be live from the entry, as the state of a generator does before its gate is threaded.
 *
 * The frontiers are quadratic in their turn where a fast and a slow path run side by side, and cross at each statement.
 * So where the uses are known, the two searches take turns with a growing budget, and the first to finish serves.
 */
import { newInstruction } from '../builder.ts';
import type { Block, Instruction, LowFunction, Type } from '../ir.ts';
import { Dominators } from './dominators.ts';

/** The value that a variable has at the end of a block. */
export interface Definition {
  readonly block: Block;
  readonly value: Instruction;
}

interface Place {
  readonly block: Block;
  readonly atEnd: boolean;
}

/** In blocks. */
const FIRST_BUDGET = 64;

export class ReachingDefinitions {
  readonly dominators: Dominators;
  private frontiers: (Block[] | undefined)[] | null = null;
  private definitions: readonly Definition[] = [];
  private uses: readonly Place[] | null = null;
  private type: Type = 'none';
  /** Tables by block id. An entry counts only if its stamp is that of the present variable. */
  private stamp = 0;
  private readonly defines: Int32Array;
  private readonly joins: Int32Array;
  private readonly values: (Instruction | null)[];
  private readonly phis: (Instruction | null)[];
  /** From each of these places in the dominator tree's preorder on, the nearest block that defines or joins. */
  private boundaries: number[] = [];
  private nearest: (Block | null)[] = [];
  private readonly unfilled: Instruction[] = [];

  /** The blocks must be sorted. `missing` gives the value of a variable that was never set. */
  constructor(private readonly owner: LowFunction, private readonly missing: (type: Type) => Instruction) {
    this.dominators = new Dominators(owner, owner.blocks);
    this.defines = new Int32Array(owner.blockCount);
    this.joins = new Int32Array(owner.blockCount);
    this.values = new Array<Instruction | null>(owner.blockCount).fill(null);
    this.phis = this.values.slice();
  }

  /** Turns to another variable. Of two definitions in one block, the later counts. Only `uses` may ask for it. */
  select(type: Type, definitions: readonly Definition[], uses: readonly Place[] | null = null): void {
    this.uses = uses;
    this.type = type;
    this.definitions = definitions;
    this.boundaries = [];
  }

  atStart(block: Block): Instruction {
    const only = this.definitions.length === 1 ? this.definitions[0] : null;
    if (only && only.block !== block && this.dominators.dominates(only.block, block)) return only.value;
    if (this.boundaries.length === 0) this.place();
    const parent = this.dominators.parent(block);
    if (!parent) return this.missing(this.type);
    return this.filled(this.joins[block.id] === this.stamp ? this.phiOf(block) : this.lookUp(parent));
  }

  atEnd(block: Block): Instruction {
    if (this.boundaries.length === 0) this.place();
    return this.filled(this.lookUp(block));
  }

  private place(): void {
    const { uses } = this;
    for (let budget = uses ? FIRST_BUDGET + this.definitions.length : Infinity; ; budget *= 4) {
      if (this.placeJoins(budget, null)) return;
      const live = this.findLive(uses ?? [], budget);
      if (live && this.placeJoins(Infinity, live)) return;
    }
  }

  /** The blocks at whose starts the variable is live, unless there are too many. Those that define it are stamped. */
  private findLive(uses: readonly Place[], budget: number): Set<Block> | null {
    const passes = ({ id }: Block): boolean => this.defines[id] !== this.stamp;
    const live = new Set(uses.filter(({ block, atEnd }) => !atEnd || passes(block)).map(({ block }) => block));
    // The loop also visits the blocks that it adds.
    for (const { predecessors } of live) {
      if (live.size > budget) return null;
      for (const source of predecessors) if (passes(source)) live.add(source);
    }
    return live;
  }

  /** False if it has to mark more blocks than the budget allows. */
  private placeJoins(budget: number, live: ReadonlySet<Block> | null): boolean {
    const frontiers = (this.frontiers ??= this.dominators.frontiers());
    const stamp = ++this.stamp;
    const marked: Block[] = [];
    for (const { block, value } of this.definitions) {
      if (this.defines[block.id] !== stamp) marked.push(block);
      this.defines[block.id] = stamp;
      this.values[block.id] = value;
    }
    for (let index = 0; index < marked.length; index++) {
      if (marked.length > budget) return false;
      for (const join of frontiers[marked[index].id] ?? []) {
        if (this.joins[join.id] === stamp || live?.has(join) === false) continue;
        this.joins[join.id] = stamp;
        this.phis[join.id] = null;
        if (this.defines[join.id] !== stamp) marked.push(join);
      }
    }
    this.divideTree(marked);
    return true;
  }

  private divideTree(marked: readonly Block[]): void {
    const { dominators } = this;
    const boundaries = (this.boundaries = [0]);
    const nearest: (Block | null)[] = (this.nearest = [null]);
    const open: Block[] = [];
    const closeBefore = (place: number): void => {
      while (open.length > 0 && dominators.end(open[open.length - 1]) <= place) {
        boundaries.push(dominators.end(open[open.length - 1]));
        open.pop();
        nearest.push(open.at(-1) ?? null);
      }
    };
    for (const start of new Int32Array(marked.map((block) => dominators.start(block))).sort()) {
      closeBefore(start);
      open.push(dominators.preorder[start]);
      boundaries.push(start);
      nearest.push(dominators.preorder[start]);
    }
    closeBefore(dominators.preorder.length);
  }

  private lookUp(block: Block): Instruction {
    const place = this.dominators.start(block);
    let low = 0;
    for (let high = this.boundaries.length; high - low > 1;) {
      const middle = (low + high) >> 1;
      if (this.boundaries[middle] <= place) low = middle;
      else high = middle;
    }
    const found = this.nearest[low];
    if (!found) return this.missing(this.type);
    return (this.defines[found.id] === this.stamp ? this.values[found.id] : null) ?? this.phiOf(found);
  }

  private phiOf(join: Block): Instruction {
    const known = this.phis[join.id];
    if (known) return known;
    const phi = newInstruction(this.owner, join, 'phi', this.type, [], null);
    join.phis.push(phi);
    this.unfilled.push(phi);
    return (this.phis[join.id] = phi);
  }

  private filled(value: Instruction): Instruction {
    for (let phi = this.unfilled.pop(); phi; phi = this.unfilled.pop()) {
      for (const source of phi.block.predecessors) phi.args.push(this.lookUp(source));
    }
    return value;
  }
}

interface Use extends Place {
  readonly args: Instruction[];
  readonly index: number;
}

/**
 * Restores SSA form after values have gained further definitions in other blocks: each use of such
 * a value takes the definition that reaches it. The blocks must be sorted, and may have lost some
 * of the definitions as unreachable.
 */
export function repairUses(
  owner: LowFunction, further: ReadonlyMap<Instruction, readonly Definition[]>, missing: (type: Type) => Instruction,
): void {
  if (further.size === 0) return;
  const uses = new Array<Use[] | null>(owner.instructionCount).fill(null);
  for (const value of further.keys()) uses[value.id] = [];
  const note = (args: Instruction[], block: Block, isPhi: boolean): void => {
    for (let index = 0; index < args.length; index++) {
      const place = isPhi ? block.predecessors[index] : block;
      if (args[index].block !== place) uses[args[index].id]?.push({ args, index, block: place, atEnd: isPhi });
    }
  };
  for (const block of owner.blocks) {
    for (const phi of block.phis) note(phi.args, block, true);
    for (const instruction of block.body) note(instruction.args, block, false);
    note(block.exit.args, block, false);
  }
  const reaching = new ReachingDefinitions(owner, missing);
  for (const [value, definitions] of further) {
    const reachable = [{ block: value.block, value }, ...definitions].filter(({ block }) => block.id >= 0);
    reaching.select(value.type, reachable, uses[value.id]);
    for (const { args, index, block, atEnd } of uses[value.id] ?? []) {
      args[index] = atEnd ? reaching.atEnd(block) : reaching.atStart(block);
    }
  }
}

/**
 * Gives a cell to each value that is not inside a tree. A cell is a local and, if a stack map ever lists one of its
 * values, a slot in the frame as well. An engine's time to compile a function goes with its locals times its joins,
 * so cells are reused. SSA form needs no interference graph for that: a walk in order of dominance takes any cell
 * that is free, and the values that phis join prefer the same one.
 */
import type { CodeWriter } from '../../link/wasm/code.ts';
import { findLiveness } from '../../low/graph/liveness.ts';
import type { Block, Instruction, LowFunction } from '../../low/ir.ts';
import { isRemade, type Statement, type Trees } from './trees.ts';

export interface Cell {
  readonly local: number;
  /** An index, or -1. */
  readonly slot: number;
}

export interface Cells {
  /** By instruction id. A value that nothing uses has none. */
  readonly of: readonly (Cell | null)[];
  readonly bySlot: readonly Cell[];
  /** By block id, the cells with slots that are live once its phis are set. */
  readonly entering: readonly (readonly Cell[])[];
}

interface Candidate extends Cell {
  /** The id of the block in which it holds a live value, or -1. */
  busyIn: number;
  /** The id of the last value that prefers it. No other takes it before that one, unless many are reserved. */
  reservedUntil: number;
}

/** Values that are joined by phis. */
interface Web {
  parent: Web | null;
  last: number;
  isKept: boolean;
  cell: Candidate | null;
}

/** A loop's body may come last in the order of blocks, so a long function would reserve cells for each of its loops. */
const MOST_RESERVED = 64;

function idleCell(pool: readonly Candidate[], id: number, block: Block): Candidate | undefined {
  let reserved = 0;
  return pool.find((cell) => cell.busyIn !== block.id && (cell.reservedUntil < id || ++reserved > MOST_RESERVED));
}

/** Ids must rise in the order of the blocks. `localOf` tells where a parameter arrives, if that is a local. */
export function assignCells(
  owner: LowFunction, trees: Trees, writer: CodeWriter, localOf: (parameter: number) => number | null,
): Cells {
  return new Allocator(owner, trees, writer, localOf).run();
}

class Allocator {
  private readonly cells: (Candidate | null)[];
  private readonly webs: (Web | null)[];
  private readonly pools = { kept: [] as Candidate[], word: [] as Candidate[], float: [] as Candidate[] };
  /** By value, the last statement of the present block that needs it. Statements are counted through all blocks. */
  private readonly lastUses: Int32Array;
  private time = 0;

  constructor(
    private readonly owner: LowFunction, private readonly trees: Trees, private readonly writer: CodeWriter,
    private readonly localOf: (parameter: number) => number | null,
  ) {
    this.cells = new Array<Candidate | null>(owner.instructionCount).fill(null);
    this.webs = new Array<Web | null>(owner.instructionCount).fill(null);
    this.lastUses = new Int32Array(owner.instructionCount).fill(-1);
  }

  run(): Cells {
    const { owner, trees, cells } = this;
    for (const { phis, id } of owner.blocks) {
      for (const phi of phis) for (const argument of phi.args) if (!isRemade(argument)) this.join(phi, argument);
      for (const { kept } of trees.statements[id]) for (const value of kept) this.webOf(value).isKept = true;
    }
    const { liveIn, liveOut } = findLiveness(owner, ({ id }) => !trees.isInner[id]);
    const entering = owner.blocks.map((block) => {
      this.assignIn(block, trees.statements[block.id], liveIn[block.id], liveOut[block.id]);
      const kept: Cell[] = [];
      for (const values of [liveIn[block.id], block.phis]) {
        for (const { id } of values) {
          const cell = cells[id];
          if (cell && cell.slot >= 0) kept.push(cell);
        }
      }
      return kept;
    });
    return { of: cells, bySlot: this.pools.kept, entering };
  }

  private webOf({ id }: Instruction): Web {
    let web = (this.webs[id] ??= { parent: null, last: id, isKept: false, cell: null });
    while (web.parent) web = web.parent = web.parent.parent ?? web.parent;
    return (this.webs[id] = web);
  }

  private join(first: Instruction, second: Instruction): void {
    const [child, parent] = [this.webOf(first), this.webOf(second)];
    if (child === parent) return;
    child.parent = parent;
    parent.last = Math.max(parent.last, child.last);
    parent.isKept ||= child.isKept;
  }

  private assignIn(
    block: Block, statements: readonly Statement[], liveIn: readonly Instruction[], liveOut: readonly Instruction[],
  ): void {
    const { lastUses } = this;
    const start = ++this.time;
    statements.forEach(({ reads, kept }, index) => {
      for (const { id } of reads) lastUses[id] = start + index;
      for (const { id } of kept) lastUses[id] = start + index;
    });
    for (const { id } of liveOut) lastUses[id] = start + statements.length;
    for (const value of liveIn) this.mark(value, block.id);
    this.define(block.phis, block);
    for (const { reads, kept, defines } of statements) {
      for (const value of reads) if (lastUses[value.id] === this.time) this.mark(value, -1);
      for (const value of kept) if (lastUses[value.id] === this.time) this.mark(value, -1);
      this.time++;
      this.define(defines, block);
    }
  }

  private mark({ id }: Instruction, busyIn: number): void {
    const cell = this.cells[id];
    if (cell) cell.busyIn = busyIn;
  }

  private define(values: readonly Instruction[], block: Block): void {
    for (const value of values) {
      if (this.lastUses[value.id] < this.time) continue;
      const web = this.webs[value.id] && this.webOf(value);
      const local = value.op === 'parameter' ? this.localOf(value.detail) : null;
      const preferred = local === null && web?.cell?.busyIn !== block.id ? web?.cell : null;
      const cell = preferred ?? this.freeCell(value, web?.isKept ?? false, local);
      cell.busyIn = block.id;
      this.cells[value.id] = cell;
      if (!web || web.cell) continue;
      web.cell = cell;
      cell.reservedUntil = web.last;
    }
  }

  private freeCell({ id, type, block }: Instruction, isKept: boolean, local: number | null): Candidate {
    const pool = this.pools[isKept ? 'kept' : type === 'float' ? 'float' : 'word'];
    const free = local === null && idleCell(pool, id, block);
    if (free) return free;
    local ??= this.writer.newLocal(type === 'float' ? 'f64' : 'i64');
    return pool[pool.push({ local, slot: isKept ? pool.length : -1, busyIn: -1, reservedUntil: -1 }) - 1];
  }
}

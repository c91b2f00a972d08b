/**
 * What may have changed between an instruction and one that it dominates. A set of changes is a
 * mask with a bit for each region; regions share bits when there are many, which is only cautious.
 */
import type { Dominators } from '../graph/dominators.ts';
import type { Access, Block, Instruction, LowFunction } from '../ir.ts';
import { isSafepoint, mayWrite } from './effects.ts';

export const YIELDED = 1;
export const COLLECTED = 2;
/** A write to any region at all, which a load from the unnamed region must fear. */
const WRITTEN = 4;
const FIRST_REGION_BIT = 3;
const REGION_BITS = 27;
const ALL_REGIONS = (2 ** REGION_BITS - 1) << FIRST_REGION_BIT;
const EVERYTHING = YIELDED | COLLECTED | WRITTEN | ALL_REGIONS;

/** How many changes a search passes before it gives up, which keeps the walk linear. */
const REACH = 48;

/** A point of the walk, as the last change before it. */
export interface Moment {
  readonly changes: number;
  readonly previous: Moment | null;
}

export class History {
  now: Moment = { changes: 0, previous: null };
  private readonly regions = new Map<string, number>();
  /** By block id, the changes on the paths to it from the end of its immediate dominator. */
  private readonly between: Int32Array;
  private readonly atEnd: Moment[];

  constructor(owner: LowFunction, private readonly dominators: Dominators) {
    this.between = new Int32Array(owner.blockCount);
    this.atEnd = new Array<Moment>(owner.blockCount).fill(this.now);
    this.summarizeJoins(owner);
  }

  /** The changes after which a cell must be read again. Nothing is kept over a yield, which must save it. */
  threatsTo({ region, immutable }: Access): number {
    return YIELDED | (immutable ? 0 : region === '' ? WRITTEN | COLLECTED : this.bitOf(region));
  }

  hasChanged(since: Moment, threats: number): boolean {
    let moment: Moment | null = this.now;
    for (let step = 0; moment !== since; step++, moment = moment.previous) {
      if (!moment || step === REACH || (moment.changes & threats) !== 0) return true;
    }
    return false;
  }

  /** Blocks must be entered in the preorder of the dominator tree. */
  enter(block: Block): void {
    this.now = this.atEnd[this.dominators.parent(block)?.id ?? 0];
    this.change(this.between[block.id]);
  }

  pass(instruction: Instruction): void {
    this.change(this.changesOf(instruction));
  }

  leave(block: Block): void {
    if (block.exit.op === 'yield') this.change(EVERYTHING);
    this.atEnd[block.id] = this.now;
  }

  private change(changes: number): void {
    if (changes !== 0) this.now = { changes, previous: this.now };
  }

  private bitOf(region: string): number {
    const bit = this.regions.get(region) ?? 1 << (FIRST_REGION_BIT + (this.regions.size % REGION_BITS));
    this.regions.set(region, bit);
    return bit;
  }

  private changesOf({ op, detail }: Instruction): number {
    if (op === 'store') return WRITTEN | (detail.region === '' ? ALL_REGIONS : this.bitOf(detail.region));
    if (op !== 'call') return 0;
    return (mayWrite(detail) ? WRITTEN | ALL_REGIONS : 0) | (isSafepoint(detail) ? COLLECTED : 0);
  }

  /** A path to a join runs through its predecessors' dominators, and the paths to each of those. */
  private summarizeJoins({ blocks, blockCount }: LowFunction): void {
    const { between, dominators } = this;
    const within = new Int32Array(blockCount);
    for (const { id, body, exit } of blocks) {
      within[id] = exit.op === 'yield' ? EVERYTHING : 0;
      for (const instruction of body) within[id] |= this.changesOf(instruction);
    }
    const joins = blocks.filter(({ predecessors }) => predecessors.length > 1);
    const passed = new Int32Array(blockCount);
    let visit = 0;
    for (let changed = true; changed;) {
      changed = false;
      for (const join of joins) {
        const top = dominators.parent(join);
        let changes = between[join.id];
        visit++;
        for (const source of join.predecessors) {
          for (let at: Block | null = source; at && at !== top && passed[at.id] !== visit; at = dominators.parent(at)) {
            passed[at.id] = visit;
            changes |= within[at.id] | between[at.id];
          }
        }
        changed ||= changes !== between[join.id];
        between[join.id] = changes;
      }
    }
  }
}

/**
 * Sparse conditional constant propagation, after Wegman and Zadeck ("Constant Propagation with
 * Conditional Branches"), over words and over the tags of pairs. It assumes the best of a loop until
 * it learns otherwise, and so finds the variables whose type never changes. Then it folds.
 */
import { predecessorIndex } from '../graph/edges.ts';
import type { Block, Instruction, LowFunction } from '../ir.ts';
import { foldBlocks } from './fold.ts';
import { Folder } from './folder.ts';
import { ANY, BOOLEAN, contains, deriveRange, hull, Knowledge, NOT_NEGATIVE, type Range } from './ranges.ts';

export function propagateConstants(owner: LowFunction): void {
  foldBlocks(new Folder(owner, new Propagation(owner).solve()));
}

/** A range that grows takes one of three sizes, which bounds the work. */
function widen(range: Range): Range {
  return contains(BOOLEAN, range) ? BOOLEAN : range.low >= 0n ? NOT_NEGATIVE : ANY;
}

/** An instruction, or a block for its exit. */
type Reader = Instruction | Block;

class Propagation extends Knowledge {
  /** By instruction id. Null until a value arrives. */
  private readonly ranges: (Range | null)[];
  /** Those that have read a range that may yet grow. */
  private readonly readers: (Reader[] | null)[];
  /** By block id, the successor that its exit has taken: -1 for all of them, and -2 for none yet. */
  private readonly taken: Int32Array;
  private readonly reached: Uint8Array;
  private readonly blocks: Block[] = [];
  private readonly grown: Instruction[] = [];

  constructor(private readonly owner: LowFunction) {
    super();
    this.ranges = new Array<Range | null>(owner.instructionCount).fill(null);
    this.readers = new Array<Reader[] | null>(owner.instructionCount).fill(null);
    this.taken = new Int32Array(owner.blockCount).fill(-2);
    this.reached = new Uint8Array(owner.blockCount);
  }

  override range(value: Instruction): Range {
    return value.id < this.ranges.length ? this.ranges[value.id] ?? ANY : super.range(value);
  }

  solve(): this {
    for (let block: Block | undefined = this.owner.blocks[0]; block; block = this.blocks.pop()) {
      this.visit(block);
      for (let value = this.grown.pop(); value; value = this.grown.pop()) this.tellReaders(value);
    }
    return this;
  }

  private visit(block: Block): void {
    for (const instruction of block.body) {
      if (instruction.type === 'tuple' || instruction.type === 'none' || instruction.op === 'undefined') continue;
      this.ranges[instruction.id] = deriveRange(instruction, this);
      if (this.ranges[instruction.id] === ANY) continue;
      for (const argument of instruction.args) this.subscribe(instruction, argument);
    }
    if (block.successors.length > 1) this.subscribe(block, block.exit.args[0]);
    this.leave(block);
  }

  private subscribe(reader: Reader, value: Instruction): void {
    if (value.op !== 'constant' && this.ranges[value.id] !== ANY) (this.readers[value.id] ??= []).push(reader);
  }

  private tellReaders(value: Instruction): void {
    for (const reader of this.readers[value.id] ?? []) {
      if (!('op' in reader)) this.leave(reader);
      else this.include(reader, reader.op === 'phi' ? this.range(value) : deriveRange(reader, this));
    }
  }

  private include(value: Instruction, range: Range): void {
    const old = this.ranges[value.id];
    if (old && contains(old, range)) return;
    this.ranges[value.id] = old ? widen(hull(old, range)) : range;
    if (this.readers[value.id]) this.grown.push(value);
  }

  private leave(block: Block): void {
    const before = this.taken[block.id];
    if (before === -1) return;
    const choice = this.choice(block, block.exit.args[0]);
    if (choice === before) return;
    const now = (this.taken[block.id] = before === -2 ? choice : -1);
    for (let index = 0; index < block.successors.length; index++) {
      if (index !== before && (now === -1 || now === index)) this.follow(block, index);
    }
  }

  /** An undefined value adds nothing to a phi. */
  private follow(source: Block, index: number): void {
    const target = source.successors[index];
    const edge = target.phis.length > 0 ? predecessorIndex(source, index) : -1;
    for (const phi of target.phis) {
      const range = this.ranges[phi.args[edge].id];
      if (range) this.include(phi, range);
      if (this.ranges[phi.id] !== ANY) this.subscribe(phi, phi.args[edge]);
    }
    if (!this.reached[target.id]) this.blocks.push(target);
    this.reached[target.id] = 1;
  }
}

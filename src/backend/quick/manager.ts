/**
 * Allocates registers and slots in one pass, as the code is written (McKusick, "Register Allocation and Data
 * Conversion in Machine Independent Code Generators"). A virtual gets a register when an instruction needs it in
 * one. If none is free, the one that was used longest ago gives way, and is stored unless its slot is up to date.
 */
import { PAIR_BYTES, TAG_IN_FRAME, TAG_IS_OBJECT, TAGS_IN_ROW } from '../../low/layout.ts';
import type { RegisterFile } from '../allocate/registers.ts';
import { FIRST_VARIABLE, NONE, WORD_BYTES } from '../code.ts';
import { type Bank, BANK_SIZE } from '../description.ts';
import type { Assembler } from './assembler.ts';
import { Virtual } from './virtual.ts';

export const TAG_KIND_BITS = 2;
const FEWEST_SWEPT = 16;

export class RegisterManager {
  /** Where the code has come to. */
  position = 0;
  trace = 0;
  /** These are by register. */
  private readonly holders = new Array<Virtual | null>(FIRST_VARIABLE).fill(null);
  private readonly generations = new Int32Array(FIRST_VARIABLE);
  private generation = 0;
  /** The registers that were touched after this generation belong to the instruction that is being written. */
  private reserved = 0;
  /** It lists every register that has a holder, and perhaps others. */
  private readonly taken: number[] = [];
  private takenCount = 0;
  /** Those that have slots. */
  private readonly housed: Virtual[] = [];
  private housedCount = 0;
  private nextSweep = FEWEST_SWEPT;
  private readonly freeSlots: number[] = [];
  /** Where the resident roots are. */
  private rowStart = 0;
  private rowEnd = 0;

  /** `frameBytes` is where the slots start, and then where they end. */
  constructor(
    private readonly file: RegisterFile,
    private readonly code: Pick<Assembler, 'load' | 'store' | 'move'>,
    public frameBytes: number,
  ) {}

  /** Gives lasting slots to virtuals that have none. The roots stand in a row, a ref too with room for a tag. */
  settle(residents: readonly Virtual[]): void {
    const take = (): number => (this.frameBytes += WORD_BYTES) - WORD_BYTES;
    for (const virtual of residents) if (!virtual.isRoot) virtual.offset = take();
    this.rowStart = this.frameBytes;
    for (const virtual of residents.filter(({ isRoot }) => isRoot)) {
      const tagOffset = take();
      if (virtual.tag) virtual.tag.offset = tagOffset;
      virtual.offset = take();
    }
    this.rowEnd = this.frameBytes;
  }

  isInRow(offset: number): boolean {
    return offset >= this.rowStart && offset < this.rowEnd;
  }

  /** Frees the registers that the last instruction reserved. */
  beginInstruction(): void {
    this.reserved = this.generation;
  }

  /** Reserves a register that holds the virtual. */
  use(virtual: Virtual): number {
    if (virtual.register !== NONE) {
      this.generations[virtual.register] = ++this.generation;
    } else {
      this.bind(virtual, this.allocate(virtual.bank));
      this.code.load(virtual.register, this.slot(virtual));
    }
    return virtual.register;
  }

  /** Reserves an empty register, of a class if one is given. */
  allocate(bank: Bank, within = 0): number {
    const { holders, generations, position, reserved } = this;
    const choices = within === 0 ? this.file.preferred[bank] : membersOf(bank, within);
    let best = NONE;
    for (let at = 0; at < choices.length; at++) {
      const register = choices[at];
      if (generations[register] > reserved) continue;
      const holder = holders[register];
      if (holder === null || holder.last < position) {
        best = register;
        break;
      }
      if (best === NONE || generations[register] < generations[best]) best = register;
    }
    if (best === NONE) throw new Error('An instruction needs more registers.');
    const holder = holders[best];
    if (holder !== null) {
      if (holder.last >= position) this.save(holder);
      this.unbind(holder);
    }
    generations[best] = ++this.generation;
    return best;
  }

  /** Puts a virtual's value in a register that is not to be its own. */
  copy(register: number, virtual: Virtual): void {
    if (virtual.register === NONE) this.code.load(register, this.slot(virtual));
    else if (virtual.register !== register) this.code.move(register, virtual.register);
  }

  /** After the one use of part of a tree, its register is in transit: the same instruction may write it. */
  release(virtual: Virtual): void {
    if (!virtual.once || virtual.register === NONE) return;
    this.generations[virtual.register] = 0;
    this.unbind(virtual);
  }

  /** The result of an instruction within a tree. */
  temporary(bank: Bank, register: number): Virtual {
    const virtual = new Virtual(bank, this.position, false, null);
    virtual.once = true;
    this.define(virtual, register);
    return virtual;
  }

  /** Gives a virtual the value in a register that has no holder. */
  define(virtual: Virtual, register: number): void {
    if (virtual.register !== NONE) this.unbind(virtual);
    this.bind(virtual, register);
    virtual.validIn = this.trace;
    virtual.dirty = true;
    if (virtual.shared) this.save(virtual);
  }

  /** The source gives up its register if it can do without. `again` says that the statement still needs it. */
  assign(to: Virtual, from: Virtual, again: boolean): void {
    if (to === from) return;
    this.beginInstruction();
    let register = this.use(from);
    if (!from.dirty || (from.last <= this.position && !again)) this.unbind(from);
    else this.code.move((register = this.allocate(to.bank)), from.register);
    this.define(to, register);
  }

  /** Starts a trace with a virtual in its slot. */
  inherit(virtual: Virtual): void {
    virtual.validIn = this.trace;
    if (virtual.offset === NONE) this.slot(virtual);
    if (virtual.tag && virtual.tag.offset === NONE) this.slot(virtual.tag);
  }

  save(virtual: Virtual): void {
    if (virtual.dirty) this.code.store(this.slot(virtual), virtual.register);
    virtual.dirty = false;
  }

  /** Gives the offset of a slot that holds the virtual. */
  house(virtual: Virtual): number {
    this.save(virtual);
    return this.slot(virtual);
  }

  /** Stores what is needed after this statement. */
  saveAll(): void {
    for (let at = 0; at < this.takenCount; at++) {
      const holder = this.holders[this.taken[at]];
      if (holder !== null && holder.dirty && holder.last > this.position) this.save(holder);
    }
  }

  forgetAll(): void {
    for (let at = 0; at < this.takenCount; at++) {
      const holder = this.holders[this.taken[at]];
      if (holder !== null) this.unbind(holder);
    }
    this.takenCount = 0;
  }

  /** Adds to a stack map the roots that outlive this statement, which must have been saved. Gives their count. */
  listRoots(map: number[]): number {
    this.sweep(this.position + 1);
    const { housed, trace } = this;
    let count = 0;
    for (let at = 0; at < this.housedCount; at++) {
      const virtual = housed[at];
      if (!virtual.isRoot || virtual.validIn !== trace) continue;
      map.push(virtual.offset, virtual.tag ? (virtual.tag.offset << TAG_KIND_BITS) | TAG_IN_FRAME : TAG_IS_OBJECT);
      count++;
    }
    if (this.rowEnd === this.rowStart) return count;
    map.push(this.rowStart, (((this.rowEnd - this.rowStart) / PAIR_BYTES) << TAG_KIND_BITS) | TAGS_IN_ROW);
    return count + 1;
  }

  unbind(virtual: Virtual): void {
    this.holders[virtual.register] = null;
    virtual.register = NONE;
    virtual.dirty = false;
  }

  private bind(virtual: Virtual, register: number): void {
    this.holders[register] = virtual;
    this.generations[register] = ++this.generation;
    this.taken[this.takenCount++] = virtual.register = register;
  }

  private slot(virtual: Virtual): number {
    if (virtual.offset !== NONE) return virtual.offset;
    if (this.freeSlots.length === 0 && this.housedCount >= this.nextSweep) this.sweep(this.position);
    this.housed[this.housedCount++] = virtual;
    return (virtual.offset = this.freeSlots.pop() ?? (this.frameBytes += WORD_BYTES) - WORD_BYTES);
  }

  /** Frees the slots of those that are not needed from a position on. */
  private sweep(from: number): void {
    const { housed } = this;
    let kept = 0;
    for (let at = 0; at < this.housedCount; at++) {
      const virtual = housed[at];
      if (virtual.last >= from) housed[kept++] = virtual;
      else this.freeSlots.push(virtual.offset);
    }
    this.housedCount = kept;
    this.nextSweep = 2 * kept + FEWEST_SWEPT;
  }
}

function membersOf(bank: Bank, within: number): number[] {
  const members: number[] = [];
  for (let bit = 0; bit < BANK_SIZE; bit++) if (within & (1 << bit)) members.push(bank * BANK_SIZE + bit);
  return members;
}

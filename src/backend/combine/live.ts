/** Which registers, and whether the flags, are live in expanded code. */
import { type MachineBlock, type MachineFunction, type MachineInstruction, NONE } from '../code.ts';
import { type Bank, BANK_SIZE, WORDS } from '../description.ts';
import type { FormFacts, Forms } from './forms.ts';

export class Live {
  words = 0;
  floats = 0;
  flags = false;

  has(register: number): boolean {
    return ((register < BANK_SIZE ? this.words : this.floats) & (1 << register % BANK_SIZE)) !== 0;
  }

  mask(bank: Bank): number {
    return bank === WORDS ? this.words : this.floats;
  }

  add({ words, floats }: Live): void {
    this.words |= words;
    this.floats |= floats;
  }

  save(stack: number[]): void {
    stack.push(this.words, this.floats, Number(this.flags));
  }

  restore(stack: number[]): void {
    this.flags = stack.pop() === 1;
    this.floats = stack.pop() ?? 0;
    this.words = stack.pop() ?? 0;
  }

  /** Goes from after an instruction to before it. */
  stepBack({ defs, uses, kept }: MachineInstruction, { readsFlags, keepsFlags }: FormFacts): void {
    for (let at = 0; at < defs.length; at++) this.mark(defs[at], false);
    for (let at = 0; at < uses.length; at++) this.mark(uses[at], true);
    for (let at = 0; at < kept.length; at++) this.mark(kept[at], true);
    this.flags = readsFlags || (this.flags && keepsFlags);
  }

  mark(register: number, live: boolean): void {
    if (register === NONE) return;
    const bit = 1 << register % BANK_SIZE;
    if (register < BANK_SIZE) this.words = live ? this.words | bit : this.words & ~bit;
    else this.floats = live ? this.floats | bit : this.floats & ~bit;
  }
}

/** Three words for each block: the masks of the two banks, and the flags. */
const WIDTH = 3;

export class Liveness {
  private readonly atStart: Int32Array;

  constructor({ blocks, blockCount }: MachineFunction, forms: Forms) {
    // What a block reads before it writes, and what is live at its start if everything is at its end.
    const read = (this.atStart = new Int32Array(WIDTH * blockCount));
    const passed = new Int32Array(WIDTH * blockCount);
    const least = new Live();
    const most = new Live();
    for (const { id, code } of blocks) {
      least.words = least.floats = 0;
      most.words = most.floats = -1;
      least.flags = !(most.flags = true);
      for (let at = code.length - 1; at >= 0; at--) {
        const facts = forms.of(code[at]);
        least.stepBack(code[at], facts);
        most.stepBack(code[at], facts);
      }
      write(least, read, id);
      write(most, passed, id);
    }
    while (this.sweep(blocks, passed));
  }

  /** Makes a set into that at the end of a block. */
  leave({ successors }: MachineBlock, live: Live): void {
    this.gather(successors, live);
  }

  enter(block: MachineBlock, live: Live): void {
    this.gather([block], live);
  }

  private gather(blocks: readonly MachineBlock[], live: Live): void {
    live.words = this.union(blocks, 0);
    live.floats = this.union(blocks, 1);
    live.flags = this.union(blocks, 2) !== 0;
  }

  private sweep(blocks: readonly MachineBlock[], passed: Int32Array): boolean {
    const { atStart } = this;
    let changed = false;
    for (let at = blocks.length - 1; at >= 0; at--) {
      const { id, successors } = blocks[at];
      for (let part = 0; part < WIDTH; part++) {
        const added = this.union(successors, part) & passed[WIDTH * id + part] & ~atStart[WIDTH * id + part];
        atStart[WIDTH * id + part] |= added;
        changed ||= added !== 0;
      }
    }
    return changed;
  }

  private union(blocks: readonly MachineBlock[], part: number): number {
    let mask = 0;
    for (let at = 0; at < blocks.length; at++) mask |= this.atStart[WIDTH * blocks[at].id + part];
    return mask;
  }
}

function write({ words, floats, flags }: Live, table: Int32Array, id: number): void {
  table[WIDTH * id] = words;
  table[WIDTH * id + 1] = floats;
  table[WIDTH * id + 2] = Number(flags);
}

/** The registers that one compilation may allocate. */
import { BANK_SIZE, bankOfRegister, BANKS, classOf, type Description } from '../description.ts';

/** Enough for any one instruction. */
export const FEWEST_REGISTERS = 4;

export function countRegisters(mask: number): number {
  let count = 0;
  for (let rest = mask; rest !== 0; rest &= rest - 1) count++;
  return count;
}

export class RegisterFile {
  /** These are by bank. */
  readonly preferred: number[][];
  readonly masks: number[];
  readonly counts: number[];
  /** By register, the mask of itself and its aliases. */
  readonly overlaps: number[];
  private readonly hasAliases: boolean;

  constructor({ allocatable, registers }: Description, limit = BANK_SIZE) {
    const most = Math.max(limit, FEWEST_REGISTERS);
    this.preferred = BANKS.map((bank) => allocatable.filter((each) => bankOfRegister(each) === bank).slice(0, most));
    this.masks = BANKS.map((bank) => classOf(this.preferred[bank], bank));
    this.counts = this.masks.map(countRegisters);
    this.overlaps = registers.map(({ aliases }, each) => classOf([each, ...aliases], bankOfRegister(each)));
    this.hasAliases = registers.some(({ aliases }) => aliases.length > 0);
  }

  /** The most registers of one class that a single register of another can block. */
  worst(bank: number, blocked: number, blocker: number): number {
    if (!this.hasAliases) return (blocked & blocker) === 0 ? 0 : 1;
    let most = 0;
    for (let bit = 0; bit < BANK_SIZE; bit++) {
      if (blocker & (1 << bit)) most = Math.max(most, countRegisters(this.overlaps[bank * BANK_SIZE + bit] & blocked));
    }
    return most;
  }
}

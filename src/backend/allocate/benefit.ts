/**
 * The merit of keeping a variable in a register (Proebsting, "Code Generation Techniques"): how often its
 * next load would run, times the probability that the variable keeps the register until then.
 *
 * Merits multiply along a path and add up over paths. They are held as distances, their negated logarithms,
 * in units of one instruction that takes a register when none is free. So the least merit is the farthest use,
 * and straight code is allocated as Belady would.
 */
import type { MachineBlock } from '../code.ts';

/** Among uses that no pressure parts, the nearer still comes first. */
const UNPRESSED = 1 / 4;
/** A path that is this much longer than another adds nothing to it. */
const NEGLIGIBLE = 64;

/** The probability that a candidate keeps its register when another value needs one. */
export function survival(registers: number, candidates: number): number {
  return candidates < registers ? 1 : (registers - 1) / registers;
}

export class Merits {
  /** The distance at which a merit has fallen by a factor of e. */
  private readonly scale: number;
  /** By the difference between two distances, how far their joint distance is below the shorter. */
  private readonly gains: Float64Array;

  constructor(private readonly registers: number) {
    const scale = (this.scale = -1 / Math.log(survival(registers, registers)));
    this.gains = new Float64Array(NEGLIGIBLE);
    for (let gap = 0; gap < NEGLIGIBLE; gap++) this.gains[gap] = scale * Math.log1p(Math.exp(-(gap + 1) / scale));
  }

  /** The length of an instruction where so many variables are live. */
  step(candidates: number): number {
    return survival(this.registers, candidates) < 1 ? 1 : UNPRESSED;
  }

  /** The length of an edge, from the probability that it is taken. */
  edge({ successors }: MachineBlock, to: MachineBlock): number {
    if (successors.length !== 2) return this.scale * Math.log(successors.length);
    return this.scale * Math.log((successors[0].frequency + successors[1].frequency) / to.frequency);
  }

  /** The distance of a variable that is used on two paths. */
  join(one: number, other: number): number {
    const gap = Math.abs(one - other);
    return Math.min(one, other) - (gap < NEGLIGIBLE ? this.gains[Math.floor(gap)] : 0);
  }
}

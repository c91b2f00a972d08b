/** Gives the pairs that a call observes their places in its stack map. A word that has a virtual stays in its slot. */
import type { Instruction } from '../../low/ir.ts';
import { FIRST_OBJECT_TAG, OBSERVED_CONSTANT, TAG_IN_FRAME, TAG_IS_LENGTH, TAG_IS_OBJECT } from '../../low/layout.ts';
import { fitsInMap } from '../select/transfers.ts';
import { type RegisterManager, TAG_KIND_BITS } from './manager.ts';
import { type Operand, TAG, type Trees, WHOLE } from './trees.ts';
import { Virtual } from './virtual.ts';

export class Observations {
  /** As the map lists them: each tag, then its payload. */
  private readonly words: number[] = [];

  constructor(
    private readonly trees: Trees,
    private readonly registers: RegisterManager,
    private readonly copyOf: (operand: Operand) => Virtual,
  ) {}

  /** Comes before the arguments are passed. */
  store(values: readonly Instruction[], first: number): void {
    this.words.length = 0;
    for (let at = first; at < values.length; at++) {
      this.words.push(this.locate(this.trees.operand(values[at], TAG)));
      this.words.push(this.locate(this.trees.operand(values[at], WHOLE)));
    }
  }

  /** Adds the observed pointers that are not among the last `count` roots of a map, and gives the new count. */
  addRoots(map: number[], count: number): number {
    const { words } = this;
    const first = map.length - 2 * count;
    for (let at = 0; at < words.length; at += 2) {
      const source = tagSource(words[at]);
      if (source === null || words[at + 1] & OBSERVED_CONSTANT) continue;
      const offset = words[at + 1] >> 1;
      // A map that has any roots so far is a safepoint's, and lists the row.
      if (count > 0 && this.registers.isInRow(offset)) continue;
      let root = first;
      while (root < map.length && map[root] !== offset) root += 2;
      if (root === map.length) map.push(offset, source);
    }
    return (map.length - first) / 2;
  }

  list(map: number[]): void {
    map.push(this.words.length, ...this.words);
  }

  private locate(word: Operand): number {
    if (typeof word === 'bigint' && fitsInMap(word)) return (Number(word) << 1) | OBSERVED_CONSTANT;
    return this.registers.house(word instanceof Virtual ? word : this.copyOf(word)) << 1;
  }
}

/** Null if the tag is known to be no pointer's. */
function tagSource(word: number): number | null {
  const operand = word >> 1;
  if (!(word & OBSERVED_CONSTANT)) return (operand << TAG_KIND_BITS) | TAG_IN_FRAME;
  if (operand >= 0) return (operand << TAG_KIND_BITS) | TAG_IS_LENGTH;
  return operand <= FIRST_OBJECT_TAG ? TAG_IS_OBJECT : null;
}

/** Gives equal expressions one positive number. */
import { type Operator, OPERATORS } from '../select/operators.ts';

/** A cell holds an operator, two operands and the number. */
const CELL = 4;
const CONSTANT = -1;
const CODES = new Map<Operator, number>(OPERATORS.map((name, code) => [name, code]));

export class ValueNumbers {
  private cells = new Int32Array(64 * CELL);
  private size = 0;
  private count = 0;
  private readonly others = new Map<string | bigint, number>();

  /** A value that equals no other. */
  fresh(): number {
    return ++this.count;
  }

  of(operator: Operator, left: number, right: number): number {
    return this.intern(CODES.get(operator) ?? 0, left, right, 0);
  }

  /** Gives a number to an expression that has none yet. */
  define(operator: Operator, left: number, right: number, value: number): void {
    this.intern(CODES.get(operator) ?? 0, left, right, value);
  }

  constant(value: bigint): number {
    const number = Number(value);
    return number === (number | 0) ? this.small(number) : this.named(value);
  }

  /** A constant of at most 32 bits. */
  small(value: number): number {
    return this.intern(CONSTANT, value, 0, 0);
  }

  named(name: string | bigint): number {
    const value = this.others.get(name) ?? this.fresh();
    this.others.set(name, value);
    return value;
  }

  private intern(code: number, left: number, right: number, value: number): number {
    if (2 * CELL * this.size > this.cells.length) this.grow();
    const { cells } = this;
    const mask = cells.length - CELL;
    const mixed = Math.imul(Math.imul(left, 0x9e3779b1) ^ Math.imul(right, 0x85ebca6b) ^ code, 0xc2b2ae35);
    let at = (mixed >>> 8) & mask;
    for (; cells[at + 3] !== 0; at = (at + CELL) & mask) {
      if (cells[at] === code && cells[at + 1] === left && cells[at + 2] === right) return cells[at + 3];
    }
    this.size++;
    cells[at] = code;
    cells[at + 1] = left;
    cells[at + 2] = right;
    return (cells[at + 3] = value || this.fresh());
  }

  private grow(): void {
    const old = this.cells;
    this.cells = new Int32Array(4 * old.length);
    this.size = 0;
    for (let at = 0; at < old.length; at += CELL) {
      if (old[at + 3] !== 0) this.intern(old[at], old[at + 1], old[at + 2], old[at + 3]);
    }
  }
}

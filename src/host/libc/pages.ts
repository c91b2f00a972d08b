/**
 * The pages from the module's initial size up, behind `mmap`. Memory is one block that only grows, so a mapping can be
 * extended for nothing only while it is the last. So `malloc` takes the lowest gap that fits, and mappings leave it
 * a share at the bottom.
 */
import type { Memory } from './memory.ts';

export const PAGE_BYTES = 4096;
/** Growing is slow, and pages that are never touched cost nothing. */
const GROWTH_BYTES = 16 << 20;
const SHARE_OF_BLOCKS = 1 / 32;

interface Gap {
  start: number;
  end: number;
}

export function roundToPage(bytes: number): number {
  return Math.ceil(bytes / PAGE_BYTES) * PAGE_BYTES;
}

export class Pages {
  /** In order. No two touch. */
  private readonly gaps: Gap[];
  private readonly first: number;
  /** Nothing from here up has been handed out yet, so it is all zero. */
  private fresh: number;

  constructor(private readonly memory: Memory, private readonly limit: number) {
    this.first = this.fresh = memory.bytes.length;
    this.gaps = limit > this.first ? [{ start: this.first, end: limit }] : [];
  }

  /** The address, or 0. Sizes here are multiples of a page. */
  take(bytes: number, zeroed: boolean, lowest = 0): number {
    const gap = this.gaps.find(({ start, end }) => end - Math.max(start, lowest) >= bytes);
    const start = Math.max(gap?.start ?? 0, lowest);
    return gap && this.takeAt(start, bytes, zeroed) ? start : 0;
  }

  /** Zeroed pages for `mmap`. */
  map(bytes: number): number {
    return this.take(bytes, true, this.first + roundToPage(this.limit * SHARE_OF_BLOCKS)) || this.take(bytes, true);
  }

  /** False unless all of the range is free. */
  private takeAt(start: number, bytes: number, zeroed: boolean): boolean {
    const { memory, gaps } = this;
    const index = gaps.findIndex((gap) => gap.start <= start && start < gap.end);
    const end = start + bytes;
    if (index < 0 || end > gaps[index].end) return false;
    const isBacked = end <= memory.bytes.length || memory.growTo(Math.min(end + GROWTH_BYTES, this.limit));
    if (!isBacked && !memory.growTo(end)) return false;
    if (zeroed) this.zero(start, Math.min(end, this.fresh));
    this.fresh = Math.max(this.fresh, end);
    const rest = [{ start: gaps[index].start, end: start }, { start: end, end: gaps[index].end }];
    gaps.splice(index, 1, ...rest.filter((gap) => gap.start < gap.end));
    return true;
  }

  /** Any part of the range may be free already. */
  release(address: number, bytes: number): void {
    const { gaps } = this;
    const gap = { start: Math.max(address, this.first), end: Math.min(address + bytes, this.limit) };
    if (gap.start >= gap.end) return;
    let from = 0;
    while (from < gaps.length && gaps[from].end < gap.start) from++;
    let to = from;
    for (; to < gaps.length && gaps[to].start <= gap.end; to++) {
      gap.start = Math.min(gap.start, gaps[to].start);
      gap.end = Math.max(gap.end, gaps[to].end);
    }
    gaps.splice(from, to - from, gap);
  }

  /** The address of the resized mapping, or 0 if it has to stay as it was. */
  resize(address: number, bytes: number, wanted: number, mayMove: boolean): number {
    if (wanted <= bytes) {
      this.release(address + wanted, bytes - wanted);
      return address;
    }
    if (this.takeAt(address + bytes, wanted - bytes, true)) return address;
    if (!mayMove) return 0;
    // It may overlap its old place, since there is often no room for both.
    const before = [...this.gaps];
    this.release(address, bytes);
    const { fresh } = this;
    const moved = this.take(wanted, false);
    if (moved === 0) {
      this.gaps.splice(0, Infinity, ...before);
      return 0;
    }
    this.memory.bytes.copyWithin(moved, address, address + bytes);
    this.zero(moved + bytes, Math.min(moved + wanted, fresh));
    return moved;
  }

  /** A page that is zero already is only read, so that one which was never touched still takes no memory. */
  zero(start: number, end: number): void {
    const words = new Int32Array(this.memory.bytes.buffer);
    for (let page = start / 4; page < end / 4; page += PAGE_BYTES / 4) {
      const last = page + PAGE_BYTES / 4;
      let at = page;
      while (at < last && words[at] === 0) at++;
      if (at < last) words.fill(0, at, last);
    }
  }
}

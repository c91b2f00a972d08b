/** `malloc`. A small block is cut from an arena and reused for its own size, and a large one has pages to itself. */
import type { Memory } from './memory.ts';
import { PAGE_BYTES, type Pages, roundToPage } from './pages.ts';

/** A header holds the size of the block, itself included, and then the next free block or `IN_USE`. */
const HEADER_BYTES = 16;
const IN_USE = -1;
const FINELY_SIZED_BYTES = 512;
const LARGEST_SMALL_BYTES = 128 << 10;
const ARENA_BYTES = 1 << 20;

function sizeFor(bytes: number): number {
  const size = Math.ceil(bytes / HEADER_BYTES) * HEADER_BYTES + HEADER_BYTES;
  if (size <= FINELY_SIZED_BYTES) return size;
  if (size > LARGEST_SMALL_BYTES) return roundToPage(size);
  // Four sizes to each doubling.
  const step = 1 << (29 - Math.clz32(size));
  return Math.ceil(size / step) * step;
}

export class Blocks {
  /** The first free block of each size. */
  private readonly spare = new Map<number, number>();
  private next = 0;
  private end = 0;

  constructor(private readonly memory: Memory, private readonly pages: Pages) {}

  /** The address, or 0. */
  allocate(bytes: number): number {
    if (bytes < 0) return 0;
    const size = sizeFor(bytes);
    const block = size > LARGEST_SMALL_BYTES ? this.pages.take(size, false) : this.takeSmall(size);
    return block === 0 ? 0 : this.mark(block, size);
  }

  free(address: number): void {
    if (address === 0) return;
    const block = address - HEADER_BYTES;
    const size = this.sizeOf(block);
    this.memory.putWord(block + 8, this.spare.get(size) ?? 0);
    if (size > LARGEST_SMALL_BYTES) this.pages.release(block, size);
    else this.spare.set(size, block);
  }

  /** On failure it gives 0, and the block stays. */
  reallocate(address: number, bytes: number): number {
    if (address === 0 || bytes < 0) return this.allocate(bytes);
    const block = address - HEADER_BYTES;
    const [size, wanted] = [this.sizeOf(block), sizeFor(bytes)];
    if (wanted === size) return address;
    if (Math.min(size, wanted) > LARGEST_SMALL_BYTES) {
      const resized = this.pages.resize(block, size, wanted, true);
      return resized === 0 ? 0 : this.mark(resized, wanted);
    }
    const moved = this.allocate(bytes);
    if (moved === 0) return 0;
    this.memory.bytes.copyWithin(moved, address, block + Math.min(size, wanted));
    this.free(address);
    return moved;
  }

  private mark(block: number, size: number): number {
    this.memory.putWord(block, size);
    this.memory.putWord(block + 8, IN_USE);
    return block + HEADER_BYTES;
  }

  private sizeOf(block: number): number {
    if (this.memory.word(block + 8) !== IN_USE) throw new RangeError('a block was freed that is not in use');
    return this.memory.word(block);
  }

  private takeSmall(size: number): number {
    const block = this.spare.get(size);
    if (block) {
      this.spare.set(size, this.memory.word(block + 8));
      return block;
    }
    if (this.next + size > this.end && !this.addArena(ARENA_BYTES) && !this.addArena(size + PAGE_BYTES)) return 0;
    this.next += size;
    return this.next - size;
  }

  private addArena(bytes: number): boolean {
    const arena = this.pages.take(roundToPage(bytes), false);
    if (arena !== 0) [this.next, this.end] = [arena, arena + roundToPage(bytes)];
    return arena !== 0;
  }
}

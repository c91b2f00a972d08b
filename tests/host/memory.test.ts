import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Blocks } from '../../src/host/libc/blocks.ts';
import { type LinearMemory, Memory } from '../../src/host/libc/memory.ts';
import { PAGE_BYTES, Pages } from '../../src/host/libc/pages.ts';

declare const WebAssembly: { readonly Memory: new (limits: { initial: number }) => LinearMemory };

const INITIAL_BYTES = 1 << 16;
const MEGABYTE = 1 << 20;

function start(limit: number) {
  const memory = new Memory(new WebAssembly.Memory({ initial: 1 }));
  const pages = new Pages(memory, limit);
  return { memory, pages, blocks: new Blocks(memory, pages) };
}

describe('a mapping', () => {
  it('grows in place when it is the last, although blocks are made meanwhile', () => {
    const { pages, blocks } = start(256 * MEGABYTE);
    const address = pages.map(MEGABYTE);
    for (const bytes of [4, 65536, 4 * MEGABYTE]) blocks.allocate(bytes);
    expect(pages.resize(address, MEGABYTE, 40 * MEGABYTE, false)).toBe(address);
  });

  it('moves over its own place when there is no other, and is zero beyond its contents', () => {
    const { memory, pages } = start(INITIAL_BYTES + 8 * PAGE_BYTES);
    const [first, second] = [pages.take(4 * PAGE_BYTES, true), pages.take(4 * PAGE_BYTES, true)];
    memory.range(second, 4 * PAGE_BYTES).fill(7);
    pages.release(first, 4 * PAGE_BYTES);
    expect(pages.resize(second, 4 * PAGE_BYTES, 9 * PAGE_BYTES, true)).toBe(0);
    expect(pages.resize(second, 4 * PAGE_BYTES, 6 * PAGE_BYTES, true)).toBe(first);
    expect(new Set(memory.range(first, 4 * PAGE_BYTES))).toEqual(new Set([7]));
    expect(new Set(memory.range(second, 2 * PAGE_BYTES))).toEqual(new Set([0]));
  });

  it('is refused beyond the limit', () => {
    const { memory, pages } = start(4 * MEGABYTE);
    expect(pages.take(4 * MEGABYTE, true)).toBe(0);
    expect(pages.take(3 * MEGABYTE, true)).toBe(INITIAL_BYTES);
    expect(memory.bytes.length).toBeLessThanOrEqual(4 * MEGABYTE);
  });
});

describe('a block', () => {
  it('keeps its contents, however others come and go', () => {
    const size = fc.oneof(fc.nat(600), fc.nat(400_000));
    fc.assert(fc.property(fc.array(fc.tuple(fc.nat(7), fc.option(size)), { size: 'medium' }), (steps) => {
      const { memory, blocks } = start(64 * MEGABYTE);
      const slots = Array.from({ length: 8 }, () => ({ address: 0, bytes: 0 }));
      for (const [index, bytes] of steps) {
        const slot = slots[index];
        const kept = Math.min(slot.bytes, bytes ?? Infinity);
        if (bytes !== null) slot.address = blocks.reallocate(slot.address, bytes);
        expect(slot.address % 16).toBe(0);
        expect(Buffer.alloc(kept, index + 1).equals(memory.range(slot.address, kept))).toBe(true);
        if (bytes === null) blocks.free(slot.address);
        slots[index] = bytes === null ? { address: 0, bytes: 0 } : { address: slot.address, bytes };
        memory.range(slot.address, bytes ?? 0).fill(index + 1);
      }
    }), { seed: 1, numRuns: 20 });
  });

  it('cannot be freed twice', () => {
    const { blocks } = start(4 * MEGABYTE);
    const address = blocks.allocate(10);
    blocks.free(address);
    expect(() => blocks.free(address)).toThrow('not in use');
  });
});

/** The table of calls and their stack maps, in the format that `low/layout.ts` gives. */
import type { CallRecord, Code } from './object.ts';

/** Stores stack maps one after another, and equal ones once. */
class MapStore {
  private words = new Int32Array(1024);
  private used = 0;
  /** Open addressing. A slot holds one more than the place of a map, or zero. */
  private readonly slots: Int32Array;

  constructor(mostMaps: number) {
    this.slots = new Int32Array(2 * mostMaps + 1);
  }

  /** In words. A map says how long it is, so no map is a prefix of another. */
  placeOf(map: Int32Array): number {
    const { words, slots } = this;
    const { length } = map;
    let hash = 0;
    for (let index = 0; index < length; index++) hash = (hash * 61 + map[index]) & 0xffffff;
    let slot = (hash * 31) % slots.length;
    for (; slots[slot] !== 0; slot = (slot + 1) % slots.length) {
      const place = slots[slot] - 1;
      let same = 0;
      while (same < length && words[place + same] === map[same]) same++;
      if (same === length) return place;
    }
    const place = this.used;
    slots[slot] = place + 1;
    this.used += length;
    if (this.used > words.length) (this.words = new Int32Array(2 * this.used)).set(words);
    this.words.set(map, place);
    return place;
  }

  /** Every host and every target is little-endian. */
  finish(): Uint8Array {
    return new Uint8Array(this.words.buffer, 0, 4 * this.used);
  }
}

function inOrder(calls: readonly CallRecord[]): readonly CallRecord[] {
  for (let index = 1; index < calls.length; index++) {
    if (calls[index].returnsAt < calls[index - 1].returnsAt) return calls.toSorted((a, b) => a.returnsAt - b.returnsAt);
  }
  return calls;
}

/** `starts` gives each function's offset in the code, and must rise. */
export function callTables(code: readonly Code[], starts: readonly number[]): { calls: Uint8Array; maps: Uint8Array } {
  const count = code.reduce((sum, { calls }) => sum + calls.length, 0);
  const entries = new Uint32Array(2 * count);
  const maps = new MapStore(count);
  let filled = 0;
  code.forEach(({ calls }, index) => inOrder(calls).forEach(({ returnsAt, stackMap }) => {
    entries[filled++] = starts[index] + returnsAt;
    entries[filled++] = 4 * maps.placeOf(stackMap);
  }));
  return { calls: new Uint8Array(entries.buffer), maps: maps.finish() };
}

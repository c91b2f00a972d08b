/** The table of calls and their stack maps, in the format that `low/layout.ts` gives. */
import { ByteWriter } from '../low/binary/bytes.ts';
import type { Code } from './object.ts';

/** `starts` gives each function's offset in the code, and must rise. Equal maps are stored once. */
export function callTables(code: readonly Code[], starts: readonly number[]): { calls: Uint8Array; maps: Uint8Array } {
  const calls = new ByteWriter();
  const maps = new ByteWriter();
  const places = new Map<string, number>();
  const placeOf = (stackMap: Int32Array): number => {
    const key = stackMap.join();
    const known = places.get(key);
    if (known !== undefined) return known;
    const place = maps.length;
    places.set(key, place);
    for (let index = 0; index < stackMap.length; index++) maps.u32(stackMap[index]);
    return place;
  };
  code.forEach((each, index) => {
    for (const { returnsAt, stackMap } of each.calls.toSorted((left, right) => left.returnsAt - right.returnsAt)) {
      calls.u32(starts[index] + returnsAt);
      calls.u32(placeOf(stackMap));
    }
  });
  return { calls: calls.finish(), maps: maps.finish() };
}

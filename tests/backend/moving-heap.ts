/**
 * A heap for random programs that tests their stack maps. Each allocation moves every object to the
 * other of two spaces and spoils the old one, so a pointer that no map lists gives a wrong checksum, and
 * one that is listed twice, or a stale one, stops the program.
 */
import {
  CODE_WORD, ELEMENT_KIND_SHIFT, FIRST_OBJECT_TAG, PAIR_COUNT_SHIFT, RAW_COUNT_SHIFT, REF_COUNT_SHIFT,
  RETURN_ADDRESS_OFFSET, TAG_IN_FRAME, TAG_IS_OBJECT, TAGS_IN_ROW, WATERMARK_OFFSET,
} from '../../src/low/layout.ts';

const SPACE_BYTES = 500_000;

const HEAP = `
import thaw.code.start, thaw.maps.start, thaw.calls.start, thaw.calls.end;
section "mutable" { space: bits64; }

update(bits64 tag, bits64 place) noCollect {
  bits64 offset, other;
  offset, other = bits64[place] - arena, ${SPACE_BYTES} - bits64[space];
  if tag > ${FIRST_OBJECT_TAG} || offset >=u ${2 * SPACE_BYTES} { return; }
  if offset - bits64[space] >=u bits64[used] { bits64[0] = 0; }
  bits64[place] = bits64[place] - bits64[space] + other;
}

updateFrames(bits64 base) noCollect {
  bits64 entry, map, count, source, tag;
nextFrame:
  entry = thaw.calls.start;
search:
  if entry == thaw.calls.end { return; }
  if bits32[entry] != bits64[base + ${RETURN_ADDRESS_OFFSET}] - thaw.code.start { entry = entry + 8; goto search; }
  map = thaw.maps.start + bits32[entry + 4];
  count = bits32[map + 8];
  if count > 0 { bits64[base + bits32[map] + ${WATERMARK_OFFSET}] = 1; }
nextRoot:
  if count == 0 { base = base + bits32[map]; goto nextFrame; }
  source, tag = bits32[map + 8 + count * 8 signed], 0;
  if source & 3 == ${TAG_IN_FRAME} { tag = bits64[base + (source >> 2)]; }
  if source & 3 == ${TAG_IS_OBJECT} { tag = ${FIRST_OBJECT_TAG}; }
  if source & 3 == ${TAGS_IN_ROW} { updateCells(base + bits32[map + 4 + count * 8], source >> 2, 0); }
  update(tag, base + bits32[map + 4 + count * 8 signed]);
  count = count - 1;
  goto nextRoot;
}

updateCells(bits64 at, bits64 pairCount, bits64 refCount) -> bits64 noCollect {
again:
  if pairCount > 0 { update(bits64[at], at + 8); at, pairCount = at + 16, pairCount - 1; goto again; }
  if refCount > 0 { update(${FIRST_OBJECT_TAG}, at); at, refCount = at + 8, refCount - 1; goto again; }
  return (at);
}

heap.collect() {
  bits64 from, to, at, old;
  from, to, at = arena + bits64[space], arena + ${SPACE_BYTES} - bits64[space], 0;
copy:
  if at < bits64[used] { bits64[to + at], bits64[from + at], at = bits64[from + at], 0x55, at + 8; goto copy; }
  updateFrames(%callerFrame());
  updateCells(pairs, 4, 0);
  updateCells(refs, 0, 2);
  at = to;
scan:
  if at < to + bits64[used] {
    old = bits64[at];
    at = updateCells(at + 8 + 8 * (old >> ${ELEMENT_KIND_SHIFT} & 7 == ${CODE_WORD}),
      old >> ${PAIR_COUNT_SHIFT} & 0xffff, old >> ${REF_COUNT_SHIFT} & 0xffff);
    at = at + 8 * (old >>u ${RAW_COUNT_SHIFT});
    goto scan;
  }
  bits64[space] = to - arena;
}

heap.allocate(bits64 size, bits64 header) -> ref {
  bits64 at;
  heap.collect();
  at = arena + bits64[space] + bits64[used];
  bits64[used], bits64[at] = bits64[used] + size, header;
clear:
  if size > 8 { size = size - 8; bits64[at + size] = 0; goto clear; }
  return (%cast(ref, at));
}
`;

/** A call of the C convention is no safepoint, so the program's own functions lose that convention. */
export function withMovingHeap(program: string): string {
  const allocator = /^heap\.allocate\(.*?^\}$/ms;
  if (!allocator.test(program)) throw new Error('The program has no allocator to replace.');
  return program.replace(allocator, HEAP).replace(/^foreign "C" (?=g\d)/gm, '');
}

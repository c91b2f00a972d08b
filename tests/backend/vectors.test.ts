/** Each target's vector routines against plain loops, on a text that has every byte. */
import { expect, it } from 'vitest';
import { describeEverywhere } from './everywhere.ts';

const LANES = 16;
const count = (length: number): number[] => Array.from({ length }, (_, index) => index);
const TEXT = count(256 + 2 * LANES).map((at) => (at * 167 + 13) % 256);
/** Every start within a block, and ends on both sides of one. */
const SPANS = count(40).map((n) => [(n * 7) % 200, ((n * 7) % 200) + 1 + ((n * 11) % 56)]);
const SETS = [[], [0], [255], [0x7f, 0x80], count(26).map((at) => 97 + at), count(128).map((at) => 2 * at)]
  .flatMap((set) => [set, count(256).filter((byte) => !set.includes(byte))]);
/** The rows that a mapping changes, and how. */
const ROWS = [0x00, 0x40, 0xf0];
const change = (byte: number): number => (ROWS.includes(byte & 0xf0) ? (byte * 5 + 1) % 256 : 0);

const bitMap = (set: readonly number[]): number[] =>
  count(32).map((at) => set.reduce((bits, byte) => (byte >> 3 === at ? bits | (1 << byte % 8) : bits), 0));
const rowBytes = (row: number): number[] => [...count(LANES).fill(row), ...count(LANES).map((at) => change(row + at))];

function first([from, to]: readonly number[], accepts: (at: number) => boolean): number {
  return count(to).find((at) => at >= from && accepts(at)) ?? to;
}

const SEARCHES = SPANS.flatMap((span, n) => {
  const [set, flip] = [n % SETS.length, n % 3 === 0 ? 0xffff : 0];
  const [start, distance] = [span[0] + ((n * 5) % 37), n % 9];
  const [one, other] = [TEXT[start], (TEXT[start + distance] + Number(n % 4 === 0)) % 256];
  const bounds = span.map((at) => `text + ${at}`).join();
  return [
    [`scanSet(${bounds}, sets + ${32 * set}, ${flip})`, first(span, (at) => SETS[set].includes(TEXT[at]) === !flip)],
    [
      `scanPair(${bounds}, ${one}, ${other}, ${distance})`,
      first(span, (at) => TEXT[at] === one && TEXT[at + distance] === other),
    ],
  ] as const;
});

const PROGRAM = `
  import foreign "C" c.write(bits64, bits64, bits64) -> bits64 noCollect, foreign "C" thaw.hasVectors() -> bits64,
    foreign "C" thaw.scanSet(bits64, bits64, bits64, bits64) -> bits64,
    foreign "C" thaw.scanPair(bits64, bits64, bits64, bits64, bits64) -> bits64,
    foreign "C" thaw.mapRows(bits64, bits64, bits64, bits64, bits64);
  section "constant" {
    text: bits8{${TEXT.join()}};
    sets: bits8{${SETS.flatMap(bitMap).join()}};
    rows: bits8{${ROWS.flatMap(rowBytes).join()}};
  }
  section "mutable" { heap.stackLimit: bits64; cell: bits64; mapped: bits8[${TEXT.length}]; }
  show(bits64 word) { bits64[cell] = word; c.write(1, cell, 8); }
  heap.stackOverflow() noReturn { unreachable; }
  foreign "C" start.main(bits64, bits64) -> bits64 {
    bits64 found; found = thaw.hasVectors();
    if found == 0 { return (0); }
    ${SEARCHES.map(([call]) => `found = thaw.${call}; show(found - text);`).join('\n')}
    thaw.mapRows(text + 1, text + 257, mapped, rows, rows + ${2 * LANES * ROWS.length});
    c.write(1, mapped, 256);
    return (0);
  }`;

describeEverywhere('vector routines', (run) => {
  it('agree with plain loops', async ({ skip }) => {
    const words = await run(PROGRAM, 0);
    if (words.length === 0) skip('the machine has no vectors');
    const mapped = Uint8Array.from(TEXT.slice(1, 257), (byte) => byte ^ change(byte));
    expect(words).toEqual([...SEARCHES.map(([, place]) => BigInt(place)), ...new BigInt64Array(mapped.buffer)]);
  });
});

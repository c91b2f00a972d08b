/** Distances that no single instruction spans: in the code, in a frame, and in the data. */
import { expect, it } from 'vitest';
import { describeNative, type Prepared, prepareText } from './native.ts';

const SUPPORT = `
import foreign "C" c.write(bits64, bits64, bits64) -> bits64 noCollect;
section "mutable" { heap.stackLimit: bits64; trips: bits64{3}; }

show(bits64 word) { stackdata { cell: bits64; } bits64[cell] = word; c.write(1, cell, 8); }
heap.stackOverflow() noReturn { unreachable; }
foreign "C" start.main(bits64, bits64) -> bits64 { main(); return (0); }
`;

const WIDE = 0x123456789abcdef1n;
const ARGUMENTS = 12;

/** Each argument takes at least 16 bytes on a machine whose branches fall short of the whole. */
function filler(bytes: number): string {
  return `ignore(${Array(ARGUMENTS).fill('WIDE').join()});\n`.repeat(Math.ceil(bytes / (16 * ARGUMENTS)));
}

/** Every kind of jump passes over the filler, forwards and backwards, both taken and not. */
function farJumps(bytes: number): string {
  return `const WIDE = ${WIDE};
    ignore(${Array(ARGUMENTS).fill('bits64').join()}) { bits64[trips] = 3; }
    main() {
      bits64 i; i = 0;
    again:
      show(%f2i64(%i2f64(i) *f 2.5));
      if i < bits64[trips] { goto over; }
      ${filler(bytes)}
    over:
      switch i { case 0, 2: { show(10); } case 1: { show(11); } case 3: { show(13); } case 4: { goto done; } }
      i = i + 1;
      if i != 9 { goto again; }
    done:
    }`;
}

const LARGE_FRAME = `
  section "mutable" { table: bits64[40000]; }
  sum(bits64 a, bits64 b, float64 x) -> bits64 {
    stackdata { low: bits64; gap: bits8[300000]; high: bits64; }
    bits64[low], bits64[high], bits8[gap + 4095 + a] = a, b, 7;
    bits64[table + 319992], bits64[table + 4096 + a * 8] = ${WIDE}, b;
    show(high - low);
    if a > 0 { b = sum(a - 1, b + 1, x +f 1.0); }
    return (bits64[low] + bits64[high] + bits8[gap + 4095 + a] + bits64[table + 4096 + a * 8] + b + %f2i64(x));
  }
  main() { bits64 x; x = sum(bits64[trips] - 2, 100, 1000.0); show(x); show(bits64[table + 319992]); }`;

const programs = new Map<string, Prepared[]>();

/** At both levels, and once for all targets. */
function prepared(text: string): Prepared[] {
  if (!programs.has(text)) programs.set(text, [prepareText(SUPPORT + text, 0), prepareText(SUPPORT + text, 2)]);
  return programs.get(text) ?? [];
}

describeNative('long distances', (execute) => {
  it.each([5000, 40_000, 1_100_000])('jumps over %i bytes', async (bytes) => {
    for (const program of prepared(farJumps(bytes))) {
      expect(await execute(program)).toEqual([0n, 10n, 2n, 11n, 5n, 10n, 7n, 13n, 10n]);
    }
  });

  it('reaches all of a large frame, and far into data', async () => {
    for (const program of prepared(LARGE_FRAME)) {
      expect(await execute(program)).toEqual([300008n, 300008n, 2519n, WIDE]);
    }
  });
});

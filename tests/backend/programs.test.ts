/** What random programs do not reach: stacks, the stack limit, wide signatures, and functions of great size. */
import { expect, it } from 'vitest';
import { describeNative, prepareText } from './native.ts';

const SUPPORT = `
import foreign "C" c.write(bits64, bits64, bits64) -> bits64 noCollect, foreign "C" c._exit(bits64) noReturn;
import thaw.callOnStack(bits64, bits64), thaw.switchStack(bits64, bits64), thaw.escape() noReturn;
section "mutable" { heap.stackLimit: bits64; stack: bits8[1048576]; }

show(bits64 word) { stackdata { cell: bits64; } bits64[cell] = word; c.write(1, cell, 8); }
heap.stackOverflow() noReturn { bits64[heap.stackLimit] = 0; show(-1); c._exit(0); }
foreign "C" start.main(bits64, bits64) -> bits64 { main(); return (0); }
`;

const count = (length: number): number[] => Array.from({ length }, (_, index) => index);

describeNative('native code', (execute) => {
  async function expectWords(text: string, expected: readonly (number | bigint)[]): Promise<void> {
    for (const [level, registers] of [[0, undefined], [0, 4], [2, undefined], [2, 4]] as const) {
      expect(await execute(prepareText(SUPPORT + text, level), { registers })).toEqual(expected.map(BigInt));
    }
  }

  it('reports a full stack', () => expectWords(`
    descend(bits64 n) -> bits64 { n = descend(n + 1); show(n); return (n); }
    body() { show(1); descend(0); }
    main() { bits64[heap.stackLimit] = stack + 262144; thaw.callOnStack(stack + 1048576, body); }`, [1, -1]));

  it('reports a full stack when only cold calls recurse', () => expectWords(`
    descend(bits64 n) -> bits64 cold { if n >= 0 { n = descend(n + 1); return (n * 3); } return (n); }
    body() { bits64 n; n = descend(0); show(n); }
    main() { bits64[heap.stackLimit] = stack + 262144; thaw.callOnStack(stack + 1048576, body); }`, [-1]));

  it('comes back from another stack', () => expectWords(`
    body() { show(%callerFrame() - (stack & -16)); }
    main() { thaw.callOnStack(stack + 65536, body); show(2); }`, [65520, 2]));

  it('switches between stacks', () => expectWords(`
    section "mutable" { outer: bits64; inner: bits64; }
    counter() { bits64 n; n = 10; again: show(n); thaw.switchStack(inner, bits64[outer]); n = n + 1; goto again; }
    main() {
      bits64 n; n = 0;
      bits64[inner], bits64[stack + 65520 & -16] = stack + 65520 & -16, counter;
    again:
      thaw.switchStack(outer, bits64[inner]); show(n);
      if n < 2 { n = n + 1; goto again; }
    }`, [10, 0, 11, 1, 12, 2]));

  it('makes tail calls and returns with more values than registers', () => {
    const names = count(40).map((index) => `x${index}`);
    const types = names.map(() => 'bits64').join(', ');
    return expectWords(`
      rotate(bits64 n, ${names.map((name) => `bits64 ${name}`).join(', ')}) -> (${types}) {
        if n == 0 { return (${names.join(', ')}); }
        jump turn(${names.slice(1).join(', ')}, x0, n - 1);
      }
      turn(${names.map((name) => `bits64 ${name}`).join(', ')}, bits64 n) -> (${types}) {
        jump rotate(n, ${names.join(', ')});
      }
      main() {
        bits64 ${names.join(', ')};
        ${names.join(', ')} = rotate(1000003, ${count(40).join(', ')});
        ${names.map((name) => `show(${name});`).join(' ')}
      }`, count(40).map((index) => (index + 3) % 40));
  });

  it('gives zeros for every result of a call that escapes', () => {
    const names = count(16).map((index) => `x${index}`);
    return expectWords(`
      many(bits64 leave) -> (${names.map(() => 'bits64').join(', ')}, float64) {
        if leave != 0 { thaw.escape(); }
        return (${names.map(() => 1).join(', ')}, 2.0);
      }
      try(bits64 leave) {
        bits64 ${names.join(', ')}; float64 f;
        ${names.join(', ')}, f = many(leave) catches;
        show(${names.join(' + ')} + %truncate(f) + 100 * leave);
      }
      main() { try(0); try(1); }`, [18, 100]);
  });

  it('calls variadic C functions, and is called back by C', () => expectWords(`
    import c.snprintf, foreign "C" c.qsort(bits64, bits64, bits64, bits64);
    section "constant" { format: bits8[] "%d%d%d%d%d%.1f\\0"; }
    section "mutable" { text: bits64[2]; words: bits64{3, 1, 2}; }
    foreign "C" compare(bits64 a, bits64 b) -> bits64 { a = difference(a, b); return (a); }
    difference(bits64 a, bits64 b) -> bits64 { return (bits64[a] - bits64[b]); }
    main() {
      foreign "C" c.snprintf(text, 16, format, 1, 2, 3, 4, 5, 6.5);
      c.qsort(words, 3, 8, compare);
      show(%byteSwap(bits64[text])); show(bits64[words]); show(bits64[words + 8]); show(bits64[words + 16]);
    }`, [0x3132333435362e35n, 1, 2, 3]));

  it('calls what came to the C library after its first version', () => expectWords(`
    import foreign "C" c.explicit_bzero(bits64, bits64), foreign "C" c.roundeven(float64) -> float64;
    section "mutable" { words: bits64{3, 1}; }
    main() {
      float64 even; even = c.roundeven(2.5); c.explicit_bzero(words, 8);
      show(%truncate(even)); show(bits64[words]); show(bits64[words + 8]);
    }`, [2, 0, 1]));

  it('divides by constants', () => {
    const least = -(1n << 63n);
    const divisors = [2n, 3n, 7n, 10n, 641n, 1n << 31n, (1n << 62n) + 1n, ~least].flatMap((each) => [each, -each]);
    const dividends = [0n, 1n, -1n, 69n, -70n, 1n << 40n, ~least, least, least + 1n];
    const unsigned = (value: bigint): bigint => BigInt.asUintN(64, value);
    const results = (x: bigint, y: bigint): bigint[] =>
      [x / y, x % y, unsigned(x) / unsigned(y), unsigned(x) % unsigned(y)].map((each) => BigInt.asIntN(64, each));
    const shows = [...divisors, least].flatMap((y) => ['/', '%', '/u', '%u'].map((sign) => `show(x ${sign} ${y});`));
    return expectWords(`
      section "mutable" { dividends: bits64{${dividends.join(', ')}}; }
      main() {
        bits64 at, x; at = 0;
      again:
        x = bits64[dividends + at * 8]; ${shows.join(' ')}
        if at < ${dividends.length - 1} { at = at + 1; goto again; }
      }`, dividends.flatMap((x) => [...divisors, least].flatMap((y) => results(x, y))));
  });

  it('compiles a function of a thousand statements', () => {
    const statements = count(1000).map((index) => {
      const [to, from] = [`x${index % 50}`, `x${(index * 7 + 1) % 50}`];
      return index % 10 === 0 ? `${to} = same(${from});` : `if ${from} & 1 != 0 { ${to} = ${to} + ${from} & 0xffff; }`;
    });
    const values = count(50).map((index) => index + 1);
    for (const index of count(1000)) {
      const [to, from] = [index % 50, values[(index * 7 + 1) % 50]];
      values[to] = index % 10 === 0 ? from : from % 2 === 1 ? (values[to] + from) & 0xffff : values[to];
    }
    return expectWords(`
      same(bits64 x) -> bits64 { bits64[stack] = x; return (x); }
      main() {
        ${count(50).map((index) => `bits64 x${index}; x${index} = same(${index + 1});`).join('\n')}
        ${statements.join('\n')}
        ${count(50).map((index) => `show(x${index});`).join('\n')}
      }`, values);
  });
});

/** What random programs do not reach: tangled and deep graphs, stacks, calls of other types, and the routines. */
import { describe, expect, it } from 'vitest';
import { Random } from '../../scripts/random/numbers.ts';
import { interpret } from '../../src/low/interpreter/interpret.ts';
import { findStructure } from '../../src/targets/wasm/structure.ts';
import { parse } from '../low/oracle.ts';
import { prepareText, runOnWasm } from './modules.ts';

const SUPPORT = `
import foreign "C" c.write(bits64, bits64, bits64) -> bits64 noCollect, foreign "C" c._exit(bits64) noReturn;
import thaw.callOnStack(bits64, bits64), thaw.escape() noReturn, thaw.calls.start, thaw.maps.start;
section "mutable" { heap.stackLimit: bits64; stack: bits8[16777216]; cell: bits64; }

show(bits64 word) noCollect { bits64[cell] = word; c.write(1, cell, 8); }
foreign "C" start.main(bits64, bits64) -> bits64 { thaw.callOnStack(stack + 16777216, main); return (0); }

/* Shows the site of the call that found the stack full. A call's number is twice its place in the table, plus 2. */
heap.stackOverflow() noReturn {
  bits64[heap.stackLimit] = 0;
  show(bits32[thaw.maps.start + bits32[thaw.calls.start + bits64[%callerFrame() - 8] * 4 - 4] + 4]);
  c._exit(0);
}
`;

const count = (length: number): number[] => Array.from({ length }, (_, index) => index);

function expectWords(text: string, expected: readonly (number | bigint)[]): void {
  for (const level of [0, 2] as const) expect(runOnWasm(SUPPORT + text, level)).toEqual(expected.map(BigInt));
}

/** The text defines `walk`, which gives a word. */
function expectAsInterpreted(text: string): void {
  const [word] = interpret(parse(text), 'walk', [5n], { host: {} });
  expectWords(`${text} main() { bits64 word; word = walk(bits64[cell] + 5); show(word); }`, [word as bigint]);
}

/** Each state goes on to one of two others. */
function tangle(states: number, seed: number): string {
  const random = new Random(seed);
  const any = (): string => `goto s${random.below(states)};`;
  const stateAt = (at: number): string => `s${at}: a, b, fuel = b * ${2 * at + 3} + 1, a ^ b >>u 7, fuel - 1;
    if fuel == 0 { return (a + b); } if a & 64 == 0 { ${any()} }`;
  return `walk(bits64 a) -> bits64 {
    bits64 b, fuel; b, fuel = 1, 2000;
    if a > 9 { ${any()} }
    ${count(states).map(stateAt).join('\n')} ${any()}
  }`;
}

function mostHeaders(text: string): number {
  const { loops } = findStructure(prepareText(text, 0).functions[0]);
  return Math.max(...loops.map(({ headers }) => headers.length));
}

describe('control flow in WebAssembly', () => {
  it.each([3, 8, 40, 300])('follows a tangle of %i states', (states) => expectAsInterpreted(tangle(states, states)));

  it('gives a small loop one entry by copying, and lets a large one choose', () => {
    expect(mostHeaders(`f(bits64 n) -> bits64 {
      if n & 1 == 0 { goto even; }
    odd: n = n * 3 + 1; if n < 0 { return (0); }
    even: n = n >> 1; if n > 1 { goto odd; }
      return (n);
    }`)).toBe(1);
    expect(mostHeaders(tangle(300, 1))).toBeGreaterThan(2);
  });

  it('follows loops that are 150 deep', () => expectAsInterpreted(`walk(bits64 a) -> bits64 {
    bits64 fuel; fuel = 30;
    ${count(150).map((at) => `l${at}: a = a * 5 + ${at};`).join('\n')}
    ${count(150).map((at) => `if a >>u 9 & 63 == 0 && fuel > 0 { fuel = fuel - 1; goto l${149 - at}; }
      a = a * 7;`).join('\n')}
    return (a);
  }`));

  it('switches among dense, sparse and extreme cases', () => {
    const values = [...count(9).map((at) => BigInt(at - 3)), 100n, 1000n, 1n << 32n, -(1n << 63n), ~(-1n << 63n)];
    const probes = [...values, ...values.map((value) => BigInt.asIntN(64, value + (1n << 32n))), 6n, -4n];
    expectWords(`
      section "mutable" { probes: bits64{${probes.join()}}; }
      main() {
        bits64 at, found; at = 0;
      again:
        found = -1;
        switch bits64[probes + 8 * at] { ${values.map((value, at) => `case ${value}: { found = ${at}; }`).join(' ')} }
        show(found);
        if at < ${probes.length - 1} { at = at + 1; goto again; }
      }`, probes.map((probe) => values.indexOf(probe)));
  });
});

describe('calls in WebAssembly', () => {
  const DESCEND = 'descend(bits64 n) -> bits64 { n = descend(n + 1) site 7; show(n); return (n); }';
  const limited = (call: string): string => `main() { bits64[heap.stackLimit] = stack + 16700000; ${call}; }`;

  it('report a full shadow stack, with the site of the call', () => expectWords(DESCEND + limited('descend(0)'), [7]));

  it('report the same when the stack of the engine is the first to fill', () =>
    expectWords(`${DESCEND} main() { descend(0); }`, [7]));

  it('report a full stack when only cold calls recurse', () => expectWords(`
    descend(bits64 n) -> bits64 cold { if n >= 0 { n = descend(n + 1) site 8; return (n * 3); } return (n); }
    ${limited('bits64 n; n = descend(0); show(n)')}`, [8]));

  it('report a frame that is larger than memory below it', () => expectWords(`
    section "mutable" { code: bits64{large}; }
    large(bits64 n) { stackdata { area: bits8[100000000]; } bits8[area + n] = 1; show(bits8[area]); }
    ${limited('(bits64[code])(0) site 9')}`, [9]));

  it('pass more values than an engine allows', () => {
    const names = count(999).map((index) => `x${index}`);
    expectWords(`
      rotate(bits64 n, ${names.map((name) => `bits64 ${name}`).join()}) -> (${names.map(() => 'bits64').join()}) {
        if n == 0 { return (${names.join()}); }
        jump rotate(n - 1, ${names.slice(1).join()}, x0);
      }
      main() {
        bits64 ${names.join()}; ${names.join()} = rotate(3, ${count(999).join()});
        show(x0); show(x989); show(x990); show(x998);
      }`, [3, 992, 993, 2]);
  });

  it('give zeros when they are escaped from, and only the innermost is', () => expectWords(`
    leave(bits64 n) -> (bits64, float64) { if n != 0 { thaw.escape(); } return (1, 2.0); }
    try(bits64 n) -> bits64 {
      bits64 a; float64 f;
      a, f = leave(n) catches; show(a + %truncate(f)); leave(n);
      return (5);
    }
    main() { bits64 a; a = try(0) catches; show(a); a = try(1) catches; show(a); }`, [3, 5, 0, 0]));

  it('may ignore the results of a computed callee', () => expectWords(`
    section "mutable" { code: bits64{twice}; }
    twice(bits64 n) -> (bits64, bits64) { show(n); return (n, n); }
    main() { bits64 a, b; (bits64[code])(4); a, b = (bits64[code])(5); show(a + b); }`, [4, 5, 10]));

  it('jump for ever between functions that can tell their results and those that cannot', () => expectWords(`
    section "mutable" { code: bits64{test, step}; }
    test(bits64 n) { if n == 0 { return (42); } jump (bits64[code + 8])(n); }
    step(bits64 n) { jump (bits64[code])(n - 1); }
    main() { bits64 n; n = step(1000000); show(n); n = (bits64[code])(9); show(n); }`, [42, 42]));
});

describe('the C functions that are written in WebAssembly', () => {
  const LENGTHS = [0, 1, 7, 15, 16, 17, 31, 32, 33, 100, 512, 513];
  const BYTES = Uint8Array.from(count(640), (at) => 1 + ((at * 37) % 251));
  const wordsOf = (bytes: Uint8Array): bigint[] => [...new BigInt64Array(bytes.buffer)];

  /** Each trial runs on fresh bytes, and gives the words that it should show. */
  function expectTrials(trials: readonly (readonly [string, readonly (number | bigint)[]])[]): void {
    const text = `
      import c.memmove, c.memset, c.memcmp, c.memchr, c.strlen, c.strcmp;
      section "mutable" { first: bits8{${BYTES.join()}}; bytes: bits8[${BYTES.length}]; }
      reset() {
        bits64 at; at = 0;
      again:
        bits8[bytes + at], at = bits8[first + at], at + 1;
        if at < ${BYTES.length} { goto again; }
      }
      main() { bits64 r; ${trials.map(([statements]) => `reset(); ${statements}`).join('\n')} }`;
    expect(runOnWasm(SUPPORT + text, 0)).toEqual(trials.flatMap(([, words]) => words.map(BigInt)));
  }

  it('move and fill exactly their bytes', () => expectTrials(LENGTHS.flatMap((length) => [
    ...[0, 39, 40, 41, 120].map((to) => [
      `r = c.memmove(bytes + ${to}, bytes + 40, ${length}); show(r - bytes); c.write(1, bytes, 640);`,
      [to, ...wordsOf(BYTES.slice().copyWithin(to, 40, 40 + length))],
    ] as const),
    [`c.memset(bytes + 3, 263, ${length}); c.write(1, bytes, 640);`, wordsOf(BYTES.slice().fill(7, 3, 3 + length))],
  ])));

  it('compare and search up to their counts', () => expectTrials(LENGTHS.flatMap((length) => LENGTHS.map((at) => [
    `bits8[bytes + ${at}] = 0; r = c.memcmp(bytes, first, ${length}); show(r);
     r = c.memchr(bytes, 256, ${length}); show(%select(r, r - bytes, -1));
     r = c.strlen(bytes); show(r); r = c.strcmp(first, bytes); show(r); r = c.strcmp(bytes, bytes); show(r);`,
    [at < length ? -BYTES[at] : 0, at < length ? at : -1, at, BYTES[at], 0],
  ] as const))));
});

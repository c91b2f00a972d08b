/**
 * Makes programs of counted loops over small arrays from a seed, full of what the loop passes and the
 * target's idioms look for: invariants, products of counters, neighbouring elements, carries and bits.
 */
import { Random } from '../../scripts/random/numbers.ts';

const CELLS = 64;
const VARIABLES = ['x', 'y', 'z'];
const COUNTERS = ['i', 'j', 'k'];

const PRELUDE = `
import foreign "C" c.write(bits64, bits64, bits64) -> bits64;
section "mutable" { a: bits64[${CELLS}]; b: bits64[${CELLS}]; g: bits64{3}; sum: bits64; heap.stackLimit: bits64; }
heap.stackOverflow() noReturn cold { unreachable; }
disturb() cold { bits64[g in "g"] = bits64[g in "g"] + 1; }
foreign "C" start.main(bits64, bits64) -> bits64 { bits64[sum] = checksum(); c.write(1, sum, 8); return (0); }
`;

export function randomLoops(seed: number): string {
  const random = new Random(seed);
  let labels = 0;

  /** Counters stay within 0 to 7, so an index stays within 0 to 63. `p` points into `a`. */
  const cell = (counters: readonly string[]): string => {
    const [inner = 'n', outer = 'n'] = counters.toReversed();
    const index = random.pick([inner, inner, inner, `8 - ${inner}`, `${inner} * 3`, `${inner} * n + ${outer}`, outer]);
    const [base, region] = random.pick([['a', 'a'], ['a', 'a'], ['b', 'b'], ['p', 'a'], ['b', '']]);
    return random.pick([
      'bits64[g in "g"]',
      ...Array<string>(4).fill(`bits64[${base} + (${index} + ${random.below(3)}) * 8 in "${region}"]`),
    ]);
  };
  const value = (counters: readonly string[], depth = 2): string => {
    if (depth === 0) return random.pick([cell(counters), random.pick([...counters, ...VARIABLES, 'n', 'w', '5'])]);
    const [one, other] = [0, 1].map(() => value(counters, random.below(depth)));
    return random.pick([
      ...['+', '-', '*', '^', '+', '*'].map((operator) => `(${one} ${operator} ${other})`),
      `(${one} + (x <u ${other}))`, `(${one} - (${other} <u y))`, `(${one} /u (w | 1) + ${one} %u (w | 1))`,
      `(%umulHigh(${one}, w) ^ ${one} * w)`, `(${one} << (${other} & 63))`, `(w * ${counters.at(-1) ?? 'n'})`,
      `(${one} + (${counters.at(-1) ?? 'n'} - ${random.below(3)}) ${random.pick(['/ 2', '% 4', '< 0', '/ 7'])})`,
    ]);
  };
  const statement = (counters: readonly string[]): string => {
    const [name, other] = [random.pick(VARIABLES), random.pick(VARIABLES)];
    switch (random.below(10)) {
      case 0: return counters.length < COUNTERS.length ? loop(counters) : '';
      case 1: return `if (${value(counters, 0)} >>u ${other}) & 1 { ${statement(counters)} }`;
      case 2: return random.below(3) === 0 ? `if ${name} & 7 == 1 { disturb(); }` : '';
      case 3: return `t = ${name} + ${other}; z = z + (t <u ${other}); ${name} = t;`;
      case 6: {
        const arms = random.some(6, (key) => `case ${key}: { ${name} = ${name} * 3 + ${value(counters, 0)}; }`);
        return `switch ${other} >>u 4 & 7 { ${arms.join(' ')} }`;
      }
      case 4: case 5: return `${name} = ${name} + ${value(counters)};`;
      default: return `${cell(counters)} = ${value(counters)};`;
    }
  };
  const loop = (around: readonly string[]): string => {
    const counter = COUNTERS[around.length];
    const label = `again${labels++}`;
    const body = Array.from({ length: 1 + random.below(3) }, () => statement([...around, counter])).join('\n');
    const [start, test, step] = random.pick([
      ['0', '< n', '+ 1'], ['0', '< 5', '+ 1'], ['n', '> 0', '- 1'], ['1', '<= n', '+ 2'],
      ['2', '<= n', '+ 1'], ['n', '>= 2', '- 1'],
    ]);
    const next = `${counter} = ${counter} ${step};`;
    return `${counter} = ${start}; ${label}: ${random.below(3) === 0
      ? `${body} ${next} if ${counter} ${test} { goto ${label}; }`
      : `if ${counter} ${test} { ${body} ${next} goto ${label}; }`}`;
  };

  const functions = Array.from({ length: 6 }, (_, number) => `f${number}(bits64 n, bits64 w, bits64 p) -> bits64 {
    bits64 i, j, k, t, x, y, z; x, y, z = w, n, ~w;
    ${loop([])}
    return (x + 3 * y + 5 * z);
  }`);
  const calls = functions.flatMap((_, number) =>
    [0, 1, 6].map((trips) => `t = f${number}(${trips}, t | 256, a + ${8 * random.below(3)}); s = s * 31 + t;`));
  return `${PRELUDE}${functions.join('\n')}
  checksum() -> bits64 {
    bits64 i, s, t; i, s, t = 0, 0, 0x9e3779b97f4a7c15;
  fill:
    t = t * 0x5851f42d4c957f2d + 1; bits64[a + i] = t; bits64[b + i] = t >> 9; i = i + 8;
    if i < ${8 * CELLS} { goto fill; }
    ${calls.join('\n')}
  add:
    i = i - 8; s = s * 33 + bits64[a + i] + 7 * bits64[b + i];
    if i > 0 { goto add; }
    return (s + bits64[g]);
  }`;
}

/**
 * Makes whole programs in the low IR's text form from a seed. Each ends, does nothing undefined, and
 * writes a checksum of eight bytes, which `checksum()` also returns.
 *
 * - A function calls only earlier ones, and spends its `fuel` on every jump that may go backward.
 * - No address, and no bit of a NaN, reaches the checksum.
 * - The program brings a heap that never collects, and the symbols that a target's code needs.
 */
import { Random } from '../../scripts/random/numbers.ts';
import { FAILURE_TAG, INTEGER_TAG, NULL_TAG, REAL_TAG, RESUME_CODE_OFFSET } from '../../src/low/layout.ts';

const TYPES = ['bits64', 'float64', 'pair', 'ref'] as const;
type Type = (typeof TYPES)[number];

const OBJECT_TAG = -17;
/** Two raw words. */
const OBJECT_HEADER = '0x0002000000000111';
/** The most statements that one call may run. */
const BUDGET = 1500;

const PRELUDE = `
import foreign "C" c.write(bits64, bits64, bits64) -> bits64, foreign "C" c.ldexp(float64, bits64) -> float64;
import thaw.escape() noReturn;

section "constant" {
  text: bits8 "A string of more than thirty-two bytes.";
  table: bits64{-1, 0x8000000000000000, 0x0123456789abcdef, 0xfedcba9876543210, 255};
}
section "mutable" {
  sum: bits64; bytes: bits8[72]; floats: float64[4]; arena: bits8[1000000]; used: bits64; heap.stackLimit: bits64;
  frame: bits64[2]; first: bits64{${OBJECT_HEADER}, 1, 2}; second: bits64{${OBJECT_HEADER}, 3, 4};
}
section "pairs" { pairs: pair[4]; }
section "refs" { refs: bits64{first, second}; }

heap.allocate(bits64 size, bits64 header) -> ref {
  bits64 at;
  at, bits64[used] = arena + bits64[used], bits64[used] + size;
  bits64[at] = header;
  return (%cast(ref, at));
}
heap.allocateZeroed(bits64 size, bits64 header) -> ref { jump heap.allocate(size, header); }
heap.noteValue(bits64, bits64, pair) noCollect { }
heap.noteObject(bits64, bits64, bits64) noCollect { }
heap.stackOverflow() noReturn cold { unreachable; }

hash(pair p) -> bits64 noCollect noWrite removable {
  float64 f;
  if %tag(p) > 0 { return (%tag(p) << 8 | bits8[%payload(derived, p) + (%tag(p) - 1)]); }
  switch %tag(p) {
    case ${INTEGER_TAG}: { return (%payload(bits64, p)); }
    case ${REAL_TAG}: { f = %payload(float64, p); return (%select(f == f, %floatBits(f), 1)); }
    case ${OBJECT_TAG}: { return (bits64[%payload(ref, p) + 8]); }
  }
  return (%tag(p));
}

foreign "C" start.main(bits64, bits64) -> bits64 {
  bits64[sum] = checksum();
  c.write(1, sum, 8);
  return (0);
}
`;

const BOUNDARIES = [0n, 7n, 8n, 11n, 12n, 15n, 16n, 31n, 32n, 53n, 62n, 63n]
  .flatMap((bit) => [-1n, 0n, 1n].flatMap((step) => [(1n << bit) + step, step - (1n << bit)]))
  .map((value) => BigInt.asIntN(64, value));
const FLOATS = ['0.0', '-0.0', '1.0', '-1.0', '0.5', '2.0', '0.1', '3.25', '1e308', '5e-324', '9007199254740993.0'];
const COMPARISONS = ['==', '!=', '<', '<=', '>', '>='];

/** A `pure` function writes no memory, and one that `escapes` may call `thaw.escape`. */
type Kind = 'plain' | 'pure' | 'cold' | 'inline' | 'foreign' | 'generator' | 'escapes';

interface Heading {
  readonly name: string;
  readonly kind: Kind;
  readonly parameters: readonly Type[];
  readonly results: readonly Type[];
}

interface Callee extends Heading {
  /** An upper bound on the statements that a call runs. */
  readonly cost: number;
}

class Expressions {
  constructor(private readonly random: Random, private readonly locals: Readonly<Record<Type, readonly string[]>>) {}

  local(type: Type): string {
    return this.random.pick(this.locals[type]);
  }

  /** The start of a statement that assigns results. */
  targets(types: readonly Type[]): string {
    return types.length === 0 ? '' : `${types.map((type) => this.local(type)).join(', ')} = `;
  }

  of(type: Type, depth = this.random.below(3)): string {
    if (type === 'bits64') return this.word(depth);
    return type === 'float64' ? this.float(depth) : type === 'pair' ? this.pair(depth) : this.ref(depth);
  }

  constant(): bigint {
    const { random } = this;
    const wide = () => BigInt.asIntN(64, (BigInt(random.below(2 ** 32)) << 32n) + BigInt(random.below(2 ** 32)));
    return random.either(
      () => BigInt(random.below(20) - 4),
      () => random.pick(BOUNDARIES),
      () => wide() >> BigInt(random.below(64)),
    );
  }

  /** A multiple of `scale` that is below `count` times it. */
  private offset(count: number, scale: number, depth: number): string {
    if (this.random.oneIn(2)) return `${this.random.below(count) * scale}`;
    return `(${this.word(depth - 1)} & ${count - 1}) * ${scale}`;
  }

  cell(type: Type, depth: number, note = ''): string {
    const { random } = this;
    const region = (name: string) => (random.oneIn(2) ? ` in "${name}"` : '');
    if (type === 'float64') return `float64[floats + ${this.offset(4, 8, depth)}${region('floats')}]`;
    if (type === 'pair') return `pair[pairs + ${this.offset(4, 16, depth)}${region('pairs')}]`;
    if (type === 'ref') return `ref[refs + ${this.offset(2, 8, depth)}${region('refs')}]`;
    const width = random.pick([8, 16, 32, 64]);
    return random.either(
      () => `bits${width}[bytes + ${this.offset(8, random.pick([1, 2, 4, 8]), depth)}${note}${region('bytes')}]`,
      () => `bits${width}[frame + ${this.offset(8, 1, depth)}${note}]`,
      () => `bits${width}[${this.local('ref')} + ${random.pick([8, 16])}${note}${region('fields')}]`,
    );
  }

  test(depth = 1): string {
    const { random } = this;
    const word = () => this.word(depth - 1);
    const float = () => this.float(depth - 1);
    return random.either(
      () => `(${word()} ${random.pick(COMPARISONS)} ${word()})`,
      () => `(${word()} ${random.pick(COMPARISONS.slice(2))}u ${word()})`,
      () => `(${word()} & ${random.pick([1, 3, 128, 2 ** 31, 2 ** 40])} ${random.pick(['==', '!='])} 0)`,
      () => `(${float()} ${random.pick(COMPARISONS)}f ${float()})`,
      () => `%${random.pick(['add', 'sub', 'mul'])}Overflows(${word()}, ${word()})`,
      () => `(%tag(${this.pair(depth - 1)}) ${random.pick(COMPARISONS)} ${random.pick([0, NULL_TAG, INTEGER_TAG])})`,
      () => `(${this.ref(depth - 1)} ${random.pick(['==', '!='])} ${this.ref(depth - 1)})`,
      () => (depth > 0 ? `(${this.test(depth - 1)} ${random.pick(['&&', '||'])} !${this.test(depth - 1)})` : word()),
    );
  }

  private select(type: Type, depth: number): string {
    return `%select(${this.test(depth - 1)}, ${this.of(type, depth - 1)}, ${this.of(type, depth - 1)})`;
  }

  private divisor(depth: number): string {
    const constant = this.constant();
    if (constant !== 0n && constant !== -1n && !this.random.oneIn(3)) return `${constant}`;
    return `(${this.word(depth - 1)} & ${this.random.pick([-4, 252])} | 1)`;
  }

  word(depth: number): string {
    const { random } = this;
    if (depth <= 0) return random.oneIn(3) ? `${this.constant()}` : this.local('bits64');
    const word = () => this.word(depth - 1);
    const signed = random.oneIn(2) ? ' signed' : '';
    return random.either(
      () => `(${word()} ${random.pick(['+', '-', '*'])} ${word()})`,
      () => `(${word()} ${random.pick(['+', '-', '&', '|', '^'])} ${word()})`,
      () => `(${word()} ${random.pick(['<<', '>>', '>>u'])} ${random.oneIn(2) ? random.below(66) : word()})`,
      () => `(${word()} + ${word()} * ${random.pick([2, 4, 8])} + ${this.constant()})`,
      () => `(${word()} ${random.pick(['/', '%', '/u', '%u'])} ${this.divisor(depth)})`,
      () => `%${random.pick(['neg', 'not', 'byteSwap'])}(${word()})`,
      () => random.either(
        () => `%${random.pick(['mulHigh', 'umulHigh'])}(${word()}, ${word()})`,
        () => `%${random.pick(['leadingZeros', 'trailingZeros'])}(${word()} | 1 << ${random.below(64)})`,
        () => `%zx64(bits${random.pick([8, 16, 32, 64])}[table + ${this.offset(32, 1, depth)}${signed} immutable])`,
      ),
      () => this.test(depth),
      () => this.select('bits64', depth),
      () => `%zx64(${this.cell('bits64', depth, signed)})`,
    );
  }

  float(depth: number): string {
    const { random } = this;
    if (depth <= 0) return random.oneIn(3) ? random.pick(FLOATS) : this.local('float64');
    const float = () => this.float(depth - 1);
    return random.either(
      () => `(${float()} ${random.pick(['+f', '-f', '*f', '/f'])} ${float()})`,
      () => `(${float()} ${random.pick(['+f', '-f', '*f'])} ${float()})`,
      () => random.pick(['%fneg(_)', '%fabs(_)', '%fsqrt(_)', '%fromSingle(%toSingle(_))']).replace('_', float),
      () => `%${random.pick(['toFloat', 'toFloat', 'floatFromBits'])}(${this.word(depth - 1)})`,
      () => random.either(() => this.select('float64', depth), () => this.cell('float64', depth)),
    );
  }

  pair(depth: number): string {
    const { random } = this;
    if (depth <= 0) return this.local('pair');
    return random.either(
      () => `%pair(${INTEGER_TAG}, ${this.word(depth - 1)})`,
      () => `%pair(${REAL_TAG}, ${this.float(depth - 1)})`,
      () => `%pair(${OBJECT_TAG}, ${this.ref(depth - 1)})`,
      () => `%pair(${NULL_TAG}, 0)`,
      () => `%slice(${this.offset(16, 1, depth)}, text + ${this.offset(16, 1, depth)})`,
      () => this.select('pair', depth),
      () => this.cell('pair', depth),
    );
  }

  ref(depth: number): string {
    const { random } = this;
    if (depth <= 0) return random.oneIn(4) ? `%object(${random.pick(['first', 'second'])})` : this.local('ref');
    return random.either(() => this.select('ref', depth), () => this.cell('ref', depth));
  }
}

const INITIAL: Readonly<Record<Type, (index: number) => string>> = {
  bits64: (index) => `bits64[table + ${index % 32}] + ${index}`,
  float64: (index) => `${index}.5`,
  pair: (index) => `%pair(${INTEGER_TAG}, ${index})`,
  ref: () => '%object(first)',
};

function mix(type: Type, value: string): string[] {
  if (type === 'pair') return [`part = hash(${value}); mixed = mixed * 31 + part;`];
  if (type === 'float64') return [`mixed = mixed * 31 + %select(${value} == ${value}, %floatBits(${value}), 1);`];
  return [`mixed = mixed * 31 + ${type === 'ref' ? `bits64[${value} + 16]` : value};`];
}

class FunctionMaker {
  private readonly locals: Readonly<Record<Type, readonly string[]>>;
  private readonly expressions: Expressions;
  private readonly fuel: number;
  private readonly labelCount: number;
  private placedLabels = 0;
  private suspensions = 0;
  private cost = 0;

  constructor(private readonly random: Random, private readonly heading: Heading, private readonly callees: Callee[]) {
    const crowded = heading.kind !== 'inline' && random.oneIn(4);
    const names = (type: Type, prefix: string, most: number) => {
      const count = Math.max(1 + random.below(most), heading.parameters.filter((each) => each === type).length);
      return random.some(count, (index) => `${prefix}${index}`);
    };
    this.locals = {
      bits64: names('bits64', 'w', crowded ? 30 : 5),
      float64: names('float64', 'f', crowded ? 24 : 2),
      pair: names('pair', 'p', crowded ? 8 : 2),
      ref: names('ref', 'r', crowded ? 6 : 2),
    };
    this.expressions = new Expressions(random, this.locals);
    this.fuel = random.below(6);
    this.labelCount = random.below(5);
  }

  make(): { callee: Callee; text: string } {
    const { random, heading, locals } = this;
    const { name, kind, parameters, results } = heading;
    const body = this.statements(2 + random.below(kind === 'inline' ? 4 : 14), 2);
    while (this.placedLabels < this.labelCount) body.push(...this.label());
    body.push(...TYPES.flatMap((type) => locals[type].flatMap((local) => mix(type, local))), this.leave());

    const unbound = Object.fromEntries(TYPES.map((type) => [type, [...locals[type]]]));
    const formals = parameters.map((type) => `${type} ${unbound[type].shift()}`);
    const suspensions = random.some(this.suspensions, (index) => `ref s${index}; s${index} = %null();`);
    const opening = [
      `bits64 fuel, gate, mixed, part; pair got; fuel, gate, mixed = ${this.fuel}, 0, 1;`,
      // Stack data does not outlive a yield, so a generator uses the global of that name.
      `${kind === 'generator' ? '' : 'stackdata { frame: pair; }'} pair[frame] = %pair(${INTEGER_TAG}, 77);`,
      ...TYPES.flatMap((type) =>
        unbound[type].map((local, at) => `${type} ${local}; ${local} = ${INITIAL[type](at)};`)),
      ...suspensions,
    ];
    const prefix = kind === 'foreign' ? 'foreign "C" ' : kind === 'inline' || kind === 'generator' ? `${kind} ` : '';
    const traits = kind === 'pure' ? ' noCollect noWrite removable' : kind === 'cold' ? ' cold' : '';
    const first = `${prefix}${name}(${formals.join(', ')}) -> (${results.join(', ')})${traits} {`;
    const text = [first, ...opening.map((line) => `  ${line} // setup`), ...body.map((line) => `  ${line}`), '}\n'];
    return { callee: { ...heading, cost: (this.cost + opening.length) * (this.fuel + 1) }, text: text.join('\n') };
  }

  private get isPure(): boolean {
    return this.heading.kind === 'pure';
  }

  private statements(count: number, depth: number): string[] {
    return this.random.some(count, () => this.statement(depth)).flat();
  }

  private nested(opening: string, depth: number, ...first: string[]): string[] {
    const body = [...first, ...this.statements(this.random.below(4), depth - 1)];
    return [`${opening} {`, ...body.map((line) => `  ${line}`), '}'];
  }

  private statement(depth: number): string[] {
    const { random, expressions, heading } = this;
    const type = random.pick<Type>(['bits64', 'bits64', ...TYPES]);
    this.cost++;
    if (depth > 0 && random.oneIn(4)) return this.compound(depth);
    return random.either(
      () => [`${expressions.local(type)} = ${expressions.of(type, 1 + random.below(3))};`],
      () => [`${expressions.local(type)} = ${expressions.of(type, 1)};`],
      () => this.permutation(type),
      () => (this.isPure ? mix(type, expressions.local(type)) : [this.store(type)]),
      () => mix(type, expressions.local(type)),
      () => this.call(),
      () => this.call(),
      () => this.transfer(),
      () => this.label(),
      () => (heading.kind === 'generator' ? [`yield ${expressions.of('pair')};`] : this.guarded()),
      () => this.guarded(),
    );
  }

  private permutation(type: Type): string[] {
    const names = [...new Set(this.random.some(3, () => this.expressions.local(type)))];
    return [`${names.join(', ')} = ${[...names.slice(1), names[0]].join(', ')};`];
  }

  /** Half of the stores change what the cell held, which a target may do in one instruction. */
  private store(type: Type): string {
    const { random, expressions } = this;
    const cell = expressions.cell(type, 1);
    const update = type === 'bits64' && random.oneIn(2) ? `${cell} ${random.pick(['+', '-', '&', '|', '^'])} ` : '';
    return `${cell} = ${update}${expressions.of(type)};`;
  }

  /** Statements that are defined only under a test, or that need more than one step. */
  private guarded(): string[] {
    const { random, expressions } = this;
    const [word, other, float, pair, ref] = (['bits64', ...TYPES] as const).map((type) => expressions.local(type));
    const [operation, sign] = random.pick([['add', '+'], ['sub', '-'], ['mul', '*']]);
    const operands = [word, expressions.word(0)];
    const exact = operands.join(` ${sign} `);
    const fill = `bits64[${ref} + 8], bits64[${ref} + 16] = ${word}, ${other};`;
    const effects = this.isPure ? [] : [
      `${ref} = heap.allocate(24, ${OBJECT_HEADER}); ${fill}`,
      `${float} = c.ldexp(${float}, ${word} & 3);`,
      'bits64[sum] = bits64[sum] * 33 + mixed;',
    ];
    const escapes = this.heading.kind === 'escapes' ? [`if ${expressions.test()} { thaw.escape(); }`] : [];
    return [random.pick([
      `if %fabs(${float}) < 9e18 { ${word} = %truncate(${float}); }`,
      `if ${other} != 0 && ${other} != -1 { mixed, ${word} = mixed + ${word} % ${other}, ${word} / ${other}; }`,
      `if %${operation}Overflows(${operands.join(', ')}) { mixed = ~mixed; } else { ${other} = ${exact}; }`,
      `if %tag(${pair}) == ${INTEGER_TAG} { ${pair} = %pair(${INTEGER_TAG}, %payload(bits64, ${pair}) + ${word}); }`,
      `if %tag(${pair}) == ${REAL_TAG} { ${float} = %payload(float64, ${pair}); }`,
      `if %tag(${pair}) == ${OBJECT_TAG} { ${ref} = %payload(ref, ${pair}); }`,
      `if %tag(${pair}) > 0 { ${pair} = %slice(%tag(${pair}) - 1, %payload(derived, ${pair}) + 1); }`,
      `if ${expressions.test()} && ${expressions.test()} { ${this.leave()} }`,
      ...effects, ...escapes, ...escapes, ...escapes,
    ])];
  }

  private compound(depth: number): string[] {
    const { random, expressions } = this;
    const keys = () => {
      const dense = random.oneIn(2);
      const key = () => (dense ? BigInt(random.below(10) - 2) : expressions.constant());
      const chosen = random.some(1 + random.below(8), key);
      return [...new Set(chosen)].flatMap((each) => this.nested(`case ${each}:`, 1));
    };
    return random.either(
      () => this.nested(`if ${expressions.test()}`, depth),
      () => [...this.nested(`if ${expressions.test(2)}`, depth), ...this.nested('else', depth)],
      () => [`switch ${expressions.word(1)}${random.pick(['', ' & 7', ' % 9'])} {`, ...keys(), '}'],
      () => this.generatorLoop(depth),
      () => this.generatorLoop(depth),
    );
  }

  /** A label may stand inside any statement, which makes loops with several entries. */
  private label(): string[] {
    if (this.placedLabels === this.labelCount) return [];
    return [`${this.random.oneIn(6) ? 'cold ' : ''}L${this.placedLabels++}:`];
  }

  private transfer(): string[] {
    const { random, expressions, labelCount, placedLabels } = this;
    if (labelCount === 0) return [];
    const label = random.below(labelCount);
    const gate = random.some(labelCount, (index) => `case ${index}: { goto L${index}; }`).join(' ');
    return [random.pick([
      `if fuel > 0 { fuel = fuel - 1; goto L${Math.min(label, Math.max(placedLabels - 1, 0))}; }`,
      `if ${expressions.test()} ${label >= placedLabels ? '{' : '&& fuel > 0 { fuel = fuel - 1;'} goto L${label}; }`,
      `if ${expressions.test()} { gate = ${label}; }`,
      `if fuel > 0 { fuel = fuel - 1; switch gate { ${gate} } }`,
    ])];
  }

  /** Chooses a callee that the budget allows, and charges for it. */
  private callee(suits: (callee: Callee) => boolean): Callee | undefined {
    const affordable = this.callees.filter((each) =>
      suits(each) && (!this.isPure || each.kind === 'pure') && (this.cost + each.cost) * (this.fuel + 1) < BUDGET);
    const callee: Callee | undefined = this.random.pick(affordable);
    this.cost += callee?.cost ?? 0;
    return callee;
  }

  private actuals({ parameters }: Heading): string[] {
    return parameters.map((type) => this.expressions.of(type, this.random.below(2)));
  }

  private call(): string[] {
    const { random, expressions } = this;
    const callee = this.callee(({ kind }) => kind !== 'generator');
    if (!callee) return [];
    const { name, kind, results } = callee;
    const targets = random.oneIn(8) ? '' : expressions.targets(results);
    const catches = kind === 'escapes' && (this.heading.kind !== 'escapes' || random.oneIn(2)) ? ' catches' : '';
    const indirect = kind === 'plain' && targets !== '' && random.oneIn(3);
    const args = this.actuals(callee).join(', ');
    const call = `${targets}${indirect ? 'part' : name}(${args})${catches} site ${this.cost};`;
    if (indirect) return [`part = %select(fuel >= 0, ${name}, 0); ${call}`];
    return [kind === 'cold' ? `if ${expressions.test()} { ${call} }` : call];
  }

  private generatorLoop(depth: number): string[] {
    const callee = this.callee(({ kind }) => kind === 'generator');
    if (!callee) return [];
    const held = `s${this.suspensions++}`;
    const resume = `got, ${held} = (bits64[${held} + ${RESUME_CODE_OFFSET}])(${held});`;
    const start = `got, ${held} = ${callee.name}(${['%null()', ...this.actuals(callee)].join(', ')}); next_${held}:`;
    const keep = `${this.expressions.local('pair')} = got;`;
    const loop = this.nested(`${start} if %tag(got) != ${FAILURE_TAG}`, depth, keep);
    const again = `  if ${held} != %null() && fuel > 0 { fuel = fuel - 1; ${resume} goto next_${held}; }`;
    return loop.toSpliced(-1, 0, again);
  }

  /** A return or a tail call, which passes on what the function has mixed. */
  private leave(): string {
    const { random, expressions, heading } = this;
    const record = this.isPure ? '' : 'bits64[sum] = bits64[sum] * 33 + mixed; ';
    if (heading.kind === 'generator' && random.oneIn(2)) return `${record}return;`;
    const mayJump = heading.kind !== 'generator' && heading.kind !== 'foreign' && random.oneIn(2);
    const tail = mayJump && this.callee(({ kind, results }) =>
      ['plain', 'pure', 'inline'].includes(kind) && results.join() === heading.results.join());
    if (tail) return `${record}jump ${tail.name}(${this.actuals(tail).join(', ')});`;
    const values = heading.results.map((type) => `${type === 'bits64' ? 'mixed + ' : ''}${expressions.of(type)}`);
    return `${record}return (${values.join(', ')});`;
  }
}

function randomHeading(random: Random, name: string, earlier: readonly Heading[]): Heading {
  const kind = random.pick<Kind>(['plain', 'plain', 'pure', 'cold', 'inline', 'foreign', 'generator', 'escapes']);
  const allowed: Type[] = kind === 'foreign' ? ['bits64', 'float64'] : ['bits64', ...TYPES];
  const types = (count: number) => random.some(count, () => random.pick(allowed));
  const parameters = types(random.below(random.oneIn(4) ? 21 : 5));
  if (kind === 'generator') return { name, kind, parameters, results: ['pair'] };
  if (kind === 'foreign') return { name, kind, parameters, results: types(random.below(2)) };
  // An escape gives zeros, and a zero ref must not be used.
  if (kind === 'escapes') return { name, kind, parameters, results: ['bits64'] };
  const results = earlier.length > 0 && random.oneIn(2) ? random.pick(earlier).results : types(random.below(4));
  return { name, kind, parameters, results };
}

/** Calls each function once, so that none is dead, and then sums the memory. */
function checksum(random: Random, callees: readonly Callee[]): string {
  const expressions = new Expressions(random, { bits64: ['w'], float64: ['f'], pair: ['p'], ref: ['r'] });
  const calls = callees.flatMap(({ name, kind, parameters, results }) => {
    const args = parameters.map((type) => expressions.of(type, 0));
    if (kind === 'generator') {
      const resume = `if s != %null() { got, s = (bits64[s + ${RESUME_CODE_OFFSET}])(s); goto ${name}; }`;
      return `got, s = ${name}(${['%null()', ...args].join(', ')}); ${name}: ${mix('pair', 'got')} ${resume}`;
    }
    const call = `${expressions.targets(results)}${name}(${args.join(', ')})${kind === 'escapes' ? ' catches' : ''};`;
    return [call, ...results.flatMap((type) => mix(type, expressions.local(type)))];
  });
  const cells = [
    ...random.some(9, (index) => mix('bits64', `bits64[bytes + ${8 * index}]`)),
    ...random.some(4, (index) => mix('float64', `float64[floats + ${8 * index}]`)),
    ...random.some(4, (index) => mix('pair', `pair[pairs + ${16 * index}]`)),
  ];
  return [
    'checksum() -> bits64 {',
    'bits64 w, mixed, part; float64 f; pair p, got; ref r, s; // setup',
    `w, mixed, f, p, r = ${expressions.constant()}, 0, 2.5, %slice(3, text), %object(second); // setup`,
    ...calls, ...cells.flat(), 'return (mixed ^ bits64[sum]);',
  ].join('\n  ') + '\n}\n';
}

export function randomProgram(seed: number): string {
  const random = new Random(seed);
  const callees: Callee[] = [];
  const texts = random.some(2 + random.below(7), (index) => {
    const { callee, text } = new FunctionMaker(random, randomHeading(random, `g${index}`, callees), callees).make();
    callees.push(callee);
    return text;
  });
  return [PRELUDE, ...texts, checksum(random, callees)].join('\n');
}

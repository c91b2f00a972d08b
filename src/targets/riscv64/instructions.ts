/**
 * The instructions of RV64GC: effect, syntax and cost. Their encodings follow from the syntax (see `opcodes.ts`).
 * A simple instruction costs 4, and an access to memory 6. There are no flags: a branch compares two registers.
 */
import {
  act, address, constant, type Expression, FLOATS, type Form, type Idioms, mode, op, register, set, spoil, WORDS,
} from '../../backend/description.ts';
import { COMPARISONS, type Operator } from '../../backend/select/operators.ts';
import { jumpLine, line } from './opcodes.ts';

const [d, a, b, base, index] = (['d', 'a', 'b', 'base', 'index'] as const).map((name) => register(name, WORDS));
const [fd, fa, fb] = (['d', 'a', 'b'] as const).map((name) => register(name, FLOATS));

const exactly = (value: bigint): Expression => constant('immediate', value, value);
const zero = exactly(0n);
const i12 = constant('immediate', -2048n, 2047n);
const count = constant('immediate', 0n, 63n);
const upper = constant('immediate', -(1n << 31n), (1n << 31n) - 1n, (value) => value !== 0n && value % 4096n === 0n);
const offset = constant('displacement', -2048n, 2047n);
/** Half of the range is left for the offset of a symbol or within a frame. */
const farOffset = constant('displacement', -(1n << 30n), 1n << 30n);

const m = address;
const symbol = op('symbol');
const frame = op(['frame', 'callerFrame']);
const add = (left: Expression, right: Expression): Expression => op('add', left, right);
/** The low half of a word, with its sign extended. */
const narrowed = (word: Expression): Expression => op('sar', op('shl', word, exactly(32n)), exactly(32n));

/** The machine has only the first two. `addresses.ts` gives the instructions that the others cost. */
const MODES = [
  mode(base, 0),
  mode(add(base, offset), 0),
  mode(frame, 0),
  mode(add(frame, farOffset), 0),
  mode(symbol, 4),
  mode(add(symbol, farOffset), 4),
  mode(add(symbol, index), 9),
  mode(add(add(symbol, index), offset), 9),
];

function branchOn(right: Expression, name: string): Form {
  const skip = (bytes: number): string => `b{!cc} {a}, ${name}, .+${bytes}`;
  const plain = `b{cc} {a}, ${name}, {label}`;
  const effect = act('branch', op(COMPARISONS, a, right));
  return jumpLine(effect, plain, `${skip(12)}; jump {label}, t6`, [`${skip(8)}; j {label}`, 21], [plain, 13]);
}

/** Cores that can do so run a branch over one instruction as a conditional move. */
function choices(right: Expression, name: string): Form[] {
  const test = op(COMPARISONS, base, right);
  return [
    line(set(d, op('select', test, op('arms', b, d))), `b{!cc} {base}, ${name}, .+6; c.mv {d}, {b}`, 8),
    line(set(fd, op('fselect', test, op('arms', fb, fd))), `b{!cc} {base}, ${name}, .+8; fmv.d {d}, {b}`, 8),
  ];
}

/** The forms that frames, routines and addresses name. */
export const NAMED = {
  constant: line(set(d, i12), 'li {d}, {i}', 4),
  upper: line(set(d, upper), 'lui {d}, {upper}', 4),
  address: line(set(d, m), 'addi {d}, {base}, {offset}', 4),
  add: line(set(d, add(a, b)), 'add {d}, {a}, {b}', 4),
  addConstant: line(set(d, add(a, i12)), 'addi {d}, {a}, {i}', 4),
  mask: line(set(d, op('and', a, i12)), 'andi {d}, {a}, {i}', 4),
  floatZero: line(set(fd, op('floatZero')), 'fmv.d.x {d}, zero', 4),
  branch: branchOn(b, '{b}'),
};

const fromLabel = (mnemonic: string, through: string): string =>
  `1: auipc ${through}, %pcrel_hi({label}); ${mnemonic}, %pcrel_lo(1b)(${through})`;

export const IDIOMS: Idioms = {
  move: [line(set(d, b), 'mv {d}, {b}', 3), line(set(fd, fb), 'fmv.d {d}, {b}', 3)],
  exchange: [
    line(act('exchange', a, b), 'mv t6, {a}; mv {a}, {b}; mv {b}, t6', 9),
    line(act('exchange', fa, fb), 'fmv.d ft11, {a}; fmv.d {a}, {b}; fmv.d {b}, ft11', 9),
  ],
  load: [line(set(d, op('load8', m)), 'ld {d}, {m}', 6), line(set(fd, op('loadFloat', m)), 'fld {d}, {m}', 6)],
  store: [line(act('store8', m, b), 'sd {b}, {m}', 6), line(act('storeFloat', m, fb), 'fsd {b}, {m}', 6)],
  goto: jumpLine(act('goto'), 'j {label}', 'jump {label}, t6', ['j {label}', 21], ['c.j {label}', 12]),
  trap: line(act('trap'), 'unimp', 4),
  return: line(act('return'), 'ret', 4),
  call: {
    direct: line(act('call', symbol), 'call {label}', 8),
    imported: line(act('call', op('import')), `${fromLabel('ld t6', 't6')}; jalr ra, 0(t6)`, 14),
    indirect: line(act('call', a), 'jalr ra, 0({a})', 4),
  },
  jump: {
    direct: line(act('jump', symbol), 'jump {label}, t6', 8),
    imported: line(act('jump', op('import')), `${fromLabel('ld t6', 't6')}; jalr zero, 0(t6)`, 14),
    indirect: line(act('jump', a), 'jalr zero, 0({a})', 4),
  },
};

const each = (mnemonics: Partial<Record<Operator, string>>, make: (name: Operator, mnemonic: string) => Form): Form[] =>
  Object.entries(mnemonics).map(([name, mnemonic]) => make(name as Operator, mnemonic));
const binary = (to: typeof d, left: Expression, right: Expression, cost: number) => (name: Operator, text: string) =>
  line(set(to, op(name, left, right)), `${text} {d}, {a}, ${right.kind === 'constant' ? '{i}' : '{b}'}`, cost);
const unary = (to: typeof d, from: Expression, cost: number) => (name: Operator, mnemonic: string) =>
  line(set(to, op(name, from)), `${mnemonic} {d}, {b}`, cost);

const NARROW_STORES = { store1: 'sb', store2: 'sh', store4: 'sw' };

const MOVES = [
  line(set(d, op('import')), fromLabel('ld {d}', '{d}'), 10),
  ...each(
    { load1: 'lbu', load2: 'lhu', load4: 'lwu', loadSigned1: 'lb', loadSigned2: 'lh', loadSigned4: 'lw' },
    (name, mnemonic) => line(set(d, op(name, m)), `${mnemonic} {d}, {m}`, 6),
  ),
  ...each(NARROW_STORES, (name, mnemonic) => line(act(name, m, b), `${mnemonic} {b}, {m}`, 6)),
  ...each({ ...NARROW_STORES, store8: 'sd' }, (name, mnemonic) => line(act(name, m, zero), `${mnemonic} zero, {m}`, 6)),
];

const INTEGERS = [
  ...each({ sub: 'sub', and: 'and', or: 'or', xor: 'xor', shl: 'sll', shr: 'srl', sar: 'sra' }, binary(d, a, b, 4)),
  ...each({ or: 'ori', xor: 'xori' }, binary(d, a, i12, 4)),
  ...each({ shl: 'slli', shr: 'srli', sar: 'srai' }, binary(d, a, count, 4)),
  ...each({ mul: 'mul', mulHigh: 'mulh', umulHigh: 'mulhu' }, binary(d, a, b, 8)),
  ...each({ div: 'div', udiv: 'divu', rem: 'rem', urem: 'remu' }, binary(d, a, b, 60)),
  line(set(d, op('sub', zero, b)), 'sub {d}, zero, {b}', 4),
  line(set(d, narrowed(a)), 'sext.w {d}, {a}', 4),
  line(set(d, narrowed(add(a, i12))), 'addiw {d}, {a}, {i}', 4),
  line(set(d, narrowed(add(a, b))), 'addw {d}, {a}, {b}', 4),
  line(set(d, narrowed(op('sub', a, b))), 'subw {d}, {a}, {b}', 4),
  line(set(d, narrowed(op('mul', a, b))), 'mulw {d}, {a}, {b}', 8),
];

const CONDITIONS = [
  branchOn(zero, 'zero'),
  ...choices(index, '{index}'),
  ...choices(zero, 'zero'),
  ...each({ lt: 'slt', ult: 'sltu' }, binary(d, a, b, 4)),
  ...each({ lt: 'slti', ult: 'sltiu' }, binary(d, a, i12, 4)),
  ...each({ lt: 'slt', ult: 'sltu' }, (name, text) => line(set(d, op(name, zero, b)), `${text} {d}, zero, {b}`, 4)),
  // The low part of the table's address serves twice, since each entry is a distance from there.
  line([act('dispatch', a), spoil(d)], [
    'slli {d}, {a}, 2', '1: auipc t6, %pcrel_hi({label})', 'add {d}, {d}, t6', 'lw {d}, %pcrel_lo(1b)({d})',
    'add {d}, {d}, t6', 'jalr zero, %pcrel_lo(1b)({d})',
  ].join('; '), 26, 'table'),
];

const REALS = [
  line(set(fd, op('floatConstant')), fromLabel('fld {d}', 't6'), 10),
  ...each({ fadd: 'fadd.d', fsub: 'fsub.d', fmul: 'fmul.d', fdiv: 'fdiv.d' }, binary(fd, fa, fb, 8)),
  ...each({ feq: 'feq.d', flt: 'flt.d', fle: 'fle.d' }, binary(d, fa, fb, 6)),
  ...each({ fneg: 'fneg.d', fabs: 'fabs.d' }, unary(fd, fb, 4)),
  line(set(fd, op('fsqrt', fb)), 'fsqrt.d {d}, {b}', 40),
  line(set(fd, op('toFloat', b)), 'fcvt.d.l {d}, {b}', 8),
  line(set(d, op('truncate', fb)), 'fcvt.l.d {d}, {b}, rtz', 8),
  line(set(d, op('floatBits', fb)), 'fmv.x.d {d}, {b}', 6),
  line(set(fd, op('floatFromBits', b)), 'fmv.d.x {d}, {b}', 6),
  line(set(fd, op('floatFromBits', op('load8', m))), 'fld {d}, {m}', 6),
  line(act('store8', m, op('floatBits', fb)), 'fsd {b}, {m}', 6),
  // The machine keeps a single under an upper half of ones, and reads anything else as a NaN.
  line(set(fd, op('fromSingle', fb)), 'fmv.x.d t6, {b}; fmv.w.x {d}, t6; fcvt.d.s {d}, {d}', 20),
  line(
    set(fd, op('toSingle', fb)),
    'fcvt.s.d {d}, {b}; fmv.x.d t6, {d}; slli t6, t6, 32; srli t6, t6, 32; fmv.d.x {d}, t6',
    28,
  ),
];

const { call, jump, ...others } = IDIOMS;

export const FORMS: readonly Form[] = [
  ...MODES, ...Object.values(NAMED), ...Object.values(others).flat(), ...Object.values(call), ...Object.values(jump),
  ...MOVES, ...INTEGERS, ...CONDITIONS, ...REALS,
];

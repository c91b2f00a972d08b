/**
 * The instructions of baseline x86-64: effect, Intel syntax, encoding (see `encode.ts`) and cost.
 * A simple instruction costs 4, a longer constant 1 more, and a memory operand 2 more.
 */
import {
  act, address, answering, constant, type Effect, type Expression, flags, FLOATS, type Form, form, type Idioms, mode,
  op, type Operation, register, set, spoil, WORDS,
} from '../../backend/description.ts';
import { COMPARISONS, type Operator } from '../../backend/select/operators.ts';
import { RAX, RCX, RDX } from './registers.ts';

const [d, e, a, b] = (['d', 'e', 'a', 'b'] as const).map((name) => register(name, WORDS));
const [base, index] = [register('base', WORDS), register('index', WORDS)];
const [fd, fa, fb] = (['d', 'a', 'b'] as const).map((name) => register(name, FLOATS));
const rax = register('d', WORDS, RAX);
const rdx = register('e', WORDS, RDX);
const cl = register('b', WORDS, RCX);

const signed = (bits: bigint): Expression => constant('immediate', -(1n << (bits - 1n)), (1n << (bits - 1n)) - 1n);
const unsigned = (bits: bigint): Expression => constant('immediate', 0n, (1n << bits) - 1n);
const exactly = (value: bigint): Expression => constant('immediate', value, value);
const [i8, i32, i64] = [8n, 32n, 64n].map(signed);
/** Half of the range is left for the offset of a symbol or within a frame. */
const displacement = constant('displacement', -(1n << 30n), 1n << 30n);

const m = address;
const m64 = op('load8', m);
const mFloat = op('loadFloat', m);
const literal = op('floatConstant');
const contents = op('contents');
const frame = op(['frame', 'callerFrame']);
const scaled = op('shl', index, constant('shift', 1n, 3n));
const add = (left: Expression, right: Expression): Expression => op('add', left, right);
const bits = (float: Expression): Expression => op('floatBits', float);
const fromBits = (word: Expression): Expression => op('floatFromBits', word);
/** What writing only part of a register leaves in it. */
const lowBits = (count: bigint, value: Expression): Expression =>
  op('or', op('shl', op('unknown'), exactly(count)), value);
const EQUALITY: Operator[] = ['eq', 'ne'];

const MODES = [
  mode(base, 0),
  mode(add(base, displacement), 0),
  ...[op('symbol'), frame].flatMap((start) => [mode(start, 0), mode(add(start, displacement), 0)]),
  ...[index, scaled].flatMap((step) => [
    mode(add(base, step), 0),
    mode(add(frame, step), 0),
    mode(add(add(base, step), displacement), 1),
    mode(add(add(base, displacement), step), 1),
    mode(add(base, add(step, displacement)), 1),
  ]),
];

/** What the flags tell after `d` has been combined with `right`. */
function testsAfter(name: Operator, result: Expression, right: Expression): Operation[] {
  const zero = op(name === 'add' || name === 'sub' ? EQUALITY : COMPARISONS, result, exactly(0n));
  if (name === 'add') return [zero, op(['ult', 'uge'], result, d), op(['ult', 'uge'], result, right)];
  return name === 'sub' ? [zero, op(COMPARISONS, d, right)] : [zero];
}

/** The operations that share one pattern of opcodes, where `group` is the operation's number. */
function arithmetic(name: 'add' | 'sub' | 'and' | 'or' | 'xor', group: number, overflows?: Operator): Form[] {
  const opcode = (low: number): string => (group * 8 + low).toString(16).padStart(2, '0');
  const to = (right: Expression, syntax: string, encoding: string, cost: number): Form => {
    const effects = [set(d, op(name, d, right)), ...(overflows ? [set(flags, op(overflows, d, right))] : [])];
    return answering(form(effects, syntax, encoding, cost), (result) => testsAfter(name, result, right));
  };
  const inPlace = (right: Expression): Effect => act('store8', m, op(name, contents, right));
  return [
    to(b, `${name} {d}, {b}`, `w ${opcode(3)} d,b`, 4),
    to(i8, `${name} {d}, {i}`, `w 83 ${group},d i8`, 4),
    to(i32, `${name} {d}, {i}`, `w 81 ${group},d i32`, 5),
    to(m64, `${name} {d}, qword ptr {m}`, `w ${opcode(3)} d,m`, 6),
    form(inPlace(b), `${name} qword ptr {m}, {b}`, `w ${opcode(1)} b,m`, 8),
    form(inPlace(i8), `${name} qword ptr {m}, {i}`, `w 83 ${group},m i8`, 8),
    form(inPlace(i32), `${name} qword ptr {m}, {i}`, `w 81 ${group},m i32`, 9),
  ];
}

function product(left: Expression, right: Expression): Effect[] {
  return [set(d, op('mul', left, right)), set(flags, op('mulOverflows', left, right))];
}

function shift(name: 'shl' | 'shr' | 'sar', group: number): Form[] {
  return [
    form(set(d, op(name, d, unsigned(6n))), `${name} {d}, {i}`, `w c1 ${group},d i8`, 4),
    form(set(d, op(name, d, cl)), `${name} {d}, cl`, `w d3 ${group},d`, 8),
  ];
}

function floatArithmetic(name: Operator, mnemonic: string, opcode: string): Form[] {
  return [
    form(set(fd, op(name, fd, fb)), `${mnemonic} {d}, {b}`, `f2 ${opcode} d,b`, 8),
    form(set(fd, op(name, fd, mFloat)), `${mnemonic} {d}, qword ptr {m}`, `f2 ${opcode} d,m`, 10),
    form(set(fd, op(name, fd, literal)), `${mnemonic} {d}, qword ptr {m}`, `f2 ${opcode} d,m`, 10),
  ];
}

/** "Above" is false of a NaN and "below" is true, so `flt` and `fle` compare the other way round. */
function floatOrder(other: Expression): Effect[] {
  return [set(flags, op(['fgt', 'fge'], fa, other)), set(flags, op(['flt', 'fle'], other, fa))];
}

/** The forms that frames and routines name. */
export const NAMED = {
  constant: form(set(d, unsigned(32n)), 'mov {d:4}, {i}', 'b8+d i32', 4),
  lea: form(set(d, m), 'lea {d}, {m}', 'w 8d d,m', 4),
  compareWithMemory: form(set(flags, op(COMPARISONS, a, m64)), 'cmp {a}, qword ptr {m}', 'w 3b a,m', 6),
  branch: form(act('branch', flags), 'j{cc} {label}', '0f80+cc rel32', 4, { encoding: '70+cc rel8', reach: 126 }),
  push: form(act('push', b), 'push {b}', '50+b', 4),
  pushConstant: form(act('push', i8), 'push {i}', '6a i8', 4),
  pushMemory: form(act('push', m64), 'push qword ptr {m}', 'ff 6,m', 6),
  pop: form(set(d, op('pop')), 'pop {d}', '58+d', 4),
  popMemory: form(act('store8', m, op('pop')), 'pop qword ptr {m}', '8f 0,m', 6),
  /** Copies rax to the rcx words at rdi. */
  fill: form(act('clear'), 'rep stosq', 'f3 w ab', 100),
  floatZero: form(set(fd, op('floatZero')), 'xorps {d}, {d}', '0f57 d,d', 3),
};

export const IDIOMS: Idioms = {
  move: [form(set(d, b), 'mov {d}, {b}', 'w 8b d,b', 1), form(set(fd, fb), 'movaps {d}, {b}', '0f28 d,b', 1)],
  exchange: [
    form(act('exchange', a, b), 'xchg {a}, {b}', 'w 87 b,a', 8),
    form(act('exchange', fa, fb), 'xorps {a}, {b}; xorps {b}, {a}; xorps {a}, {b}', '0f57 a,b; 0f57 b,a; 0f57 a,b', 12),
  ],
  load: [
    form(set(d, m64), 'mov {d}, qword ptr {m}', 'w 8b d,m', 6),
    form(set(fd, mFloat), 'movsd {d}, qword ptr {m}', 'f2 0f10 d,m', 6),
  ],
  store: [
    form(act('store8', m, b), 'mov qword ptr {m}, {b}', 'w 89 b,m', 6),
    form(act('storeFloat', m, fb), 'movsd qword ptr {m}, {b}', 'f2 0f11 b,m', 6),
  ],
  goto: form(act('goto'), 'jmp {label}', 'e9 rel32', 4, { encoding: 'eb rel8', reach: 126 }),
  trap: form(act('trap'), 'ud2', '0f0b', 4),
  return: form(act('return'), 'ret', 'c3', 4),
  call: {
    direct: form(act('call', op('symbol')), 'call {label}', 'e8 rel32', 8),
    imported: form(act('call', op('import')), 'call qword ptr {m}', 'ff 2,m', 10),
    indirect: form(act('call', a), 'call {a}', 'ff 2,a', 8),
  },
  jump: {
    direct: form(act('jump', op('symbol')), 'jmp {label}', 'e9 rel32', 4),
    imported: form(act('jump', op('import')), 'jmp qword ptr {m}', 'ff 4,m', 6),
    indirect: form(act('jump', a), 'jmp {a}', 'ff 4,a', 4),
  },
};

const MOVES = [
  form(set(d, i32), 'mov {d}, {i}', 'w c7 0,d i32', 5),
  form(set(d, i64), 'movabs {d}, {i}', 'w b8+d i64', 6),
  form(set(d, op('import')), 'mov {d}, qword ptr {m}', 'w 8b d,m', 6),
  form(set(d, op('load1', m)), 'movzx {d:4}, byte ptr {m}', '0fb6 d,m', 6),
  form(set(d, op('load2', m)), 'movzx {d:4}, word ptr {m}', '0fb7 d,m', 6),
  form(set(d, op('load4', m)), 'mov {d:4}, dword ptr {m}', '8b d,m', 6),
  form(set(d, op('loadSigned1', m)), 'movsx {d}, byte ptr {m}', 'w 0fbe d,m', 6),
  form(set(d, op('loadSigned2', m)), 'movsx {d}, word ptr {m}', 'w 0fbf d,m', 6),
  form(set(d, op('loadSigned4', m)), 'movsxd {d}, dword ptr {m}', 'w 63 d,m', 6),
  form(act('store1', m, b), 'mov byte ptr {m}, {b:1}', 'byte 88 b,m', 6),
  form(act('store2', m, b), 'mov word ptr {m}, {b:2}', '66 89 b,m', 6),
  form(act('store4', m, b), 'mov dword ptr {m}, {b:4}', '89 b,m', 6),
  form(act('store1', m, unsigned(8n)), 'mov byte ptr {m}, {i}', 'c6 0,m i8', 6),
  form(act('store4', m, i32), 'mov dword ptr {m}, {i}', 'c7 0,m i32', 7),
  form(act('store8', m, i32), 'mov qword ptr {m}, {i}', 'w c7 0,m i32', 7),
];

const INTEGERS = [
  ...arithmetic('add', 0, 'addOverflows'),
  ...arithmetic('or', 1),
  ...arithmetic('and', 4),
  ...arithmetic('sub', 5, 'subOverflows'),
  ...arithmetic('xor', 6),
  ...shift('shl', 4),
  ...shift('shr', 5),
  ...shift('sar', 7),
  form(set(d, op('and', b, exactly(0xffn))), 'movzx {d:4}, {b:1}', 'byte 0fb6 d,b', 4),
  form(set(d, op('and', b, exactly(0xffffn))), 'movzx {d:4}, {b:2}', '0fb7 d,b', 4),
  form(set(d, op('and', b, exactly(0xffffffffn))), 'mov {d:4}, {b:4}', '8b d,b', 4),
  form(set(d, op('sar', op('shl', b, exactly(32n)), exactly(32n))), 'movsxd {d}, {b:4}', 'w 63 d,b', 4),
  form(product(d, b), 'imul {d}, {b}', 'w 0faf d,b', 8),
  form(product(d, m64), 'imul {d}, qword ptr {m}', 'w 0faf d,m', 10),
  form(product(b, i8), 'imul {d}, {b}, {i}', 'w 6b d,b i8', 8),
  form(product(b, i32), 'imul {d}, {b}, {i}', 'w 69 d,b i32', 9),
  form([set(rdx, op('mulHigh', rax, b)), spoil(rax)], 'imul {b}', 'w f7 5,b', 12),
  form([set(rdx, op('umulHigh', rax, b)), set(rax, op('mul', rax, b))], 'mul {b}', 'w f7 4,b', 12),
  form([set(rax, op('div', rax, b)), set(rdx, op('rem', rax, b))], 'cqo; idiv {b}', 'w 99; w f7 7,b', 60),
  form([set(rax, op('udiv', rax, b)), set(rdx, op('urem', rax, b))], 'xor edx, edx; div {b}', '33 e,e; w f7 6,b', 60),
  form(set(d, add(d, op('carry', flags))), 'adc {d}, 0', 'w 83 2,d =0', 4),
  form(set(d, op('sub', d, op('carry', flags))), 'sbb {d}, 0', 'w 83 3,d =0', 4),
  form(set(d, op('neg', d)), 'neg {d}', 'w f7 3,d', 4),
  form(set(d, op('not', d)), 'not {d}', 'w f7 2,d', 4),
  form(set(d, op('byteSwap', d)), 'bswap {d}', 'w 0fc8+d', 6),
  form(set(d, op('trailingZeros', b)), 'bsf {d}, {b}', 'w 0fbc d,b', 8),
  form(set(d, op('xor', op('leadingZeros', b), exactly(63n))), 'bsr {d}, {b}', 'w 0fbd d,b', 8),
  form(set(d, op('xor', d, exactly(-(1n << 63n)))), 'btc {d}, 63', 'w 0fba 7,d =63', 5),
  form(set(d, op('and', d, exactly((1n << 63n) - 1n))), 'btr {d}, 63', 'w 0fba 6,d =63', 5),
];

const CONDITIONS = [
  form(set(flags, op(COMPARISONS, a, b)), 'cmp {a}, {b}', 'w 3b a,b', 4),
  form(set(flags, op(COMPARISONS, a, exactly(0n))), 'test {a}, {a}', 'w 85 a,a', 3),
  form(set(flags, op(COMPARISONS, a, i8)), 'cmp {a}, {i}', 'w 83 7,a i8', 4),
  form(set(flags, op(COMPARISONS, a, i32)), 'cmp {a}, {i}', 'w 81 7,a i32', 5),
  form(set(flags, op(COMPARISONS, m64, b)), 'cmp qword ptr {m}, {b}', 'w 39 b,m', 6),
  form(set(flags, op(COMPARISONS, m64, i8)), 'cmp qword ptr {m}, {i}', 'w 83 7,m i8', 6),
  form(set(flags, op(COMPARISONS, m64, i32)), 'cmp qword ptr {m}, {i}', 'w 81 7,m i32', 7),
  form(set(flags, op(EQUALITY, op('load1', m), unsigned(8n))), 'cmp byte ptr {m}, {i}', '80 7,m i8', 6),
  form(set(flags, op(EQUALITY, op('and', a, b), exactly(0n))), 'test {a}, {b}', 'w 85 b,a', 4),
  form(set(flags, op(EQUALITY, op('and', a, i32), exactly(0n))), 'test {a}, {i}', 'w f7 0,a i32', 5),
  form(set(flags, op(EQUALITY, op('and', m64, i32), exactly(0n))), 'test qword ptr {m}, {i}', 'w f7 0,m i32', 7),
  form(set(flags, op('bitSet', a, b)), 'bt {a}, {b}', 'w 0fa3 b,a', 4),
  form(set(d, lowBits(8n, flags)), 'set{cc} {d:1}', 'byte 0f90+cc 0,d', 4),
  form(set(d, op('select', flags, op('arms', b, d))), 'cmov{cc} {d}, {b}', 'w 0f40+cc d,b', 4),
  form(set(fd, op('fselect', flags, op('arms', fd, fb))), 'j{cc} 1f; movaps {d}, {b}; 1:', '70+cc skip; 0f28 d,b', 12),
  form(
    [act('dispatch', a), spoil(d), spoil(e)],
    'lea {d}, {m}; movsxd {e}, dword ptr [{d} + {a}*4]; add {d}, {e}; jmp {d}',
    'w 8d d,m; w 63 e,entry; w 03 d,e; ff 4,d',
    20,
  ),
];

const REALS = [
  form(set(fd, literal), 'movsd {d}, qword ptr {m}', 'f2 0f10 d,m', 6),
  ...floatArithmetic('fadd', 'addsd', '0f58'),
  ...floatArithmetic('fmul', 'mulsd', '0f59'),
  ...floatArithmetic('fsub', 'subsd', '0f5c'),
  ...floatArithmetic('fdiv', 'divsd', '0f5e'),
  form(set(fd, op('fsqrt', fd)), 'sqrtsd {d}, {d}', 'f2 0f51 d,d', 40),
  // Clearing the register first ends the conversion's dependence on its old value.
  form(set(fd, op('toFloat', b)), 'xorps {d}, {d}; cvtsi2sd {d}, {b}', '0f57 d,d; f2 w 0f2a d,b', 12),
  form(set(fd, op('fromSingle', fd)), 'cvtss2sd {d}, {d}', 'f3 0f5a d,d', 12),
  form(set(fd, fromBits(lowBits(32n, bits(op('toSingle', fd))))), 'cvtsd2ss {d}, {d}', 'f2 0f5a d,d', 12),
  form(set(fd, fromBits(op('shl', bits(fd), unsigned(6n)))), 'psllq {d}, {i}', '66 0f73 6,d i8', 4),
  form(set(fd, fromBits(op('shr', bits(fd), unsigned(6n)))), 'psrlq {d}, {i}', '66 0f73 2,d i8', 4),
  form(set(d, op('truncate', fb)), 'cvttsd2si {d}, {b}', 'f2 w 0f2c d,b', 12),
  form(set(d, op('floatBits', fb)), 'movq {d}, {b}', '66 w 0f7e b,d', 6),
  form(set(fd, op('floatFromBits', b)), 'movq {d}, {b}', '66 w 0f6e d,b', 6),
  form(set(fd, op('floatFromBits', m64)), 'movsd {d}, qword ptr {m}', 'f2 0f10 d,m', 6),
  form(act('store8', m, op('floatBits', fb)), 'movsd qword ptr {m}, {b}', 'f2 0f11 b,m', 6),
  form(floatOrder(fb), 'ucomisd {a}, {b}', '66 0f2e a,b', 6),
  form(floatOrder(mFloat), 'ucomisd {a}, qword ptr {m}', '66 0f2e a,m', 8),
  form(floatOrder(literal), 'ucomisd {a}, qword ptr {m}', '66 0f2e a,m', 8),
  // A NaN sets the zero flag along with the parity flag. Testing the stack pointer clears it.
  form(
    set(flags, op(['feq', 'fne'], fa, fb)),
    'ucomisd {a}, {b}; jnp 1f; test rsp, rsp; 1:',
    '66 0f2e a,b; 7b skip; w 85 4,4',
    12,
  ),
];

const { call, jump, ...others } = IDIOMS;

export const FORMS: readonly Form[] = [
  ...MODES, ...Object.values(NAMED), ...Object.values(others).flat(), ...Object.values(call), ...Object.values(jump),
  ...MOVES, ...INTEGERS, ...CONDITIONS, ...REALS,
];

export const REFINEMENTS: readonly Form[] = [
  form(set(d, exactly(0n)), 'xor {d:4}, {d:4}', '33 d,d', 3),
  form(set(d, op('select', flags, op('arms', m64, d))), 'cmov{cc} {d}, qword ptr {m}', 'w 0f40+cc d,m', 6),
];

const KEEPS_FLAGS = /^(mov|lea|push|pop|xchg|set|cmov|j|not|bswap|xorps|cvt|(add|sub|mul|div|sqrt)sd|1:)/;

export function keepsFlags({ syntax }: Form): boolean {
  return syntax.split('; ').every((step) => KEEPS_FLAGS.test(step));
}

/** Finds a form by its syntax and the end of its encoding. */
export function formFor(syntax: string, encoding: string): Form {
  const found = FORMS.find((each) => each.syntax === syntax && each.encoding.endsWith(encoding));
  if (!found) throw new Error(`No instruction is written ${syntax}.`);
  return found;
}

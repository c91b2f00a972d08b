/**
 * The instructions of ARMv8.0: effect, syntax, encoding (see `../fields.ts` and `encode.ts`) and cost. A simple
 * instruction costs 4, a shifted operand 1 more, and a load or a store (`memory.ts`) 2 more.
 */
import {
  act, answering, constant, type Effect, type Expression, flags, type Form, form, type Idioms, op, set,
} from '../../backend/description.ts';
import { COMPARISONS, FLOAT_TESTS, type Operator } from '../../backend/select/operators.ts';
import { isInvertedPiece, isLowMask, isOneBit, isPattern, isPiece, PIECE_BITS } from './immediates.ts';
import { ACCESSES, LOAD, LOAD_FLOAT, MODES, STORE, STORE_FLOAT } from './memory.ts';
import { a, add, amount, b, d, exactly, fa, fb, fd, index, m, such, summand, zero } from './operands.ts';

const EQUALITY: Operator[] = ['eq', 'ne'];
const pattern = such(isPattern);
const lowMask = such(isLowMask);
const signedHalf = (word: Expression): Expression => op('sar', op('shl', word, exactly(32n)), exactly(32n));

/** A last operand that is a register, as it is or changed on its way. */
interface Flexible {
  readonly value: Expression;
  readonly syntax: string;
  readonly bits: number;
  readonly fields: string;
}

const SHIFTS = [['shl', 'lsl'], ['shr', 'lsr'], ['sar', 'asr']] as const;

const SHIFTED: readonly Flexible[] = [
  { value: b, syntax: '{b}', bits: 0, fields: 'b@16' },
  ...SHIFTS.map(([name, mnemonic], kind) => (
    { value: op(name, b, amount), syntax: `{b}, ${mnemonic} #{shift}`, bits: kind << 22, fields: 'b@16 shift@10' }
  )),
];

const EXTENDED: readonly Flexible[] = [
  { value: op('and', b, exactly(0xffn)), syntax: '{b:4}, uxtb', bits: 0x200000, fields: 'b@16' },
  { value: op('and', b, exactly(0xffffffffn)), syntax: '{b:4}, uxtw', bits: 0x204000, fields: 'b@16' },
  { value: signedHalf(b), syntax: '{b:4}, sxtw', bits: 0x20c000, fields: 'b@16' },
];

/** One form for each last operand. */
function flexible(
  operands: readonly Flexible[], effect: (last: Expression) => Effect, start: string, opcode: number, fields: string,
): Form[] {
  return operands.map(({ value, syntax, bits, fields: own }) => {
    const encoding = `${(opcode + bits).toString(16)} ${fields} ${own}`;
    return form(effect(value), `${start}, ${syntax}`, encoding, value === b ? 4 : 5);
  });
}

function binary(operands: readonly Flexible[], name: Operator, mnemonic: string, opcode: number): Form[] {
  return flexible(operands, (last) => set(d, op(name, a, last)), `${mnemonic} {d}, {a}`, opcode, 'd@0 a@5');
}

function logical(name: Operator, mnemonic: string, inverting: string, kind: number): Form[] {
  const opcode = (low: number): number => low + kind * 2 ** 29;
  const withPattern = `${opcode(0x92000000).toString(16)} d@0 a@5 pattern@10`;
  return [
    ...binary(SHIFTED, name, mnemonic, opcode(0x8a000000)),
    plain(op(name, a, op('not', b)), inverting, opcode(0x8a200000).toString(16), 4),
    form(set(d, op(name, a, pattern)), `${mnemonic} {d}, {a}, #{pattern}`, withPattern, 4),
  ];
}

function plain(value: Expression, mnemonic: string, opcode: string, cost: number, result = d): Form {
  return form(set(result, value), `${mnemonic} {d}, {a}, {b}`, `${opcode} d@0 a@5 b@16`, cost);
}

function unary(effect: Effect, mnemonic: string, opcode: string, cost: number): Form {
  return form(effect, `${mnemonic} {d}, {a}`, `${opcode} d@0 a@5`, cost);
}

/** After an addition the carry means the opposite of what it does after a comparison, so it answers no test. */
function flagging(name: 'add' | 'sub', right: Expression, syntax: string, encoding: string): Form {
  const effects = [set(d, op(name, a, right)), set(flags, op(`${name}Overflows`, a, right))];
  return answering(form(effects, syntax, `${encoding} d@0 a@5`, 5), (result) =>
    [op(EQUALITY, result, zero), ...(name === 'sub' ? [op(COMPARISONS, a, right)] : [])]);
}

/** Its far form skips over a plain jump. `sense` places the condition, and `reach` names the field of the distance. */
function branch(test: Expression, syntax: string, encoding: string, sense: string, reach: 'near' | 'nearest'): Form {
  const far = `${encoding} inverse${sense} one@6; 14000000 >jump`;
  const near = { encoding: `${encoding} cc${sense} >${reach}`, reach: (reach === 'near' ? 1 << 20 : 1 << 15) - 4 };
  return form(act('branch', test), syntax, far, 4, near);
}

/** A literal that is too far for one instruction is this far from x16, in x17. */
const FAR_LITERAL = '10000010 >far; d2800011; f2a00011';
const LITERAL_REACH = (1 << 20) - 4;

function keepPiece(piece: number): Form {
  const shift = BigInt(PIECE_BITS * piece);
  const mask = exactly(BigInt.asIntN(64, ~(0xffffn << shift)));
  const value = piece === 3
    ? such((each) => each !== 0n && BigInt.asUintN(Number(shift), each) === 0n)
    : constant('immediate', 1n << shift, 0xffffn << shift, isPiece);
  const effect = set(d, op('or', op('and', d, mask), value));
  return form(effect, `movk {d}, #{piece}, lsl #${shift}`, 'f2800000 d@0 piece@5', 4);
}

export const ADD_SUMMAND = '91000000 summand@10 negative@30';
const PAGE = 'adrp {d}, {label}';

/** The forms that frames, routines and `legalize.ts` name. */
export const NAMED = {
  piece: form(set(d, such(isPiece)), 'mov {d}, #{i}', 'd2800000 d@0 piece@5', 4),
  invertedPiece: form(set(d, such(isInvertedPiece)), 'mov {d}, #{i}', '92800000 d@0 invertedPiece@5', 4),
  secondPiece: keepPiece(1),
  addConstant: form(set(d, add(a, summand)), '{add} {d}, {a}, #{summand}', `${ADD_SUMMAND} d@0 a@5`, 4),
  /** `legalize.ts` leaves it only a symbol. */
  address: form(set(d, m), `${PAGE}; add {d}, {d}, :lo12:{label}`, '90000000 d@0 >address; 91000000 d@0 d@5', 5),
  floatZero: form(set(fd, op('floatZero')), 'movi {d}, #0', '2f00e400 d@0', 3),
  floatBits: unary(set(d, op('floatBits', fa)), 'fmov', '9e660000', 6),
  literal: form(set(fd, op('floatConstant')), 'ldr {d}, {label}', `${FAR_LITERAL}; fc716a00 d@0`, 6, {
    encoding: '5c000000 d@0 >near', reach: LITERAL_REACH,
  }),
  branch: branch(flags, 'b.{cc} {label}', '54000000', '@0', 'near'),
  branchOnZero: branch(op(EQUALITY, a, zero), 'cb{z} {a}, {label}', 'b4000000 a@0', '[0]@24', 'near'),
};

const IMPORT = 'adrp x16, {label}; ldr x16, [x16, :lo12:{label}]';

export const IDIOMS: Idioms = {
  move: [
    form(set(d, b), 'mov {d}, {b}', 'aa0003e0 d@0 b@16', 2),
    form(set(fd, fb), 'fmov {d}, {b}', '1e604000 d@0 b@5', 2),
  ],
  exchange: [
    form(
      act('exchange', a, b),
      'mov x16, {a}; mov {a}, {b}; mov {b}, x16', 'aa0003f0 a@16; aa0003e0 a@0 b@16; aa1003e0 b@0', 6,
    ),
    form(
      act('exchange', fa, fb),
      'fmov d31, {a}; fmov {a}, {b}; fmov {b}, d31', '1e60401f a@5; 1e604000 a@0 b@5; 1e6043e0 b@0', 6,
    ),
  ],
  load: [LOAD.plain, LOAD_FLOAT.plain],
  store: [STORE.plain, STORE_FLOAT.plain],
  goto: form(act('goto'), 'b {label}', '14000000 >jump', 4),
  trap: form(act('trap'), 'udf #0', '00000000', 4),
  return: form(act('return'), 'ret', 'd65f03c0', 4),
  call: {
    direct: form(act('call', op('symbol')), 'bl {label}', '94000000 >call', 8),
    imported: form(act('call', op('import')), `${IMPORT}; blr x16`, '90000010 >word; f9400210; d63f0200', 18),
    indirect: form(act('call', a), 'blr {a}', 'd63f0000 a@5', 8),
  },
  jump: {
    direct: form(act('jump', op('symbol')), 'b {label}', '14000000 >jump', 4),
    imported: form(act('jump', op('import')), `${IMPORT}; br x16`, '90000010 >word; f9400210; d61f0200', 14),
    indirect: form(act('jump', a), 'br {a}', 'd61f0000 a@5', 4),
  },
};

const CONSTANTS = [
  form(set(d, pattern), 'orr {d}, xzr, #{pattern}', 'b20003e0 d@0 pattern@10', 5),
  ...[0, 2, 3].map(keepPiece),
  form(set(d, op('import')), `${PAGE}; ldr {d}, [{d}, :lo12:{label}]`, '90000000 d@0 >word; f9400000 d@0 d@5', 10),
];

const product = op('mul', a, b);

/** The instructions that move a field of bits. */
function moveField(value: Expression, mnemonic: string, operands: string, encoding: string, cost = 4): Form {
  return form(set(d, value), `${mnemonic} {d}, {a}, ${operands}`, `${encoding} d@0 a@5`, cost);
}

const FIELDS = [
  moveField(op('shl', a, amount), 'lsl', '#{shift}', 'd3400000 leftward@16 lastKept@10'),
  moveField(op('shr', a, amount), 'lsr', '#{shift}', 'd340fc00 shift@16'),
  moveField(op('sar', a, amount), 'asr', '#{shift}', '9340fc00 shift@16'),
  moveField(op('and', op('shr', a, amount), lowMask), 'ubfx', '#{shift}, #{width}', 'd3400000 shift@16 lastOfField@10'),
  moveField(
    op('shl', op('and', a, lowMask), amount), 'ubfiz', '#{shift}, #{width}', 'd3400000 leftward@16 lastOfWidth@10',
  ),
  moveField(
    op('sar', op('shl', a, amount), constant('immediate', 0n, 63n)),
    'sbfm', '#{netRightward}, #{lastKept}', '93400000 netRightward@16 lastKept@10', 5,
  ),
  form(set(d, signedHalf(a)), 'sxtw {d}, {a:4}', '93407c00 d@0 a@5', 4),
];

const INTEGERS = [
  ...binary([...SHIFTED, ...EXTENDED], 'add', 'add', 0x8b000000),
  ...binary([...SHIFTED, ...EXTENDED], 'sub', 'sub', 0xcb000000),
  ...logical('and', 'and', 'bic', 0),
  ...logical('or', 'orr', 'orn', 1),
  ...logical('xor', 'eor', 'eon', 2),
  ...flexible(SHIFTED, (last) => set(d, op('neg', last)), 'neg {d}', 0xcb0003e0, 'd@0'),
  form(set(d, op('not', b)), 'mvn {d}, {b}', 'aa2003e0 d@0 b@16', 4),
  flagging('add', b, 'adds {d}, {a}, {b}', 'ab000000 b@16'),
  flagging('sub', b, 'subs {d}, {a}, {b}', 'eb000000 b@16'),
  flagging('add', summand, '{add}s {d}, {a}, #{summand}', 'b1000000 summand@10 negative@30'),
  flagging('sub', summand, '{sub}s {d}, {a}, #{summand}', 'b1000000 summand@10 positive@30'),
  plain(op('shl', a, b), 'lsl', '9ac02000', 4),
  plain(op('shr', a, b), 'lsr', '9ac02400', 4),
  plain(op('sar', a, b), 'asr', '9ac02800', 4),
  plain(product, 'mul', '9b007c00', 8),
  form(set(d, add(index, product)), 'madd {d}, {a}, {b}, {index}', '9b000000 d@0 a@5 b@16 index@10', 9),
  form(set(d, op('sub', index, product)), 'msub {d}, {a}, {b}, {index}', '9b008000 d@0 a@5 b@16 index@10', 9),
  plain(op('mulHigh', a, b), 'smulh', '9b407c00', 10),
  plain(op('umulHigh', a, b), 'umulh', '9bc07c00', 10),
  plain(op('div', a, b), 'sdiv', '9ac00c00', 40),
  plain(op('udiv', a, b), 'udiv', '9ac00800', 40),
  unary(set(d, op('reverseBits', a)), 'rbit', 'dac00000', 4),
  unary(set(d, op('byteSwap', a)), 'rev', 'dac00c00', 4),
  unary(set(d, op('leadingZeros', a)), 'clz', 'dac01000', 4),
];

const arms = (...both: Expression[]): Expression => op('arms', ...both);

/** The instruction gives its first operand if its condition holds, and else its second, perhaps changed. */
function choices(mnemonic: string, opcode: number, change: (word: Expression) => Expression, ofZero?: bigint): Form[] {
  const either = (other: Expression, syntax: string, encoding: string): Form[] =>
    ([[[a, other], 'cc'], [[other, a], 'inverse']] as const).map(([order, sense]) => form(
      set(d, op('select', flags, arms(...order))), `${mnemonic} {d}, {a}, ${syntax}, {${sense}}`,
      `${encoding} d@0 a@5 ${sense}@12`, 4,
    ));
  return [
    ...either(change(b), '{b}', `${opcode.toString(16)} b@16`),
    ...(ofZero === undefined ? [] : either(exactly(ofZero), 'xzr', (opcode + 0x1f0000).toString(16))),
  ];
}

const THROUGH_TABLE = 'b8a07a11 a@16; 8b110210; d61f0200';

const CONDITIONS = [
  ...flexible(SHIFTED, (last) => set(flags, op(COMPARISONS, a, last)), 'cmp {a}', 0xeb00001f, 'a@5'),
  form(set(flags, op(COMPARISONS, a, summand)), '{cmp} {a}, #{summand}', 'b100001f a@5 summand@10 positive@30', 4),
  form(set(flags, op(EQUALITY, op('and', a, b), zero)), 'tst {a}, {b}', 'ea00001f a@5 b@16', 4),
  form(set(flags, op(EQUALITY, op('and', a, pattern), zero)), 'tst {a}, #{pattern}', 'f200001f a@5 pattern@10', 4),
  branch(op(['lt', 'ge'], a, zero), 'tb{z} {a}, #63, {label}', 'b6f80000 a@0', '[0]@24', 'nearest'),
  branch(
    op(EQUALITY, op('and', a, such(isOneBit)), zero),
    'tb{z} {a}, #{bit}, {label}', '36000000 a@0 bit[5]@31 bit[4:0]@19', '[0]@24', 'nearest',
  ),
  form(set(d, flags), 'cset {d}, {cc}', '9a9f07e0 d@0 inverse@12', 4),
  form(set(d, add(a, op('carry', flags))), 'cinc {d}, {a}, lo', '9a802400 d@0 a@5 a@16', 4),
  form(set(d, op('sub', a, op('carry', flags))), 'sbc {d}, {a}, xzr', 'da1f0000 d@0 a@5', 4),
  ...choices('csel', 0x9a800000, (word) => word, 0n),
  ...choices('csinc', 0x9a800400, (word) => add(word, exactly(1n)), 1n),
  ...choices('csneg', 0xda800400, (word) => op('neg', word)),
  form(set(fd, op('fselect', flags, arms(fa, fb))), 'fcsel {d}, {a}, {b}, {cc}', '1e600c00 d@0 a@5 b@16 cc@12', 6),
  form(
    act('dispatch', a),
    'adr x16, {label}; ldrsw x17, [x16, {a}, lsl #2]; add x16, x16, x17; br x16',
    `${FAR_LITERAL}; 8b110210; ${THROUGH_TABLE}`,
    18,
    { encoding: `10000010 >table; ${THROUGH_TABLE}`, reach: LITERAL_REACH },
  ),
];

/** A fused multiplication and addition would round differently, so it is not here. */
const REALS = [
  plain(op('fadd', fa, fb), 'fadd', '1e602800', 8, fd),
  plain(op('fsub', fa, fb), 'fsub', '1e603800', 8, fd),
  plain(op('fmul', fa, fb), 'fmul', '1e600800', 8, fd),
  plain(op('fdiv', fa, fb), 'fdiv', '1e601800', 30, fd),
  unary(set(fd, op('fsqrt', fa)), 'fsqrt', '1e61c000', 40),
  unary(set(fd, op('fneg', fa)), 'fneg', '1e614000', 4),
  unary(set(fd, op('fabs', fa)), 'fabs', '1e60c000', 4),
  unary(set(fd, op('toFloat', a)), 'scvtf', '9e620000', 10),
  unary(set(d, op('truncate', fa)), 'fcvtzs', '9e780000', 10),
  unary(set(fd, op('floatFromBits', a)), 'fmov', '9e670000', 6),
  form(set(fd, op('toSingle', fa)), 'fcvt {d:4}, {a}', '1e624000 d@0 a@5', 8),
  form(set(fd, op('fromSingle', fa)), 'fcvt {d}, {a:4}', '1e22c000 d@0 a@5', 8),
  form(set(flags, op(FLOAT_TESTS, fa, fb)), 'fcmp {a}, {b}', '1e602000 a@5 b@16', 6),
  form(set(flags, op(FLOAT_TESTS, fa, op('floatZero'))), 'fcmp {a}, #0.0', '1e602008 a@5', 6),
];

const { call, jump, move, exchange, goto, trap } = IDIOMS;

export const FORMS: readonly Form[] = [
  ...MODES, ...ACCESSES.map((each) => each.plain), ...Object.values(NAMED),
  ...move, ...exchange, goto, trap, IDIOMS.return, ...Object.values(call), ...Object.values(jump),
  ...CONSTANTS, ...FIELDS, ...INTEGERS, ...CONDITIONS, ...REALS,
];

const CHANGES_FLAGS = /(^|; )(\{?(add|sub)\}?s|\{?f?cmp\}?|tst|blr?) /;

export function keepsFlags({ syntax }: Form): boolean {
  return !CHANGES_FLAGS.test(syntax);
}

export function formFor(syntax: string): Form {
  const found = FORMS.find((each) => each.syntax === syntax);
  if (!found) throw new Error(`No instruction is written ${syntax}.`);
  return found;
}

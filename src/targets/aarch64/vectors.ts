/**
 * The NEON instructions, and the routines that scan and map 16 bytes at a time with them. `tbl` looks each byte up in
 * a table, and gives zero for an index beyond it. `runtime/values/vectors.ts` says what each routine does.
 * They have C's convention, and touch no register that it keeps.
 */
import { instance, type MachineInstruction } from '../../backend/code.ts';
import { act, constant, type Form, form, op, type Routine, set, WORDS } from '../../backend/description.ts';
import { formFor, IDIOMS, NAMED } from './instructions.ts';
import { a, b, base, fa, fb, fd } from './operands.ts';
import { V, X } from './registers.ts';

const [D, A, B] = ['d', 'a', 'b'].map((field) => `v{${field}:n}.16b`);

/** The low IR has no vectors, so selection never sees these forms, and their effects only name their operands. */
function lanewise(mnemonic: string, opcode: string): Form {
  return form(set(fd, op('unknown', fa, fb)), `${mnemonic} ${D}, ${A}, ${B}`, `${opcode} d@0 a@5 b@16`, 4);
}

export const VECTORS = {
  load: form(set(fd, op('unknown', base)), 'ldr q{d:n}, [{base}]', '3dc00000 d@0 base@5', 6),
  loadIndexed: form(set(fd, op('unknown', base, b)), 'ldr q{d:n}, [{base}, {b}]', '3ce06800 d@0 base@5 b@16', 6),
  /** To v0 and v1. */
  loadTwo: form(act('unknown', base), 'ldp q0, q1, [{base}]', 'ad400400 base@5', 8),
  store: form(act('unknown', base, fb), 'str q{b:n}, [{base}]', '3d800000 b@0 base@5', 6),
  spread: form(set(fd, op('unknown', a)), `dup ${D}, {a:4}`, '4e010c00 d@0 a@5', 6),
  fill: form(set(fd, op('unknown', constant('immediate', 0n, 31n))), `movi ${D}, #{i}`, '4f00e400 d@0 i@5', 4),
  eighth: form(set(fd, op('unknown', fa)), `ushr ${D}, ${A}, #3`, '6f0d0400 d@0 a@5', 4),
  /** Four bits of each byte, in a word. */
  nibbles: form(set(fd, op('unknown', fa)), 'shrn v{d:n}.8b, v{a:n}.8h, #4', '0f0c8400 d@0 a@5', 4),
  lookUp: form(set(fd, op('unknown', fa, fb)), `tbl ${D}, { ${A} }, ${B}`, '4e000000 d@0 a@5 b@16', 4),
  lookUpTwo: form(set(fd, op('unknown', fb)), `tbl ${D}, { v0.16b, v1.16b }, ${B}`, '4e002000 d@0 b@16', 6),
  and: lanewise('and', '4e201c00'),
  or: lanewise('orr', '4ea01c00'),
  xor: lanewise('eor', '6e201c00'),
  shiftLeft: lanewise('ushl', '6e204400'),
  equal: lanewise('cmeq', '6e208c00'),
  overlap: lanewise('cmtst', '4e208c00'),
};

const LANES = 16;

function lanes(name: keyof typeof VECTORS, d: number, a: number, b = a): MachineInstruction {
  return instance(VECTORS[name], { d, a, b });
}

function advance(d: number, bytes: number): MachineInstruction {
  return instance(NAMED.addConstant, { d, a: d, immediate: BigInt(bytes) });
}

function compare(a: number, b: number): MachineInstruction {
  return instance(formFor('cmp {a}, {b}'), { a, b });
}

function branchIfBelow(): MachineInstruction {
  return instance(NAMED.branch, { condition: 'ult' });
}

/** NEON is part of every AArch64 that runs Linux. */
function hasVectors(): Routine {
  const code = [instance(NAMED.piece, { d: X[0], immediate: 1n }), instance(IDIOMS.return)];
  return { name: 'thaw.hasVectors', code };
}

/**
 * Steps x0 up to x1. `test` leaves ones in each lane of `accepted` for a place at x0 that it accepts. The result is
 * the first such place, or x1 if that comes sooner.
 */
function search(name: string, prepare: MachineInstruction[], test: MachineInstruction[], accepted: number): Routine {
  const [[from, to], marks] = [X, X[9]];
  const [leave, again] = [instance(NAMED.branchOnZero, { a: marks, condition: 'ne' }), branchIfBelow()];
  const found = [
    instance(formFor('rbit {d}, {a}'), { d: marks, a: marks }),
    instance(formFor('clz {d}, {a}'), { d: marks, a: marks }),
    Object.assign(instance(formFor('add {d}, {a}, {b}, lsr #{shift}'), { d: from, a: from, b: marks }), { shift: 2 }),
    compare(from, to),
    instance(formFor('csel {d}, {a}, {b}, {cc}'), { d: from, a: from, b: to, condition: 'ult' }),
    instance(IDIOMS.return),
  ];
  const code = [
    ...prepare,
    ...test, lanes('nibbles', accepted, accepted), instance(NAMED.floatBits, { d: marks, a: accepted }), leave,
    advance(from, LANES), compare(from, to), again,
    instance(IDIOMS.move[WORDS], { d: from, b: to }), instance(IDIOMS.return),
    ...found,
  ];
  return { name, code, jumps: new Map([[leave, found[0]], [again, test[0]]]) };
}

function scanSet(): Routine {
  const [from, , bitMap, flip] = X;
  const [ones, sevens, flips, text, found] = V.slice(2);
  return search('thaw.scanSet', [
    instance(VECTORS.loadTwo, { base: bitMap }),
    instance(VECTORS.fill, { d: ones, immediate: 1n }),
    instance(VECTORS.fill, { d: sevens, immediate: 7n }),
    lanes('spread', flips, flip),
  ], [
    instance(VECTORS.load, { d: text, base: from }),
    lanes('eighth', found, text),
    lanes('lookUpTwo', found, found),
    lanes('and', text, text, sevens),
    lanes('shiftLeft', text, ones, text),
    lanes('overlap', found, found, text),
    lanes('xor', found, found, flips),
  ], found);
}

function scanPair(): Routine {
  const [from, , first, last, distance] = X;
  const [firsts, lasts, here, there] = V;
  return search('thaw.scanPair', [lanes('spread', firsts, first), lanes('spread', lasts, last)], [
    instance(VECTORS.load, { d: here, base: from }),
    instance(VECTORS.loadIndexed, { d: there, base: from, b: distance }),
    lanes('equal', here, here, firsts),
    lanes('equal', there, there, lasts),
    lanes('and', here, here, there),
  ], here);
}

/** Each row changes the bytes that have its high nibble, and gives zero for others. */
function mapRows(): Routine {
  const [from, to, out, rows, rowsEnd, current] = X;
  const [codes, changes, text, result] = V;
  const [nextRow, nextBlock] = [branchIfBelow(), branchIfBelow()];
  const block = [
    instance(VECTORS.load, { d: text, base: from }),
    lanes('or', result, text),
    instance(IDIOMS.move[WORDS], { d: current, b: rows }),
  ];
  const row = [
    instance(VECTORS.loadTwo, { base: current }),
    lanes('xor', codes, codes, text),
    lanes('lookUp', changes, changes, codes),
    lanes('xor', result, result, changes),
  ];
  const code = [
    ...block,
    ...row, advance(current, 2 * LANES), compare(current, rowsEnd), nextRow,
    instance(VECTORS.store, { base: out, b: result }),
    advance(out, LANES), advance(from, LANES), compare(from, to), nextBlock,
    instance(IDIOMS.return),
  ];
  return { name: 'thaw.mapRows', code, jumps: new Map([[nextRow, row[0]], [nextBlock, block[0]]]) };
}

export function vectorRoutines(): Routine[] {
  return [hasVectors(), scanSet(), scanPair(), mapRows()];
}

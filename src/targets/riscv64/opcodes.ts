/**
 * Derives the encoding of a form (see `../fields.ts`) from its assembly syntax. In the table, `$0` stands for the
 * first operand, and an operand in memory counts as two: its offset and its base.
 */
import { type Effect, type Form, form, type Near } from '../../backend/description.ts';

const UNARY = '$0@7 $1@15';
const REGISTERS = `${UNARY} $2@20`;
const IMMEDIATE = `${UNARY} $2[11:0]@20`;
const LOAD = '$0@7 $1[11:0]@20 $2@15';
const STORE = '$0@20 $1[4:0]@7 $1[11:5]@25 $2@15';
/** The second operand is also the third. */
const DOUBLED = `${UNARY} $1@20`;
/** `$0_$1` is the first operand, or the second if the condition is one that the machine has only mirrored. */
const BRANCH = '$0_$1@15 $1_$0@20 $2[4:1]@8';

const FORMATS: readonly (readonly [fields: string, opcodes: Record<string, string>])[] = [
  [REGISTERS, {
    add: '00000033', sub: '40000033', sll: '00001033', slt: '00002033', sltu: '00003033', xor: '00004033',
    srl: '00005033', sra: '40005033', or: '00006033', and: '00007033', addw: '0000003b', subw: '4000003b',
    mul: '02000033', mulh: '02001033', mulhu: '02003033', mulw: '0200003b',
    div: '02004033', divu: '02005033', rem: '02006033', remu: '02007033',
    'fadd.d': '02007053', 'fsub.d': '0a007053', 'fmul.d': '12007053', 'fdiv.d': '1a007053',
    'fle.d': 'a2000053', 'flt.d': 'a2001053', 'feq.d': 'a2002053',
  }],
  [IMMEDIATE, {
    addi: '00000013', slti: '00002013', sltiu: '00003013', xori: '00004013', ori: '00006013', andi: '00007013',
    slli: '00001013', srli: '00005013', srai: '40005013', addiw: '0000001b',
  }],
  [LOAD, {
    lb: '00000003', lh: '00001003', lw: '00002003', ld: '00003003', lbu: '00004003', lhu: '00005003', lwu: '00006003',
    fld: '00003007',
  }],
  [STORE, { sb: '00000023', sh: '00001023', sw: '00002023', sd: '00003023', fsd: '00003027' }],
  [UNARY, {
    mv: '00000013', 'sext.w': '0000001b', seqz: '00103013', 'fsqrt.d': '5a007053',
    'fcvt.s.d': '40107053', 'fcvt.d.s': '42000053', 'fcvt.d.l': 'd2207053',
    'fmv.x.d': 'e2000053', 'fmv.d.x': 'f2000053', 'fmv.w.x': 'f0000053',
  }],
  [`${UNARY} $2@12`, { 'fcvt.l.d': 'c2200053' }],
  [DOUBLED, { 'fmv.d': '22000053', 'fneg.d': '22001053', 'fabs.d': '22002053' }],
  ['$0@7 $1[11:0]@20', { li: '00000013' }],
  ['$0@7 $1[19:0]@12', { lui: '00000037', auipc: '00000017' }],
  ['$0@7 $1[11:0]@20 $2@15', { jalr: '00000067' }],
  [`holds@12 ${BRANCH}`, { 'b{cc}': '00000063' }],
  [`fails@12 ${BRANCH}`, { 'b{!cc}': '00000063' }],
  ['$0@7 $1@2', { 'c.mv': '8002' }],
  ['', {
    j: '0000006f >jump', 'c.j': 'a001 >jump', ret: '00008067', unimp: '0000',
    // The assembler writes each of these as an `auipc` and one more instruction.
    lla: '00000017 $0@7 >pair; 00000013 $0@7 $0@15',
    call: '00000097 >pair; 000080e7',
    jump: '00000017 $1@7 >pair; 00000067 $1@15',
  }],
];

const OPCODES = new Map(FORMATS.flatMap(([fields, opcodes]) =>
  Object.entries(opcodes).map(([mnemonic, bits]) => [mnemonic, `${bits} ${fields}`.trim()])));

/** The names of an operand's values. What a relocation fills in is zero. */
function valuesOf(operand: string): string[] {
  if (operand === '{m}') return ['offset', 'base'];
  const names = operand.replace(/%pcrel_\w+\(.*?\)/, '0').match(/\w+/g);
  return names ?? [];
}

function encodeStep(step: string, reference: string): string {
  const [, mnemonic, rest] = /^(?:1: )?(\S+) ?(.*)$/.exec(step) ?? [];
  const template = OPCODES.get(mnemonic);
  if (!template) throw new Error(`RISC-V has no instruction "${step}".`);
  const values = rest.split(', ').flatMap(valuesOf);
  const encoding = template.replace(/\$(\d)/g, (_, at: string) => values[Number(at)]).replace(/label\S+/, '>jump');
  return mnemonic === 'auipc' ? `${encoding} >${reference}` : encoding;
}

/** `reference` is the kind of relocation for an `auipc` that the syntax spells out. */
export function encodingOf(syntax: string, reference = 'pair'): string {
  return syntax.split('; ').map((step) => encodeStep(step, reference)).join('; ');
}

export function line(effect: Effect | readonly Effect[], syntax: string, cost: number, reference?: string): Form {
  return form(effect, syntax, encodingOf(syntax, reference), cost);
}

/** A jump as the assembler takes it, and then its encodings from the longest, each with the bits of its distance. */
export function jumpLine(
  effect: Effect, syntax: string, far: string, ...nearer: (readonly [syntax: string, bits: number])[]
): Form {
  // The margin is for the instruction that may stand before the one that jumps.
  const chain = (near: Near | undefined, [text, bits]: (typeof nearer)[number]): Near =>
    ({ encoding: encodingOf(text), reach: 2 ** (bits - 1) - 4, near });
  return form(effect, syntax, encodingOf(far), 4, nearer.reduceRight(chain, undefined));
}

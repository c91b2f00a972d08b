/** The values that encodings and syntax name, and the relocations that fill in their references. */
import type { MachineInstruction } from '../../backend/code.ts';
import { BANK_SIZE, type Field, type Output } from '../../backend/description.ts';
import type { Operator } from '../../backend/select/operators.ts';
import type { ObjectRelocation } from '../../link/object.ts';
import { LinkError } from '../../link/reach.ts';
import { fieldEncoder, scatter, type Vocabulary } from '../fields.ts';
import { lowPart } from './addresses.ts';
import { compress } from './compress.ts';
import { NAMES, ZERO } from './registers.ts';

/** Each test stands beside its negation. The machine has the last four only with their operands exchanged. */
const CONDITIONS: readonly Operator[] = ['eq', 'ne', 'lt', 'ge', 'ult', 'uge', 'gt', 'le', 'ugt', 'ule'];
const CONDITION_NAMES = ['eq', 'ne', 'lt', 'ge', 'ltu', 'geu', 'gt', 'le', 'gtu', 'leu'];
const CONDITION_CODES = [0, 1, 4, 5, 6, 7, 4, 5, 6, 7];
const FIRST_MIRRORED = 6;

function conditionOf({ condition, negated }: MachineInstruction): number {
  return CONDITIONS.indexOf(condition) ^ Number(negated);
}

function comparedPairs(): Vocabulary['values'] {
  const pairs = [['a', 'b'], ['a', 'zero'], ['base', 'index'], ['base', 'zero']] as const;
  const either = (plain: Field | 'zero', mirrored: Field | 'zero') => [
    `${plain}_${mirrored}`,
    (instruction: MachineInstruction) => {
      const field = conditionOf(instruction) < FIRST_MIRRORED ? plain : mirrored;
      return field === 'zero' ? ZERO : instruction.field(field);
    },
  ];
  return Object.fromEntries(pairs.flatMap(([left, right]) => [either(left, right), either(right, left)]));
}

const NUMBERS = {
  i: ({ immediate }: MachineInstruction) => Number(immediate),
  upper: ({ immediate }: MachineInstruction) => Number(immediate) >>> 12,
  offset: ({ displacement }: MachineInstruction) => displacement,
};

/**
 * A reference is to a jump, or to an `auipc`. For that, these are the places after it of the instructions that take
 * the low part of the distance, and whether they are stores.
 */
const REFERENCES = {
  jump: { lows: [], stores: false },
  pair: { lows: [4], stores: false },
  pairStore: { lows: [4], stores: true },
  indexed: { lows: [8], stores: false },
  indexedStore: { lows: [8], stores: true },
  table: { lows: [8, 16], stores: false },
};
const KINDS: readonly { readonly lows: readonly number[]; readonly stores: boolean }[] = Object.values(REFERENCES);

export const encode = fieldEncoder({
  values: {
    ...Object.fromEntries(NAMES.map((name, number) => [name, () => number % BANK_SIZE])),
    ...Object.fromEntries([0, 2, 6, 8, 12, 32].map((number) => [number, () => number])),
    ...comparedPairs(),
    ...NUMBERS,
    holds: (instruction) => CONDITION_CODES[conditionOf(instruction)],
    fails: (instruction) => CONDITION_CODES[conditionOf(instruction) ^ 1],
    rtz: () => 1,
  },
  references: Object.fromEntries(Object.keys(REFERENCES).map((name, kind) => [name, kind])),
  compress,
});

export function spell(instruction: MachineInstruction, label: string): string {
  const { form, symbol, displacement } = instruction;
  const offset = symbol ? symbol.offset + displacement : 0;
  return (form?.syntax ?? '').replace(/\{(!?\w+)\}/g, (_, name: string) => {
    switch (name) {
      case 'm':
        return `${displacement}(${NAMES[instruction.field('base')]})`;
      case 'i': case 'upper': case 'offset':
        return String(NUMBERS[name](instruction));
      case 'cc': case '!cc':
        return CONDITION_NAMES[conditionOf(instruction) ^ Number(name === '!cc')];
      case 'label':
        return `${label}${offset > 0 ? '+' : ''}${offset || ''}`;
      default:
        return NAMES[instruction.field(name as Field)];
    }
  });
}

function fillIn(image: DataView, at: number, value: number, layout: string): void {
  image.setInt32(at, image.getInt32(at, true) | scatter(value, layout), true);
}

/** The back end has chosen an encoding that reaches, and its opcode tells which. */
function relocateJump(image: DataView, at: number, distance: number): void {
  const opcode = image.getUint8(at) & 0x7f;
  if (opcode === 0x63) return fillIn(image, at, distance, '[12]@31 [10:5]@25 [4:1]@8 [11]@7');
  if (opcode === 0x6f) return fillIn(image, at, distance, '[20]@31 [10:1]@21 [11]@20 [19:12]@12');
  const bits = scatter(distance, '[11]@12 [4]@11 [9:8]@9 [10]@8 [6]@7 [7]@6 [3:1]@3 [5]@2');
  image.setUint16(at, image.getUint16(at, true) | bits, true);
}

export function relocate(image: DataView, at: number, kind: number, place: number, target: number): void {
  const { lows, stores } = KINDS[kind];
  const distance = target - place;
  if (lows.length === 0) return relocateJump(image, at, distance);
  const high = distance - lowPart(distance);
  if (high !== (high | 0)) throw new LinkError('the program is too large: its code cannot reach all of its data');
  fillIn(image, at, high, '[31:12]@12');
  for (const after of lows) fillIn(image, at + after, distance, stores ? '[11:5]@25 [4:0]@7' : '[11:0]@20');
}

const [PCREL_HI20, PCREL_LO12_I, PCREL_LO12_S] = [23, 24, 25];

/** Only an `auipc` ever refers to a symbol. */
export function objectRelocations(kind: number): ObjectRelocation[] {
  const { lows, stores } = KINDS[kind];
  const type = stores ? PCREL_LO12_S : PCREL_LO12_I;
  return [{ type: PCREL_HI20 }, ...lows.map((after) => ({ type, after, ofPlace: true }))];
}

export function pad(bytes: number, output: Output): void {
  const nop = [0x01, 0x00];
  for (let at = 0; at < bytes; at++) output.byte(nop[at % nop.length]);
}

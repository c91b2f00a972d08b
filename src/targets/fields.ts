/**
 * An encoder for machines whose instructions are words with fields of bits. Semicolons part the instructions of a
 * sequence. Each is its fixed bits, as eight or four hexadecimal digits, and then any number of
 *
 *   NAME@BIT          a value, placed at a bit
 *   NAME[HI:LO]@BIT   some of its bits, or with `[BIT]` one of them
 *   >NAME             a reference to the instruction's symbol, target or literal, which a relocation fills in
 *
 * The registers `d`, `e`, `a`, `b`, `base` and `index` are values on every machine, numbered within their bank.
 */
import type { MachineInstruction } from '../backend/code.ts';
import { BANK_SIZE, type Description, type Field } from '../backend/description.ts';

type Value = (instruction: MachineInstruction) => number;

export interface Vocabulary {
  readonly values: Readonly<Record<string, Value | undefined>>;
  /** The kinds of relocation. */
  readonly references: Readonly<Record<string, number | undefined>>;
  /** Two bytes that can stand for four. From a reference on nothing is compressed, so its relocation finds its way. */
  compress?(word: number): number | null;
}

/** The bits of a value that `mask` keeps, once it is shifted right by `low`, go to the bit `at`. */
interface Slice {
  readonly low: number;
  readonly mask: number;
  readonly at: number;
}

interface Step {
  readonly bytes: number;
  readonly bits: number;
  readonly fields: readonly { readonly value: Value; readonly slice: Slice }[];
  readonly references: readonly number[];
}

const REGISTER_FIELDS: readonly Field[] = ['d', 'e', 'a', 'b', 'base', 'index'];
const FIELD = /^(\w*)(?:\[(\d+)(?::(\d+))?\])?@(\d+)$/;

function parseField(text: string): { name: string; slice: Slice } {
  const match = FIELD.exec(text);
  if (!match) throw new Error(`"${text}" is not a field.`);
  const [, name, high = '31', low = match[2] ?? '0', at] = match;
  return { name, slice: { low: Number(low), mask: -1 >>> (31 - Number(high) + Number(low)), at: Number(at) } };
}

function place(value: number, { low, mask, at }: Slice): number {
  return ((value >> low) & mask) << at;
}

const layouts = new Map<string, Slice[]>();

/** Spreads a value over the fields of a layout such as `[20:2]@5 [1:0]@29`. */
export function scatter(value: number, layout: string): number {
  let slices = layouts.get(layout);
  if (!slices) layouts.set(layout, (slices = layout.split(' ').map((text) => parseField(text).slice)));
  return slices.reduce((bits, slice) => bits | place(value, slice), 0);
}

function known<Meaning>(name: string, meaning: Meaning | undefined): Meaning {
  if (meaning === undefined) throw new Error(`No part of an encoding is called "${name}".`);
  return meaning;
}

function registerValue(name: string): Value | undefined {
  const field = REGISTER_FIELDS.find((each) => each === name);
  return field && ((instruction) => instruction.field(field) % BANK_SIZE);
}

function parseStep(text: string, { values, references }: Vocabulary): Step {
  const [digits, ...parts] = text.split(' ');
  if (!/^([0-9a-f]{4}){1,2}$/.test(digits)) throw new Error(`"${text}" is not an encoding.`);
  return {
    bytes: digits.length / 2,
    bits: parseInt(digits, 16) | 0,
    fields: parts.filter((part) => !part.startsWith('>')).map(parseField)
      .map(({ name, slice }) => ({ value: known(name, values[name] ?? registerValue(name)), slice })),
    references: parts.filter((part) => part.startsWith('>')).map((part) => known(part, references[part.slice(1)])),
  };
}

export function fieldEncoder(vocabulary: Vocabulary): Description['encode'] {
  const parsed = new Map<string, Step[]>();
  return (encoding, instruction, output) => {
    let steps = parsed.get(encoding);
    if (!steps) parsed.set(encoding, (steps = encoding.split('; ').map((text) => parseStep(text, vocabulary))));
    let { compress } = vocabulary;
    for (let step = 0; step < steps.length; step++) {
      const { bytes, bits, fields, references } = steps[step];
      let word = bits;
      for (let at = 0; at < fields.length; at++) word |= place(fields[at].value(instruction), fields[at].slice);
      for (let at = 0; at < references.length; at++) output.refer(references[at], instruction);
      if (references.length > 0) compress = undefined;
      const short = compress && bytes === 4 ? compress(word) : null;
      for (let at = 0; at < (short === null ? bytes : 2); at++) output.byte((short ?? word) >> (8 * at));
    }
  };
}

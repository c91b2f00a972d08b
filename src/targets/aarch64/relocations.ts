/** The fields that refer to a symbol or a label: how the linker fills them, and what an object file calls them. */
import type { ObjectRelocation } from '../../link/object.ts';
import { LinkError } from '../../link/reach.ts';
import { scatter } from '../fields.ts';

const PAGE_BITS = 12;

/** The part of one instruction that a reference fills. */
interface Part extends ObjectRelocation {
  readonly layout: string;
  readonly measure: (place: number, target: number) => number;
  /** The measure is a signed number of so many bits. */
  readonly bits: number;
}

function distance(type: number, bits: number, layout: string): Part {
  return { type, bits, layout, measure: (place, target) => target - place };
}

function withinPage(type: number, scale: number): Part {
  return { type, bits: 32, layout: `[11:${scale}]@10`, measure: (_, target) => target % (1 << PAGE_BITS) };
}

const ADR = '[20:2]@5 [1:0]@29';
const PAGE: Part = {
  type: 275, bits: 21, layout: ADR, measure: (place, target) => (target >>> PAGE_BITS) - (place >>> PAGE_BITS),
};
/** It has a meaning only within a function, so no object file holds it. */
const LOCAL = 0;

const PARTS = {
  call: [distance(283, 28, '[27:2]@0')],
  jump: [distance(282, 28, '[27:2]@0')],
  near: [distance(LOCAL, 21, '[20:2]@5')],
  nearest: [distance(LOCAL, 16, '[15:2]@5')],
  table: [distance(LOCAL, 21, ADR)],
  /** An `adr` of itself, and then the two halves of a distance forward. */
  far: [{ ...distance(LOCAL, 32, '[15:0]@5'), after: 4 }, { ...distance(LOCAL, 32, '[31:16]@5'), after: 8 }],
  page: [PAGE],
  low0: [withinPage(278, 0)],
  low1: [withinPage(284, 1)],
  low2: [withinPage(285, 2)],
  low3: [withinPage(286, 3)],
  address: [PAGE, { ...withinPage(277, 0), after: 4 }],
  word: [PAGE, { ...withinPage(286, 3), after: 4 }],
} satisfies Record<string, Part[]>;

const KINDS: readonly (readonly Part[])[] = Object.values(PARTS);

export const REFERENCES = Object.fromEntries(Object.keys(PARTS).map((name, kind) => [name, kind]));

export function relocate(image: DataView, at: number, kind: number, place: number, target: number): void {
  for (const { layout, measure, bits, after = 0 } of KINDS[kind]) {
    const value = measure(place, target);
    if ((value << (32 - bits)) >> (32 - bits) !== value) throw new LinkError('the program is too large for AArch64');
    image.setInt32(at + after, image.getInt32(at + after, true) | scatter(value, layout), true);
  }
}

export function objectRelocations(kind: number): readonly ObjectRelocation[] {
  return KINDS[kind];
}

/** How the text form spells types, operators and traits: what the printer and the parser share. */
import type { Access, BinaryOperator, Traits, ValueType } from '../ir.ts';

/** A type of C--. There is one object for each, so types compare by identity. */
export interface CellType {
  readonly name: string;
  readonly type: ValueType;
  readonly width: Access['width'];
}

const cell = (name: string, type: ValueType, width: Access['width'] = 8): CellType => ({ name, type, width });

export const BITS_TYPES = ([1, 2, 4, 8] as const).map((width) => cell(`bits${8 * width}`, 'word', width));
export const [BITS8, , BITS32, BITS64] = BITS_TYPES;
export const [FLOAT32, FLOAT64] = [cell('float32', 'float', 4), cell('float64', 'float')];

/** The type of C-- that is all of each type of the low IR. */
export const WHOLE: Readonly<Record<ValueType, CellType>> = {
  word: BITS64, float: FLOAT64,
  ref: cell('ref', 'ref'), pair: cell('pair', 'pair'), derived: cell('derived', 'derived'),
};

export const CELL_TYPES: ReadonlyMap<string, CellType> = new Map(
  [...BITS_TYPES, FLOAT32, ...Object.values(WHOLE)].map((each) => [each.name, each]),
);

/** From the loosest to the tightest. Comparisons bind more loosely than the bit operators, unlike in C. */
const LEVELS: readonly Readonly<Record<string, BinaryOperator>>[] = [
  {
    '==': 'eq', '!=': 'ne', '<': 'lt', '<=': 'le', '>': 'gt', '>=': 'ge',
    '<u': 'ult', '<=u': 'ule', '>u': 'ugt', '>=u': 'uge',
    '==f': 'feq', '!=f': 'fne', '<f': 'flt', '<=f': 'fle', '>f': 'fgt', '>=f': 'fge',
  },
  { '|': 'or' },
  { '^': 'xor' },
  { '&': 'and' },
  { '<<': 'shl', '>>': 'sar', '>>u': 'shr' },
  { '+': 'add', '-': 'sub', '+f': 'fadd', '-f': 'fsub' },
  { '*': 'mul', '/': 'div', '%': 'rem', '/u': 'udiv', '%u': 'urem', '*f': 'fmul', '/f': 'fdiv' },
];

export interface Infix {
  readonly text: string;
  readonly op: BinaryOperator;
  /** From 1 up: a higher one binds more tightly. */
  readonly precedence: number;
}

export const INFIX_OPERATORS: readonly Infix[] = LEVELS.flatMap((level, index) =>
  Object.entries(level).map(([text, op]) => ({ text, op, precedence: index + 1 })));

/** Unsigned forms that C-- spells, though they do what the signed ones do. */
export const SYNONYMS: Readonly<Record<string, string>> = { '+u': '+', '-u': '-', '*u': '*', '==u': '==', '!=u': '!=' };

export const TRAIT_NAMES: readonly (keyof Traits)[] = [
  'noReturn', 'noCollect', 'noWrite', 'removable', 'cold', 'reports', 'outOfLine',
];

export const RESERVED: ReadonlySet<string> = new Set([
  ...[...BITS_TYPES, FLOAT32, FLOAT64].map(({ name }) => name),
  'case', 'else', 'foreign', 'goto', 'if', 'import', 'export', 'jump', 'return', 'section', 'stackdata', 'switch',
]);

/** The rest of these are names too, except where only the keyword can stand. The printer quotes them all. */
export const KEYWORDS: ReadonlySet<string> = new Set([
  ...RESERVED, ...CELL_TYPES.keys(), 'align', 'cold', 'const', 'continuation', 'cut', 'cut_to', 'default', 'gc_root',
  'generator', 'inline', 'register', 'unreachable', 'yield',
]);

/** How the text form spells types, operators and traits: what the printer and the parser share. */
import type { Access, BinaryOperator, Traits, ValueType } from '../ir.ts';

export const TYPE_NAMES: Readonly<Record<ValueType, string>> = {
  word: 'bits64', float: 'float64', ref: 'ref', pair: 'pair', derived: 'derived',
};

/** A type as memory holds it. */
export interface CellType {
  readonly type: ValueType;
  readonly width: Access['width'];
}

export const CELL_TYPES: ReadonlyMap<string, CellType> = new Map<string, CellType>([
  ['bits8', { type: 'word', width: 1 }],
  ['bits16', { type: 'word', width: 2 }],
  ['bits32', { type: 'word', width: 4 }],
  ['bits64', { type: 'word', width: 8 }],
  ['float64', { type: 'float', width: 8 }],
  ['ref', { type: 'ref', width: 8 }],
  ['pair', { type: 'pair', width: 8 }],
  ['derived', { type: 'derived', width: 8 }],
]);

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

export const TRAIT_NAMES: readonly (keyof Traits)[] = [
  'noReturn', 'noCollect', 'noWrite', 'removable', 'cold', 'reports',
];

export const KEYWORDS: ReadonlySet<string> = new Set([
  ...CELL_TYPES.keys(), 'case', 'cold', 'default', 'else', 'foreign', 'generator', 'goto', 'if', 'import', 'export',
  'inline', 'jump', 'return', 'section', 'stackdata', 'switch', 'unreachable', 'yield',
]);

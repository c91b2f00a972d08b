/** The prototypes of DEFINE, DATA and LOAD: `NAME(A,B)C,D`. Blanks around a name and empty names are passed over. */
import type { Value } from '../machine.ts';
import { copyValues, Values } from '../values/arrays.ts';
import { searchByte } from '../values/comparison.ts';
import { toText } from './conversions.ts';
import { raise } from './errors.ts';
import type { Fault } from './faults.ts';
import { withoutOuterBlanks } from './numerals.ts';
import { symbolNamed } from './symbols.ts';
import type { Symbol } from './symbols.ts';

const LEFT_PARENTHESIS = 40;
const RIGHT_PARENTHESIS = 41;
const COMMA = 44;

/** How one function complains of each flaw. */
export class PrototypeFaults {
  constructor(
    readonly notString: Fault,
    readonly empty: Fault,
    readonly noLeft: Fault,
    readonly noName: Fault,
    readonly noRight: Fault,
  ) {}
}

export class Prototype {
  /** The lists hold the symbols inside the parentheses and after them. */
  constructor(readonly spelling: string, readonly symbol: Symbol, readonly inside: Values, readonly after: Values) {}
}

export function parsePrototype(value: Value, faults: PrototypeFaults): Prototype {
  const text = withoutOuterBlanks(toText(value, faults.notString));
  if (text.length === 0) raise(faults.empty);
  const left = searchByte(text, LEFT_PARENTHESIS, 0, text.length);
  if (left === text.length) raise(faults.noLeft);
  if (left === 0) raise(faults.noName);
  const right = searchByte(text, RIGHT_PARENTHESIS, left, text.length);
  if (right === text.length) raise(faults.noRight);
  const name = withoutOuterBlanks(text.slice(0, left));
  const inside = symbolsIn(text.slice(left + 1, right));
  return new Prototype(name, symbolNamed(name), inside, symbolsIn(text.slice(right + 1)));
}

function symbolsIn(list: string): Values {
  const symbols = new Values((list.length + 1) >> 1);
  let count = 0;
  for (let start = 0; start < list.length; ) {
    const end = searchByte(list, COMMA, start, list.length);
    const name = withoutOuterBlanks(list.slice(start, end));
    if (name.length > 0) {
      symbols[count] = symbolNamed(name);
      count++;
    }
    start = end + 1;
  }
  return copyValues(symbols, 0, count);
}

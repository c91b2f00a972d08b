/** What the operands of Icon's operations must be, as far as their types can tell. Anything else is an error. */
import type { Operation } from '../../../low/representation.ts';

export type Sort =
  | 'null' | 'integer' | 'real' | 'string' | 'cset' | 'list' | 'set' | 'table' | 'record' | 'file' | 'procedure'
  | 'co-expression';

/** By the names of inference's kinds. */
export const SORTS: ReadonlyMap<string, Sort> = new Map(Object.entries<Sort>({
  'null': 'null', 'real': 'real', 'string': 'string', 'values.Cset': 'cset', 'values.List': 'list',
  'values.ValueSet': 'set', 'values.Table': 'table', 'values.DataRecord': 'record', 'io.File': 'file',
  'icon.Procedure': 'procedure', 'icon.Coexpression': 'co-expression',
}));

export function spellSorts(sorts: readonly Sort[]): string {
  return sorts.map((sort) => (sort === 'null' ? '&null' : `${sort === 'integer' ? 'an' : 'a'} ${sort}`)).join(' or ');
}

export interface Need {
  readonly description: string;
  readonly sorts: readonly Sort[];
  /** A string must spell a number. */
  readonly isNumeric?: boolean;
}

/** These convert to one another. */
export const SCALARS: readonly Sort[] = ['integer', 'real', 'string', 'cset'];
const STRUCTURES: readonly Sort[] = ['list', 'set', 'table', 'record'];

const NEEDS: Readonly<Record<string, Need>> = {
  n: { description: 'a number', sorts: SCALARS, isNumeric: true },
  s: { description: 'a string', sorts: SCALARS },
  c: { description: 'a cset', sorts: SCALARS },
  u: { description: 'a cset or a set', sorts: [...SCALARS, 'set'] },
  l: { description: 'a list', sorts: ['list'] },
  t: { description: 'a table', sorts: ['table'] },
  m: { description: 'a set or a table', sorts: ['set', 'table'] },
  r: { description: 'a record', sorts: ['record'] },
  x: { description: 'a structure', sorts: STRUCTURES },
  f: { description: 'a file', sorts: ['file'] },
  w: { description: 'a string or a file', sorts: [...SCALARS, 'file', 'null'] },
  p: { description: 'a procedure', sorts: [...SCALARS, 'procedure'] },
  z: { description: 'a string or a structure', sorts: [...SCALARS, ...STRUCTURES, 'co-expression'] },
  e: { description: 'a string, a structure or a file', sorts: [...SCALARS, ...STRUCTURES, 'file'] },
  i: { description: 'a string, a list, a table or a record', sorts: [...SCALARS, 'list', 'table', 'record'] },
  q: { description: 'a string or a list', sorts: [...SCALARS, 'list'] },
};

/** A letter for each operand, in upper case if it may be left out. Operations are named as in their tags. */
const SIGNATURES: ReadonlyMap<string, string> = new Map(Object.entries({
  nn: '+/2 -/2 */2 //2 %/2 ^/2 </2 <=/2 =/2 >=/2 >/2 ~=/2 iand ior ixor ishift',
  n: '+/1 -/1 abs acos asin char cos dtor exp icom move pos rtod sin sqrt tab tan',
  nN: 'atan log', nnn: '.../3', N: 'exit list', NN: 'seq',
  ss: '||/2 <</2 <<=/2 ==/2 >>=/2 >>/2 ~==/2 rename',
  s: '=/1 getenv ord remove reverse system icon.toText',
  sn: 'repl', sC: 'trim', sS: 'open', sSS: 'map', sNS: 'center left right', sSNN: 'find match',
  c: '~/1', cSNN: 'any many upto', uu: '++/2 --/2 **/2',
  l: 'get pop pull push put', ll: '|||/2', L: 'set', t: 'key', m: 'delete insert member', xN: 'sort', x: 'sortf',
  f: 'close flush seek where', F: 'read', FN: 'reads', www: 'write writes',
  z: '*/1', e: '!/1 icon.elements', i: '[]/2 icon.locate', q: '[:]/3',
  r: 'icon.fieldIndex icon.requireShape', p: 'icon.invoke',
}).flatMap(([signature, names]) => names.split(' ').map((name) => [name, signature] as const)));

export function needsOf({ name, annotations: { operator, builtin } }: Operation): Need[] {
  const key = operator?.replace(/[ ()]/g, '') ?? builtin?.trim().replace(/\/\d$/, '') ?? name;
  return Array.from(SIGNATURES.get(key) ?? '', (letter) => {
    const need = NEEDS[letter.toLowerCase()];
    return letter in NEEDS ? need : { ...need, sorts: [...need.sorts, 'null'] };
  });
}

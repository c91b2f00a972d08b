/** The names of Summer's library, and the operations of `runtime/summer/` that stand for them. */

export interface Builtin {
  readonly operation: string;
  /** How many actual parameters it takes. If that is any number, the operation is called for each. */
  readonly formals: number | 'any';
  /** In a program with `try`: an operation to call first, on the leading operands, or one to call instead. */
  readonly before?: string;
  readonly recovering?: string;
  /** It belongs to scan_string, and takes its actual parameters as they are, or as sets of characters. */
  readonly scans?: 'values' | 'sets';
}

function plain(name: string, formals: number): Builtin {
  return { operation: `summer.${name}`, formals };
}

function looking(name: string, formals: number): Builtin {
  return { ...plain(name, formals), scans: 'values' };
}

function moving(name: string, formals: number, scans: Builtin['scans']): Builtin {
  return { ...plain(name, formals), scans, before: 'summer.beforeMoving' };
}

function tableOf<Entry>(entries: Record<string, Entry>): ReadonlyMap<string, Entry> {
  return new Map(Object.entries(entries));
}

/** An operation takes the value that has the field, and then the actual parameters. */
export const FIELDS = tableOf<Builtin>({
  size: plain('size', 0),
  index: plain('index', 0),
  next: plain('next', 1),
  retrieve: plain('retrieve', 1),
  update: { ...plain('update', 2), before: 'summer.beforeUpdating' },

  center: plain('center', 2),
  left: plain('left', 2),
  right: plain('right', 2),
  repl: plain('repl', 1),
  replace: plain('replace', 2),
  reverse: plain('reverse', 0),
  substr: plain('substr', 2),

  append: { ...plain('append', 1), before: 'summer.beforeAppending' },
  delete: { ...plain('deleteLast', 0), before: 'summer.beforeDeleting' },
  last: plain('last', 0),
  sort: plain('sort', 0),

  compl: plain('compl', 0),
  conj: plain('conj', 1),
  disj: plain('disj', 1),

  close: { ...plain('closeStream', 0), recovering: 'summer.closeRecoverably' },
  get: { ...plain('getLine', 0), recovering: 'summer.getRecoverably' },
  put: { operation: 'summer.putValue', formals: 'any', recovering: 'summer.putRecoverably' },

  text: looking('textOf', 0),
  cursor: looking('cursorOf', 0),
  pos: looking('pos', 1),
  rpos: looking('rpos', 1),
  any: moving('anyOf', 1, 'sets'),
  bal: moving('bal', 3, 'sets'),
  break: moving('breakAt', 1, 'sets'),
  span: moving('span', 1, 'sets'),
  find: moving('find', 1, 'values'),
  lit: moving('lit', 1, 'values'),
  move: moving('move', 1, 'values'),
  rtab: moving('rtab', 1, 'values'),
  tab: moving('tab', 1, 'values'),
});

export const PROCEDURES = tableOf<Builtin>({
  integer: plain('toInteger', 1),
  real: plain('toReal', 1),
  string: plain('toText', 1),
  interval: plain('newInterval', 3),
  scan_string: { ...plain('newScanner', 1), recovering: 'summer.newScannerRecoverably' },
  file: plain('newFile', 2),
  bits: plain('newBits', 2),
  copy: plain('copy', 1),
  stop: plain('stop', 1),
  type: plain('typeName', 1),
});

/** The predefined variables, each with the operation that gives its first value. */
export const STANDARD_FILES = tableOf({
  stand_in: 'summer.standIn',
  stand_out: 'summer.standOut',
  stand_er: 'summer.standEr',
});

/** The procedures that are short for the field of that name of a standard file. */
export const ABBREVIATIONS = tableOf({ get: 'stand_in', put: 'stand_out' });

export interface Operator {
  readonly operation: string;
  /** Tells whether the operator is a field of the left operand. If not, the program's own operator applies. */
  readonly test: string;
  /** The operation only succeeds or fails, and the value is the right operand. */
  readonly compares?: boolean;
}

function operator(name: string, test: string): Operator {
  return { operation: `summer.${name}`, test: `summer.${test}`, compares: test === 'isOrdered' };
}

/** By `operatorKey`. */
export const OPERATORS = tableOf({
  '-/1': operator('negate', 'isNumber'),
  '+/2': operator('add', 'isNumber'),
  '-/2': operator('subtract', 'isNumber'),
  '*/2': operator('multiply', 'isNumber'),
  '//2': operator('divide', 'isNumber'),
  '%/2': operator('quotient', 'isWhole'),
  '||/2': operator('concatenation', 'isString'),
  '</2': operator('less', 'isOrdered'),
  '<=/2': operator('lessOrEqual', 'isOrdered'),
  '=/2': operator('equal', 'isOrdered'),
  '~=/2': operator('unequal', 'isOrdered'),
  '>=/2': operator('greaterOrEqual', 'isOrdered'),
  '>/2': operator('greater', 'isOrdered'),
});

/** A symbol may be declared once for each number of parameters. */
export function operatorKey(symbol: string, formals: number): string {
  return `${symbol}/${formals}`;
}

/** What `ylib.d` describes. Each procedure NAME is `y.NAME` in the runtime. */
import type { Scalar, Shape } from './ast.ts';

export const LIBRARY_FILE = 'ylib.d';

export interface Heading {
  readonly type?: Scalar;
  readonly parameters: readonly Shape[];
  /** It takes any further arguments, in a table as `runtime/y/format.ts` describes. */
  readonly variadic?: boolean;
}

const INTEGER: Shape = { kind: 'scalar', type: 'integer' };
const TEXT: Shape = { kind: 'array', type: 'character' };
const OF_REAL: Heading = { type: 'real', parameters: [{ kind: 'scalar', type: 'real' }] };

export const LIBRARY: ReadonlyMap<string, Heading> = new Map(Object.entries<Heading>({
  getc: { type: 'integer', parameters: [] },
  putc: { type: 'integer', parameters: [INTEGER] },
  printf: { parameters: [TEXT], variadic: true },
  getch: { type: 'integer', parameters: [INTEGER] },
  putch: { type: 'integer', parameters: [INTEGER, INTEGER] },
  getlin: { type: 'integer', parameters: [TEXT, INTEGER, INTEGER] },
  putlin: { parameters: [TEXT, INTEGER] },
  fprintf: { parameters: [INTEGER, TEXT], variadic: true },
  open: { type: 'integer', parameters: [TEXT, INTEGER] },
  create: { type: 'integer', parameters: [TEXT] },
  close: { type: 'integer', parameters: [INTEGER] },
  flush: { type: 'integer', parameters: [INTEGER] },
  seek: { type: 'integer', parameters: [INTEGER, INTEGER] },
  remove: { type: 'integer', parameters: [TEXT] },
  nargs: { type: 'integer', parameters: [] },
  getarg: { type: 'integer', parameters: [INTEGER, TEXT, INTEGER] },
  exit: { parameters: [INTEGER] },
  sqrt: OF_REAL,
  sin: OF_REAL,
  cos: OF_REAL,
  atan: OF_REAL,
  exp: OF_REAL,
  log: OF_REAL,
}));

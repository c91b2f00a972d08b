/** The priorities of Summer's operators, and how a run of operator characters divides into the symbols declared. */

export type Arity = 'monadic' | 'dyadic';

export const COMPARISONS: readonly string[] = ['<', '<=', '=', '~=', '>=', '>'];

/** From the loosest to the tightest. The empty row is that of the program's own operators. */
const PRIORITIES: readonly (readonly string[])[] = [
  ['|'], ['&'], [':='], [], COMPARISONS, ['+', '-'], ['*', '/', '%'], ['||'],
];
const PRIORITY_OF = new Map(PRIORITIES.flatMap((row, priority) => row.map((symbol) => [symbol, priority] as const)));
const OWN_PRIORITY = PRIORITIES.findIndex((row) => row.length === 0);

/** These do not evaluate their operands as a call does, so no declaration can give them a meaning. */
export const FIXED: Readonly<Record<Arity, readonly string[]>> = { monadic: ['~'], dyadic: ['|', '&', ':=', ':'] };

export function priorityOf(symbol: string): number {
  return PRIORITY_OF.get(symbol) ?? OWN_PRIORITY;
}

export class Symbols {
  private readonly known = { monadic: new Set(['~', '-']), dyadic: new Set(PRIORITY_OF.keys()) };

  declare(symbol: string, arity: Arity): void {
    this.known[arity].add(symbol);
  }

  /**
   * The length of the longest symbol that starts a run, if the rest of the run is monadic symbols, and otherwise 0.
   * With `signed`, a number follows, and a last plus may be its sign.
   */
  first(run: string, arity: Arity, signed: boolean): number {
    const length = this.longest(run, 0, arity, signed);
    let offset = length;
    for (let step = length; step > 0 && offset < run.length; offset += step) {
      step = this.longest(run, offset, 'monadic', signed);
    }
    return offset === run.length ? length : 0;
  }

  private longest(run: string, offset: number, arity: Arity, signed: boolean): number {
    if (run.startsWith('_')) return run.length;
    let length = signed && arity === 'monadic' && offset === run.length - 1 && run.endsWith('+') ? 1 : 0;
    for (const symbol of this.known[arity]) {
      if (symbol.length > length && run.startsWith(symbol, offset)) length = symbol.length;
    }
    return length;
  }
}

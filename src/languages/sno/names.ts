/**
 * The program's variables and functions, and the numbering of names that makes `$` work.
 *
 * A variable is a global. At run time `$` turns a string into the number of a name. The names in the program have
 * the first numbers, so a dispatch leads from one to its variable, label or function; the runtime holds the rest.
 */
import { type Builder, newProcedure } from '../../goal/builder.ts';
import { ANY, type Global, INTEGER, integer, type Operand, type Procedure, string } from '../../goal/ir.ts';
import type { Definition } from './ast.ts';

/** What to write for each name that has a meaning. Each must end with a jump. */
export type Cases = Iterable<readonly [name: string, write: () => void]>;

export class Names {
  readonly variables = new Map<string, Global>();
  readonly functions: ReadonlyMap<string, Procedure>;
  /** In the order of their numbers. */
  readonly numbered = new Map<string, number>();

  /** They fetch and store the variable of a name's number. */
  readonly fetch = newProcedure('program.fetch', [{ name: 'name', representation: INTEGER }], false);
  readonly store = newProcedure('program.store', [{ name: 'name', representation: INTEGER }, { name: 'value' }], false);
  usesIndirection = false;

  constructor(definitions: readonly Definition[]) {
    this.functions = new Map(
      definitions.map(({ name, parameters }) => [
        name,
        newProcedure(symbol('function', name), parameters.map((each) => ({ name: spelling(each) })), false),
      ]),
    );
  }

  variable(name: string): Global {
    const global = this.variables.get(name) ?? {
      kind: 'global',
      name: symbol('variable', name),
      initial: string(''),
      representation: ANY,
    };
    this.variables.set(name, global);
    return global;
  }

  /** Jumps to the case for the name with this number, or to `otherwise`. */
  dispatch(builder: Builder, number: Operand, cases: Cases, otherwise: () => void): void {
    const written = Array.from(cases, ([name, write]) => [this.numberOf(name), builder.aside(write)] as const);
    const last = this.numbered.size;
    const targets = new Array(last + 1).fill(builder.aside(otherwise));
    for (const [index, label] of written) targets[index] = label;
    builder.dispatch(builder.operate('sno.atMost', [number, integer(last)]), targets);
  }

  private numberOf(name: string): number {
    const number = this.numbered.get(name) ?? this.numbered.size;
    this.numbered.set(name, number);
    return number;
  }
}

function symbol(kind: string, name: string): string {
  return `program.${kind}.${spelling(name)}`;
}

/** A name may hold characters that a symbol cannot. No two names have one spelling. */
function spelling(name: string): string {
  return name.replace(/[^A-Za-z0-9]|^\d/g, (character) => `_${character.charCodeAt(0).toString(16)}`);
}

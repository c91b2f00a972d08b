/**
 * Makes a program of files in C--. `src/low/text/` knows the language; this decides what imports mean, where the
 * program starts, and which functions to inline, and it lets no malformed function through.
 */
import { Builder, newCall, newFunction } from '../../low/builder.ts';
import { markForInlining } from '../../low/inlining.ts';
import type { LowFunction, Module, Part, Signature } from '../../low/ir.ts';
import { placeCalls } from '../../low/sites.ts';
import { callRuntime, INTERFACE_PREFIX } from '../../low/text/calls.ts';
import { type Linking, type Translated, translateUnits } from '../../low/text/parse.ts';
import { BITS32, BITS64 } from '../../low/text/spelling.ts';
import type { Heading, Name, Unit } from '../../low/text/syntax.ts';
import { signExtend } from '../../low/text/widths.ts';
import { verify, VerifyError } from '../../low/verify.ts';
import { reject } from '../../source/diagnostic.ts';
import { positionAt } from '../../source/source.ts';

/** Whether a symbol of the runtime, or one of the C library with its prefix, can be linked. */
export type Linkable = (symbol: string) => boolean;

/** The run-time interface of Reig's thesis: each function with its name in `runtime/cmm/` and its count of operands. */
const INTERFACE: ReadonlyMap<string, readonly [string, number]> = new Map(Object.entries({
  cmm_top_activation: ['exposeTop', 1],
  cmm_callers_activation: ['callersActivation', 1],
  cmm_saved_activation: ['savedActivation', 1],
  cmm_set_activation: ['setActivation', 3],
  cmm_var_count: ['rootCount', 1],
  cmm_find_var: ['findRoot', 2],
  cmm_saved_return_address: ['savedReturnAddress', 1],
  cmm_callers_sp: ['callersStackPointer', 1],
  cmm_saved_sp: ['savedStackPointer', 0],
  cmm_push_state: ['pushState', 1],
  cmm_pop_state: ['popState', 0],
} as const));

/** A module with either of these is the low IR of a whole program, as `--emit cmm` prints it. */
const ENTRIES = ['program.main', 'start.main'];

/** The operands are words of any width, so only their count is checked. */
function interfaceHeading(name: Name, count: number): Heading {
  const parameters = Array.from({ length: count }, () => ({ type: BITS64, root: false, name: null }));
  return { name, convention: 'thaw', inline: false, generator: false, parameters, results: null, traits: {} };
}

function linking(units: readonly Unit[], linkable: Linkable): Linking {
  const imports = units.flatMap(({ items }) => items.filter((item) => item.kind === 'import'));
  return {
    walks: imports.some(({ name }) => INTERFACE.has(name.name)),
    resolve(wanted, scope) {
      const { name, at } = wanted;
      const [own, count = 0] = INTERFACE.get(name) ?? [];
      if (own) return { symbol: INTERFACE_PREFIX + own, heading: interfaceHeading(wanted, count) };
      const symbol = name.includes('.') ? name : `c.${name}`;
      return linkable(symbol) ? { symbol } : scope.fail(at, `no file exports "${name}", and no library has it`);
    },
  };
}

function translateChecked(units: readonly Unit[], rules: Linking): Translated {
  const module = translateUnits(units, rules);
  for (const fn of module.functions) {
    try {
      verify(fn);
    } catch (cause) {
      if (!(cause instanceof VerifyError)) throw cause;
      reject(cause.message, module.positionOf(fn.name));
    }
  }
  // A walk would miss the activations of functions that were inlined.
  const keepsFrames = rules.walks || module.functions.some(({ name }) => ENTRIES.includes(name));
  return keepsFrames ? module : { ...module, functions: markForInlining(module.functions) };
}

/** For a program in C, which may define any import. It can use the data and the foreign functions that are exported. */
export function translatePart(units: readonly Unit[], linkable: Linkable): Part {
  const rules = linking(units, (symbol) => symbol.startsWith('c.') || linkable(symbol));
  const { functions, data, exports } = translateChecked(units, rules);
  const own = new Set(functions.filter(({ signature }) => signature.convention !== 'c').map(({ name }) => name));
  const offered = rules.walks ? [...INTERFACE].map(([name, [inner, count]]) => offerToC(name, inner, count)) : [];
  return {
    functions: [...functions, ...offered],
    data,
    exports: new Map([
      ...[...exports].filter(([, { name }]) => !own.has(name)),
      ...offered.map(({ name }) => [name, { name, offset: 0 }] as const),
    ]),
  };
}

/** Seen from C, the top activation is the one that made the foreign call. */
function offerToC(name: string, inner: string, count: number): LowFunction {
  const signature: Signature = { parameters: Array(count).fill('word'), results: ['word'], convention: 'c' };
  const code = new Builder(newFunction({ name, signature, traits: {}, generator: false, inline: false }));
  const [handle, index] = code.parameters;
  const args = inner === 'findRoot' ? [handle, signExtend(code, index, BITS32)] : code.parameters;
  const results = callRuntime(code, inner, args, ['word']);
  code.return(...(inner === 'exposeTop' ? callRuntime(code, 'savedActivation', args, ['word']) : results));
  return code.target;
}

export function translate(units: readonly Unit[], linkable: Linkable): Module {
  const rules = linking(units, linkable);
  const { functions, data, exports, positionOf } = translateChecked(units, rules);
  if (functions.some(({ name }) => ENTRIES.includes(name))) return { functions, data };
  const main = functions.find(({ name }) => name === (exports.get('main')?.name ?? 'main'));
  if (!main) reject('the program has no function "main"', positionAt(units[0].source, 0));
  const { parameters } = main.signature;
  if (parameters.length > 2 || parameters.some((type) => type !== 'word')) {
    reject('the parameters of "main" are the count of the arguments and their address', positionOf(main.name));
  }
  // A walk takes each call that has a site for the program's own.
  const sites = placeCalls(functions, ({ site }) => site !== 0 || !rules.walks);
  return { functions: [...functions, entry(main)], data: [...data, ...sites], hasLineSites: true };
}

/** Ends through the C library, which has the program's output in its buffers. */
function entry(main: LowFunction): LowFunction {
  const signature: Signature = { parameters: [], results: [], convention: 'thaw' };
  const code = new Builder(newFunction({ name: ENTRIES[0], signature, traits: {}, generator: false, inline: false }));
  callRuntime(code, 'begin', []);
  const args = ['countOfArguments', 'vectorOfArguments'].slice(0, main.signature.parameters.length);
  const [status] = code.call(main, args.flatMap((name) => callRuntime(code, name, [], ['word'])));
  const exit = newCall({ parameters: ['word'], results: [], convention: 'c' }, { noReturn: true });
  code.callAddress(code.symbol('c.exit'), [status?.type === 'word' ? status : code.word(0)], exit);
  return code.target;
}

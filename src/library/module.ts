/** A module of the library, and its way to the driver. The bundle stands in the build folder, beside the tables. */
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { DEFAULT_OPTIONS } from '../driver/options.ts';
import { linkModule, objectOfModule, type Setting } from '../driver/pipeline.ts';
import { Stopwatch } from '../driver/timing.ts';
import { IMPORT_PREFIX } from '../link/reach.ts';
import { mayBeInC } from '../link/system.ts';
import { Builder, newFunction } from '../low/builder.ts';
import { markForInlining } from '../low/inlining.ts';
import type { Data, DataItem, LowFunction } from '../low/ir.ts';
import type { Cell, Module, Options, Procedure, Result, Value } from './index.ts';
import { ProcedureBuilder } from './procedure.ts';
import { refuse, Tree } from './trees.ts';

const MOST_DATA_BYTES = 2 ** 30;

function checkName(name: string): void {
  if (typeof name !== 'string' || !/^[A-Za-z_$][\w$]*$/.test(name)) refuse(`'${name}' is not a name that C can link`);
}

function settingFor({ optimize = true }: Options = {}): Setting {
  const options = { ...DEFAULT_OPTIONS, level: optimize ? 2 : 0 } as const;
  return { options, buildFolder: dirname(fileURLToPath(import.meta.url)), stopwatch: new Stopwatch() };
}

/** What the C library calls. A `main` without a result succeeds. */
function entryFor(main: LowFunction): LowFunction {
  const signature = { parameters: ['word', 'word'], results: ['word'], convention: 'c' } as const;
  const code = new Builder(newFunction({ name: 'start.main', signature, traits: {}, generator: false, inline: false }));
  const { parameters, results } = main.signature;
  if (parameters.length > 2 || [...parameters, ...results].includes('float')) refuse('main is not as C has it');
  const [status = code.word(0)] = code.call(main, code.parameters.slice(0, parameters.length));
  code.return(status);
  return code.target;
}

export class ModuleBuilder implements Module {
  private readonly procedures = new Map<string, ProcedureBuilder>();
  private readonly externals = new Set<string>();
  private readonly pieces: Data[] = [];
  private dataBytes = 0;

  define<const Takes extends readonly Cell[], Gives extends Result>(
    name: string, takes: Takes, gives: Gives,
  ): Procedure<Takes, Gives> {
    checkName(name);
    if (this.procedures.has(name) || this.externals.has(name)) refuse(`the module already has the name ${name}`);
    const procedure = new ProcedureBuilder(name, [...takes], gives, this);
    this.procedures.set(name, procedure);
    // The builder checks at run time what these types say at compile time.
    return procedure as unknown as Procedure<Takes, Gives>;
  }

  external(name: string): Value<'word'> {
    checkName(name);
    if (this.procedures.has(name)) refuse(`the module itself defines ${name}`);
    this.externals.add(name);
    return new Tree('word', (code) => code.symbol(IMPORT_PREFIX + name), [], this);
  }

  data(content: Uint8Array | string | number): Value<'word'> {
    const item: DataItem = typeof content === 'number'
      ? { kind: 'zeros', count: content }
      : { kind: 'bytes', bytes: Uint8Array.from(typeof content === 'string' ? Buffer.from(`${content}\0`) : content) };
    const bytes = item.kind === 'zeros' ? item.count : item.bytes.length;
    if (!Number.isInteger(bytes) || bytes < 0 || this.dataBytes + bytes > MOST_DATA_BYTES) {
      refuse(`a module cannot hold ${bytes} more bytes`);
    }
    this.dataBytes += bytes;
    const name = `data.${this.pieces.length}`;
    this.pieces.push({ name, section: 'mutable', items: [item] });
    return new Tree('word', (code) => code.symbol(name), [], this);
  }

  private functions(): LowFunction[] {
    return markForInlining([...this.procedures.values()].map((procedure) => procedure.finish()));
  }

  executable(options?: Options): Uint8Array {
    for (const name of this.externals) if (!mayBeInC(name)) refuse(`the C library has no ${name}`);
    const functions = this.functions();
    const main = functions.find(({ name }) => name === 'main') ?? refuse('the module has no function main');
    return linkModule({ functions: [...functions, entryFor(main)], data: [...this.pieces] }, settingFor(options));
  }

  object(options?: Options): Uint8Array {
    const exports = new Map([...this.procedures.keys()].map((name) => [name, { name, offset: 0 }]));
    return objectOfModule({ functions: this.functions(), data: [...this.pieces], exports }, settingFor(options));
  }
}

/** Translates a program from the goal IR to the low IR, in variable form. */
import { Builder, newFunction } from '../low/builder.ts';
import type { Data, LowFunction, Module } from '../low/ir.ts';
import type { Runtime } from '../low/representation.ts';
import type { Procedure, Program } from './ir.ts';
import { declarationOf, lowerProcedure } from './lower-procedure.ts';
import { Specializer } from './specialize.ts';
import { Statics } from './statics.ts';
import { inferTypes } from './types/infer.ts';

export interface LowerOptions {
  readonly level: 0 | 2;
  /** The program checks each type that was inferred for it. */
  readonly verify?: boolean;
}

/** A module whose functions are made as they are asked for. Its data is whole once all of them have been. */
export interface LazyModule {
  readonly functions: Iterable<LowFunction>;
  readonly data: Data[];
}

export function lower(program: Program, runtime: Runtime, options: LowerOptions): Module {
  const { functions, data } = lowerLazily(program, runtime, options);
  return { functions: [...functions], data };
}

export function lowerLazily(program: Program, runtime: Runtime, { level, verify = false }: LowerOptions): LazyModule {
  const prefix = program.main ? 'program' : (program.exports[0]?.name ?? 'library');
  const statics = new Statics(runtime, prefix, !program.main);
  function* functions(): Iterable<LowFunction> {
    for (const global of program.globals) statics.global(global);
    for (const object of program.exports) statics.value(object);
    const types = level > 0 && program.hasTypeRules ? inferTypes(program, runtime) : null;
    const specializer = new Specializer(types, runtime, verify);
    const context = { runtime, statics, specializer, level, escapeTest: program.escapeTest, targets: new Map() };
    for (const procedure of program.procedures) yield lowerProcedure(procedure, context);
    if (program.main) {
      yield entryPoint(program.main);
      statics.defineSites();
      statics.data.push(...(program.describeSites?.(statics.sites.numbers) ?? []));
    }
    yield* specializer.copies;
  }
  return { functions: functions(), data: statics.data };
}

/** What the runtime calls once it has started. */
function entryPoint(main: Procedure): LowFunction {
  const signature = { parameters: [], results: [], convention: 'thaw' } as const;
  const builder = new Builder(
    newFunction({ name: 'program.main', signature, traits: {}, generator: false, inline: false }),
  );
  builder.call(declarationOf(main), []);
  builder.return();
  return builder.target;
}

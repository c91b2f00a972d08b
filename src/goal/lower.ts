/** Translates a program from the goal IR to the low IR, in variable form. */
import { Builder, newFunction } from '../low/builder.ts';
import type { LowFunction, Module } from '../low/ir.ts';
import type { Runtime } from '../low/representation.ts';
import type { Procedure, Program } from './ir.ts';
import { declarationOf, lowerProcedure } from './lower-procedure.ts';
import { Statics } from './statics.ts';

export function lower(program: Program, runtime: Runtime, { level }: { readonly level: 0 | 2 }): Module {
  const prefix = program.main ? 'program' : (program.exports[0]?.name ?? 'library');
  const statics = new Statics(runtime, prefix, !program.main);
  for (const global of program.globals) statics.global(global);
  for (const object of program.exports) statics.value(object);
  const context = { runtime, statics, inlineGenerators: level > 0, escapeTest: program.escapeTest };
  const functions = program.procedures.map((procedure) => lowerProcedure(procedure, context));
  if (program.main) {
    functions.push(entryPoint(program.main));
    statics.defineSites();
  }
  return { functions, data: statics.data };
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

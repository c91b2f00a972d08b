/** The way from source text to an executable, and to each form between. A faulty program throws `CompileError`. */
import { compileFunction, printAssembly } from '../backend/compile.ts';
import { QuickTier } from '../backend/quick/compile.ts';
import type { Program } from '../goal/ir.ts';
import { lower } from '../goal/lower.ts';
import { printProgram } from '../goal/print.ts';
import { printTypes } from '../goal/types/report.ts';
import { link } from '../link/link.ts';
import type { Code } from '../link/object.ts';
import type { Data, Library, LowFunction, Module } from '../low/ir.ts';
import { optimize, type PassOptions, prepare, prepareQuickly } from '../low/pipeline.ts';
import type { Runtime } from '../low/representation.ts';
import { printModule } from '../low/text/print.ts';
import { reject } from '../source/diagnostic.ts';
import type { Diagnostic } from '../source/diagnostic.ts';
import type { Files, Source } from '../source/source.ts';
import { loadTarget, type Target } from '../targets/targets.ts';
import { loadImage } from './image.ts';
import type { FrontEnd, ParsedProgram } from './languages.ts';
import type { Options, Stage } from './options.ts';
import { printOutline } from './outline.ts';
import type { Stopwatch } from './timing.ts';

export interface Request {
  readonly frontEnd: FrontEnd;
  readonly sources: readonly Source[];
  /** For the files that the sources name. */
  readonly files: Files;
  readonly options: Options;
  /** Where the package's build left the runtime and the selectors' tables. */
  readonly buildFolder: string;
  readonly stopwatch: Stopwatch;
  readonly warn?: (diagnostic: Diagnostic) => void;
}

/** Goes only as far as a program can be rejected. */
export function check(request: Request): void {
  const { translate, check = translate } = parsed(request);
  request.stopwatch.time('translate', () => check(runtimeFor(request)));
}

export function compile(request: Request): Uint8Array {
  const { options, stopwatch } = request;
  const runtime = runtimeFor(request);
  const module = lowered(request, runtime);
  const target = targetFor(request);
  const tier = tierFor(target, options);
  const symbols = new Map<string, Code | Data>(module.data.map((data) => [data.name, data]));
  for (const fn of prepared(request, module, runtime)) {
    symbols.set(fn.name, stopwatch.time('back end', () => tier.compile(fn)));
  }
  return stopwatch.time('link', () => link((name) => symbols.get(name) ?? runtime.find(name), target.machine));
}

/** Each character of the text is one byte, as in a source. */
export function emit(stage: Stage, request: Request): string {
  switch (stage) {
    case 'ast':
      return printOutline(parsed(request).tree);
    case 'goal':
    case 'types': {
      const runtime = runtimeFor(request);
      const program = translated(request, runtime);
      if ('functions' in program) reject('this language does not pass through the goal IR');
      if (stage === 'goal') return printProgram(program);
      return program.hasTypeRules ? printTypes(program, runtime) : reject('types are inferred only for Icon');
    }
    case 'cmm': {
      const runtime = runtimeFor(request);
      return printModule(optimized(request, lowered(request, runtime), runtime));
    }
    case 'asm': {
      const runtime = runtimeFor(request);
      const functions = [...prepared(request, lowered(request, runtime), runtime)];
      const tier = tierFor(targetFor(request), request.options);
      return functions.map((fn) => tier.printAssembly(fn)).join('\n');
    }
  }
}

function tierFor(target: Target, options: Options): Pick<QuickTier, 'compile' | 'printAssembly'> {
  if (options.level === 0) return new QuickTier(target, options);
  return {
    compile: (fn) => compileFunction(fn, target, options),
    printAssembly: (fn) => printAssembly(fn, target, options),
  };
}

function runtimeFor({ buildFolder, options, stopwatch }: Request) {
  return stopwatch.time('load the runtime', () => loadImage(buildFolder, options.target));
}

function targetFor({ buildFolder, options, stopwatch }: Request) {
  return stopwatch.time('load the target', () => loadTarget(options.target, buildFolder));
}

function parsed({ frontEnd, sources, files, options, stopwatch, warn }: Request): ParsedProgram {
  const program = stopwatch.time('parse', () => frontEnd.parse(sources, files, options));
  for (const warning of program.warnings ?? []) warn?.(warning);
  return program;
}

function translated(request: Request, runtime: Runtime): Program | Module {
  const program = parsed(request);
  return request.stopwatch.time('translate', () => program.translate(runtime));
}

function lowered(request: Request, runtime: Runtime): Module {
  const { options, stopwatch } = request;
  const program = translated(request, runtime);
  return 'functions' in program ? program : stopwatch.time('lower', () => lower(program, runtime, options));
}

function optimized(request: Request, module: Module, runtime: Runtime): Module {
  request.stopwatch.time('between passes', () => optimize(module, runtime, passOptions(request)));
  return module;
}

/** One at a time, so that each is garbage as soon as it is compiled. */
function* prepared(request: Request, module: Module, runtime: Runtime): Iterable<LowFunction> {
  const isQuick = request.options.level === 0;
  if (!isQuick) optimized(request, module, runtime);
  const own = new Map(module.functions.map((fn) => [fn.name, fn]));
  const library: Library = {
    declaration: (name) => own.get(name) ?? runtime.declaration(name),
    body: (name) => runtime.body(name),
  };
  const prepareOne = (fn: LowFunction) => (isQuick ? prepareQuickly : prepare)(fn, library, passOptions(request));
  for (const fn of module.functions) yield* request.stopwatch.time('between passes', () => prepareOne(fn));
}

function passOptions({ options: { level, verify, without }, stopwatch }: Request): PassOptions {
  return { level, verify, without, observe: (pass, _, milliseconds) => stopwatch.record(pass, milliseconds) };
}

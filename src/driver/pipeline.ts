/** The way from source text to an executable, and to each form between. A faulty program throws `CompileError`. */
import { compileFunction, printAssembly } from '../backend/compile.ts';
import { QuickTier } from '../backend/quick/compile.ts';
import type { Program } from '../goal/ir.ts';
import { type LazyModule, lower, lowerLazily } from '../goal/lower.ts';
import { printProgram } from '../goal/print.ts';
import { printTypes } from '../goal/types/report.ts';
import { link } from '../link/link.ts';
import type { Code } from '../link/object.ts';
import { type Find, LinkError } from '../link/reach.ts';
import { writeObject } from '../link/relocatable.ts';
import { linkWasm } from '../link/wasm/link.ts';
import type { Data, Library, LowFunction, Module, Part } from '../low/ir.ts';
import { optimize, type PassOptions, prepare, prepareQuickly } from '../low/pipeline.ts';
import type { Runtime } from '../low/representation.ts';
import { printModule } from '../low/text/print.ts';
import { profileProgram } from '../profile/goal.ts';
import { profileModule } from '../profile/low.ts';
import { mixedLineEnds, namingCauses } from '../source/causes.ts';
import { CompileError, type Diagnostic, error, reject } from '../source/diagnostic.ts';
import { type Files, readOnly, type Source } from '../source/source.ts';
import { loadTarget } from '../targets/targets.ts';
import { compileToWasm, prepareForWasm, printAsWasm } from '../targets/wasm/compile.ts';
import { unifyJumps } from '../targets/wasm/jumps.ts';
import { type Image, loadImage } from './image.ts';
import type { FrontEnd, ParsedProgram } from './languages.ts';
import type { Options, Stage } from './options.ts';
import { printOutline } from './outline.ts';
import type { Stopwatch } from './timing.ts';

export interface Setting {
  readonly options: Options;
  /** Where the package's build left the runtime and the selectors' tables. */
  readonly buildFolder: string;
  readonly stopwatch: Stopwatch;
  readonly warn?: (diagnostic: Diagnostic) => void;
}

export interface Request extends Setting {
  readonly frontEnd: FrontEnd;
  readonly sources: readonly Source[];
  /** For the files that the sources name. */
  readonly files: Files;
}

export interface Executable {
  readonly executable: Uint8Array;
  readonly level: Options['level'];
}

/** The end of the pipeline, for one target and level. */
interface BackEnd {
  /** Whether it takes variable form, which has not been optimized. */
  readonly isQuick: boolean;
  /** Changes what concerns a whole module, once it is optimized. */
  adjust?(module: Module): void;
  prepare(fn: LowFunction, library: Library, options: PassOptions): LowFunction[];
  compile(fn: LowFunction): Code;
  print(functions: readonly LowFunction[]): string;
  /** With exports, it writes an object file. */
  link(find: Find, exports?: Part['exports']): Uint8Array;
}

const WASM: BackEnd = {
  isQuick: false,
  adjust: unifyJumps,
  prepare: prepareForWasm,
  compile: compileToWasm,
  print: printAsWasm,
  link: (find, exports) => (exports ? reject('WebAssembly has no object files') : linkWasm(find)),
};

/** In labels of the goal IR, each of which costs about as much as so many instructions of the low IR. */
const SMALL_PROGRAM = 500;
const LOW_PER_LABEL = 8;

/** Goes only as far as a program can be rejected. */
export function check(request: Request, runtime = runtimeFor(request)): ParsedProgram {
  const program = parsed(request);
  const { translate, check = translate } = program;
  request.stopwatch.time('translate', () => check(runtime));
  return program;
}

export function compile(request: Request): Uint8Array {
  const runtime = runtimeFor(request);
  return linked(request, translated(request, runtime), runtime);
}

/** Compiles at -O0, unless the program is so small that optimizing it will hardly be noticed. */
export function compileToStartSoon(request: Request): Executable {
  const atLevel = (level: Options['level']): Request => ({ ...request, options: { ...request.options, level } });
  const runtime = runtimeFor(request);
  const program = translated(atLevel(0), runtime);
  const level = sizeOf(program) <= SMALL_PROGRAM ? 2 : 0;
  return { executable: linked(atLevel(level), program, runtime), level };
}

function sizeOf(program: Program | Module): number {
  if ('procedures' in program) return program.procedures.reduce((sum, { labelCount }) => sum + labelCount, 0);
  return program.functions.reduce((sum, { instructionCount }) => sum + instructionCount, 0) / LOW_PER_LABEL;
}

export function compileObject(request: Request): Uint8Array {
  const runtime = runtimeFor(request);
  const { translatePart = () => reject('only C-- can be compiled to an object file') } = parsed(request);
  return objectOfModule(request.stopwatch.time('translate', () => translatePart(runtime)), request, runtime);
}

export function linkModule(module: Module, setting: Setting): Uint8Array {
  return linked(setting, module, runtimeFor(setting));
}

export function objectOfModule(part: Part, setting: Setting, runtime = runtimeFor(setting)): Uint8Array {
  return linked(setting, part, runtime, part.exports);
}

function linked(request: Setting, program: Program | Module, runtime: Image, exports?: Part['exports']): Uint8Array {
  const { stopwatch } = request;
  const backEnd = backEndFor(request);
  const { functions, data } = prepared(request, program, runtime, backEnd);
  const symbols = new Map<string, Code | Data>();
  for (const fn of functions) symbols.set(fn.name, stopwatch.time('back end', () => backEnd.compile(fn)));
  for (const each of data) symbols.set(each.name, each);
  try {
    return stopwatch.time('link', () => backEnd.link((name) => symbols.get(name) ?? runtime.find(name), exports));
  } catch (cause) {
    // A program in C-- can use a part of the runtime without defining what that part needs.
    throw cause instanceof LinkError ? new CompileError([error(cause.message)]) : cause;
  }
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
      return printModule(optimized(request, translated(request, runtime), runtime), { withOrigins: true });
    }
    case 'asm': {
      const runtime = runtimeFor(request);
      const backEnd = backEndFor(request);
      return backEnd.print([...prepared(request, translated(request, runtime), runtime, backEnd).functions]);
    }
  }
}

function backEndFor({ buildFolder, options, stopwatch }: Setting): BackEnd {
  if (options.target === 'wasm') return WASM;
  const target = stopwatch.time('load the target', () => loadTarget(options.target, buildFolder));
  const quick = options.level === 0 ? new QuickTier(target, options) : null;
  const { abilities } = target;
  const timed = { ...options, time: stopwatch.time.bind(stopwatch) };
  return {
    isQuick: quick !== null,
    prepare: quick ? prepareQuickly : (fn, library, passes) => prepare(fn, library, { ...passes, abilities }),
    compile: (fn) => quick?.compile(fn) ?? compileFunction(fn, target, timed),
    print: (all) => all.map((fn) => quick?.printAssembly(fn) ?? printAssembly(fn, target, options)).join('\n'),
    link: (find, exports) => (exports ? writeObject(exports, find, target.machine) : link(find, target.machine)),
  };
}

export function runtimeFor({ buildFolder, options, stopwatch }: Setting) {
  return stopwatch.time('load the runtime', () => loadImage(buildFolder, options.target));
}

function parsed({ frontEnd, sources, files, options, stopwatch, warn }: Request): ParsedProgram {
  const seen = new Set<Source>();
  const notice = (source: Source) => {
    const mixed = seen.has(source) ? undefined : mixedLineEnds(source);
    seen.add(source);
    if (mixed) warn?.(mixed);
  };
  sources.forEach(notice);
  const watched = { ...readOnly(files, notice), write: files.write?.bind(files) };
  const program = stopwatch.time('parse', () => namingCauses(() => frontEnd.parse(sources, watched, options)));
  for (const warning of program.warnings ?? []) warn?.(warning);
  return program;
}

function translated(request: Request, runtime: Image): Program | Module {
  const { translate } = parsed(request);
  const program = request.stopwatch.time('translate', () => translate(runtime));
  const clock = request.options.profile;
  if (!clock) return program;
  return 'functions' in program ? profileModule(program, runtime, clock) : profileProgram(program, clock);
}

function optimized(request: Setting, program: Program | Module, runtime: Runtime): Module {
  const { options, stopwatch } = request;
  const module = 'functions' in program ? program : stopwatch.time('lower', () => lower(program, runtime, options));
  stopwatch.time('between passes', () => optimize(module, runtime, passOptions(request)));
  return module;
}

/** Functions come one at a time, so that each is garbage once it is compiled. The quick tier lowers them so too. */
function prepared(request: Setting, program: Program | Module, runtime: Runtime, backEnd: BackEnd): LazyModule {
  const { options, stopwatch } = request;
  const { isQuick } = backEnd;
  const whole = !isQuick ? optimized(request, program, runtime) : 'functions' in program ? program : undefined;
  if (whole) backEnd.adjust?.(whole);
  const { functions, data } = whole ?? lowerLazily(program as Program, runtime, options);
  const own = new Map(whole?.functions.map((fn) => [fn.name, fn]));
  const library: Library = {
    declaration: (name) => own.get(name) ?? runtime.declaration(name),
    body: (name) => runtime.body(name),
  };
  function* prepareEach(): Iterable<LowFunction> {
    for (const fn of whole ? functions : stopwatch.timeEach('lower', functions)) {
      yield* stopwatch.time('between passes', () => backEnd.prepare(fn, library, passOptions(request)));
    }
  }
  return { functions: prepareEach(), data };
}

function passOptions({ options: { level, verify, without }, stopwatch }: Setting): PassOptions {
  return { level, verify, without, observe: (pass, _, milliseconds) => stopwatch.record(pass, milliseconds) };
}

/** Runs a module to its end on this thread, with the C library over a `System`. See docs/wasm.md for the interface. */
import { libraryFor } from './libc/library.ts';
import { type Exports, type Import, Process } from './libc/process.ts';
import { Exit, exitBySignal, type System } from './system.ts';

/** Node's types lack this global. */
declare const WebAssembly: {
  readonly Module: {
    new (bytes: Uint8Array): object;
    imports(module: object): readonly { readonly name: string }[];
  };
  readonly Instance: new (module: object, imports: object) => { readonly exports: Exports };
  readonly RuntimeError: ErrorConstructor;
};

export function runInstance(bytes: Uint8Array, system: System): Exit {
  const module = new WebAssembly.Module(bytes);
  const process = new Process(system);
  const find = libraryFor(process);
  const c = Object.fromEntries(WebAssembly.Module.imports(module).map(({ name }) => [name, find(name)]));
  const either = Object.fromEntries(Object.entries(c).map(([name, imported]) => [name, givingBoth(imported)]));
  const { exports } = new WebAssembly.Instance(module, { c, either });
  process.attach(exports);

  const ending = attempt(process, () => {
    const status = exports.main(BigInt(system.words.length), BigInt(process.vectorOf(system.words)));
    process.exit(Number(BigInt.asIntN(32, status ?? 0n)));
  });
  // The engine's stack is empty again, and the program's own still tells where it was.
  const report = () => exports.stackOverflow?.();
  return ending ?? attempt(process, report) ?? complain(process, 'stack overflow', new Exit(1));
}

/** For a caller that hands on a word and a float, since it cannot tell which the function gives. */
function givingBoth(imported: Import) {
  return (...args: Parameters<Import>) => {
    const result = imported(...args);
    return typeof result === 'number' ? [0n, result] : [result ?? 0n, 0];
  };
}

/** Undefined if the engine's stack overflows. */
function attempt(process: Process, action: () => void): Exit | undefined {
  try {
    action();
    return undefined;
  } catch (cause) {
    if (cause instanceof Exit) return cause;
    if (cause instanceof Error && /call stack|too much recursion/i.test(cause.message)) return undefined;
    if (!(cause instanceof WebAssembly.RuntimeError || cause instanceof RangeError)) throw cause;
    return complain(process, `the program faulted: ${cause.message}`, exitBySignal(signalFor(cause.message)));
  }
}

/** Engines word their traps alike, but give them no codes. */
function signalFor(trap: string): 'arithmetic' | 'illegal' | 'segment' {
  if (/zero|overflow|unrepresentable/i.test(trap)) return 'arithmetic';
  return /unreachable/i.test(trap) ? 'illegal' : 'segment';
}

function complain(process: Process, message: string, ending: Exit): Exit {
  process.complain(message);
  return ending;
}

/**
 * The entry of `thaw` and `sno`. It is bundled apart from the compiler, which it loads only when the cache
 * cannot answer, so that a cached run costs little more than starting Node.
 */
import { readFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { Cache, cacheFolder } from '../driver/cache.ts';
import { DIALECTS, SEARCH_VARIABLES, type TargetName } from '../driver/options.ts';
import type * as Server from '../lsp/server.ts';
import { versionText } from './about.ts';
import { type Command, parseLsp, parseSno, parseThaw, type Run, UsageError } from './arguments.ts';
import { type Bundle, CODE_CACHE_FILE, loadBundle } from './bundle.ts';
import { execute, executeModule, executeOnce } from './execute.ts';
import { type Icont, parseIcon, parseIcont } from './icont.ts';
import { emulatorFor } from './machine.ts';
import { parsePlayground } from './playground.ts';
import { parseSnobol } from './snobol.ts';
import { STANDARD_ERROR, STANDARD_OUTPUT, write } from './streams.ts';
import { type Program, Tiers } from './tiers.ts';

/** Filled in by `scripts/build.ts`. The fingerprint covers the compiler, its tables and the runtime. */
declare const BUILD: { readonly version: string; readonly fingerprint: string };

const STATUS = { success: 0, failure: 1, usage: 2, internal: 70 };

const buildFolder = __dirname;
/** Node's loader, for the bundles that lie beside this one. */
const load = require;
const cache = new Cache(cacheFolder(process.env));

const TOOLS = new Map<string, (words: readonly string[]) => Command>([
  ['icont', parseIcont],
  ['icon', parseIcon],
  ...DIALECTS.map((dialect) => [dialect, (words: readonly string[]) => parseSnobol(dialect, words)] as const),
]);

const SERVERS = new Map<string, (words: readonly string[]) => Command>([
  ['lsp', parseLsp],
  ['playground', parsePlayground],
]);

/** `path` is the one by which the command was started: a link with the name of a tool stands for that tool. */
export function thaw(words: readonly string[], path = ''): Promise<void> {
  const linked = TOOLS.get(basename(path));
  if (linked) return main(basename(path), () => linked(words));
  const named = SERVERS.get(words[0]) ?? TOOLS.get(words[0]);
  if (named) return main(`thaw ${words[0]}`, () => named(words.slice(1)));
  return main('thaw', () => parseThaw(words));
}

export function sno(words: readonly string[]): Promise<void> {
  return main('sno', () => parseSno(words));
}

async function main(name: string, parse: () => Command): Promise<void> {
  try {
    process.exitCode = (await obey(parse())) ? STATUS.success : STATUS.failure;
  } catch (cause) {
    process.exitCode = cause instanceof UsageError ? STATUS.usage : STATUS.internal;
    write(STANDARD_ERROR, `${name}: ${explain(name, cause)}\n`);
  }
}

function explain(name: string, cause: unknown): string {
  if (cause instanceof UsageError) return `${cause.message}\nTry '${name} --help'.`;
  const { message, stack } = cause instanceof Error ? cause : new Error(String(cause));
  if (process.env.THAW_DEBUG) return `internal error: ${stack}`;
  return `internal error: ${message.split('\n')[0]}\nThis is a fault in Thaw. Set THAW_DEBUG=1 for the details.`;
}

/** False if the command failed, and has said why. */
async function obey(command: Command): Promise<boolean> {
  switch (command.kind) {
    case 'help':
      write(STANDARD_OUTPUT, command.text);
      return true;
    case 'version':
      write(STANDARD_OUTPUT, versionText(BUILD.version, dirname(buildFolder), cacheFolder(process.env)));
      return true;
    case 'lsp':
      (load(join(buildFolder, 'lsp.cjs')) as typeof Server).serve(buildFolder, BUILD.version);
      return true;
    case 'run':
      return run(command);
    case 'icont':
      return icont(command);
    case 'playground':
      return (await import('./site.ts')).offerPlayground(command, buildFolder);
    case 'build':
    case 'emit':
    case 'check':
      return (await withCompiler('perform', command, buildFolder)) ?? false;
  }
}

async function run(command: Run): Promise<boolean> {
  const { words, timePasses, warnings = [] } = command;
  for (const warning of warnings) write(STANDARD_ERROR, `warning: ${warning}\n`);
  const starter = starterFor(command.options.target, words);
  if (!starter) return false;
  const searchPaths = SEARCH_VARIABLES.map((name) => process.env[name]);
  const tiers = new Tiers(cache, command, [BUILD.fingerprint, workingFolder(), searchPaths]);
  const starts = async (program: Program | undefined): Promise<boolean> => {
    if (program) tiers.watch(program);
    return program !== undefined && starter(program);
  };
  // An entry that was found may yet not start: another run may evict it, or its disk may forbid execution.
  if (!timePasses && (await starts(tiers.find()))) return true;

  const quickly = tiers.mayStartQuickly();
  const compiled = await withCompiler('compileToRun', command, quickly, buildFolder);
  if (!compiled) return false;
  const { executable: content, level, inputs } = compiled;
  return (inputs && (await starts(tiers.store(content, level, inputs)))) || starter({ content, level });
}

async function icont(command: Icont): Promise<boolean> {
  if (command.announces) write(STANDARD_ERROR, `Icon Version 9.5, by thaw ${BUILD.version}\n`);
  const linked = await withCompiler('icont', command, buildFolder);
  if (!linked || !command.programWords) return linked !== undefined;
  const { target, level } = command.options;
  const starter = starterFor(target, [linked.path ?? 'icon', ...command.programWords]);
  if (!starter) return false;
  const program = { content: linked.executable, level };
  return (linked.path !== undefined && (await starter({ ...program, path: resolve(linked.path) }))) || starter(program);
}

/** Tells whether the program has started. Without a path, there is no other way to try, so it says why not. */
type Starter = (program: Pick<Program, 'content' | 'level'> & { readonly path?: string }) => Promise<boolean>;

/** Undefined if this machine cannot run the target's programs, which it then says. */
function starterFor(target: TargetName, words: readonly string[]): Starter | undefined {
  const emulator = emulatorFor(target);
  if ('obstacle' in emulator) {
    const advice = "Leave out --target, or write an executable with 'thaw build'.";
    write(STANDARD_ERROR, `error: cannot run a program for ${target} here: ${emulator.obstacle}\n  ${advice}\n`);
    return undefined;
  }
  return async ({ content, level, path }) => {
    if (target === 'wasm') {
      executeModule(content, level === 2, words, buildFolder, require);
      return true;
    }
    if (path !== undefined) return !(await execute(path, words, emulator.command));
    const obstacle = await executeOnce(content, words, emulator.command);
    const advice = 'Set XDG_CACHE_HOME or TMPDIR to a folder where programs may be written and run.';
    if (obstacle) write(STANDARD_ERROR, `error: cannot start ${words[0]}: ${obstacle.message}\n  ${advice}\n`);
    return !obstacle;
  };
}

/** It may have been removed, and a program given by its full path still runs. */
function workingFolder(): string | null {
  try {
    return process.cwd();
  } catch {
    return null;
  }
}

type Commands = Omit<Bundle['commands'], 'startAgain'>;
type Answer<Name extends keyof Commands> = Awaited<ReturnType<Commands[Name]>>;

/** Undefined if the program was too large, which has then been said. */
async function withCompiler<Name extends keyof Commands>(
  name: Name, ...args: Parameters<Commands[Name]>
): Promise<Answer<Name> | undefined> {
  try {
    return await inThisThread((commands) => Reflect.apply(commands[name], undefined, args) as Promise<Answer<Name>>);
  } catch (cause) {
    const room = await import('./room.ts');
    if (!room.isWantOfRoom(cause)) throw cause;
    const [command] = args;
    const json = command.kind === 'check' && command.json;
    return (await import('./worker.ts')).inWorker<Answer<Name>>(name, args, cause, { buildFolder, json });
  }
}

/** The package's code cache suits only the Node that built it. Under another, the user's cache keeps one. */
async function inThisThread<Result>(work: (commands: Commands) => Promise<Result>): Promise<Result> {
  const key = JSON.stringify([BUILD.fingerprint, process.version, process.arch, process.env.NODE_OPTIONS]);
  const codeCache = cache.find(key)?.content ?? readFileSync(join(buildFolder, CODE_CACHE_FILE));
  const bundle = loadBundle(buildFolder, load, codeCache);
  const result = await work(bundle.commands);
  if (result && !bundle.cached) cache.store(key, bundle.codeCache(), new Map());
  return result;
}

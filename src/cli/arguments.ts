/** Turns the words of a command line into a command. The launcher loads this, so it reads no file. */
import { parseArgs } from 'node:util';
import {
  DEFAULT_OPTIONS, DIALECTS, OPTIONAL_PASSES, type Options, type Stage, STAGES, TARGETS,
} from '../driver/options.ts';
import { type WarningLevel, type WarningLevels, type WarningName, WARNINGS } from '../source/warnings.ts';
import { SNO_HELP, THAW_HELP } from './about.ts';
import type { Icont } from './icont.ts';
import { ownTarget } from './machine.ts';
import type { Playground } from './playground.ts';

export interface Compilation {
  readonly paths: readonly string[];
  readonly options: Options;
  readonly timePasses: boolean;
}

export interface Run extends Compilation {
  readonly kind: 'run';
  /** What the program gets as its `argv`: its name, then its arguments. */
  readonly words: readonly string[];
  /** Whether the command line itself says that standard input has the rest of the program. */
  readonly readsInput?: boolean;
  readonly warnings?: readonly string[];
  /** No level was asked for, so the program may start at -O0 (see `tiers.ts`). */
  readonly adapts?: boolean;
}

export interface Check extends Compilation {
  readonly kind: 'check';
  readonly levels: WarningLevels;
  readonly json: boolean;
}

/** A command that ends when the compiler has done its work. */
export type Job =
  | (Compilation & { readonly kind: 'build'; readonly output?: string; readonly object?: boolean })
  | (Compilation & { readonly kind: 'emit'; readonly output?: string; readonly stage: Stage })
  | Check;

export type Command =
  | Run
  | Job
  | Icont
  | Playground
  | { readonly kind: 'help'; readonly text: string }
  | { readonly kind: 'lsp' }
  | { readonly kind: 'version' };

export class UsageError extends Error {}

const OPTIONS = {
  optimize: { type: 'string', short: 'O' },
  include: { type: 'string', short: 'I', multiple: true },
  output: { type: 'string', short: 'o' },
  object: { type: 'boolean', short: 'c' },
  lang: { type: 'string' },
  dialect: { type: 'string' },
  target: { type: 'string' },
  emit: { type: 'string' },
  registers: { type: 'string' },
  without: { type: 'string', multiple: true },
  'time-passes': { type: 'boolean' },
  profile: { type: 'boolean' },
  verify: { type: 'boolean' },
  json: { type: 'boolean' },
  warn: { type: 'string', short: 'W', multiple: true },
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean' },
} as const;

const VERBS = ['run', 'build', 'check'] as const;

export function parseThaw(words: readonly string[]): Command {
  const first = firstOperand(words);
  const verb = VERBS.find((each) => each === words[first]);
  const rest = words.filter((_, index) => verb === undefined || index !== first);
  const runs = verb === undefined || verb === 'run';
  const own = runs ? rest.slice(0, firstOperand(rest) + 1) : rest;
  const { values, positionals: paths } = parseOptions(own);
  if (values.help) return { kind: 'help', text: THAW_HELP };
  if (values.version) return { kind: 'version' };
  if (paths.length === 0) throw new UsageError('no file was given');

  const { output, emit, json = false, warn = [] } = values;
  if ((verb !== 'check' || emit !== undefined) && (json || warn.length > 0)) {
    throw new UsageError(`${json ? '--json' : '-W'} goes with 'thaw check'`);
  }
  const compilation = { paths, options: optionsOf(values), timePasses: values['time-passes'] ?? false };
  if (emit !== undefined) {
    if (own.length < rest.length) throw new UsageError(`'${rest[own.length]}' must come before the file`);
    return { ...compilation, kind: 'emit', output, stage: oneOf('--emit', emit, STAGES) };
  }
  if (values.object && values.profile) throw new UsageError('--profile needs a whole program, and -c makes a part');
  if (verb === 'build') return { ...compilation, kind: 'build', output, object: values.object };
  if (values.object) throw new UsageError("-c goes with 'thaw build'");
  if (output !== undefined) throw new UsageError("-o goes with 'thaw build' or --emit");
  if (verb === 'check') return { ...compilation, kind: 'check', levels: levelsOf(warn), json };
  const adapts = values.optimize === undefined && !values.profile;
  return { ...compilation, kind: 'run', words: rest.slice(own.length - 1), adapts };
}

/** Editors pass `--stdio`, and some add the number of their process. */
export function parseLsp(words: readonly string[]): Command {
  if (words.includes('--help') || words.includes('-h')) return { kind: 'help', text: THAW_HELP };
  const stranger = words.find((word) => !/^--(stdio|clientProcessId=\d+)$/.test(word));
  if (stranger !== undefined) throw new UsageError(`there is no option '${stranger}'`);
  return { kind: 'lsp' };
}

export function parseSno(words: readonly string[]): Command {
  if (words[0] === '--help') return { kind: 'help', text: SNO_HELP };
  if (words[0] === '--version') return { kind: 'version' };
  if (words.length > 1) throw new UsageError('only one file may be given');
  const options = { ...defaultOptions(), language: 'sno' };
  return { kind: 'run', paths: words, options, timePasses: false, words: [words[0] ?? 'sno'], adapts: true };
}

export function defaultOptions(): Options {
  const chosen = process.env.THAW_DEFAULT_TARGET;
  return { ...DEFAULT_OPTIONS, target: chosen ? oneOf('THAW_DEFAULT_TARGET', chosen, TARGETS) : ownTarget() };
}

function tokensOf(words: readonly string[]) {
  return parseArgs({ args: [...words], options: OPTIONS, strict: false, tokens: true }).tokens;
}

/** The index of the first word that is neither an option nor the value of one. */
function firstOperand(words: readonly string[]): number {
  return tokensOf(words).find(({ kind }) => kind === 'positional')?.index ?? words.length;
}

function parseOptions(words: readonly string[]) {
  try {
    return parseArgs({ args: [...words], options: OPTIONS, allowPositionals: true });
  } catch (cause) {
    const unknown = tokensOf(words).find((token) => token.kind === 'option' && !Object.hasOwn(OPTIONS, token.name));
    if (unknown) throw new UsageError(`there is no option '${words[unknown.index]}'`);
    throw new UsageError((cause as Error).message.split('\n')[0].replace(/^O/, 'o'));
  }
}

function optionsOf(values: ReturnType<typeof parseOptions>['values']): Options {
  const { lang, target = defaultOptions().target, optimize = '2', include = [], registers, verify = false } = values;
  if (registers !== undefined && !/^[1-9]\d*$/.test(registers)) {
    throw new UsageError(`--registers takes a positive number, not '${registers}'`);
  }
  return {
    language: lang?.toLowerCase(),
    target: oneOf('--target', target, TARGETS),
    level: oneOf('-O', optimize, ['0', '2']) === '0' ? 0 : 2,
    folders: include,
    registers: registers === undefined ? undefined : Number(registers),
    without: values.without?.map((pass) => oneOf('--without', pass, OPTIONAL_PASSES)),
    verify,
    profile: values.profile ? (target === 'wasm' ? 'counter' : 'timer') : undefined,
    snobol4: values.dialect === undefined ? undefined : { dialect: oneOf('--dialect', values.dialect, DIALECTS) },
  };
}

/** Later words overrule earlier ones, but `error` applies to whatever is on at the end. */
function levelsOf(words: readonly string[]): WarningLevels {
  const levels: Record<WarningName, WarningLevel> = { ...WARNINGS };
  const names = Object.keys(WARNINGS) as WarningName[];
  for (const word of words.filter((each) => each !== 'error')) {
    const [, prefix, name] = /^(no-|error=|)(.*)$/s.exec(word) ?? [];
    const chosen = names.filter((each) => each === name || name === 'all');
    if (chosen.length === 0) throw new UsageError(`there is no warning '${name}'; they are ${names.join(', ')}`);
    for (const each of chosen) levels[each] = prefix === 'no-' ? 'off' : prefix === '' ? 'warning' : 'error';
  }
  if (words.includes('error')) for (const name of names) if (levels[name] === 'warning') levels[name] = 'error';
  return levels;
}

function oneOf<Choice extends string>(option: string, word: string, choices: readonly Choice[]): Choice {
  const choice = choices.find((each) => each === word);
  if (choice === undefined) throw new UsageError(`${option} takes ${choices.join(' or ')}, not '${word}'`);
  return choice;
}

/** What passes between the library and the worker that compiles. A caller's mistake is a `TypeError` here. */
import { EXTENSIONS, LANGUAGE_NAMES, languageNameOf } from '../../driver/extensions.ts';
import { STAGES, type TargetName, TARGETS } from '../../driver/options.ts';
import { DEFAULT_LIMITS } from '../../host/sandbox/supervisor.ts';
import { type WarningLevels, WARNINGS } from '../../source/warnings.ts';
import type { CompileOptions, Content, Diagnostic, Limits, ListedLine, Permissions, Stage } from './types.ts';

export interface Job {
  readonly goal: 'check' | 'compile' | Stage;
  readonly name: string;
  readonly language: string;
  readonly source: Uint8Array;
  readonly files: ReadonlyMap<string, Uint8Array>;
  readonly allow: Permissions;
  readonly target: TargetName;
  readonly level: 0 | 2;
  readonly warnings: WarningLevels | false;
}

export interface Answer {
  readonly diagnostics: readonly Diagnostic[];
  readonly bytes?: Uint8Array;
  readonly lines?: readonly ListedLine[];
  /** The compiler was stopped at the limit on time. */
  readonly isLate?: boolean;
}

export function limitsOf(limits: Limits = {}): Required<Limits> {
  const chosen = (name: keyof Limits): number => {
    const limit = limits[name] ?? DEFAULT_LIMITS[name];
    if (typeof limit !== 'number' || !(limit > 0)) throw new TypeError(`limits.${name} must be a positive number`);
    return limit;
  };
  return {
    milliseconds: chosen('milliseconds'), memoryBytes: chosen('memoryBytes'), outputBytes: chosen('outputBytes'),
  };
}

function bytesOf(what: string, content: Content): Uint8Array {
  if (typeof content === 'string') return new TextEncoder().encode(content);
  if (!(content instanceof Uint8Array)) throw new TypeError(`${what} must be a string or a Uint8Array`);
  return content;
}

function demand<Choice extends string>(what: string, value: string, choices: readonly Choice[]): Choice {
  const choice = choices.find((each) => each === value);
  if (choice === undefined) throw new TypeError(`there is no ${what} '${value}': choose ${choices.join(', ')}`);
  return choice;
}

export function jobFor(goal: Job['goal'], source: Content, options: CompileOptions): Job {
  const { files = {}, allow = {}, target = 'wasm', optimize = true, warnings = {} } = options;
  const named = options.language ?? languageNameOf(options.name ?? '');
  if (named === undefined) throw new TypeError('give a language, or a name whose extension tells it');
  const language = demand('language', named, LANGUAGE_NAMES);
  if (goal !== 'check' && goal !== 'compile') demand('stage', goal, STAGES);
  for (const [warning, level] of Object.entries(warnings)) {
    demand('warning', warning, Object.keys(WARNINGS));
    demand('level', level, ['off', 'warning', 'error']);
  }
  return {
    goal,
    name: options.name ?? `program${EXTENSIONS[language][0]}`,
    language,
    source: bytesOf('the source', source),
    files: new Map(Object.entries(files).map(([name, content]) => [name, bytesOf(`the file ${name}`, content)])),
    allow,
    target: demand('target', target, TARGETS),
    level: optimize ? 2 : 0,
    warnings,
  };
}

/** An error that has no place in the source. */
export function refusal(message: string): Answer {
  const place = { file: null, line: null, column: null, end: null };
  return { diagnostics: [{ ...place, severity: 'error', code: null, message, notes: [] }] };
}

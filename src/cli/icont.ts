/** The command lines of Icon's `icont` and `icon`. The launcher loads this, so it reads no file. */
import type { Options } from '../driver/options.ts';
import { type Command, defaultOptions, UsageError } from './arguments.ts';

export interface Icont {
  readonly kind: 'icont';
  /** Sources, with or without `.icn`; `.u`, `.u1` and `.u2` files; and `-` for standard input. */
  readonly operands: readonly string[];
  readonly options: Options;
  readonly stop: 'preprocessed' | 'translated' | 'linked';
  readonly output?: string;
  readonly verbose: boolean;
  readonly reportsUndeclared: boolean;
  readonly keepsProcedures: boolean;
  readonly announces: boolean;
  /** The program itself, in place of standard input. */
  readonly text?: string;
  /** The executable is run and not kept. */
  readonly temporary?: boolean;
  /** What follows `-x`, if the program is to be run. */
  readonly programWords?: readonly string[];
}

const ICONT_HELP = `Usage: icont [options] file... [-x arguments]

Translates and links Icon programs, as icont does. A file is a source, with or without .icn,
a .u, .u1 or .u2 file from an earlier -c, or '-' for standard input.

  -c          stop after writing a .u1 and a .u2 file for each source
  -o FILE     write the executable to FILE
  -s, -v N    be silent, or say what is translated unless N is 0
  -t          start with &trace at -1
  -u          warn of undeclared identifiers
  -f s        keep every procedure, for invocation by a string
  -E          print the preprocessed source, and stop
  -V          print the version
  -O0, -O2    compile quickly, or optimize (the default)
  -x          run the program, with the words that follow

-N and the sizes of -S are accepted and not needed.
`;

const ICON_HELP = `Usage: icon file [arguments]
       icon -P 'program' [arguments]

Runs an Icon program. The file may have any name, and '-' is standard input.
`;

const SWITCHES = 'cstuEVN';
const WITH_VALUE = 'ofvOS';

export function parseIcont(words: readonly string[]): Command {
  if (words[0] === '--help') return { kind: 'help', text: ICONT_HELP };
  if (words[0] === '--version') return { kind: 'version' };
  const runAt = words.includes('-x') ? words.indexOf('-x') : words.length;
  const { flags, operands } = readFlags(words.slice(0, runAt));
  if (operands.length === 0 && !flags.has('V')) throw new UsageError('no file was given');
  const level = flags.get('O') ?? '2';
  if (level !== '0' && level !== '2') throw new UsageError(`-O takes 0 or 2, not '${level}'`);
  return {
    kind: 'icont',
    operands,
    options: { ...defaultOptions(), language: 'icon', level: level === '0' ? 0 : 2, trace: flags.has('t') },
    stop: flags.has('E') ? 'preprocessed' : flags.has('c') ? 'translated' : 'linked',
    output: flags.get('o'),
    verbose: !flags.has('s') && flags.get('v') !== '0',
    reportsUndeclared: flags.has('u'),
    keepsProcedures: /[sa]/.test(flags.get('f') ?? ''),
    announces: flags.has('V'),
    programWords: runAt < words.length ? words.slice(runAt + 1) : undefined,
  };
}

function readFlags(words: readonly string[]): { flags: Map<string, string>; operands: string[] } {
  const flags = new Map<string, string>();
  const operands: string[] = [];
  const rest = [...words];
  for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
    if (!/^-./.test(word)) operands.push(word);
    for (let at = 1; word[0] === '-' && at < word.length; at++) {
      const letter = word[at];
      if (letter === 'p') throw new UsageError("-p is not supported: profile the executable with 'perf' instead");
      if (!(SWITCHES + WITH_VALUE).includes(letter)) throw new UsageError(`there is no option '-${letter}'`);
      const value = SWITCHES.includes(letter) ? '' : word.slice(at + 1) || rest.shift();
      if (value === undefined) throw new UsageError(`-${letter} needs a value`);
      flags.set(letter, value);
      if (value !== '') break;
    }
  }
  return { flags, operands };
}

export function parseIcon(words: readonly string[]): Command {
  if (words[0] === '--help') return { kind: 'help', text: ICON_HELP };
  if (words[0] === '--version' || words[0] === '-V') return { kind: 'version' };
  if (words.length < (words[0] === '-P' ? 2 : 1)) throw new UsageError('no program was given');
  const options = { ...defaultOptions(), language: 'icon' };
  if (words[0] !== '-P' && words[0] !== '-')
    return { kind: 'run', paths: [words[0]], options, timePasses: false, words };
  const text = words[0] === '-P' ? words[1] : undefined;
  const programWords = words.slice(text === undefined ? 1 : 2);
  const quiet = { verbose: false, reportsUndeclared: false, keepsProcedures: false, announces: false };
  return { ...quiet, kind: 'icont', operands: ['-'], options, stop: 'linked', text, temporary: true, programWords };
}

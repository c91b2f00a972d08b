/**
 * The command lines of CSNOBOL4 and SPITBOL. The program gets the whole line as its arguments, as it does from those
 * tools, and the runtime finds `-u` and SPITBOL's channels there, so that they do not change the executable.
 */
import { existsSync, readFileSync, statSync } from 'node:fs';
import { delimiter } from 'node:path';
import { type Dialect, type Options, searchVariable, type Snobol4Options } from '../driver/options.ts';
import { decodeSource } from '../source/encoding.ts';
import { type Command, defaultOptions, UsageError } from './arguments.ts';

const SHARED_HELP = `  -n          compile, but do not run
  -r          read INPUT from the lines after END
  -u TEXT     the value of HOST(0)
  -I DIR      look in DIR for included files, before the folders of SNOPATH and SNOLIB
  -O0, -O2    compile quickly, or optimize (the default)`;

const HELP = {
  snobol4: `Usage: snobol4 [options] [file] [arguments]

Runs a program as CSNOBOL4 does. With no file, it is read from standard input.

  -f          do not fold names to upper case
  -k          run a program that has errors
  -p          make the binary ? an operator for OPSYN, as -PLUSOPS 0 does
${SHARED_HELP}
  -L FILE     read FILE before the program
  -M          read every remaining word as a file of the program
  -N          search only the folders of -I
  -z          print the folders that are searched
  -h, -v      print this text, or the version

-b and the sizes -d, -P and -S are accepted and not needed.
`,
  spitbol: `Usage: spitbol [options] file... [arguments]

Runs a program as SPITBOL does. Files are read until one has END, and '-' is standard input.

  -f, -F      do not fold names, or fold them (the default)
  -k          run a program that has errors
${SHARED_HELP}
  -N=FILE     associate FILE with the channel whose number is N
  --help      print this text

-b, -e, -h and the sizes -d, -i, -m and -s are accepted and not needed.
`,
};

type Switch = 'foldsCase' | 'plusOperators' | 'executes' | 'toleratesErrors' | 'readsData' | 'onlyFolders';

type Meaning =
  | { readonly kind: 'toggle' | 'set' | 'clear'; readonly option: Switch }
  | { readonly kind: 'folder' | 'preload' | 'level' | 'files' | 'path' | 'help' | 'version' | 'needless' }
  /** A flag that only asks for a report is passed over with a warning, and any other that is lacking is an error. */
  | { readonly kind: 'report' | 'lacking'; readonly what: string };

/** A `word` is the rest of the flag's word, or else the next. A `size` ends where its digits and its unit do. */
type Flag = Meaning & { readonly takes?: 'word' | 'size' };

const LISTING: Flag = { kind: 'report', what: 'a listing' };
const STATISTICS: Flag = { kind: 'report', what: 'statistics' };

const SHARED_FLAGS: Record<string, Flag> = {
  b: { kind: 'needless' },
  k: { kind: 'toggle', option: 'toleratesErrors' },
  n: { kind: 'toggle', option: 'executes' },
  r: { kind: 'toggle', option: 'readsData' },
  u: { kind: 'needless', takes: 'word' },
  I: { kind: 'folder', takes: 'word' },
  O: { kind: 'level', takes: 'word' },
};

const FLAGS: Record<Dialect, Record<string, Flag | undefined>> = {
  snobol4: {
    ...SHARED_FLAGS,
    d: { kind: 'needless', takes: 'word' },
    f: { kind: 'toggle', option: 'foldsCase' },
    g: { kind: 'report', what: 'a trace of the collector' },
    h: { kind: 'help' },
    l: { ...LISTING, takes: 'word' },
    p: { kind: 'toggle', option: 'plusOperators' },
    s: STATISTICS,
    v: { kind: 'version' },
    x: { kind: 'report', what: 'a banner' },
    z: { kind: 'path' },
    B: { kind: 'lacking', what: 'the BLOCKS extension' },
    L: { kind: 'preload', takes: 'word' },
    M: { kind: 'files' },
    N: { kind: 'set', option: 'onlyFolders' },
    P: { kind: 'needless', takes: 'word' },
    S: { kind: 'needless', takes: 'word' },
    U: { kind: 'report', what: 'unbuffered files' },
  },
  spitbol: {
    ...SHARED_FLAGS,
    '?': { kind: 'help' },
    a: LISTING,
    c: STATISTICS,
    d: { kind: 'needless', takes: 'size' },
    e: { kind: 'needless' },
    f: { kind: 'clear', option: 'foldsCase' },
    g: { ...LISTING, takes: 'size' },
    h: { kind: 'needless' },
    i: { kind: 'needless', takes: 'size' },
    l: LISTING,
    m: { kind: 'needless', takes: 'size' },
    o: { ...LISTING, takes: 'word' },
    p: LISTING,
    s: { kind: 'needless', takes: 'size' },
    t: { ...LISTING, takes: 'size' },
    w: { kind: 'lacking', what: "a load module; use 'thaw build'" },
    x: STATISTICS,
    y: { kind: 'lacking', what: "a save file; use 'thaw build'" },
    z: LISTING,
    F: { kind: 'set', option: 'foldsCase' },
    T: { kind: 'lacking', what: 'a file for TERMINAL; redirect standard error' },
  },
};

interface Given {
  readonly letter: string;
  readonly flag: Flag;
  readonly value: string;
}

export function parseSnobol(dialect: Dialect, words: readonly string[]): Command {
  if (words[0] === '--help') return { kind: 'help', text: HELP[dialect] };
  if (words[0] === '--version') return { kind: 'version' };
  const { given, count } = readFlags(dialect, words);
  const has = (kind: Flag['kind']) => given.some(({ flag }) => flag.kind === kind);
  const valuesOf = (kind: Flag['kind']) => given.filter(({ flag }) => flag.kind === kind).map(({ value }) => value);
  const [folders, switches] = [valuesOf('folder'), switchesOf(given)];
  if (has('help')) return { kind: 'help', text: HELP[dialect] };
  if (has('version')) return { kind: 'version' };
  if (has('path')) {
    const listed = switches.onlyFolders ? [] : [...searchVariable('SNOPATH'), ...searchVariable('SNOLIB')];
    return { kind: 'help', text: `${[...folders, ...listed].join(delimiter)}\n` };
  }

  const operands = words.slice(count);
  if (dialect === 'spitbol' && operands.length === 0) throw new UsageError('no file was given');
  const files = dialect === 'spitbol' ? filesThroughEnd(operands) : operands.slice(0, has('files') ? undefined : 1);
  const level = valuesOf('level').at(-1) ?? '2';
  if (level !== '0' && level !== '2') throw new UsageError(`-O takes 0 or 2, not '${level}'`);
  const readsInput = files.length === 0 || files.includes('-');
  const readsData = switches.readsData && !readsInput;
  const snobol4 = { ...switches, dialect, readsData, firstArgument: 1 + count + files.length };
  const options: Options = {
    ...defaultOptions(), language: dialect, level: level === '0' ? 0 : 2, verify: words.includes('--verify'), folders,
    snobol4,
  };
  const paths = [...valuesOf('preload'), ...files.filter((file) => file !== '-')];
  const warnings = given.flatMap(warningFor);
  const adapts = !has('level');
  return { kind: 'run', paths, options, timePasses: false, words: [dialect, ...words], readsInput, warnings, adapts };
}

/** `count` is the number of words that the flags take up. */
function readFlags(dialect: Dialect, words: readonly string[]): { given: Given[]; count: number } {
  const given: Given[] = [];
  let count = 0;
  while (/^-./.test(words[count] ?? '')) {
    let rest = words[count++].slice(1);
    if (rest === '-') break;
    if (rest === '-verify' || (dialect === 'spitbol' && /^\d+[=:]/.test(rest))) continue;
    while (rest !== '') {
      const letter = rest[0];
      const flag = FLAGS[dialect][letter];
      if (!flag) throw new UsageError(`there is no option '-${letter === '-' ? rest : letter}'`);
      const length = flag.takes === 'word' ? rest.length : flag.takes ? rest.search(/(?<=^.\d*[km]?)(?![\dkm])/i) : 1;
      const value: string | undefined = flag.takes === 'word' && length === 1 ? words[count++] : rest.slice(1, length);
      if (value === undefined) throw new UsageError(`-${letter} needs a value`);
      given.push({ letter, flag, value });
      rest = rest.slice(Math.max(length, 1));
    }
  }
  return { given, count };
}

function switchesOf(given: readonly Given[]): Snobol4Options {
  const switches: Partial<Record<Switch, boolean>> = { foldsCase: true, plusOperators: true, executes: true };
  for (const { flag } of given) {
    if ('option' in flag) switches[flag.option] = flag.kind === 'toggle' ? !switches[flag.option] : flag.kind === 'set';
  }
  return switches;
}

function warningFor({ letter, flag }: Given): string[] {
  if (flag.kind === 'lacking') throw new UsageError(`-${letter} is not supported: it asks for ${flag.what}`);
  return flag.kind === 'report' ? [`-${letter} is not supported and is ignored: it asks for ${flag.what}`] : [];
}

/** SPITBOL reads files until it meets END, and leaves the other words to the program. */
function filesThroughEnd(operands: readonly string[]): string[] {
  const files: string[] = [];
  for (const [index, operand] of operands.entries()) {
    const path = ['', '.sbl', '.spt', '.SBL', '.SPT'].map((ending) => operand + ending).find(existsSync) ?? operand;
    files.push(path);
    if (path === '-' || index === operands.length - 1 || mayHaveEnd(path)) break;
  }
  return files;
}

/** A pipe cannot be read twice, and the compiler reports a file that cannot be read at all. */
function mayHaveEnd(path: string): boolean {
  try {
    return !statSync(path).isFile() || /(^\f*|;)end(?![^\s;])/im.test(decodeSource(readFileSync(path)));
  } catch {
    return true;
  }
}

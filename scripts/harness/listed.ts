/** Suites that list their tests in `tests.in`, as CSNOBOL4's does: on each line a kind, flags, variables and a file. */
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { THAW } from '../folders.ts';
import { nameOf } from './companions.ts';
import { firstDifference } from './difference.ts';
import { complaint, runLimited } from './process.ts';

export interface ListedCase {
  readonly source: string;
  readonly kind: string;
  readonly flags: readonly string[];
  readonly environment: NodeJS.ProcessEnv;
}

interface Kind {
  /** The program ends with an error, and its report is part of the output. */
  readonly fails?: boolean;
  /** The part of a line that varies from run to run, which the expected output has as `xxx`. */
  readonly varying?: RegExp;
  /** Without any, the program reads the lines after its END. */
  readonly operands?: readonly string[];
  /** Each file that it writes, with the one that it must equal. */
  readonly products?: Readonly<Record<string, string>>;
}

const KINDS: Readonly<Record<string, Kind | undefined>> = {
  reg: {},
  dump: { varying: /(?<=MAXLNGTH = )\d*/g },
  trace: { varying: /(?<=time = )[\d.e+-]*$/gm },
  err: { fails: true },
  genc: {
    operands: ['v311.sil'],
    products: { 'proc.h2': 'proc.h.ref', 'static.h2': 'static.h.ref', callgraph: 'callgraph.ref' },
  },
};

/** Undefined if the folder has no list. */
export function listedCases(folder: string): ListedCase[] | undefined {
  const list = join(folder, 'tests.in');
  if (!existsSync(list)) return undefined;
  return readFileSync(list, 'utf8').split('\n').filter((line) => /^\w/.test(line)).map((line) => {
    const [kind, ...words] = line.trim().split(/\s+/);
    const flags = words.filter((word) => word.startsWith('-'));
    const settings = words.filter((word) => /^\w+=/.test(word)).map((word) => word.split('='));
    return { source: words[words.length - 1], kind, flags, environment: Object.fromEntries(settings) };
  });
}

/** Gives the output as it is compared, and what went wrong, which is empty if nothing did. */
export async function tryListed(each: ListedCase, folder: string, flags: readonly string[], seconds: number) {
  const expected = join(folder, `${nameOf(each.source)}.ref`);
  const kind = KINDS[each.kind];
  if (!kind) return { expected, output: '', fault: `tests of the kind '${each.kind}' are not known` };
  const { fails = false, varying, operands, products = {} } = kind;
  const words = [...flags, ...each.flags, ...(operands ? [each.source, ...operands] : ['-r', each.source])];
  const environment = { SNOPATH: undefined, ...each.environment, XDG_CACHE_HOME: folder };
  const command = [process.execPath, THAW, 'snobol4', ...words];
  const outcome = await runLimited(command, { folder, seconds, environment, merged: fails });
  const output = varying ? outcome.output.replace(varying, 'xxx') : outcome.output;
  const read = (name: string) => (existsSync(join(folder, name)) ? readFileSync(join(folder, name), 'latin1') : '');
  const faults = [
    (typeof outcome.status === 'string' || (outcome.status !== 0) !== fails) && `ends wrongly: ${complaint(outcome)}`,
    firstDifference(readFileSync(expected, 'latin1'), output),
    ...Object.entries(products).map(([made, wanted]) => read(made) !== read(wanted) && `${made} differs`),
  ];
  return { expected, output, fault: faults.filter(Boolean).join('; ') };
}

/** `npm run suite`: runs a folder of programs against their expected outputs, such as another compiler's tests. */
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { languageOfFile } from '../src/driver/languages.ts';
import { fromUser, THAW } from './folders.ts';
import { argumentsOf, companion, environmentOf, nameOf } from './harness/companions.ts';
import { firstDifference } from './harness/difference.ts';
import { type ListedCase, listedCases, tryListed } from './harness/listed.ts';
import { complaint, DEFAULT_SECONDS, runLimited } from './harness/process.ts';
import { inScratch } from './harness/scratch.ts';
import { starter } from './harness/targets.ts';
import { positive, runScript } from './harness/usage.ts';

const USAGE = `Usage: npm run suite -- [options] FOLDER [NAME...]

  -O0, -O2      the level to compile at (2)
  --target T    the target to compile for; another machine's programs run under qemu-user
  -I DIR        look in DIR for linked and included files
  --verify      check the intermediate code after every pass
  --diff        show how each wrong output differs
  --seconds N   the limit on each compilation and each run (${DEFAULT_SECONDS})`;

/** How a suite names a program's expected output and its input, and whether the output has standard error in it. */
interface Convention {
  readonly expected: string;
  readonly input: string;
  readonly merged: boolean;
}

const CONVENTIONS: readonly Convention[] = [
  { expected: '.std', input: '.dat', merged: true },
  { expected: '.ref', input: '.in', merged: false },
  { expected: '.out', input: '.in', merged: false },
];

interface Case {
  readonly source: string;
  readonly expected: string;
  readonly convention: Convention;
}

interface Settings {
  readonly flags: readonly string[];
  readonly target: string;
  readonly diff: boolean;
  readonly seconds: number;
}

const WORKERS = 2;
const DIFF_LINES = 40;

function foundCases(folder: string): Case[] {
  return readdirSync(folder).sort().filter(languageOfFile).flatMap((source) => {
    const found = CONVENTIONS.flatMap((convention) => {
      const expected = companion(join(folder, source), convention.expected);
      return expected ? [{ source, expected, convention }] : [];
    });
    return found.slice(0, 1);
  });
}

function casesIn(folder: string, names: readonly string[]): (Case | ListedCase)[] {
  const cases: (Case | ListedCase)[] = listedCases(folder) ?? foundCases(folder);
  if (cases.length === 0) throw new Error(`${folder} has no program with an expected output`);
  if (names.length === 0) return cases;
  return names.map((name) => {
    const named = cases.find(({ source }) => nameOf(source) === nameOf(name));
    if (!named) throw new Error(`${folder} has no program ${name} with an expected output`);
    return named;
  });
}

/** Gives what went wrong, if anything did. */
async function tryCase(each: Case | ListedCase, folder: string, settings: Settings) {
  const { flags, diff, seconds } = settings;
  const tried = 'kind' in each ? tryListed(each, folder, flags, seconds) : tryFound(each, folder, settings);
  const { expected, output, fault } = await tried;
  return fault && output && diff ? `${fault}\n${await differences(expected, output, folder)}` : fault;
}

async function tryFound(each: Case, folder: string, { flags, target, seconds }: Settings) {
  const { source, expected, convention } = each;
  const [program, executable] = [join(folder, source), `./${nameOf(source)}`];
  const built = await runLimited([process.execPath, THAW, 'build', ...flags, source], { folder, seconds });
  if (built.status !== 0) return { expected, output: '', fault: `does not compile: ${complaint(built)}` };

  const { output, status } = await runLimited([...starter(target), executable, ...argumentsOf(program)], {
    folder,
    seconds,
    input: companion(program, convention.input),
    environment: environmentOf(program),
    merged: convention.merged,
  });
  const faults = [typeof status === 'string' && status, firstDifference(readFileSync(expected, 'latin1'), output)];
  return { expected, output, fault: faults.filter(Boolean).join('; ') };
}

async function differences(expected: string, actual: string, folder: string): Promise<string> {
  const input = join(folder, '.actual');
  writeFileSync(input, actual, 'latin1');
  const { output } = await runLimited(['diff', '--text', expected, '-'], { folder, input });
  return output.split('\n', DIFF_LINES).join('\n').trimEnd().replace(/^/gm, '    ');
}

await runScript(USAGE, async () => {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      optimize: { type: 'string', short: 'O', default: '2' },
      include: { type: 'string', short: 'I', multiple: true, default: [] },
      target: { type: 'string', default: '' },
      verify: { type: 'boolean', default: false },
      diff: { type: 'boolean', default: false },
      seconds: { type: 'string', default: `${DEFAULT_SECONDS}` },
    },
  });
  if (positionals.length === 0) throw new Error('no folder was given');
  const { optimize, include, target, verify, diff, seconds } = values;
  const flags = [`-O${optimize}`, ...include.map((each) => `-I${fromUser(each)}`), ...(verify ? ['--verify'] : [])];
  // The commands that stand for other tools have no flag for it.
  if (target) process.env.THAW_DEFAULT_TARGET = target;
  const settings = { flags, target, diff, seconds: positive('--seconds', seconds) };
  const original = fromUser(positionals[0]);
  const cases = casesIn(original, positionals.slice(1));

  const queue = cases.values();
  let passed = 0;
  // Each worker has a copy of its own, since programs may use the same names for their temporary files.
  const work = async (folder: string) => {
    for (const each of queue) {
      const fault = await tryCase(each, folder, settings);
      if (fault) console.log(`${nameOf(each.source)}${'kind' in each ? ` (${each.kind})` : ''}: ${fault}`);
      else passed++;
    }
  };
  // A listed test may read what an earlier one wrote.
  await Promise.all(Array.from({ length: 'kind' in cases[0] ? 1 : WORKERS }, () => inScratch(work, original)));
  console.log(`${passed} of ${cases.length} passed`);
  return passed === cases.length ? 0 : 1;
});

/**
 * `npm run bench -- --passes`: what each optional pass gains and costs. Every program is built with all the
 * passes and then without each, and the executables that differ are run in turn. The runtime stays as it was built.
 */
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { chooseLanguage } from '../../src/driver/languages.ts';
import { DEFAULT_OPTIONS, OPTIONAL_PASSES, type Options } from '../../src/driver/options.ts';
import { compile } from '../../src/driver/pipeline.ts';
import { Stopwatch } from '../../src/driver/timing.ts';
import { decodeSource } from '../../src/source/encoding.ts';
import { diskFiles } from '../../src/source/files.ts';
import { BUILD_FOLDER } from '../folders.ts';
import { argumentsOf, companion, nameOf } from '../harness/companions.ts';
import { isProgram } from '../harness/peers.ts';
import { complaint, runLimited } from '../harness/process.ts';
import { inScratch } from '../harness/scratch.ts';
import { geometricMean } from './measure.ts';

/** Unlike GNU time, the shell gives processor time to a millisecond. */
const TIMED = ['bash', '-c', 'TIMEFORMAT="%3U %3S"; time "$@"', 'bash'];

export interface Trials {
  readonly only: readonly string[];
  readonly runs: number;
  readonly registers?: number;
}

async function build(path: string, options: Options, stopwatch: Stopwatch): Promise<Buffer> {
  const frontEnd = await chooseLanguage([path], undefined).load();
  const sources = [{ path, text: decodeSource(readFileSync(path)) }];
  return Buffer.from(compile({ frontEnd, sources, files: diskFiles(), options, buildFolder: BUILD_FOLDER, stopwatch }));
}

/** The least processor time of each executable. All must give the same output. */
function race(program: string, executables: readonly Buffer[], runs: number): Promise<number[]> {
  return inScratch(async (folder) => {
    const best = executables.map(() => Infinity);
    const outputs = new Set<string>();
    executables.forEach((bytes, at) => writeFileSync(join(folder, String(at)), bytes, { mode: 0o755 }));
    for (let round = 0; round < runs; round++) {
      for (const at of executables.keys()) {
        const setting = { folder, input: companion(program, '.in') };
        const outcome = await runLimited([...TIMED, `./${at}`, ...argumentsOf(program)], setting);
        if (outcome.status !== 0) throw new Error(`${nameOf(program)} failed: ${complaint(outcome)}`);
        if (outputs.add(outcome.output).size > 1) throw new Error(`a pass changes the output of ${nameOf(program)}`);
        const [user, system] = outcome.errors.trim().split(/\s/).slice(-2).map(Number);
        best[at] = Math.min(best[at], user + system);
      }
    }
    return best;
  });
}

/** By pass, the program's time without it over its time with all. */
async function slowdowns(program: string, { runs, registers }: Trials, stopwatch: Stopwatch): Promise<number[]> {
  const options = { ...DEFAULT_OPTIONS, registers };
  const variants: Buffer[] = [];
  for (const pass of OPTIONAL_PASSES) {
    variants.push(await build(program, { ...options, without: [pass] }, new Stopwatch()));
  }
  const all = [await build(program, options, stopwatch), ...variants];
  const distinct = all.filter((each, at) => all.findIndex((other) => other.equals(each)) === at);
  const seconds = await race(program, distinct, runs);
  return variants.map((variant) => seconds[distinct.findIndex((each) => each.equals(variant))] / seconds[0]);
}

function percent(ratio: number): string {
  return `${ratio >= 1 ? '+' : ''}${(100 * (ratio - 1)).toFixed(1)}%`;
}

/** Prints a table in Markdown. */
export async function printPasses(folders: readonly string[], trials: Trials): Promise<void> {
  const stopwatch = new Stopwatch();
  const columns: { heading: string; results: number[][] }[] = [];
  for (const folder of folders) {
    const programs = readdirSync(folder).map((name) => join(folder, name)).filter(isProgram)
      .filter((path) => trials.only.length === 0 || trials.only.includes(nameOf(path)));
    const results = [];
    for (const path of programs) results.push(await slowdowns(path, trials, stopwatch));
    if (results.length > 0) columns.push({ heading: basename(folder), results });
  }
  if (columns.length === 0) throw new Error('there is no program to measure');

  const printRow = (cells: readonly string[]): void => console.log(`| ${cells.join(' | ')} |`);
  const headings = ['Without', ...columns.map(({ heading }) => `Time, ${heading}`), 'Share of compiling'];
  printRow(headings);
  console.log(`${'|---'.repeat(headings.length)}|`);
  OPTIONAL_PASSES.forEach((pass, at) => {
    const means = columns.map(({ results }) => percent(geometricMean(results.map((ratios) => ratios[at]))));
    const share = stopwatch.shareOf(pass);
    const cost = share === undefined ? '' : `${(100 * share).toFixed(1)}%`;
    printRow([`\`${pass}\``, ...means, cost]);
  });
}

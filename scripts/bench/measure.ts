/** Times whole processes. GNU time gives their peak memory, and their output goes to a file, not through Node. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { argumentsOf, companion, companionLines, environmentOf } from '../harness/companions.ts';
import { complaint, runLimited } from '../harness/process.ts';

export interface Measurement {
  readonly seconds: number;
  readonly kilobytes: number;
}

export interface Method {
  readonly runs: number;
  /** Counts processor time, which a busy machine disturbs less, in place of elapsed time. */
  readonly cpu: boolean;
}

/** A command, to be run with the input, arguments and environment that stand beside `program`. */
export interface Trial {
  readonly command: readonly string[];
  readonly program: string;
  readonly folder: string;
  readonly environment?: NodeJS.ProcessEnv;
}

export const GNU_TIME = '/usr/bin/time';
const SECONDS = 600;
const OUTPUT_BLOCKS = 1 << 20;
const UNDER_LIMITS = `ulimit -f ${OUTPUT_BLOCKS}
exec ${GNU_TIME} -f '%M %U %S' -o .usage timeout --foreground ${SECONDS} "$@" > .output`;

/** Some of these, such as extra certificates, double the time that Node takes to start. */
const WITHOUT_NODE_SETTINGS = Object.fromEntries(
  Object.keys(process.env).flatMap((name) => (name.startsWith('NODE_') ? [[name, undefined]] : [])),
);

/** The output lacks the lines that match a regular expression of NAME.ignore. */
export async function measure(trial: Trial, { cpu }: Method): Promise<Measurement & { output: string }> {
  const { command, program, folder } = trial;
  const environment = { ...WITHOUT_NODE_SETTINGS, ...environmentOf(program), ...trial.environment };
  const setting = { folder, environment, input: companion(program, '.in'), seconds: SECONDS + 1 };
  const words = ['/bin/sh', '-c', UNDER_LIMITS, 'sh', ...command, ...argumentsOf(program)];
  const start = performance.now();
  const outcome = await runLimited(words, setting);
  const elapsed = (performance.now() - start) / 1000;
  if (outcome.status !== 0) throw new Error(`${command.at(-1)} failed: ${complaint(outcome)}`);

  const [kilobytes, user, system] = readFileSync(join(folder, '.usage'), 'utf8').split(' ').map(Number);
  const ignored = companionLines(program, '.ignore').map((pattern) => new RegExp(pattern));
  const lines = readFileSync(join(folder, '.output'), 'latin1').split('\n');
  const output = lines.filter((line) => !ignored.some((pattern) => pattern.test(line))).join('\n');
  // Processor time comes in hundredths of a second, and a ratio needs it to be more than none.
  return { seconds: cpu ? Math.max(user + system, 0.005) : elapsed, kilobytes, output };
}

/** Noise only ever adds, so the least of several runs is the best estimate. */
export function least(measurements: readonly Measurement[]): Measurement {
  return {
    seconds: Math.min(...measurements.map(({ seconds }) => seconds)),
    kilobytes: Math.min(...measurements.map(({ kilobytes }) => kilobytes)),
  };
}

export function geometricMean(ratios: readonly number[]): number {
  return Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);
}

export function printRow(name: string, cells: readonly string[]): void {
  console.log((name.padEnd(16) + cells.map((cell) => cell.padStart(12)).join('')).trimEnd());
}

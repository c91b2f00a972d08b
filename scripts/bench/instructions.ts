/**
 * Counts the instructions that a Y program and its twin in C execute on another machine, under qemu-user. The count is
 * of the whole process and does not depend on the load, so one run of each is enough.
 */
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, THAW } from '../folders.ts';
import { argumentsOf, companion, nameOf } from '../harness/companions.ts';
import { firstDifference } from '../harness/difference.ts';
import { isProgram, peerOf } from '../harness/peers.ts';
import { complaint, runLimited } from '../harness/process.ts';
import { inScratch } from '../harness/scratch.ts';
import { crossTool, starter } from '../harness/targets.ts';
import { succeed } from './contest.ts';
import { geometricMean, printRow } from './measure.ts';

const PLUGIN_SOURCE = join(ROOT, 'scripts', 'bench', 'counter.c');
const PLUGIN = './counter.so';
const SECONDS = 600;

interface Run {
  readonly output: string;
  readonly instructions: number;
}

async function count(executable: string, program: string, target: string, folder: string): Promise<Run> {
  const command = [...starter(target), '-plugin', PLUGIN, executable, ...argumentsOf(program)];
  const outcome = await runLimited(command, { folder, input: companion(program, '.in'), seconds: SECONDS });
  const counted = /^instructions (\d+)$/m.exec(outcome.errors);
  if (outcome.status !== 0 || !counted) throw new Error(`${executable} failed: ${complaint(outcome)}`);
  return { output: outcome.output, instructions: Number(counted[1]) };
}

/** Gives Thaw's count over that of gcc. */
async function compare(source: string, target: string, folder: string): Promise<number> {
  const name = nameOf(source);
  await succeed([process.execPath, THAW, 'build', '--target', target, source, '-o', `${name}-thaw`], folder);
  await succeed([crossTool(target, 'gcc'), '-O2', '-o', `${name}-gcc`, `${name}.c`, '-lm'], folder);
  const ours = await count(`./${name}-thaw`, join(folder, source), target, folder);
  const theirs = await count(`./${name}-gcc`, join(folder, source), target, folder);
  const difference = firstDifference(theirs.output, ours.output);
  if (difference) throw new Error(`the outputs of ${name} differ at ${difference}`);
  const ratio = ours.instructions / theirs.instructions;
  printRow(name, [...[ours, theirs].map(({ instructions }) => (instructions / 1e6).toFixed(1)), ratio.toFixed(2)]);
  return ratio;
}

export async function printInstructions(
  folders: readonly string[], target: string, only: readonly string[],
): Promise<void> {
  const isEmulated = starter(target).some((word) => word.startsWith('qemu-'));
  if (!isEmulated) throw new Error('--instructions needs a --target that qemu runs');
  const ratios: number[] = [];
  const measureFolder = async (folder: string): Promise<void> => {
    await succeed(['gcc', '-O2', '-shared', '-fPIC', '-o', PLUGIN, PLUGIN_SOURCE], folder);
    for (const source of readdirSync(folder).sort()) {
      const isWanted = peerOf(source)?.name === 'gcc' && (only.length === 0 || only.includes(nameOf(source)));
      if (isWanted && isProgram(join(folder, source))) ratios.push(await compare(source, target, folder));
    }
  };
  printRow('Millions', ['Thaw', 'gcc -O2', 'ratio']);
  for (const folder of folders) await inScratch(measureFolder, folder);
  if (ratios.length === 0) throw new Error('there is no program to measure');
  printRow('Geometric mean', ['', '', geometricMean(ratios).toFixed(2)]);
}

/** `npm run bench`: Thaw against its peers, in the speed of built programs and in the time to a first result. */
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { type Contest, contestsIn, runTimes, startTimes, wasmTimes } from './bench/contest.ts';
import { printInstructions } from './bench/instructions.ts';
import { geometricMean, GNU_TIME, type Method, printRow } from './bench/measure.ts';
import { printPasses } from './bench/passes.ts';
import { fromUser, ROOT } from './folders.ts';
import { nameOf } from './harness/companions.ts';
import { type Peer, PEERS } from './harness/peers.ts';
import { isInstalled } from './harness/process.ts';
import { inScratch } from './harness/scratch.ts';
import { positive, runScript } from './harness/usage.ts';

const USAGE = `Usage: npm run bench -- [options] [FOLDER...]

${PEERS.map(({ name, role }) => `  ${`--${name} PATH`.padEnd(16)}the ${role ?? `${name} to compare with`}`).join('\n')}
  --only NAME     measure only this program; may be repeated
  --runs N        take the best of N runs (3)
  --cpu           count processor time, not elapsed time
  --target wasm   compare WebAssembly with the native code and the peer, start-up taken out
  --passes        measure instead what each pass of -O2 gains and costs
  --registers N   with --passes, allocate at most N registers
  --instructions  count instead the instructions that bench/y executes on the --target, under qemu`;

/** Each with the name of its peer. */
const DEFAULT_FOLDERS = [['icon', 'icont'], ['snobol4', 'spitbol'], ['summer', 'twin'], ['y', 'gcc']];
const PASS_FOLDERS = ['icon', 'y'].map((folder) => join(ROOT, 'bench', folder));
const STARTUP_FOLDER = join(ROOT, 'bench', 'startup');

interface Settings extends Method {
  readonly only: readonly string[];
  toolOf(peer: Peer): string;
}

interface Ratios {
  readonly name: string;
  readonly peer: Peer;
  readonly speed: number;
  readonly memory: number;
}

interface Tally {
  tried: number;
  failed: number;
}

function times(ratio: number): string {
  return `${ratio.toFixed(2)}x`;
}

/** Prints a row for each program: the cells that `row` gives, or why it could not. */
async function printTable(
  headings: readonly string[],
  folders: readonly string[],
  { only, toolOf }: Settings,
  row: (contest: Contest) => Promise<string[]>,
): Promise<Tally> {
  const tally = { tried: 0, failed: 0 };
  const printFolder = async (folder: string) => {
    for (const contest of await contestsIn(folder, toolOf)) {
      const name = nameOf(contest.source);
      if (only.length > 0 && !only.includes(name)) continue;
      if (!(await isInstalled(contest.tool))) throw new Error(`${contest.tool} is not installed`);
      if (tally.tried++ === 0) printRow(headings[0], headings.slice(1));
      try {
        printRow(name, await row(contest));
      } catch (cause) {
        tally.failed++;
        printRow(name, [`FAILED: ${(cause as Error).message}`]);
      }
    }
  };
  for (const folder of folders) await inScratch(printFolder, folder);
  return tally;
}

async function printRunTimes(folders: readonly string[], settings: Settings): Promise<Tally> {
  const results: Ratios[] = [];
  const headings = ['Built programs', 'Thaw s', 'peer s', 'speed', 'Thaw MB', 'peer MB', 'memory'];
  const tally = await printTable(headings, folders, settings, async (contest) => {
    const both = await runTimes(contest, settings);
    const [ours, theirs] = both;
    const [speed, memory] = [theirs.seconds / ours.seconds, ours.kilobytes / theirs.kilobytes];
    results.push({ name: nameOf(contest.source), peer: contest.peer, speed, memory });
    const megabytes = both.map(({ kilobytes }) => (kilobytes / 1024).toFixed(1));
    return [...both.map(({ seconds }) => seconds.toFixed(3)), times(speed), ...megabytes, times(memory)];
  });
  for (const peer of PEERS) printSummary(peer, results.filter((result) => result.peer === peer));
  return tally;
}

function printSummary(peer: Peer, results: readonly Ratios[]): void {
  if (results.length === 0) return;
  const mean = (key: 'speed' | 'memory') => times(geometricMean(results.map((result) => result[key])));
  const slowest = results.reduce((worst, result) => (result.speed < worst.speed ? result : worst));
  const largest = results.reduce((worst, result) => (result.memory > worst.memory ? result : worst));
  console.log(`\nAgainst ${peer.name}, as the geometric mean of ${results.length}:`);
  console.log(`  ${mean('speed')} the speed (worst: ${slowest.name}, ${times(slowest.speed)})`);
  console.log(`  ${mean('memory')} the peak memory (worst: ${largest.name}, ${times(largest.memory)})\n`);
}

async function printWasmTimes(folders: readonly string[], settings: Settings): Promise<Tally> {
  const results: { peer: Peer; ratios: number[] }[] = [];
  const headings = ['Less start-up', 'native s', 'Wasm s', 'peer s', 'of native', 'of peer'];
  const tally = await printTable(headings, folders, settings, async (contest) => {
    const [native, wasm, peer] = await wasmTimes(contest, settings);
    const ratios = [native / wasm, peer / wasm];
    results.push({ peer: contest.peer, ratios });
    return [...[native, wasm, peer].map((seconds) => seconds.toFixed(3)), ...ratios.map(times)];
  });
  const mean = (chosen: typeof results, at: number) => times(geometricMean(chosen.map(({ ratios }) => ratios[at])));
  console.log(`\nWebAssembly has ${mean(results, 0)} the native speed, as the geometric mean of ${results.length}:`);
  for (const peer of new Set(results.map((result) => result.peer))) {
    const own = results.filter((result) => result.peer === peer);
    console.log(`  ${mean(own, 0)} on the ${own.length} programs for ${peer.name}, and ${mean(own, 1)} its speed`);
  }
  return tally;
}

function printStartTimes(settings: Settings): Promise<Tally> {
  const headings = ['First result, ms', '-O0', '-O2', 'cached', 'peer', 'node -e 0'];
  return printTable(headings, [STARTUP_FOLDER], settings, async (contest) => {
    const milliseconds = (await startTimes(contest, settings)).map(({ seconds }) => seconds * 1000);
    const node = milliseconds[milliseconds.length - 1];
    return milliseconds.map((time, index) => time.toFixed(0) + (index < 3 ? ` (${(time / node).toFixed(1)}x)` : ''));
  });
}

/** The folders whose peers are at hand. A peer that an option names must be. */
async function defaultFolders(named: Readonly<Record<string, unknown>>): Promise<string[]> {
  const folders: string[] = [];
  for (const [folder, peer] of DEFAULT_FOLDERS) {
    const command = PEERS.find(({ name }) => name === peer)?.command ?? peer;
    if (peer in named || (await isInstalled(command))) folders.push(join(ROOT, 'bench', folder));
    else console.log(`Leaving out bench/${folder}: ${peer} is not installed (see --${peer}).\n`);
  }
  return folders;
}

await runScript(USAGE, async () => {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      ...Object.fromEntries(PEERS.map(({ name }) => [name, { type: 'string' }])),
      only: { type: 'string', multiple: true, default: [] },
      runs: { type: 'string', default: '3' },
      passes: { type: 'boolean', default: false },
      registers: { type: 'string' },
      instructions: { type: 'boolean', default: false },
      target: { type: 'string' },
      cpu: { type: 'boolean', default: false },
    },
  });
  const toolOf = ({ name, command = name }: Peer) => {
    const tool = String((values as Record<string, unknown>)[name] ?? command);
    return tool.includes('/') ? fromUser(tool) : tool;
  };
  const settings = { only: values.only, runs: positive('--runs', values.runs), cpu: values.cpu, toolOf };
  if (values.passes) {
    const registers = values.registers === undefined ? undefined : positive('--registers', values.registers);
    const chosen = positionals.length > 0 ? positionals.map(fromUser) : PASS_FOLDERS;
    await printPasses(chosen, { ...settings, registers });
    return 0;
  }
  if (values.instructions) {
    const chosen = positionals.length > 0 ? positionals.map(fromUser) : [join(ROOT, 'bench', 'y')];
    await printInstructions(chosen, values.target ?? '', values.only);
    return 0;
  }
  if (!(await isInstalled(GNU_TIME))) throw new Error(`${GNU_TIME} is not installed (Debian's package is 'time')`);

  const folders = positionals.length > 0 ? positionals.map(fromUser) : await defaultFolders(values);
  const { target } = values;
  if (target !== undefined && target !== 'wasm') throw new Error(`${target} is measured only with --instructions`);
  const tallies = [await (target ? printWasmTimes : printRunTimes)(folders, settings)];
  if (positionals.length === 0 && !target) tallies.push(await printStartTimes(settings));
  if (tallies.every(({ tried }) => tried === 0)) throw new Error('there is no program to measure');
  return tallies.some(({ failed }) => failed > 0) ? 1 : 0;
});

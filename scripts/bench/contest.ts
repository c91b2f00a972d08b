/** One program, run by Thaw and by its peer in turn, so that both meet the same load on the machine. */
import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { THAW } from '../folders.ts';
import { nameOf } from '../harness/companions.ts';
import { firstDifference } from '../harness/difference.ts';
import { isProgram, type Peer, peerOf, PEERS, prepareLibraries } from '../harness/peers.ts';
import { complaint, runLimited } from '../harness/process.ts';
import { starter } from '../harness/targets.ts';
import { least, measure, type Measurement, type Method, type Trial } from './measure.ts';

export interface Contest {
  /** A scratch copy of the program's folder. */
  readonly folder: string;
  readonly source: string;
  readonly peer: Peer;
  /** The peer's command. */
  readonly tool: string;
}

/** The programs of a folder, with the libraries among its files made ready for the peer. */
export async function contestsIn(folder: string, toolOf: (peer: Peer) => string): Promise<Contest[]> {
  for (const peer of PEERS) await prepareLibraries(peer, toolOf(peer), folder);
  return readdirSync(folder).sort().flatMap((source) => {
    const peer = peerOf(source);
    return peer && isProgram(join(folder, source)) ? [{ folder, source, peer, tool: toolOf(peer) }] : [];
  });
}

/** Thaw's executable, then the peer's. */
export async function runTimes({ folder, source, peer, tool }: Contest, method: Method): Promise<Measurement[]> {
  const [ours, theirs] = ['thaw', 'peer'].map((maker) => `./${nameOf(source)}-${maker}`);
  await succeed([process.execPath, THAW, 'build', source, '-o', ours], folder);
  await succeed(peer.build(tool, source, theirs), folder);
  const commands = [[ours], peer.runBuilt(tool, source, theirs)];
  return inTurn(commands.map((command) => ({ command, folder, program: join(folder, source) })), method);
}

/**
 * Thaw's native executable, its WebAssembly, and the peer's executable. From each of Thaw's is taken the time of an
 * empty program for its target. The time in which V8 compiles the module stays in.
 */
export async function wasmTimes({ folder, source, peer, tool }: Contest, method: Method): Promise<number[]> {
  const empty = join('.empty', 'empty.icn');
  mkdirSync(join(folder, dirname(empty)), { recursive: true });
  writeFileSync(join(folder, empty), 'procedure main()\nend\n');
  const built = async (path: string, target: string): Promise<string[]> => {
    const executable = `./${nameOf(path)}-${target}`;
    const flags = target === 'native' ? [] : ['--target', target];
    await succeed([process.execPath, THAW, 'build', ...flags, path, '-o', executable], folder);
    return [...starter(target), executable];
  };
  const seconds = async (path: string, ...others: string[][]): Promise<number[]> => {
    const commands = [await built(path, 'native'), await built(path, 'wasm'), ...others];
    const trials = commands.map((command) => ({ command, folder, program: join(folder, path) }));
    return (await inTurn(trials, method)).map((each) => each.seconds);
  };
  const theirs = `./${nameOf(source)}-peer`;
  await succeed(peer.build(tool, source, theirs), folder);
  const starts = await seconds(empty);
  return (await seconds(source, peer.runBuilt(tool, source, theirs))).map((time, at) => time - (starts[at] ?? 0));
}

/** From source to result: Thaw at -O0 and at -O2 with nothing cached, Thaw cached, the peer, and Node alone. */
export async function startTimes({ folder, source, peer, tool }: Contest, method: Method): Promise<Measurement[]> {
  const cache = join(folder, '.cache');
  const trial = (...command: string[]) => ({
    command,
    folder,
    program: join(folder, source),
    environment: { XDG_CACHE_HOME: cache },
  });
  const thaw = (level: string) => trial(process.execPath, THAW, 'run', level, source);
  const emptyCache = () => rmSync(cache, { recursive: true, force: true });
  const trials = [thaw('-O0'), thaw('-O2'), thaw('-O2'), trial(...peer.runSource(tool, source))];
  const node = trial(process.execPath, '-e', '0', '--');
  return [...(await inTurn(trials, method, emptyCache)), ...(await inTurn([node], method))];
}

/** Every run must give the same output. */
async function inTurn(trials: readonly Trial[], method: Method, beforeRound?: () => void): Promise<Measurement[]> {
  const measurements = trials.map((): Measurement[] => []);
  for (let round = 0; round < method.runs; round++) {
    beforeRound?.();
    const outputs: string[] = [];
    for (const [index, trial] of trials.entries()) {
      const { output, ...measurement } = await measure(trial, method);
      measurements[index].push(measurement);
      outputs.push(output);
    }
    const difference = outputs.map((output) => firstDifference(outputs[outputs.length - 1], output)).find(Boolean);
    if (difference) throw new Error(`the outputs differ at ${difference}`);
  }
  return measurements.map(least);
}

export async function succeed(command: readonly string[], folder: string): Promise<void> {
  const outcome = await runLimited(command, { folder });
  if (outcome.status !== 0) throw new Error(`does not compile: ${complaint(outcome)}`);
}

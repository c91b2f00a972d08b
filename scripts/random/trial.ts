/** Runs one random program in several ways, which must all agree with the peer, or without one with `-O0`. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { chooseLanguage } from '../../src/driver/languages.ts';
import { DEFAULT_OPTIONS, type Options, type TargetName } from '../../src/driver/options.ts';
import { compile } from '../../src/driver/pipeline.ts';
import { runnable } from '../../src/driver/runnable.ts';
import { Stopwatch } from '../../src/driver/timing.ts';
import { BUILD_FOLDER } from '../folders.ts';
import { firstDifference } from '../harness/difference.ts';
import { runLimited } from '../harness/process.ts';
import { starter } from '../harness/targets.ts';
import { type Grammar, grow, shrink, spell, type Tree } from './grammar.ts';
import { ICON } from './icon.ts';
import { SNOBOL4, SPITBOL } from './snobol4.ts';
import { Y } from './y.ts';

export interface Subject {
  readonly grammar: Grammar;
  readonly file: string;
  /** The peer's usual command, the file that it reads, and a shell command that runs that with the peer as `$0`. */
  readonly peer: { readonly tool: string; readonly file: string; readonly script: string };
}

export const SUBJECTS: Readonly<Record<string, Subject>> = {
  icon: { grammar: ICON, file: 'a.icn', peer: { tool: 'icont', file: 'b.icn', script: 'exec "$0" -s b.icn -x' } },
  snobol4: { grammar: SNOBOL4, file: 'a.sno', peer: { tool: 'snobol4', file: 'b.sno', script: 'exec "$0" -b b.sno' } },
  spitbol: { grammar: SPITBOL, file: 'a.sbl', peer: { tool: 'spitbol', file: 'b.sbl', script: 'exec "$0" -b b.sbl' } },
  y: { grammar: Y, file: 'a.y', peer: { tool: 'gcc', file: 'b.c', script: '"$0" -fwrapv b.c -o b -lm && exec ./b' } },
};

export type Way = Pick<Options, 'target' | 'level'> & Partial<Pick<Options, 'registers' | 'verify'>>;

/** Both levels on the first target, and then few registers and each level on each other target, or one of those. */
export function waysFor(seed: number, [own, ...others]: readonly TargetName[], every: boolean): Way[] {
  const registers = 4 + ((seed >> 3) % 5);
  const rest: Way[] = [
    { target: own, level: 2, registers, verify: true },
    { target: own, level: 0, registers },
    ...others.flatMap((target): Way[] => [
      { target, level: 2, ...seed & 64 ? { registers } : {} }, { target, level: 0 },
    ]),
  ];
  return [{ target: own, level: 0 }, { target: own, level: 2 }, ...every ? rest : [rest[seed % rest.length]]];
}

export type Verdict =
  | { readonly kind: 'agreed' }
  /** The program ran too long, or crashed the peer, so nothing could be compared. */
  | { readonly kind: 'void' }
  | { readonly kind: 'differed'; readonly way: Way; readonly difference: string };

const PEER_SECONDS = 2;
const OWN_SECONDS = 30;

export class Trial {
  constructor(
    private readonly subject: Subject, private readonly peerTool: string | null, private readonly folder: string,
  ) {}

  grow(seed: number): Tree {
    return grow(this.subject.grammar, seed);
  }

  async judge(tree: Tree, ways: readonly Way[]): Promise<Verdict> {
    const expected = await this.reference(tree);
    if (expected === null) return { kind: 'void' };
    for (const way of ways) {
      const difference = await this.differenceIn(tree, way, expected).catch((cause: Error) => cause.stack);
      if (difference) return { kind: 'differed', way, difference };
    }
    return { kind: 'agreed' };
  }

  shrink(tree: Tree, way: Way): Promise<Tree> {
    return shrink(this.subject.grammar, tree, async (each) => (await this.judge(each, [way])).kind === 'differed');
  }

  private async reference(tree: Tree): Promise<string | null> {
    const { file, script } = this.subject.peer;
    writeFileSync(join(this.folder, file), spell(tree, true));
    const command = this.peerTool === null
      ? await this.build(tree, { target: DEFAULT_OPTIONS.target, level: 0 })
      : ['/bin/sh', '-c', script, this.peerTool];
    const { text, status } = await this.run(command, {}, PEER_SECONDS);
    return typeof status === 'number' ? text : null;
  }

  /** A program that writes much would take too long under full stress. One run of each is without any. */
  private async differenceIn(tree: Tree, way: Way, expected: string): Promise<string | undefined> {
    const command = await this.build(tree, way);
    const stress = { THAW_GC_STRESS: expected.length < 5000 ? '1' : '97' };
    const isUsual = way.level === 2 && way.target === DEFAULT_OPTIONS.target && !way.registers;
    for (const environment of isUsual ? [{}, stress] : [stress]) {
      const { text, status } = await this.run(command, environment, OWN_SECONDS);
      const difference = typeof status === 'string' ? status : firstDifference(expected, text);
      if (difference) return environment === stress ? `under stress, ${difference}` : difference;
    }
    return undefined;
  }

  private async build(tree: Tree, way: Way): Promise<string[]> {
    const { file: path } = this.subject;
    const options = { ...DEFAULT_OPTIONS, ...way };
    const executable = compile({
      frontEnd: await chooseLanguage([path], undefined).load(),
      sources: [{ path, text: spell(tree) }],
      files: { read: () => undefined },
      options,
      buildFolder: BUILD_FOLDER,
      stopwatch: new Stopwatch(),
    });
    writeFileSync(join(this.folder, 'a'), runnable(executable, options, BUILD_FOLDER), { mode: 0o700 });
    return [...starter(way.target), './a'];
  }

  /** A program's own lines start with `>`. Of the report of an error, only the number counts. */
  private async run(command: readonly string[], environment: NodeJS.ProcessEnv, seconds: number) {
    const { output, errors, status } = await runLimited(command, { folder: this.folder, environment, seconds });
    const lines = output.split('\n').filter((line) => line.startsWith('>'));
    const number = /error +0*(\d+)/i.exec(errors + output)?.[1];
    return { text: [...lines, number ? `error ${number}` : 'no error'].join('\n'), status };
  }
}

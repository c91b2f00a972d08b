/** `npm run compare`: random programs, compiled in several ways and compared with each other and with a peer. */
import { parseArgs } from 'node:util';
import { BUILT_TARGETS } from '../generators/omitted.ts';
import { fromUser } from './folders.ts';
import { isInstalled } from './harness/process.ts';
import { inScratch } from './harness/scratch.ts';
import { runScript } from './harness/usage.ts';
import { spell } from './random/grammar.ts';
import { SUBJECTS, Trial, waysFor } from './random/trial.ts';

const USAGE = `Usage: npm run compare -- [options] ${Object.keys(SUBJECTS).join('|')} FIRST..LAST

  --peer PATH   the icont, snobol4, spitbol or gcc to compare with, if not the one on the path
  --every       run each program in every way, and not in three
  --whole       print a program that differs as it is, without shrinking it
  --show        print the programs, and run nothing`;

await runScript(USAGE, async () => {
  const flag = { type: 'boolean', default: false } as const;
  const options = { peer: { type: 'string' }, every: flag, whole: flag, show: flag } as const;
  const { values, positionals: [language, range = ''] } = parseArgs({ allowPositionals: true, options });
  const [, first, last = first] = /^(\d+)(?:\.\.(\d+))?$/.exec(range) ?? [];
  if (!Object.hasOwn(SUBJECTS, language) || first === undefined) throw new Error('give a language and its seeds');
  const subject = SUBJECTS[language];
  const tool = values.peer?.includes('/') ? fromUser(values.peer) : (values.peer ?? subject.peer.tool);
  const hasPeer = await isInstalled(tool);
  if (!hasPeer && values.peer) throw new Error(`${tool} is not installed`);

  const counts = { agreed: 0, differed: 0, void: 0 };
  await inScratch(async (folder) => {
    const trial = new Trial(subject, hasPeer ? tool : null, folder);
    for (let seed = Number(first); seed <= Number(last); seed++) {
      const tree = trial.grow(seed);
      if (values.show) {
        console.log(spell(tree));
        continue;
      }
      const verdict = await trial.judge(tree, waysFor(seed, BUILT_TARGETS, values.every));
      counts[verdict.kind]++;
      if (verdict.kind !== 'differed') continue;
      const small = values.whole ? tree : await trial.shrink(tree, verdict.way);
      const final = await trial.judge(small, [verdict.way]);
      const { difference } = final.kind === 'differed' ? final : verdict;
      console.log(`Seed ${seed} with ${JSON.stringify(verdict.way)}: ${difference}\n${spell(small)}`);
    }
  });
  if (values.show) return 0;
  const reference = hasPeer ? subject.peer.tool : '-O0';
  console.log(`${counts.agreed} agreed with ${reference}, ${counts.differed} differed, and ${counts.void} were void`);
  return counts.differed === 0 ? 0 : 1;
});

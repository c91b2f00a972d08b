/** A few random programs of each language, in every way. `npm run compare` runs more, and shrinks what differs. */
import { describe, expect, it } from 'vitest';
import { BUILT_TARGETS } from '../../generators/omitted.ts';
import { isInstalled } from '../../scripts/harness/process.ts';
import { inScratch } from '../../scripts/harness/scratch.ts';
import { obstacleTo } from '../../scripts/harness/targets.ts';
import { grow, shrink, spell } from '../../scripts/random/grammar.ts';
import { SUBJECTS, Trial, waysFor } from '../../scripts/random/trial.ts';
import { seeds } from '../low/oracle.ts';

const targets = BUILT_TARGETS.filter((target) => !obstacleTo(target));

describe.each(Object.keys(SUBJECTS))('%s', (language) => {
  it.each(seeds(2))('seed %i', (seed) => inScratch(async (folder) => {
    const { tool } = SUBJECTS[language].peer;
    const trial = new Trial(SUBJECTS[language], (await isInstalled(tool)) ? tool : null, folder);
    expect(await trial.judge(trial.grow(seed), waysFor(seed, targets, true))).toEqual({ kind: 'agreed' });
  }));
});

it('notices a peer that disagrees', () => inScratch(async (folder) => {
  const trial = new Trial(SUBJECTS.icon, 'true', folder);
  expect(await trial.judge(trial.grow(0), waysFor(0, targets, false))).toMatchObject({ kind: 'differed' });
}));

it('shrinks a program to the part that matters', async () => {
  const kinds = { E: { leaves: ['0', '1', '7'], others: ['(<E> + <E>)', '(<E> * <E>)', '(<E> * <E>)'] } };
  const grammar = { kinds, depth: 8, program: '<E>; <E>; <E>; <E>' };
  const isFaulty = (text: string) => /7 \*/.test(text);
  const tree = seeds(20).map((seed) => grow(grammar, seed)).find((each) => isFaulty(spell(each)))!;
  const small = spell(await shrink(grammar, tree, async (each) => isFaulty(spell(each))));
  expect(small.replace(/\(7 \* \d\)/, '0')).toMatch(/^\d; \d; \d; \d$/);
});

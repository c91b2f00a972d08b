/** The expected outputs are not Thaw's word alone: a peer must give them too. */
import { readFileSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { aroundAll, describe, expect, it } from 'vitest';
import { nameOf } from '../../scripts/harness/companions.ts';
import { peerOf, PEERS, prepareLibraries } from '../../scripts/harness/peers.ts';
import { isInstalled, runLimited } from '../../scripts/harness/process.ts';
import { inScratch } from '../../scripts/harness/scratch.ts';
import { expectedOutcome, programs, runProgram } from './programs.ts';

/** A first line such as `# peer: 9.4.3 rounds this wrongly` excuses a program. */
const EXCUSE = /^\W peer: \S/;

describe.each(PEERS.filter(({ packaged }) => packaged))('$name', async (peer) => {
  const available = process.env.CI === 'true' || (await isInstalled(peer.name));
  const own = programs().filter(([, path]) => peerOf(path) === peer && !EXCUSE.test(readFileSync(path, 'latin1')));

  describe.each([...new Set(own.map(([, path]) => dirname(path)))])('folder %#', (original) => {
    let folder: string;
    aroundAll((runTests) =>
      inScratch(async (scratch) => {
        folder = scratch;
        await prepareLibraries(peer, peer.name, folder);
        await runTests();
      }, original),
    );

    it.for(own.filter(([, path]) => dirname(path) === original))('%s', async ([, path], { skip }) => {
      skip(!available, `${peer.name} is not installed`);
      const built = await runLimited(peer.build(peer.name, basename(path), nameOf(path)), { folder });
      expect(built.status, built.errors).toBe(0);
      // The wording of messages is each implementation's own.
      const { output, status } = expectedOutcome(path);
      expect(await runProgram(path, folder)).toMatchObject({ output, status });
    });
  });
});

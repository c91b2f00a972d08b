/** Random Icon programs give the same output at both levels, with few registers, under stress, and under the peer. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { isInstalled, runLimited } from '../../scripts/harness/process.ts';
import { inScratch } from '../../scripts/harness/scratch.ts';
import { DEFAULT_OPTIONS, type Options } from '../../src/driver/options.ts';
import { seeds } from '../low/oracle.ts';
import { compileProgram } from './harness.ts';
import { randomIcon } from './random-icon.ts';

const ICONT = process.env.THAW_ICONT ?? 'icont';
const hasPeer = process.env.CI === 'true' || (await isInstalled(ICONT));

it.each(seeds(6))('seed %i', (seed) =>
  inScratch(async (folder) => {
    const source = join(folder, 'random.icn');
    writeFileSync(source, randomIcon(seed));
    const run = async (command: string[], environment = {}) => {
      const { output, status } = await runLimited(command, { folder, environment, seconds: 20 });
      return { output, status };
    };
    const compiled = async (options: Partial<Options>, environment = {}) => {
      const executable = await compileProgram(source, { ...DEFAULT_OPTIONS, ...options });
      writeFileSync(join(folder, 'ours'), executable, { mode: 0o700 });
      return run(['./ours'], environment);
    };
    const expected = await compiled({ level: 0 });
    if (hasPeer) expect(expected).toEqual(await run([ICONT, '-s', 'random.icn', '-x']));
    expect(await compiled({ level: 2 }, { THAW_GC_STRESS: '1' })).toEqual(expected);
    expect(await compiled({ level: 2, verify: true, registers: 4 + (seed % 8) })).toEqual(expected);
  }),
);

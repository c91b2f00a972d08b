/**
 * Each `cases/NAME.cmm` is optimized, and prepared too if its name says so. Its last function must
 * then print as `NAME.expected` does. `vitest -u` writes those files again.
 */
import { readdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';
import { optimize, prepare } from '../../src/low/pipeline.ts';
import { printFunction } from '../../src/low/text/print.ts';
import { libraryOf, parse } from '../low/oracle.ts';

const FOLDER = fileURLToPath(new URL('cases/', import.meta.url));
const OPTIONS = { level: 2, verify: true } as const;

it.each(readdirSync(FOLDER).filter((name) => name.endsWith('.cmm')))('%s', async (name) => {
  const module = parse(readFileSync(FOLDER + name, 'latin1'));
  optimize(module, libraryOf(module), OPTIONS);
  const last = module.functions[module.functions.length - 1];
  const functions = name.startsWith('prepare-') ? prepare(last, libraryOf(module), OPTIONS) : [last];
  const text = functions.map((each) => printFunction(each)).join('\n');
  await expect(text).toMatchFileSnapshot(FOLDER + name.replace(/cmm$/, 'expected'));
});

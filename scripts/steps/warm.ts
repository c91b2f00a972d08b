/** Writes V8's code cache for the compiler. It holds only functions that have run, so examples are compiled first. */
import { createRequire } from 'node:module';
import { devNull } from 'node:os';
import { join } from 'node:path';
import { CODE_CACHE_FILE, loadBundle } from '../../src/cli/bundle.ts';
import { DEFAULT_OPTIONS } from '../../src/driver/options.ts';
import { replaceFile } from '../../src/driver/output.ts';
import { BUILD_FOLDER, ROOT } from '../folders.ts';

const EXAMPLES = ['wordfreq.icn', 'calc.icn', 'concordance.sno3'];

const { commands, codeCache } = loadBundle(BUILD_FOLDER, createRequire(import.meta.url), undefined);
for (const example of EXAMPLES) {
  for (const level of [0, 2] as const) {
    const compilation = { paths: [join(ROOT, 'examples', example)], options: { ...DEFAULT_OPTIONS, level } };
    // A compiler that fails here is still installed: its own commands and the tests are the way to find out why.
    await commands
      .perform({ ...compilation, kind: 'build', output: devNull, timePasses: false }, BUILD_FOLDER)
      .catch((cause: Error) => console.error(`warning: ${example} does not compile at -O${level}: ${cause.message}`));
  }
}
replaceFile(join(BUILD_FOLDER, CODE_CACHE_FILE), codeCache(), 0o666);

/** Makes one file of a module and all that it imports. */
import { build, type BuildOptions } from 'esbuild';
import { ROOT } from './folders.ts';
import { LAZY_DESCRIPTIONS } from './lazy-imports.ts';

/** V8 runs assignments in a constructor much faster than fields of a class, and literals faster than names. */
export const QUICK_TO_RUN: BuildOptions = {
  minifySyntax: true,
  tsconfigRaw: { compilerOptions: { useDefineForClassFields: false, verbatimModuleSyntax: true } },
};

/** Every file that has gone into a bundle so far. */
export const bundledFiles = new Set<string>();

export async function bundle(entry: string, options: BuildOptions): Promise<string> {
  const plugins = [LAZY_DESCRIPTIONS, ...options.plugins ?? []];
  const common = { absWorkingDir: ROOT, bundle: true, platform: 'node', target: 'node20' } as const;
  const own = { plugins, entryPoints: [entry], metafile: true as const, write: false as const };
  const result = await build({ ...common, ...options, ...own }).catch(() => undefined);
  // esbuild has already said what is wrong.
  if (!result) process.exit(1);
  for (const path of Object.keys(result.metafile.inputs)) bundledFiles.add(path);
  return result.outputFiles[0].text;
}

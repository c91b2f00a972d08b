/**
 * The compiler's functions are synchronous, so they cannot wait for `import()`. But esbuild evaluates a module that is
 * only ever `require`d at the first such call, and this plugin turns each use of a namespace import into one.
 */
import { readFile } from 'node:fs/promises';
import type { Plugin } from 'esbuild';

const NAMESPACE_IMPORT = /^import \* as (\w+) from ('.*');$/gm;

export const LAZY_DESCRIPTIONS: Plugin = {
  name: 'lazy descriptions',
  setup(build) {
    build.onLoad({ filter: /[\\/]targets[\\/]descriptions\.ts$/ }, async ({ path }) => {
      const source = await readFile(path, 'utf8');
      let contents = source.replace(NAMESPACE_IMPORT, '');
      for (const [, name, from] of source.matchAll(NAMESPACE_IMPORT)) {
        contents = contents.replaceAll(`=> ${name}.`, `=> require(${from}).`);
      }
      return { contents, loader: 'ts' };
    });
  },
};

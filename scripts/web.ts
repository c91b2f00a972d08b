/** The library for browsers with its two workers, and the playground, which is a user of that library. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { BuildOptions, Plugin } from 'esbuild';
import { languageOfFile } from '../src/driver/languages.ts';
import { bundle, QUICK_TO_RUN } from './bundle.ts';
import { ROOT } from './folders.ts';
import { companion, nameOf } from './harness/companions.ts';

const WEB = './src/library/programs/web';
/** What the playground opens with. */
const FIRST_EXAMPLE = 'queens.icn';

const WEB_PLATFORM: Plugin = {
  name: 'web-platform',
  setup(build) {
    build.onResolve({ filter: /^\.\/node\/platform\.ts$/ }, () => ({ path: join(ROOT, WEB, 'platform.ts') }));
    build.onResolve({ filter: /^thaw-compiler$/ }, () => ({ path: './web.js', external: true }));
  },
};

const FOR_BROWSERS: BuildOptions = {
  ...QUICK_TO_RUN,
  platform: 'browser',
  target: 'es2023',
  format: 'esm',
  minify: true,
  alias: {
    'node:path': 'pathe', 'node:fs': `${WEB}/fs.ts`, 'node:buffer': `${WEB}/node.ts`, 'node:crypto': `${WEB}/node.ts`,
  },
  inject: [`${WEB}/node.ts`],
  plugins: [WEB_PLATFORM],
};

/** Those that have an expected output and are whole in one file, since a link holds no more. */
function examples(): object[] {
  const folder = join(ROOT, 'examples');
  const names = [...new Set([FIRST_EXAMPLE, ...readdirSync(folder).sort()])];
  const textOf = (path: string | undefined) => (path ? readFileSync(path, 'utf8') : '');
  return names.flatMap((name) => {
    const path = join(folder, name);
    const language = languageOfFile(name)?.name;
    if (!language || !companion(path, '.out') || companion(path, '.native')) return [];
    const source = textOf(path);
    if (names.some((other) => nameOf(other) !== nameOf(name) && source.includes(`"${other}"`))) return [];
    const [input, words] = ['.in', '.args'].map((extension) => textOf(companion(path, extension)));
    return [{ name, language, source, input, arguments: words.trim() }];
  });
}

export async function filesForBrowsers(): Promise<[name: string, content: string][]> {
  const define = { EXAMPLES: JSON.stringify(examples()) };
  return [
    ['web.js', await bundle('src/library/programs/index.ts', FOR_BROWSERS)],
    ['web-compiler.js', await bundle(`${WEB}/compiler.ts`, FOR_BROWSERS)],
    ['web-runner.js', await bundle('src/host/web/worker.ts', { ...FOR_BROWSERS, format: 'iife' })],
    ['playground.js', await bundle('playground/main.ts', { ...FOR_BROWSERS, define })],
    ['playground.css', readFileSync(join(ROOT, 'playground', 'style.css'), 'utf8')],
    ['index.html', readFileSync(join(ROOT, 'playground', 'index.html'), 'utf8')],
  ];
}

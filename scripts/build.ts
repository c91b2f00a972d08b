/**
 * `npm run build`. Each step has a stamp, the hash of all that it reads, and is redone only when that changes.
 * The code of a step counts as read: it is bundled to find out exactly which code that is.
 */
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { glossariesOf } from '../generators/glossaries.ts';
import { BUILT_TARGETS, OMITTED_FOLDERS } from '../generators/omitted.ts';
import { COMPILER_FILE } from '../src/cli/bundle.ts';
import { replaceFile } from '../src/driver/output.ts';
import { HOST_FILE, WORKER_FILE } from '../src/host/bundles.ts';
import { bundle, bundledFiles, QUICK_TO_RUN } from './bundle.ts';
import { BUILD_FOLDER, ROOT } from './folders.ts';
import { licencesOf } from './licences.ts';
import { filesForBrowsers } from './web.ts';

const STAMPS = join(BUILD_FOLDER, 'stamps');

function codeOfStep(name: string): Promise<string> {
  return bundle(`scripts/steps/${name}.ts`, { format: 'esm', packages: 'external' });
}

function runStep(name: string): void {
  const words = [join(ROOT, 'scripts', 'bootstrap.js'), `steps/${name}`];
  if (spawnSync(process.execPath, words, { cwd: ROOT, stdio: ['ignore', 2, 2] }).status !== 0) process.exit(1);
}

function sourcesIn(folder: string): string[] {
  const names = readdirSync(join(ROOT, folder), { recursive: true, encoding: 'utf8' });
  const sources = names.filter((name) => /\.(ts|json)$/.test(name)).sort();
  return sources.flatMap((name) => [name, readFileSync(join(ROOT, folder, name), 'utf8')]);
}

function install(name: string, code: string): void {
  replaceFile(join(BUILD_FOLDER, name), Buffer.from(code), 0o666);
}

/** Gives the stamp, for the steps that depend on this one. */
function step(name: string, inputs: readonly string[], work: () => void): string {
  const stamp = createHash('sha256').update(JSON.stringify(inputs)).digest('hex');
  const path = join(STAMPS, name);
  if (existsSync(path) && readFileSync(path, 'utf8') === stamp) return stamp;
  console.error(`Building the ${name}`);
  rmSync(path, { force: true });
  work();
  writeFileSync(path, stamp);
  return stamp;
}

mkdirSync(STAMPS, { recursive: true });
const { version } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8')) as { version: string };
const [selectorStep, runtimeStep, warmStep, compilerCode] = await Promise.all([
  codeOfStep('selector'),
  codeOfStep('runtime'),
  codeOfStep('warm'),
  bundle('src/cli/commands.ts', { format: 'cjs', ...QUICK_TO_RUN }),
]);

const selector = step('selector', [selectorStep, ...BUILT_TARGETS], () => runStep('selector'));
const layout = readFileSync(join(ROOT, 'src', 'low', 'layout.ts'), 'utf8');
const runtimeInputs = [selector, runtimeStep, layout, ...OMITTED_FOLDERS, ...sourcesIn('runtime')];
const runtime = step('runtime', runtimeInputs, () => runStep('runtime'));
const compiler = step('compiler', [compilerCode, warmStep, process.version], () => {
  install(COMPILER_FILE, compilerCode);
  runStep('warm');
});
for (const [name, entry] of [[HOST_FILE, 'command'], [WORKER_FILE, 'worker']]) {
  // Every WebAssembly program carries these two.
  const options = { format: 'cjs', minify: true, supported: { 'dynamic-import': false } } as const;
  const code = await bundle(`src/host/node/${entry}.ts`, options);
  step(`host's ${entry}`, [code], () => install(name, code));
}
const launcherCode = await bundle('src/cli/launcher.ts', {
  format: 'cjs',
  supported: { 'dynamic-import': false },
  define: { BUILD: JSON.stringify({ version, fingerprint: runtime + compiler }) },
});
step('launcher', [launcherCode], () => install('launcher.cjs', launcherCode));
const glossaries = JSON.stringify(glossariesOf(join(ROOT, 'runtime')));
step('glossaries', [glossaries], () => install('glossaries.json', glossaries));
const serverCode = await bundle('src/lsp/server.ts', { format: 'cjs', ...QUICK_TO_RUN });
step('language server', [serverCode], () => install('lsp.cjs', serverCode));
const libraryCode = await bundle('src/library/index.ts', { format: 'esm' });
step('library', [libraryCode], () => install('library.js', libraryCode));
const workerCode = await bundle('src/library/programs/node/compiler.ts', { format: 'esm', ...QUICK_TO_RUN });
step("library's compiler", [workerCode], () => install('library-compiler.js', workerCode));
const webFiles = await filesForBrowsers();
step('playground', webFiles.flat(), () => webFiles.forEach(([name, content]) => install(name, content)));
step('declarations', [...sourcesIn('src/library'), await codeOfStep('declarations')], () => runStep('declarations'));
const licences = licencesOf(bundledFiles);
step('licences', [licences], () => install('licences.txt', licences));

/**
 * `node scripts/bootstrap.js NAME [arguments]` runs scripts/NAME.ts on a checkout that has nothing but Node.
 * It never touches standard input or output: under `npm start` those belong to the user's program.
 */
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

const root = dirname(dirname(fileURLToPath(import.meta.url)));
const [name] = process.argv.splice(2, 1);

const { devDependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
if (Object.keys(devDependencies).some((each) => !existsSync(join(root, 'node_modules', each, 'package.json')))) {
  console.error('Installing the build tools');
  const command = 'npm ci --ignore-scripts --include=dev --no-audit --no-fund --no-dry-run --loglevel=error';
  if (spawnSync(command, { cwd: root, shell: true, stdio: ['ignore', 2, 2] }).status !== 0) process.exit(1);
}

/** In the bundle, each module still finds its neighbours by `import.meta.url`. */
const ownLocations = {
  name: 'own-locations',
  setup: (build) =>
    build.onLoad({ filter: /\.ts$/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8').replaceAll('import.meta.url', JSON.stringify(pathToFileURL(path))),
      loader: 'ts',
    })),
};

const { build } = await import('esbuild');
const { outputFiles } = await build({
  entryPoints: [join(root, 'scripts', `${name}.ts`)],
  bundle: true,
  packages: 'external',
  platform: 'node',
  format: 'esm',
  write: false,
  plugins: [ownLocations],
}).catch(() => process.exit(1));

const script = join(root, 'build', 'scripts', `${name}.js`);
mkdirSync(dirname(script), { recursive: true });
writeFileSync(`${script}.${process.pid}`, outputFiles[0].contents);
renameSync(`${script}.${process.pid}`, script);
await import(pathToFileURL(script));

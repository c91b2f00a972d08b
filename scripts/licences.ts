/** The licences of the packages whose code is in the bundles, which must be shipped with it. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './folders.ts';

const PACKAGE_FOLDER = /^.*node_modules\/((?:@[^/]+\/)?[^/]+)/;

/** `paths` are those of the bundled files, as esbuild gives them. */
export function licencesOf(paths: Iterable<string>): string {
  const folders = new Map([...paths].flatMap((path) => {
    const [folder, name] = PACKAGE_FOLDER.exec(path) ?? [];
    return folder ? [[name, join(ROOT, folder)] as const] : [];
  }));
  return [...folders].sort().map(([name, folder]) => {
    const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
    if (!file) throw new Error(`The package ${name} has no licence to ship.`);
    return `==== ${name} ====\n\n${readFileSync(join(folder, file), 'utf8').trim()}\n`;
  }).join('\n');
}

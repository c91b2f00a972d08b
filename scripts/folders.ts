import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));
export const BUILD_FOLDER = join(ROOT, 'build');
export const THAW = join(ROOT, 'bin', 'thaw');

/** npm runs a script in the package's folder, but a path in its arguments is from where the user stands. */
export function fromUser(path: string): string {
  return resolve(process.env.INIT_CWD ?? '', path);
}

/** Stands for `node:fs` in a browser, where the compiler's only files are those of the package that were fetched. */

export const fetchedFiles = new Map<string, Uint8Array>();

export function existsSync(path: string): boolean {
  return fetchedFiles.has(path);
}

export function readFileSync(path: string): Uint8Array {
  const content = fetchedFiles.get(path);
  if (!content) throw new Error(`${path} has not been fetched`);
  return content;
}

export function readdirSync(path: string): never {
  throw new Error(`${path} cannot be listed in a browser`);
}

export function writeFileSync(path: string): never {
  throw new Error(`${path} cannot be written in a browser`);
}

function noDisk(): never {
  throw new Error('a browser has no disk');
}

export { noDisk as closeSync, noDisk as fstatSync, noDisk as openSync, noDisk as readSync };

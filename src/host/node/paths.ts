/** The test that keeps a program, and the compiler that reads its files, within the folders that are allowed. */
import { isAbsolute, relative, sep } from 'node:path';

/** The path from the folder, if it is within it. */
export function within(folder: string, path: string): string | undefined {
  const rest = relative(folder, path);
  return isAbsolute(rest) || rest.split(sep)[0] === '..' ? undefined : rest;
}

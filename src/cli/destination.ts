/** Writes what a command makes, with a plain message if that cannot be done, and never over a source. */
import { statSync, writeFileSync } from 'node:fs';
import { getSystemErrorMap } from 'node:util';
import { languageOfFile } from '../driver/languages.ts';
import type { Options } from '../driver/options.ts';
import { replaceFile } from '../driver/output.ts';
import type { Setting } from '../driver/pipeline.ts';
import { runnable } from '../driver/runnable.ts';
import { foreignFormat } from '../source/causes.ts';
import { reject } from '../source/diagnostic.ts';
import type { DiskFiles } from '../source/files.ts';
import type { Files, Source } from '../source/source.ts';

export function save(path: string, content: Uint8Array, mode: number, files: DiskFiles): void {
  const existing = statusOf(path);
  const isExisting = (source: string) => {
    const status = statusOf(source);
    return status?.ino === existing?.ino && status?.dev === existing?.dev;
  };
  if (existing?.isDirectory()) reject(`cannot write ${path}: it is a folder\nName another output with -o.`);
  if (existing?.isFile() && (languageOfFile(path) || [...files.consulted.keys()].some(isExisting))) {
    reject(`will not overwrite the source file ${path}\nName another output with -o.`);
  }
  // A device such as /dev/null is written to, not replaced.
  if (existing && !existing.isFile()) writing(path, () => writeFileSync(path, content));
  else writing(path, () => replaceFile(path, content, mode));
}

/** The name of a program that was given none. Windows has no other way to tell what a file is for. */
export function executableName(stem: string, { target }: Options): string {
  return process.platform === 'win32' && target === 'wasm' ? `${stem}.cjs` : stem;
}

/** A WebAssembly module goes with its host, unless the name asks for the module alone. */
export function saveExecutable(
  path: string, executable: Uint8Array, { options, buildFolder, files }: Setting & { readonly files: DiskFiles },
): void {
  if (options.target === 'wasm' && /\.wasm$/i.test(path)) save(path, executable, 0o666, files);
  else save(path, runnable(executable, options, buildFolder), 0o777, files);
}

export function writing(destination: string, action: () => void): void {
  try {
    action();
  } catch (cause) {
    const { errno = 0, message } = cause as NodeJS.ErrnoException;
    reject(`cannot write ${destination}: ${getSystemErrorMap().get(errno)?.[1] ?? message}`);
  }
}

export function statusOf(path: string) {
  try {
    return statSync(path, { bigint: true });
  } catch {
    return undefined;
  }
}

export function readSource(files: Files, path: string): Source {
  const source = files.read(path);
  if (!source) return reject(`cannot read ${path}: ${statusOf(path) ? 'it is a folder' : 'no such file'}`);
  const refusal = foreignFormat(source);
  return refusal ? reject(refusal.message) : source;
}

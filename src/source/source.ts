/** Source text and places in it. */

/** A file as bytes: each character of `text` is one byte, whatever the file's encoding. */
export interface Source {
  /** The path as the user, or the directive that included the file, gave it. */
  readonly path: string;
  readonly text: string;
}

export interface Position {
  readonly source: Source;
  /** The index of the first byte in `source.text`. */
  readonly offset: number;
  /** The file and line that the running program reports, which a directive may have changed. */
  readonly file: string;
  readonly line: number;
}

/** Gives a front end the files that a program names, and lets the cache learn which those are. */
export interface Files {
  /** Undefined if there is no such file. */
  read(path: string): Source | undefined;
  /** The name in a folder that is this one or much the same, if the folder can be listed. */
  alike?(folder: string, name: string): string | undefined;
  /** Keeps a file that the language itself maintains, if that can be done. */
  write?(file: Source): void;
}

/** The same files, with nothing written. `notice` hears of each one that is found. */
export function readOnly(files: Files, notice?: (source: Source) => void): Files {
  return {
    read(path) {
      const source = files.read(path);
      if (source) notice?.(source);
      return source;
    },
    alike: files.alike?.bind(files),
  };
}

const lineStarts = new WeakMap<Source, number[]>();

/** The line that holds an offset, counted from 1 in the file as it is saved, and the offset at which it starts. */
export function lineAt(source: Source, offset: number): { line: number; start: number } {
  const starts = lineStarts.get(source) ?? [0, ...Array.from(source.text.matchAll(/\n/g), ({ index }) => index + 1)];
  lineStarts.set(source, starts);
  let [low, high] = [0, starts.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (starts[middle] <= offset) low = middle;
    else high = middle - 1;
  }
  return { line: low + 1, start: starts[low] };
}

export function positionAt(source: Source, offset: number): Position {
  return { source, offset, file: source.path, line: lineAt(source, offset).line };
}

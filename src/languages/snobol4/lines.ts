/**
 * The lines of a program, across its files and those that they include. Each line that is handed to the parser gets a
 * range of offsets of its own, so that one integer in the tree is enough to find a place again.
 */
import type { Position, Source } from '../../source/source.ts';

export interface Line extends Position {
  readonly text: string;
}

interface OpenFile {
  readonly source: Source;
  offset: number;
  file: string;
  line: number;
}

export class Lines {
  /** The innermost is last, above the files that include it and those that are yet to be read. */
  private readonly open: OpenFile[] = [];
  private readonly placed: Line[] = [];
  private readonly origins: number[] = [];
  private nextOrigin = 0;

  constructor(sources: readonly Source[]) {
    for (const source of sources.toReversed()) this.include(source);
  }

  /** Its lines come next. */
  include(source: Source): void {
    this.open.push({ source, offset: 0, file: source.path, line: 1 });
  }

  /** What the next line is to be called. */
  rename(line: number, file: string | undefined): void {
    const innermost = this.open[this.open.length - 1];
    innermost.line = line;
    innermost.file = file ?? innermost.file;
  }

  peek(): Line | undefined {
    for (let file = this.open.at(-1); file; this.open.pop(), file = this.open.at(-1)) {
      const { source } = file;
      // A form feed takes up no column, so a label may follow it.
      while (source.text[file.offset] === '\f') file.offset++;
      const { offset } = file;
      if (offset >= source.text.length) continue;
      const end = source.text.indexOf('\n', offset);
      return { ...file, text: source.text.slice(offset, end < 0 ? undefined : end) };
    }
    return undefined;
  }

  take(): Line | undefined {
    const line = this.peek();
    if (!line) return undefined;
    const file = this.open[this.open.length - 1];
    file.offset += line.text.length + 1;
    file.line++;
    return line;
  }

  /** All that has not been taken. */
  rest(): string {
    return this.open.map(({ source, offset }) => source.text.slice(offset)).reverse().join('');
  }

  /** Gives the offset of the first of these lines, when they are joined with one character between. */
  place(lines: readonly Line[]): number {
    const origin = this.nextOrigin;
    for (const line of lines) {
      this.placed.push(line);
      this.origins.push(this.nextOrigin);
      this.nextOrigin += line.text.length + 1;
    }
    return origin;
  }

  position(at: number): Position {
    let [low, high] = [0, this.origins.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.origins[middle] <= at) low = middle;
      else high = middle - 1;
    }
    const { source, offset, file, line } = this.placed[low];
    return { source, offset: offset + at - this.origins[low], file, line };
  }
}

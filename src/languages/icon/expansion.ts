/** Preprocessed text, with the way back from each of its bytes to the place where the programmer wrote it. */
import { textToBytes } from '../../source/encoding.ts';
import type { Position } from '../../source/source.ts';

/** A stretch of the text, which runs to the start of the next piece. */
export interface Piece {
  readonly start: number;
  readonly origin: Position;
  /** False for the value of a defined symbol, all of which stands where the symbol did. */
  readonly verbatim: boolean;
}

/** The first piece starts at 0. */
export interface Expansion {
  readonly text: string;
  readonly pieces: readonly Piece[];
}

export function countLines(text: string): number {
  let count = 0;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++;
  return count;
}

/** Finds positions in linear time overall, provided that the offsets asked for never decrease. */
export class Locator {
  private readonly expansion: Expansion;
  private piece = 0;
  private line: number;
  private nextNewline = -1;

  constructor(expansion: Expansion) {
    this.expansion = expansion;
    this.line = expansion.pieces[0].origin.line;
    this.passNewline();
  }

  locate(offset: number): Position {
    const { pieces } = this.expansion;
    while (this.piece + 1 < pieces.length && pieces[this.piece + 1].start <= offset) {
      const entered = pieces[++this.piece];
      while (this.nextNewline < entered.start) this.passNewline();
      this.line = entered.origin.line;
    }
    for (; this.nextNewline < offset; this.line++) this.passNewline();
    const { start, origin, verbatim } = pieces[this.piece];
    if (!verbatim) return origin;
    return { source: origin.source, offset: origin.offset + offset - start, file: origin.file, line: this.line };
  }

  private passNewline(): void {
    const { text } = this.expansion;
    const found = text.indexOf('\n', this.nextNewline + 1);
    this.nextNewline = found < 0 ? text.length + 1 : found;
  }
}

/** The text as a program of its own, in bytes, with `#line` comments that keep every line's file and number. */
export function listExpansion({ text, pieces }: Expansion): string {
  let listing = '';
  let file: string | undefined;
  let line = 0;
  pieces.forEach(({ start, origin }, index) => {
    const content = text.slice(start, pieces[index + 1]?.start);
    if (content === '') return;
    if (origin.file !== file || origin.line !== line) {
      listing += `#line ${origin.line - 1} "${textToBytes(origin.file).replace(/["\\]/g, '\\$&')}"\n`;
    }
    listing += content;
    file = origin.file;
    line = origin.line + countLines(content);
  });
  return listing;
}

/** The comments by which a listing tells which line of the program its code comes from. */
import { textToBytes } from '../source/encoding.ts';
import type { Origin } from './ir.ts';

export class OriginNotes {
  private noted: Origin | null = null;

  /** `opening` starts a comment in the listing's language. */
  constructor(private readonly opening: string) {}

  /** Each block states its own origin, so that it can be read by itself. */
  startBlock(code: readonly { readonly origin: Origin | null }[]): string[] {
    this.noted = null;
    return this.before(code.find(({ origin }) => origin)?.origin ?? null);
  }

  /** A line, if the origin is known and is not that of the code before. */
  before(origin: Origin | null): string[] {
    if (!origin || (origin.line === this.noted?.line && origin.file === this.noted.file)) return [];
    this.noted = origin;
    // A listing holds bytes, and a name must not end the comment.
    return [`${this.opening} ${textToBytes(origin.file.replace(/\p{Cc}/gu, '?'))}:${origin.line}`];
  }
}

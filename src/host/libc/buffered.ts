/** A `FILE`: a descriptor with a buffer for each direction, at most one of which holds anything. */
import { bytesOf, joinBytes } from '../bytes.ts';
import { codeOf, fail, type OpenMode } from '../system.ts';
import type { Descriptors } from './descriptors.ts';
import type { Characters } from './scanf.ts';

const BUFFER_BYTES = 4096;
const NEWLINE = 10;
const FROM_HERE = 1;

export type Buffering = 'full' | 'lines' | 'none';

export class BufferedFile implements Characters {
  hasEnded = false;
  hasFailed = false;
  /** By default it is by lines for a terminal. */
  buffering?: Buffering;
  private ahead: Uint8Array = new Uint8Array();
  private readAt = 0;
  private unwritten?: Uint8Array;
  private writeAt = 0;

  constructor(
    private readonly descriptors: Descriptors, readonly descriptor: number, private readonly mode: OpenMode,
    private readonly beforeWaiting?: () => void,
  ) {}

  peek(): number {
    if (this.readAt === this.ahead.length && !this.hasEnded) this.noteFailure(() => this.fill());
    return this.ahead[this.readAt] ?? -1;
  }

  skip(): void {
    this.readAt++;
  }

  next(): number {
    const byte = this.peek();
    if (byte >= 0) this.skip();
    return byte;
  }

  unread(byte: number): void {
    if (this.readAt > 0) this.ahead[--this.readAt] = byte;
    else this.ahead = joinBytes([Uint8Array.of(byte), this.ahead]);
    this.hasEnded = false;
  }

  /** At most `most` bytes, through the first that is `last`. */
  read(most: number, last = -1): Uint8Array {
    const pieces: Uint8Array[] = [];
    for (let left = most; left > 0 && this.peek() >= 0;) {
      const available = this.ahead.subarray(this.readAt, this.readAt + left);
      const found = available.indexOf(last);
      const piece = found < 0 ? available : available.subarray(0, found + 1);
      pieces.push(piece);
      this.readAt += piece.length;
      left = found < 0 ? left - piece.length : 0;
    }
    return joinBytes(pieces);
  }

  write(content: Uint8Array | string): number {
    const bytes = typeof content === 'string' ? bytesOf(content) : content;
    this.noteFailure(() => {
      if (!this.mode.writes) fail('EBADF');
      this.returnReadAhead();
      this.buffering ??= this.descriptors.isTerminal(this.descriptor) ? 'lines' : 'full';
      if (this.writeAt + bytes.length > BUFFER_BYTES) this.flush();
      if (bytes.length > BUFFER_BYTES) return void this.descriptors.write(this.descriptor, bytes);
      (this.unwritten ??= new Uint8Array(BUFFER_BYTES)).set(bytes, this.writeAt);
      this.writeAt += bytes.length;
      if (this.buffering === 'none' || (this.buffering === 'lines' && bytes.includes(NEWLINE))) this.flush();
    });
    return bytes.length;
  }

  flush(): void {
    const bytes = this.unwritten?.subarray(0, this.writeAt);
    this.writeAt = 0;
    if (bytes?.length) this.noteFailure(() => this.descriptors.write(this.descriptor, bytes));
  }

  seek(offset: number, whence: number): void {
    this.flush();
    this.returnReadAhead();
    this.descriptors.seek(this.descriptor, offset, whence);
    this.hasEnded = false;
  }

  tell(): number {
    this.flush();
    return this.descriptors.seek(this.descriptor, 0, FROM_HERE) - (this.ahead.length - this.readAt);
  }

  private returnReadAhead(): void {
    if (this.readAt === this.ahead.length) return;
    this.descriptors.seek(this.descriptor, this.readAt - this.ahead.length, FROM_HERE);
    this.readAt = this.ahead.length;
  }

  private fill(): void {
    if (!this.mode.reads) fail('EBADF');
    this.flush();
    this.beforeWaiting?.();
    const buffer = new Uint8Array(BUFFER_BYTES);
    this.ahead = buffer.subarray(0, this.descriptors.read(this.descriptor, buffer));
    this.readAt = 0;
    this.hasEnded = this.ahead.length === 0;
  }

  private noteFailure(action: () => void): void {
    try {
      action();
    } catch (cause) {
      this.hasFailed ||= codeOf(cause) !== undefined;
      throw cause;
    }
  }
}

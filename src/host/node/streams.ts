/**
 * Streams on the descriptors of the process. Node has no `lseek`, so a file's position is kept here and given with
 * each transfer, unless the position is one that other processes share.
 */
import { closeSync, fstatSync, readFileSync, readSync, writeSync } from 'node:fs';
import { createRequire } from 'node:module';
import type * as Tty from 'node:tty';
import { sleep } from '../sandbox/system.ts';
import { codeOf, fail, type OpenMode, type Origin, type Stream } from '../system.ts';

const LONGEST_PAUSE_MILLISECONDS = 16;
/** Node takes the length of a transfer as a signed integer of 32 bits. */
const LONGEST_TRANSFER = 1 << 30;
const SKIP_BYTES = 1 << 16;

const load = createRequire(process.execPath);

/** Node's module for terminals is slow to load, and most descriptors can be told without it. */
export function isatty(descriptor: number): boolean {
  return fstatSync(descriptor).isCharacterDevice() && (load('node:tty') as typeof Tty).isatty(descriptor);
}

/** Waits out a descriptor that is not blocking. Windows reports the end of a pipe as an error. */
function whenReady(transfer: () => number): number {
  for (let pause = 0.125; ; pause = Math.min(2 * pause, LONGEST_PAUSE_MILLISECONDS)) {
    try {
      return transfer();
    } catch (cause) {
      if (codeOf(cause) === 'EOF') return 0;
      if (codeOf(cause) !== 'EAGAIN' && codeOf(cause) !== 'EINTR') throw cause;
      sleep(pause);
    }
  }
}

export function readFrom(descriptor: number, into: Uint8Array, position: number | null = null): number {
  return whenReady(() => readSync(descriptor, into, 0, Math.min(into.length, LONGEST_TRANSFER), position));
}

export function writeTo(descriptor: number, bytes: Uint8Array, position: number | null = null): number {
  try {
    const count = whenReady(() => writeSync(descriptor, bytes, 0, Math.min(bytes.length, LONGEST_TRANSFER), position));
    return count === 0 && bytes.length > 0 ? fail('EPIPE') : count;
  } catch (cause) {
    // A parent that runs on Node gives a socket for a pipe.
    if (codeOf(cause) === 'ECONNRESET') fail('EPIPE');
    throw cause;
  }
}

function moved(descriptor: number, position: number, offset: number, origin: Origin): number {
  const wanted = offset + (origin === 'start' ? 0 : origin === 'here' ? position : fstatSync(descriptor).size);
  return wanted < 0 || wanted > Number.MAX_SAFE_INTEGER ? fail('EINVAL') : wanted;
}

/** A pipe, a terminal or another device. */
export class Device implements Stream {
  constructor(private readonly descriptor: number) {}

  read(into: Uint8Array): number {
    return readFrom(this.descriptor, into);
  }

  write(bytes: Uint8Array): number {
    return writeTo(this.descriptor, bytes);
  }

  seek(): number {
    return fstatSync(this.descriptor).isCharacterDevice() && !this.isTerminal() ? 0 : fail('ESPIPE');
  }

  isTerminal(): boolean {
    return isatty(this.descriptor);
  }

  /** Node would take the number of a standard stream for the next file that it opens. */
  close(): void {
    if (this.descriptor > 2) closeSync(this.descriptor);
  }
}

/** A regular file that the program has opened. */
export class OwnFile implements Stream {
  /** Infinite after an append, until it is needed. */
  private position = 0;

  constructor(
    private readonly descriptor: number, private readonly mode: OpenMode, private readonly afterClosing?: () => void,
  ) {}

  read(into: Uint8Array): number {
    const count = readFrom(this.descriptor, into, this.seek(0, 'here'));
    this.position += count;
    return count;
  }

  write(bytes: Uint8Array): number {
    const count = writeTo(this.descriptor, bytes, this.mode.appends ? null : this.position);
    this.position = this.mode.appends ? Infinity : this.position + count;
    return count;
  }

  seek(offset: number, origin: Origin): number {
    const isAtEnd = origin === 'here' && this.position === Infinity;
    return (this.position = moved(this.descriptor, this.position, offset, isAtEnd ? 'end' : origin));
  }

  close(): void {
    closeSync(this.descriptor);
    this.afterClosing?.();
  }
}

/**
 * A regular file that was open when the program started, whose position commands and the next program share. That
 * position can only be moved forward, by reading. So where Linux tells what it is, reads leave it alone, and `lend`
 * brings it up to the program's own, which may have gone back meanwhile.
 */
export class SharedFile implements Stream {
  /** Null while it is the shared one. */
  private position: number | null = null;
  private hasWritten = false;

  constructor(private readonly descriptor: number) {}

  read(into: Uint8Array): number {
    this.position ??= this.toldPosition();
    return this.advance(readFrom(this.descriptor, into, this.position));
  }

  write(bytes: Uint8Array): number {
    this.hasWritten = true;
    return this.advance(writeTo(this.descriptor, bytes, this.position));
  }

  seek(offset: number, origin: Origin): number {
    const here = this.position ?? this.toldPosition() ?? this.foundPosition();
    const wanted = moved(this.descriptor, here, offset, origin);
    if (wanted !== here || this.position !== null) this.position = wanted;
    return wanted;
  }

  lend(): void {
    const shared = this.position === null || this.hasWritten ? null : this.toldPosition();
    if (shared === null || shared > this.position!) return;
    if (this.skip(this.position! - shared) === this.position! - shared) this.position = null;
  }

  private advance(count: number): number {
    if (this.position !== null) this.position += count;
    return count;
  }

  private toldPosition(): number | null {
    try {
      return Number(/^pos:\s*(\d+)/.exec(readFileSync(`/proc/self/fdinfo/${this.descriptor}`, 'latin1'))![1]);
    } catch {
      return null;
    }
  }

  /** Elsewhere it is found by reading to the end. */
  private foundPosition(): number {
    const { size } = fstatSync(this.descriptor);
    const rest = this.skip(Infinity);
    if (rest > 0) this.position = size - rest;
    return size - rest;
  }

  /** Gives the count of bytes that there were. A file that is open only for writing has none. */
  private skip(most: number): number {
    const scrap = new Uint8Array(SKIP_BYTES);
    let skipped = 0;
    try {
      for (let count = 1; count > 0 && skipped < most; skipped += count) {
        count = readFrom(this.descriptor, scrap.subarray(0, most - skipped));
      }
    } catch (cause) {
      if (codeOf(cause) === undefined) throw cause;
    }
    return skipped;
  }
}

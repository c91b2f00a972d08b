/**
 * The standard streams, by their descriptors. Node's own stream objects take time to load, read ahead, and make
 * a shared pipe non-blocking, and the user's program would inherit all of that.
 */
import { readSync, writeSync } from 'node:fs';

export const STANDARD_INPUT = 0;
export const STANDARD_OUTPUT = 1;
export const STANDARD_ERROR = 2;

const NEWLINE = 10;
const FIRST_BYTES = 4096;

/** Waits out a descriptor that whoever started us left non-blocking. */
function whenReady(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (cause) {
      if ((cause as NodeJS.ErrnoException).code !== 'EAGAIN') throw cause;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
    }
  }
}

/** Windows has a code of its own for that, which it gives to a reader too. */
function isClosedPipe(cause: unknown): boolean {
  return ['EPIPE', 'EOF'].includes((cause as NodeJS.ErrnoException).code ?? '');
}

/** A reader that has gone away is no error: it has had all that it wanted. */
export function write(descriptor: number, content: string | Uint8Array): void {
  const bytes = typeof content === 'string' ? Buffer.from(content) : content;
  try {
    for (let done = 0; done < bytes.length; ) done += whenReady(() => writeSync(descriptor, bytes, done));
  } catch (cause) {
    if (!isClosedPipe(cause) && descriptor !== STANDARD_ERROR) throw cause;
  }
}

/**
 * Standard input, through the first line that `isLast` accepts. Not a byte more is taken.
 * `onGrowth` hears of the count of bytes, and may throw.
 */
export function readThrough(isLast: (line: string) => boolean, onGrowth: (bytes: number) => void): Buffer {
  let bytes = Buffer.alloc(FIRST_BYTES);
  let count = 0;
  for (let start = 0; readByte(bytes, count); ) {
    onGrowth(++count);
    if (count === bytes.length) bytes = Buffer.concat([bytes], 2 * count);
    if (bytes[count - 1] !== NEWLINE) continue;
    if (isLast(bytes.toString('latin1', start, count))) break;
    start = count;
  }
  return bytes.subarray(0, count);
}

function readByte(into: Buffer, at: number): boolean {
  try {
    return whenReady(() => readSync(STANDARD_INPUT, into, at, 1, null)) === 1;
  } catch (cause) {
    if (!isClosedPipe(cause)) throw cause;
    return false;
  }
}

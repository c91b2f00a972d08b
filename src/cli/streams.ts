/**
 * The standard streams, by their descriptors. Node's own stream objects take time to load, read ahead, and make
 * a shared pipe non-blocking, and the user's program would inherit all of that.
 */
import { readSync, writeSync } from 'node:fs';

export const STANDARD_OUTPUT = 1;
export const STANDARD_ERROR = 2;

const NEWLINE = 10;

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

/** One line of standard input with its newline, or nothing at the end. Not a byte more is taken. */
export function readLine(): Buffer {
  const line: number[] = [];
  const byte = Buffer.alloc(1);
  try {
    while (byte[0] !== NEWLINE && whenReady(() => readSync(0, byte, 0, 1, null)) === 1) line.push(byte[0]);
  } catch (cause) {
    if (!isClosedPipe(cause)) throw cause;
  }
  return Buffer.from(line);
}

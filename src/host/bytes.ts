/** Between arrays of bytes, strings that hold one byte in each character, and Unicode text. */

const SHORT = 32;
/** Few enough arguments for one call, even near the end of the stack. */
const PIECE = 4096;

export function stringOf(bytes: Uint8Array): string {
  let string = '';
  if (bytes.length < SHORT) {
    for (let at = 0; at < bytes.length; at++) string += String.fromCharCode(bytes[at]);
    return string;
  }
  for (let at = 0; at < bytes.length; at += PIECE) {
    string += Reflect.apply(String.fromCharCode, undefined, bytes.subarray(at, at + PIECE));
  }
  return string;
}

export function bytesOf(string: string): Uint8Array {
  const bytes = new Uint8Array(string.length);
  for (let at = 0; at < string.length; at++) bytes[at] = string.charCodeAt(at);
  return bytes;
}

const ASCII = /^[\0-\x7f]*$/;

export function toUtf8(text: string): string {
  return ASCII.test(text) ? text : stringOf(new TextEncoder().encode(text));
}

export function fromUtf8(string: string): string {
  return ASCII.test(string) ? string : new TextDecoder('utf-8', { ignoreBOM: true }).decode(bytesOf(string));
}

export function joinBytes(pieces: readonly Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(pieces.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const piece of pieces) {
    whole.set(piece, at);
    at += piece.length;
  }
  return whole;
}

/** Bytes that have arrived and are yet to be read. */
export class Unread {
  constructor(public bytes: Uint8Array = new Uint8Array()) {}

  get isEmpty(): boolean {
    return this.bytes.length === 0;
  }

  moveInto(into: Uint8Array): number {
    const count = Math.min(into.length, this.bytes.length);
    into.set(this.bytes.subarray(0, count));
    this.bytes = this.bytes.subarray(count);
    return count;
  }
}

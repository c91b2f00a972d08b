/** The module's memory, as C sees it. An address out of range is a `RangeError`, which ends the program. */
import { stringOf } from '../bytes.ts';

export interface LinearMemory {
  readonly buffer: ArrayBuffer;
  grow(pages: number): number;
}

const WASM_PAGE_BYTES = 65536;

function outOfBounds(): never {
  throw new RangeError('memory access out of bounds');
}

export class Memory {
  bytes: Uint8Array;
  view: DataView;

  constructor(private readonly linear: LinearMemory) {
    this.bytes = new Uint8Array(linear.buffer);
    this.view = new DataView(linear.buffer);
  }

  /** False if the engine refuses. Growing empties the arrays that were taken before. */
  growTo(size: number): boolean {
    try {
      this.linear.grow(Math.ceil((size - this.bytes.length) / WASM_PAGE_BYTES));
    } catch {
      return false;
    }
    this.bytes = new Uint8Array(this.linear.buffer);
    this.view = new DataView(this.linear.buffer);
    return true;
  }

  range(address: number, count: number): Uint8Array {
    if (address < 0 || count < 0 || address + count > this.bytes.length) outOfBounds();
    return this.bytes.subarray(address, address + count);
  }

  /** Of the string at the address, but at most `most`. */
  length(address: number, most = Infinity): number {
    const { bytes } = this;
    if (most === 0) return 0;
    if (address <= 0) outOfBounds();
    let end = address;
    while (end - address < most && (bytes[end] ?? outOfBounds()) !== 0) end++;
    return end - address;
  }

  string(address: number, most = Infinity): string {
    return stringOf(this.range(address, this.length(address, most)));
  }

  put(address: number, string: string): void {
    const place = this.range(address, string.length);
    for (let at = 0; at < string.length; at++) place[at] = string.charCodeAt(at);
  }

  /** With a zero after it. Gives the address. */
  putString(address: number, string: string): number {
    this.put(address, `${string}\0`);
    return address;
  }

  int(address: number): number {
    return this.view.getInt32(address, true);
  }

  putInt(address: number, value: number): void {
    this.view.setInt32(address, value, true);
  }

  word(address: number): number {
    return this.view.getUint32(address, true) + this.view.getInt32(address + 4, true) * 2 ** 32;
  }

  putWord(address: number, value: number): void {
    this.view.setUint32(address, value >>> 0, true);
    this.view.setInt32(address + 4, Math.floor(value / 2 ** 32), true);
  }

  /** The low bytes of the value. */
  putInteger(address: number, value: bigint, bytes: number): void {
    const place = this.range(address, bytes);
    for (let at = 0; at < bytes; at++) place[at] = Number((value >> BigInt(8 * at)) & 0xffn);
  }
}

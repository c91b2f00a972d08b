/** Writing and reading of bytes. Fixed-width integers are little-endian, and the others are LEB128. */

/** `String.fromCharCode` takes its characters on the stack. */
const TEXT_CHUNK = 4096;
const SMALL = 2n ** 50n;

export class ByteWriter {
  private buffer = new Uint8Array(1024);
  private view = new DataView(this.buffer.buffer);
  private used = 0;

  get length(): number {
    return this.used;
  }

  /** Makes room for some zero bytes, and says where they start. It may replace `buffer` and `view`. */
  zeros(count: number): number {
    const at = this.used;
    this.used += count;
    if (this.used > this.buffer.length) {
      const larger = new Uint8Array(Math.max(this.used, this.buffer.length * 2));
      larger.set(this.buffer);
      this.buffer = larger;
      this.view = new DataView(larger.buffer);
    }
    return at;
  }

  byte(value: number): void {
    const at = this.zeros(1);
    this.buffer[at] = value;
  }

  u16(value: number): void {
    const at = this.zeros(2);
    this.view.setUint16(at, value, true);
  }

  u32(value: number): void {
    const at = this.zeros(4);
    this.view.setUint32(at, value, true);
  }

  /** Any safe integer, in two's complement. */
  u64(value: number): void {
    this.u32(value);
    this.u32(Math.floor(value / 2 ** 32));
  }

  float(value: number): void {
    const at = this.zeros(8);
    this.view.setFloat64(at, value, true);
  }

  /** A safe integer that is not negative. */
  unsigned(value: number): void {
    let rest = value;
    for (; rest >= 128; rest = Math.floor(rest / 128)) this.byte((rest % 128) + 128);
    this.byte(rest);
  }

  /** An integer of up to 52 bits. The sign goes in the lowest bit. */
  signed(value: number): void {
    this.unsigned(value < 0 ? -2 * value - 1 : 2 * value);
  }

  /** A signed 64-bit word. A small one is doubled, and 1 announces eight bytes. */
  word(value: bigint): void {
    if (value > -SMALL && value < SMALL) return this.signed(2 * Number(value));
    this.signed(1);
    const at = this.zeros(8);
    this.view.setBigInt64(at, value, true);
  }

  /** Bytes with no count before them. */
  raw(bytes: Uint8Array): void {
    const at = this.zeros(bytes.length);
    this.buffer.set(bytes, at);
  }

  bytes(bytes: Uint8Array): void {
    this.unsigned(bytes.length);
    this.raw(bytes);
  }

  /** The lowest bit of the count is clear for a short text of ASCII, which is read in one step. */
  string(text: string): void {
    const isPlain = text.length <= TEXT_CHUNK && /^[\0-\x7f]*$/.test(text);
    this.unsigned(2 * text.length + Number(!isPlain));
    for (let index = 0; index < text.length; index++) this.unsigned(text.charCodeAt(index));
  }

  /** One of a fixed series of values, which the reader must also know. */
  choice<Item>(choices: readonly Item[], item: Item): void {
    const index = choices.indexOf(item);
    if (index < 0) throw new RangeError(`${String(item)} has no binary form`);
    this.unsigned(index);
  }

  list<Item>(items: readonly Item[], write: (item: Item) => void): void {
    this.unsigned(items.length);
    for (const item of items) write(item);
  }

  /** What has been written so far, without a copy. */
  finish(): Uint8Array {
    return this.buffer.subarray(0, this.used);
  }
}

/** Each method reads what the writer's method of the same name wrote. Bytes are given as views, not copies. */
export class ByteReader {
  constructor(private readonly buffer: Uint8Array, public position = 0) {}

  private advance(count: number): number {
    if (this.position + count > this.buffer.length) throw new RangeError('the binary data ends too soon');
    this.position += count;
    return this.position - count;
  }

  private fixed(count: number): DataView {
    return new DataView(this.buffer.buffer, this.buffer.byteOffset + this.advance(count), count);
  }

  byte(): number {
    return this.buffer[this.advance(1)];
  }

  u16(): number {
    return this.byte() + this.byte() * 2 ** 8;
  }

  u32(): number {
    const { buffer } = this;
    const at = this.advance(4);
    return (buffer[at] | (buffer[at + 1] << 8) | (buffer[at + 2] << 16) | (buffer[at + 3] << 24)) >>> 0;
  }

  float(): number {
    return this.fixed(8).getFloat64(0, true);
  }

  unsigned(): number {
    const first = this.buffer[this.position];
    if (first < 128) {
      this.position++;
      return first;
    }
    const second = this.buffer[this.position + 1];
    if (second < 128) {
      this.position += 2;
      return (first & 127) | (second << 7);
    }
    for (let value = 0, scale = 1; ; scale *= 128) {
      const byte = this.byte();
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
  }

  signed(): number {
    const value = this.unsigned();
    return value % 2 === 0 ? value / 2 : -(value + 1) / 2;
  }

  word(): bigint {
    const doubled = this.signed();
    return doubled === 1 ? this.fixed(8).getBigInt64(0, true) : BigInt(doubled / 2);
  }

  raw(count: number): Uint8Array {
    const at = this.advance(count);
    return this.buffer.subarray(at, at + count);
  }

  bytes(): Uint8Array {
    return this.raw(this.unsigned());
  }

  string(): string {
    const doubled = this.unsigned();
    if (doubled % 2 === 0) return Reflect.apply(String.fromCharCode, null, this.raw(doubled / 2));
    let text = '';
    for (let left = (doubled - 1) / 2; left > 0; left -= TEXT_CHUNK) {
      const codes: number[] = [];
      for (let count = Math.min(left, TEXT_CHUNK); count > 0; count--) codes.push(this.unsigned());
      text += String.fromCharCode(...codes);
    }
    return text;
  }

  choice<Item>(choices: readonly Item[]): Item {
    return choices[this.unsigned()];
  }

  list<Item>(read: () => Item): Item[] {
    const items: Item[] = [];
    for (let count = this.unsigned(); count > 0; count--) items.push(read());
    return items;
  }
}

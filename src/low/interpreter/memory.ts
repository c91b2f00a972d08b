/**
 * The interpreter's memory: separate pieces, each with a number in the upper half of its addresses.
 * No number is used twice, so a stray or a stale address traps.
 */
import { ANYWHERE } from '../builder.ts';
import type { Access, Type } from '../ir.ts';
import { PAIR_BYTES } from '../layout.ts';
import { Trap, type Value } from './values.ts';

const PIECE_SPAN = 2 ** 32;

interface Piece {
  readonly name: string;
  readonly view: DataView;
  readonly writable: boolean;
}

export class Memory {
  private readonly pieces = new Map<number, Piece>();
  private count = 0;

  /** Adds a piece of zero bytes. The name is for messages. */
  allocate(name: string, bytes: number, writable = true): bigint {
    this.pieces.set(++this.count, { name, view: new DataView(new ArrayBuffer(bytes)), writable });
    return BigInt(this.count) * BigInt(PIECE_SPAN);
  }

  free(address: bigint): void {
    this.pieces.delete(Number(address >> 32n));
  }

  /** A window on some bytes. Only an access that says that it is writing is refused for constants. */
  view(address: bigint, bytes: number, writing = false): DataView {
    const piece = this.pieces.get(Number(address >> 32n));
    if (!piece) throw new Trap(`there is no memory at 0x${BigInt.asUintN(64, address).toString(16)}`);
    const offset = Number(BigInt.asUintN(32, address));
    if (offset + bytes > piece.view.byteLength) throw new Trap(`${bytes} bytes at ${offset} overrun ${piece.name}`);
    if (writing && !piece.writable) throw new Trap(`${piece.name} is constant`);
    return new DataView(piece.view.buffer, offset, bytes);
  }

  bytes(address: bigint, count: number, writing = false): Uint8Array {
    if (count === 0) return new Uint8Array();
    const { buffer, byteOffset } = this.view(address, count, writing);
    return new Uint8Array(buffer, byteOffset, count);
  }

  load(type: Type, address: bigint, { width, signed }: Access = ANYWHERE): Value {
    const view = this.view(address, type === 'pair' ? PAIR_BYTES : width);
    if (type === 'pair') return { tag: view.getBigInt64(0, true), payload: view.getBigInt64(8, true) };
    if (type === 'float') return view.getFloat64(0, true);
    if (width === 8) return view.getBigInt64(0, true);
    const bits = width === 1 ? view.getUint8(0) : width === 2 ? view.getUint16(0, true) : view.getUint32(0, true);
    return signed ? BigInt.asIntN(8 * width, BigInt(bits)) : BigInt(bits);
  }

  store(address: bigint, value: Value, { width }: Access = ANYWHERE): void {
    const view = this.view(address, typeof value === 'object' ? PAIR_BYTES : width, true);
    if (typeof value === 'object') {
      view.setBigInt64(0, value.tag, true);
      view.setBigInt64(8, value.payload, true);
    } else if (typeof value === 'number') {
      view.setFloat64(0, value, true);
    } else {
      for (let index = 0; index < width; index++) view.setUint8(index, Number((value >> BigInt(8 * index)) & 0xffn));
    }
  }
}

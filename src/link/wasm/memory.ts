/** Where static data stands in a module's memory. All that is not zero comes first, so one segment holds it. */
import { alignUp, dataBytes, placeData } from '../../low/data.ts';
import type { Data, SymbolAddress } from '../../low/ir.ts';
import { LinkError } from '../reach.ts';

/** Nothing lies below this, so an address less a smaller offset is never negative. */
export const FIRST_ADDRESS = 1 << 16;
const PAGE_BYTES = 1 << 16;
const WORD_BYTES = 8;
/** Addresses are written as signed numbers of 32 bits. */
const MOST_BYTES = 2 ** 31 - PAGE_BYTES;
/** The runtime may read this far past the end of a string. */
const OVERRUN_BYTES = 16;

function isBlank({ items }: Data): boolean {
  return items.every((item) => item.kind === 'zeros' || (item.kind === 'word' && item.value === 0n));
}

export class StaticMemory {
  /** With those of the symbols that the linker defines. A call's number needs no base. */
  readonly addresses = new Map<string, number>([['thaw.code.start', 0]]);
  private readonly filled: Data[] = [];
  private end = FIRST_ADDRESS;
  private filledEnd = FIRST_ADDRESS;

  constructor(data: readonly Data[], { calls, maps }: { calls: Uint8Array; maps: Uint8Array }) {
    const table = (name: string, bytes: Uint8Array): Data[] =>
      [{ name, section: 'constant', items: [{ kind: 'bytes', bytes }] }];
    const plain = data.filter(({ section }) => section === 'constant' || section === 'mutable');
    this.append(plain.filter((each) => !isBlank(each)));
    this.appendBetween('thaw.calls', table('thaw.calls', calls));
    this.appendBetween('thaw.maps', table('thaw.maps', maps));
    this.appendBetween('thaw.pairs', data.filter(({ section }) => section === 'pairs'));
    this.appendBetween('thaw.refs', data.filter(({ section }) => section === 'refs'));
    this.append(plain.filter(isBlank));
    if (this.end > MOST_BYTES) throw new LinkError('the static data exceeds 2 GB, the limit for WebAssembly');
  }

  get pages(): number {
    return Math.ceil((this.end + OVERRUN_BYTES) / PAGE_BYTES);
  }

  /** The bytes from `FIRST_ADDRESS` on. */
  contents(addressOf: (symbol: SymbolAddress) => number): Uint8Array {
    const view = new DataView(new ArrayBuffer(this.filledEnd));
    const placeAddress = (at: number, symbol: SymbolAddress) => view.setBigInt64(at, BigInt(addressOf(symbol)), true);
    for (const each of this.filled) placeData(each, view, addressOf({ name: each.name, offset: 0 }), placeAddress);
    return new Uint8Array(view.buffer, FIRST_ADDRESS);
  }

  private appendBetween(name: string, data: readonly Data[]): void {
    this.addresses.set(`${name}.start`, (this.end = alignUp(this.end, WORD_BYTES)));
    this.append(data);
    this.addresses.set(`${name}.end`, this.end);
  }

  private append(data: readonly Data[]): void {
    for (const each of data) {
      const start = alignUp(this.end, each.alignment ?? WORD_BYTES);
      this.addresses.set(each.name, start);
      this.end = start + dataBytes(each);
      if (isBlank(each)) continue;
      this.filled.push(each);
      this.filledEnd = this.end;
    }
  }
}

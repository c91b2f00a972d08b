/** The state that the functions of the C library share, and the ways in which they are declared. */
import { toUtf8 } from '../bytes.ts';
import { codeOf, Exit, type System } from '../system.ts';
import { Blocks } from './blocks.ts';
import { Descriptors } from './descriptors.ts';
import { errorNumber } from './errors.ts';
import { type LinearMemory, Memory } from './memory.ts';
import { Pages } from './pages.ts';

export interface Exports {
  readonly memory: LinearMemory;
  readonly table: { get(index: number): ((...words: bigint[]) => bigint | undefined) | null };
  main(count: bigint, vector: bigint): bigint | undefined;
  stackOverflow?(): void;
}

/** A function as the module calls it: a word is a `bigint`, and a float a `number`. */
export type Import = (...values: never[]) => bigint | number;
export type Imports = Readonly<Record<string, Import>>;

/**
 * A function of addresses, sizes and small integers, which a `number` holds exactly. No result stands for 0. An `int`
 * may come extended with zeros, so one whose sign matters is read with `| 0`.
 */
type Plain = (...words: number[]) => number | boolean | void;

/** The most that 32 bits address, in whole pages of WebAssembly. */
const MOST_MEMORY_BYTES = 2 ** 32 - 2 ** 16;
const STANDARD_ERROR = 2;

export class Process {
  readonly descriptors: Descriptors;
  readonly environment: Map<string, string>;
  readonly memoryBytes: number;
  /** `exit` calls them, the last first. */
  readonly exitHandlers: (() => void)[] = [];
  // These come with the instance, which is made after its imports.
  memory!: Memory;
  pages!: Pages;
  blocks!: Blocks;
  errnoAddress = 0;
  private table!: Exports['table'];
  private readonly constants = new Map<string, number>();

  constructor(readonly system: System) {
    this.descriptors = new Descriptors(system);
    this.environment = new Map(system.environment);
    this.memoryBytes = Math.min(Math.floor(system.memoryBytes / 2 ** 16) * 2 ** 16, MOST_MEMORY_BYTES);
  }

  attach({ memory, table }: Exports): void {
    this.memory = new Memory(memory);
    this.pages = new Pages(this.memory, this.memoryBytes);
    this.blocks = new Blocks(this.memory, this.pages);
    this.table = table;
  }

  /** The library's own storage, which it cannot do without. */
  reserve(bytes: number): number {
    const address = this.blocks.allocate(bytes);
    if (address !== 0) return address;
    this.complain('out of memory');
    throw new Exit(1);
  }

  /** A string that lasts, and that the program must not free. */
  constant(string: string): number {
    const address = this.constants.get(string) ?? this.memory.putString(this.reserve(string.length + 1), string);
    this.constants.set(string, address);
    return address;
  }

  /** Lays out `argv`. It is the first use of memory, so `errno` gets its place too. */
  vectorOf(words: readonly string[]): number {
    this.errnoAddress = this.reserve(4);
    const addresses = [...words.map((word) => this.memory.putString(this.reserve(word.length + 1), word)), 0];
    const vector = this.reserve(8 * addresses.length);
    addresses.forEach((address, index) => this.memory.putWord(vector + 8 * index, address));
    return vector;
  }

  /** The function at an address, as one that takes addresses and gives an `int`. */
  callback(address: number): (...words: number[]) => number {
    const code = this.table.get(address);
    if (!code) throw new RangeError('a null function was called');
    return (...words) => Number(BigInt.asIntN(32, code(...words.map(BigInt)) ?? 0n));
  }

  setError(code: string): void {
    this.memory.putInt(this.errnoAddress, errorNumber(code));
  }

  /** Sets `errno` if the system has refused something, and throws anything else on. */
  absorb(cause: unknown): void {
    if (cause instanceof Exit) this.system.leave?.(cause);
    const code = codeOf(cause);
    if (code === undefined) throw cause;
    this.setError(code);
  }

  /** Declares functions that give `failure`, and set `errno`, when the system refuses. */
  plain(failure: number, functions: Readonly<Record<string, Plain>>): Imports {
    const adapt = (plain: Plain) => (...words: bigint[]) => {
      try {
        return BigInt(plain(...words.map(Number)) ?? 0);
      } catch (cause) {
        this.absorb(cause);
        return BigInt(failure);
      }
    };
    return Object.fromEntries(Object.entries(functions).map(([name, plain]) => [name, adapt(plain)]));
  }

  exit(status: number): never {
    while (this.exitHandlers.length > 0) this.exitHandlers.pop()!();
    throw new Exit(status & 0xff);
  }

  /** The program is ending, so nothing more can be done if this fails. */
  complain(message: string): void {
    try {
      this.descriptors.write(STANDARD_ERROR, toUtf8(`error: ${message}\n`));
    } catch (cause) {
      if (!(cause instanceof Exit) && codeOf(cause) === undefined) throw cause;
    }
  }
}

/** What the back end hands to the linker: finished code, one function at a time. */
import type { SymbolAddress } from '../low/ir.ts';

export interface Relocation {
  /** Where the field starts, in the function's code. */
  readonly at: number;
  /** One of the target's own kinds, which `Machine.relocate` applies. */
  readonly kind: number;
  /** For an import (`c.NAME`), the address is that of a word that holds the import's address. */
  readonly symbol: SymbolAddress;
}

export interface CallRecord {
  /** Where the call returns, in the function's code. */
  readonly returnsAt: number;
  /** In the format that `low/layout.ts` gives. */
  readonly stackMap: Int32Array;
}

export interface Code {
  readonly name: string;
  readonly bytes: Uint8Array;
  readonly relocations: readonly Relocation[];
  readonly calls: readonly CallRecord[];
}

/** One relocation of an object file. A field that spreads over two instructions needs two. */
export interface ObjectRelocation {
  readonly type: number;
  /** How far past the start of the field it applies. */
  readonly after?: number;
  /** What to add to the symbol's address. */
  readonly bias?: number;
  /** It names the start of the field, and not the symbol. */
  readonly ofPlace?: boolean;
}

/** The facts about a target that the linker needs. */
export interface Machine {
  readonly elfMachine: number;
  readonly elfFlags: number;
  readonly pageBytes: number;
  /** The path of the dynamic loader. */
  readonly interpreter: string;
  /** The ELF relocation types that add the load address, and that look up an import. */
  readonly relativeRelocation: number;
  readonly importRelocation: number;
  /** The byte that pads between functions. */
  readonly padding: number;
  /** The oldest version of glibc on this machine, such as `GLIBC_2.2.5`. */
  readonly baseVersion: string;
  /** Patches the field at `at`, whose own address is `place`, to reach `target`. */
  relocate(image: DataView, at: number, kind: number, place: number, target: number): void;
  /** For object files: the ELF relocation type of an address in data, and what stands for each of the own kinds. */
  readonly objects?: { readonly absolute: number; relocation(kind: number): readonly ObjectRelocation[] };
}

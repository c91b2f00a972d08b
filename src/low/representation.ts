/** What the subset compiler tells the goal IR's lowering about the runtime's functions and classes. */
import type { Library, ValueType } from './ir.ts';

/** How a type of the subset is held in the low IR. */
export type Representation =
  | { readonly kind: 'integer' | 'real' | 'boolean' | 'string' | 'void' | 'never' }
  /** An `Address`, or the code of a function. */
  | { readonly kind: 'address' }
  /** A ref. Zero stands for `absent`, if the type allows it. */
  | { readonly kind: 'object'; readonly className: string; readonly absent: 'null' | 'undefined' | 'never' }
  /** A pair: any other union. `undefined`, which means failure, has `FAILURE_TAG`. */
  | { readonly kind: 'union'; readonly mayFail: boolean };

/** An exported function of the runtime. */
export interface Operation {
  /** Its symbol: the top folder under `runtime/`, a dot, and its own name, as in `icon.add`. */
  readonly name: string;
  readonly parameters: readonly Representation[];
  /** For a generator, what it yields. */
  readonly result: Representation;
  /** What that may be: classes, and `null`, `integer`, `real`, `string`, or `object` for any class. */
  readonly gives: readonly string[];
  readonly generator: boolean;
  /** The tags of its documentation comment, each with the text that follows it. */
  readonly annotations: Readonly<Record<string, string>>;
}

export interface Cell {
  readonly representation: Representation;
  readonly width: 1 | 2 | 4 | 8 | 16;
  /** For the first element, if the cell describes a class's elements. */
  readonly offset: number;
  /** The `Access.region` that the runtime uses for it. */
  readonly region: string;
  readonly signed: boolean;
  readonly immutable: boolean;
}

export interface ClassLayout {
  /** Named like a function, as in `values.List`. */
  readonly name: string;
  readonly tag: number;
  readonly header: bigint;
  /** Its size without elements. */
  readonly bytes: number;
  readonly fields: Readonly<Record<string, Cell>>;
  readonly elements: Cell | null;
}

export interface Runtime extends Library {
  operation(name: string): Operation | undefined;
  /** The operations that carry an annotation, such as `builtin`. */
  annotated(annotation: string): readonly Operation[];
  classLayout(name: string): ClassLayout | undefined;
}

export function typeOf(representation: Representation): ValueType | null {
  switch (representation.kind) {
    case 'integer':
    case 'boolean':
    case 'address':
      return 'word';
    case 'real':
      return 'float';
    case 'object':
      return 'ref';
    case 'string':
    case 'union':
      return 'pair';
    case 'void':
    case 'never':
      return null;
  }
}

/** The types that inference computes, and the solver that makes them grow to a fixed point. */
import { INTEGER_TAG, NULL_TAG, REAL_TAG } from '../../low/layout.ts';
import type { Runtime } from '../../low/representation.ts';

/** A set of values. Integers are kept apart from the other kinds, with a bound on their size. */
export interface Type {
  /** A bit for each `Kind`. */
  readonly kinds: bigint;
  /** No magnitude is over two to this power, unless it is one of the three constants below. */
  readonly width: number;
}

export const NO_INTEGER = -1;
export const ANY_WORD = 63;
export const ANY_INTEGER = 64;
export const EMPTY: Type = { kinds: 0n, width: NO_INTEGER };

const MOST_KINDS = 40;
/** V8 hashes a `bigint` by its lowest word, so sets with many more bits would collide as keys. */
const WIDE_SET = 1n << 256n;
const LARGE_INTEGER = 'values.LargeInteger';

/** Null, the reals, the strings, the instances of a class, or those of them that one place makes. */
export interface Kind {
  /** `null`, `real`, `string`, a class, `reference`, or `unknown`, which may be any value at all. */
  readonly name: string;
  readonly type: Type;
  /** What its instances hold. Null if that is not followed: they may then be the instances of any other kind. */
  readonly slots: Map<string, Cell> | null;
  /** What to call it, if not by its class. */
  title?: string;
}

/** The type of a variable, a result or a slot so far. */
export class Cell {
  type = EMPTY;
  readonly readers = new Set<Constraint>();
}

interface Constraint {
  readonly apply: () => void;
  queued: boolean;
}

export function integers(width: number): Type {
  return { kinds: 0n, width };
}

export function union(left: Type, right: Type): Type {
  const kinds = left.kinds | right.kinds;
  if (kinds === left.kinds && right.width <= left.width) return left;
  return { kinds, width: Math.max(left.width, right.width) };
}

export function isEmpty({ kinds, width }: Type): boolean {
  return kinds === 0n && width === NO_INTEGER;
}

/** Stands among tags for all those that are not negative. */
export const STRING_TAGS = 0;

export class Solver {
  /** What has been stored into something that is not followed, and so may be in any slot. */
  readonly anywhere = new Cell();
  readonly unknown: Type;
  private readonly kinds: Kind[] = [];
  private readonly general = new Map<string, Type>([
    ['integer', integers(ANY_WORD)],
    [LARGE_INTEGER, integers(ANY_INTEGER)],
  ]);
  private readonly limited = new Map<string, Kind[]>();
  private readonly members = new Map<bigint | string, Kind[]>();
  private readonly wideMembers = new WeakMap<Type, readonly Kind[]>();
  private readonly queue: Constraint[] = [];
  private running: Constraint | null = null;

  constructor(private readonly runtime: Runtime) {
    this.unknown = this.every('unknown');
    this.general.set('object', this.unknown);
  }

  /** All the values with a name that a `Kind` can have, or `integer`. */
  every(name: string): Type {
    const type = this.general.get(name) ?? this.newKind(name, null).type;
    this.general.set(name, type);
    return type;
  }

  newKind(name: string, slots: Kind['slots'] = new Map(), title?: string): Kind {
    const kind = { name, slots, title, type: { kinds: 1n << BigInt(this.kinds.length), width: NO_INTEGER } };
    this.kinds.push(kind);
    return kind;
  }

  /**
   * A kind for values that may travel far. Solving takes time as the square of their number, so once a class has
   * many, further places share those. That loses only precision.
   */
  limitedKind(name: string, title?: string): Kind {
    const made = this.limited.get(name) ?? [];
    this.limited.set(name, made);
    const kind = made.length < MOST_KINDS ? this.newKind(name, new Map(), title) : made[made.length % MOST_KINDS];
    if (made.push(kind) > MOST_KINDS) kind.title = undefined;
    return kind;
  }

  kindsOf(type: Type): readonly Kind[] {
    if (type.kinds < WIDE_SET) return this.membersOf(type.kinds, type.kinds);
    const members = this.wideMembers.get(type) ?? this.membersOf(type.kinds, type.kinds.toString(32));
    this.wideMembers.set(type, members);
    return members;
  }

  private membersOf(kinds: bigint, key: bigint | string): readonly Kind[] {
    let members = this.members.get(key);
    if (!members) {
      const digits = kinds.toString(2);
      members = [];
      for (let at = digits.indexOf('1'); at >= 0; at = digits.indexOf('1', at + 1)) {
        members.push(this.kinds[digits.length - 1 - at]);
      }
      this.members.set(key, members);
    }
    return members;
  }

  /** The tags that its values may have, or null if they may have any. */
  tagsOf(type: Type): number[] | null {
    const names = this.kindsOf(type).map(({ name }) => name);
    if (type.width === ANY_INTEGER) names.push(LARGE_INTEGER);
    const tags = new Set(type.width === NO_INTEGER ? [] : [INTEGER_TAG]);
    for (const name of names) {
      const tag =
        name === 'null'
          ? NULL_TAG
          : name === 'real'
            ? REAL_TAG
            : name === 'string'
              ? STRING_TAGS
              : this.runtime.classLayout(name)?.tag;
      if (tag === undefined) return null;
      tags.add(tag);
    }
    return [...tags];
  }

  /** Applies a constraint, and again whenever a cell that it has read grows. */
  constrain(apply: () => void): void {
    this.queue.push({ apply, queued: true });
  }

  link(from: Cell, to: Cell): void {
    this.constrain(() => this.add(to, this.read(from)));
  }

  read(cell: Cell): Type {
    if (this.running) cell.readers.add(this.running);
    return cell.type;
  }

  add(cell: Cell, type: Type): void {
    const grown = union(cell.type, type);
    if (grown === cell.type) return;
    cell.type = grown;
    for (const reader of cell.readers) {
      if (!reader.queued) this.queue.push(reader);
      reader.queued = true;
    }
  }

  solve(): void {
    // The loop also visits the constraints that it queues.
    for (const constraint of this.queue) {
      constraint.queued = false;
      this.running = constraint;
      constraint.apply();
    }
    this.running = null;
  }

  load(from: Type, slot: string): Type {
    return this.kindsOf(from).reduce((type, kind) => {
      if (kind.slots) return union(type, this.read(this.slot(kind.slots, slot)));
      return HOLDING_NOTHING.has(kind.name) ? type : union(type, this.unknown);
    }, EMPTY);
  }

  store(into: Type, slot: string, type: Type): void {
    for (const kind of this.kindsOf(into)) {
      if (kind.slots) this.add(this.slot(kind.slots, slot === ELEMENT ? STORED : slot), type);
      else if (!HOLDING_NOTHING.has(kind.name)) this.add(this.anywhere, type);
    }
  }

  /** A field is also an element, and a store into an element that is not named may change any field. */
  slot(slots: Map<string, Cell>, name: string): Cell {
    let cell = slots.get(name);
    if (cell) return cell;
    slots.set(name, (cell = new Cell()));
    const isField = name.startsWith(FIELD);
    this.link(isField || name === ELEMENT ? this.slot(slots, STORED) : this.anywhere, cell);
    if (isField) this.link(cell, this.slot(slots, ELEMENT));
    return cell;
  }
}

export const ELEMENT = 'element';
/** Starts the name of a record's slot. */
export const FIELD = '.';
const STORED = 'stored';
const HOLDING_NOTHING: ReadonlySet<string> = new Set(['null', 'real', 'string', 'values.Cset']);

/**
 * Where variables live, and which of them can overlap. Y has no pointers, so a global scalar is a region by
 * itself, and arrays share one only if some parameter can stand for both (Steensgaard's unification).
 */
import type { Access, Data, ValueType } from '../../low/ir.ts';
import { reject } from '../../source/diagnostic.ts';
import type { Declarator, Element } from './ast.ts';

/** Code reaches its data by 32-bit offsets. */
export const MOST_STATIC_BYTES = 2 ** 31 - 2 ** 27;

export function widthOf(type: Element): 1 | 8 {
  return type === 'character' ? 1 : 8;
}

export function lowType(type: Element): ValueType {
  return type === 'real' ? 'float' : 'word';
}

export function bytesOf(variable: Declarator): number {
  if (variable.kind !== 'array') return 8;
  return widthOf(variable.type) * (variable.length ?? reject(`the array '${variable.name}' needs a size`, variable.at));
}

export class Region {
  private parent: Region = this;
  /** Every load and store shares this object, whose region is named for good by `settle`. */
  readonly access: Omit<Access, 'region'> & { region: string };

  constructor(private readonly name: string, type: Element) {
    this.access = { width: widthOf(type), signed: false, region: name, immutable: false };
  }

  private get root(): Region {
    while (this.parent.parent !== this.parent) this.parent = this.parent.parent;
    return this.parent;
  }

  unite(other: Region): void {
    this.root.parent = other.root;
  }

  settle(): void {
    this.access.region = this.root.name;
  }
}

export class Storage {
  readonly data: Data[] = [];
  private readonly regions: Region[] = [];
  private readonly texts = new Map<string, string>();
  private readonly tables = new Set<number>();

  region(name: string, type: Element): Region {
    const region = new Region(name, type);
    this.regions.push(region);
    return region;
  }

  reserve(name: string, count: number): void {
    this.data.push({ name, section: 'mutable', items: [{ kind: 'zeros', count }] });
  }

  /** A literal is an array that its callee may change, so each has its own bytes. */
  literal(text: string): string {
    const name = `program.${this.data.length}`;
    this.data.push({ name, section: 'mutable', items: [{ kind: 'bytes', bytes: Buffer.from(`${text}\0`, 'latin1') }] });
    return name;
  }

  /** For the compiler's own strings, which nothing changes. */
  shared(text: string): string {
    const name = this.texts.get(text) ?? this.literal(text);
    this.texts.set(text, name);
    return name;
  }

  argumentTable(entries: number): string {
    const name = `program.${entries}.arguments`;
    if (!this.tables.has(entries)) this.reserve(name, 16 * entries);
    this.tables.add(entries);
    return name;
  }

  /** To be called when every call has been seen. */
  settleRegions(): void {
    for (const region of this.regions) region.settle();
  }
}

/** The names of a program, each with those of its cells and words that compiled code uses. */
import { SEALED } from '../../../../runtime/snobol4/entries.ts';
import { ANY, type Constant, type Global, INTEGER, integer, type StaticObject, string } from '../../../goal/ir.ts';

type Part = 'cell' | 'hookWord' | 'guardWord' | 'labelWord';

interface Listing {
  readonly index: number;
  readonly name: string;
  readonly parts: Partial<Record<Part, Global>>;
  entry: number;
  field: number;
}

export function staticObject(
  name: string, className: string, fields: Readonly<Record<string, Constant>>, elements: readonly Constant[] = [],
): StaticObject {
  return { kind: 'object', name, className, contents: { fields, elements } };
}

/** A name as part of a symbol of the executable, where its index keeps it apart from others. */
export function symbolPart(name: string): string {
  return name.replace(/[^\w.]/g, '_');
}

export class Symbols {
  readonly globals: Global[] = [];
  fieldCount = 0;
  private readonly own = new Map<string, Global>();
  private serials = 0;
  private readonly listings = new Map<string, Listing>();

  /** What the runtime's `symbolAt` takes. */
  index(name: string): Constant {
    return integer(this.listing(name).index);
  }

  cell(name: string): Global {
    return this.part(name, 'cell', string(''));
  }

  word(name: string, part: Exclude<Part, 'cell'>): Global {
    return this.part(name, part, integer(0));
  }

  /** Makes it an error to redefine a function, because its calls have no guard. */
  seal(name: string): void {
    this.part(name, 'guardWord', integer(SEALED));
  }

  field(name: string): Constant {
    const listing = this.listing(name);
    if (listing.field < 0) listing.field = this.fieldCount++;
    return integer(listing.field);
  }

  exposeLabel(name: string, entry: number): void {
    this.listing(name).entry = entry;
  }

  /** A number for a static object that has no better name. */
  serial(): number {
    return this.serials++;
  }

  /** A root of the program's own, which no name leads to. */
  global(key: string, initial: Constant = string('')): Global {
    const known = this.own.get(key);
    if (known) return known;
    const name = `program.${symbolPart(key)}.${this.own.size}`;
    const global: Global = { kind: 'global', name, initial, representation: ANY };
    this.own.set(key, global);
    this.globals.push(global);
    return global;
  }

  table(): StaticObject {
    const elements = Array.from(this.listings.values(), ({ index, name, parts, entry, field }) => {
      const address = (part?: Global): Constant => (part ? { kind: 'address', name: part.name } : integer(0));
      return staticObject(`program.symbol.${index}`, 'snobol4.ListedSymbol', {
        name: string(name),
        cell: address(parts.cell),
        hookWord: address(parts.hookWord),
        guardWord: address(parts.guardWord),
        labelWord: address(parts.labelWord),
        entry: integer(entry),
        field: integer(field),
      });
    });
    return staticObject('program.symbols', 'values.Values', {}, elements);
  }

  private listing(name: string): Listing {
    const listing = this.listings.get(name) ?? { index: this.listings.size, name, parts: {}, entry: -1, field: -1 };
    this.listings.set(name, listing);
    return listing;
  }

  private part(name: string, part: Part, initial: Constant): Global {
    const { index, parts } = this.listing(name);
    const known = parts[part];
    if (known) return known;
    const representation = part === 'cell' ? ANY : INTEGER;
    const symbol = `program.${part}.${index}.${symbolPart(name)}`;
    const global: Global = { kind: 'global', name: symbol, initial, representation };
    this.globals.push(global);
    return (parts[part] = global);
  }
}

/**
 * Keeps places small. Each use of a place has code for all that it may be, so the code for `!!!…x` would grow as the
 * square of its length. A large choice is therefore replaced by one that has a single place of each sort.
 */
import { INTEGER, integer, type Operand, type Variable } from '../../../goal/ir.ts';
import { forEachAlternative, type Place } from './places.ts';
import type { Translator } from './translator.ts';

/** Merging takes a dispatch at run time, so the places of ordinary programs are left alone. */
const MOST_ALTERNATIVES = 16;

/** An assignment to a substring changes its length, which a copy would not share with the expression that gave it. */
type Parts = 'keepParts' | 'copyParts';

/** Places of one sort differ only in their operands. */
function sortOf(place: Place, parts: Parts): unknown {
  switch (place.kind) {
    case 'named': return place.variable;
    case 'keyword': return `&${place.name}`;
    case 'field': return `.${place.field}`;
    case 'substring': return parts === 'copyParts' ? place.kind : place;
    default: return place.kind;
  }
}

/** Adds the sort of each place that reading this one has code for. */
function listSorts(place: Place, parts: Parts, sorts: unknown[]): unknown[] {
  if (place.kind === 'choice') for (const each of new Set(place.places)) listSorts(each, parts, sorts);
  else sorts.push(sortOf(place, parts));
  return place.kind === 'substring' && parts === 'copyParts' ? listSorts(place.base, parts, sorts) : sorts;
}

/** The same variable, by a smaller description if this one is large. */
export function merged(g: Translator, place: Place, parts: Parts): Place {
  const sorts = listSorts(place, parts, []);
  if (sorts.length <= MOST_ALTERNATIVES + 2 * new Set(sorts).size) return place;
  const endExtent = g.beginExtent();
  const merger = new Merger(g, parts);
  merger.take(place);
  endExtent(true);
  return merger.place;
}

/** What stands for the places of one sort, with the variables that take their operands. */
interface Merged {
  readonly place: Place;
  readonly operands: readonly Variable[];
  readonly wholes?: Merger;
}

class Merger {
  readonly place: Place;
  private readonly selector: Variable;
  private readonly places: Place[] = [];
  private readonly sorts = new Map<unknown, Merged & { readonly index: number }>();

  constructor(private readonly g: Translator, private readonly parts: Parts) {
    this.selector = g.variable('gate', INTEGER);
    this.place = { kind: 'choice', selector: this.selector, places: this.places };
  }

  take(place: Place): void {
    const { g, sorts, places } = this;
    forEachAlternative(g, place, (each) => {
      const sort = sortOf(each, this.parts);
      const known = sorts.get(sort) ?? { ...this.standIn(each), index: places.length };
      sorts.set(sort, known);
      places[known.index] = known.place;
      g.move(this.selector, integer(known.index));
      known.operands.forEach((variable, at) => g.move(variable, operandsOf(each)[at]));
      if (each.kind === 'substring') known.wholes?.take(each.base);
    });
  }

  private standIn(place: Place): Merged {
    const { g } = this;
    if (place.kind === 'substring' && this.parts === 'copyParts') {
      const [offset, length] = [g.variable('', INTEGER), g.variable('', INTEGER)];
      const wholes = new Merger(g, this.parts);
      return { place: { ...place, base: wholes.place, offset, length }, operands: [offset, length], wholes };
    }
    const [first, second] = [g.variable(), g.variable()];
    switch (place.kind) {
      case 'value': case 'reference': return { place: { ...place, operand: first }, operands: [first] };
      case 'element': return { place: { ...place, container: first, key: second }, operands: [first, second] };
      case 'field': return { place: { ...place, record: first, index: second }, operands: [first, second] };
      default: return { place, operands: [] };
    }
  }
}

function operandsOf(place: Place): Operand[] {
  switch (place.kind) {
    case 'value': case 'reference': return [place.operand];
    case 'element': return [place.container, place.key];
    case 'field': return [place.record, place.index];
    case 'substring': return [place.offset, place.length];
    default: return [];
  }
}

/**
 * Results as variables. A place says at compile time which variable an expression gave, so that reading
 * or assigning it costs no more than it would in any other language. A variable becomes a run-time
 * value, a reference, only when it leaves its procedure.
 */
import { type Global, INTEGER, integer, type Label, type Operand, string, type Variable } from '../../../goal/ir.ts';
import { AS_VARIABLE, showing, type Shown } from './reporting.ts';
import type { Spot, Translator } from './translator.ts';

export interface Substring {
  readonly kind: 'substring';
  /** The variable of the whole string, which is never a substring itself. */
  readonly base: Place;
  readonly offset: Variable;
  /** An assignment changes it to the length of the new text. */
  readonly length: Variable;
}

export type Place =
  /** No variable. Nothing assigns the operand while the result is in use. */
  | { readonly kind: 'value'; readonly operand: Operand }
  | { readonly kind: 'named'; readonly variable: Variable | Global; readonly name: string }
  | { readonly kind: 'keyword'; readonly name: string }
  /** In a list, a table or a record. The key is as `icon.locate` gives it. */
  | { readonly kind: 'element'; readonly container: Operand; readonly key: Operand }
  | { readonly kind: 'field'; readonly record: Operand; readonly index: Operand; readonly field: string }
  | Substring
  /** What a procedure gave: a reference, or a plain value. */
  | { readonly kind: 'reference'; readonly operand: Operand }
  /** The place that `selector` picks. */
  | { readonly kind: 'choice'; readonly selector: Variable; readonly places: readonly Place[] };

type Choice = Extract<Place, { kind: 'choice' }>;

export function plain(operand: Operand): Place {
  return { kind: 'value', operand };
}

function forEachChoice(g: Translator, { selector, places }: Choice, write: (place: Place) => void): void {
  const done = g.label();
  const arms = new Map<Place, Label>();
  for (const place of new Set(places)) {
    arms.set(place, g.aside(() => {
      write(place);
      g.goto(done);
    }));
  }
  g.dispatch(selector, places.map((place) => arms.get(place) ?? done));
  g.enter(done);
}

function fromChoice(g: Translator, choice: Choice, compute: (place: Place) => Operand): Operand {
  const result = g.variable();
  forEachChoice(g, choice, (place) => g.move(result, compute(place)));
  return result;
}

/** Writes code for whichever place this one turns out to be. */
export function forEachAlternative(g: Translator, place: Place, write: (place: Place) => void): void {
  if (place.kind === 'choice') forEachChoice(g, place, (chosen) => forEachAlternative(g, chosen, write));
  else write(place);
}

export function mayBeSubstring(place: Place): boolean {
  return alternativesOf(place).some(({ kind }) => kind === 'substring' || kind === 'reference');
}

export function mayBeReference(place: Place): boolean {
  return alternativesOf(place).some(({ kind }) => kind === 'reference');
}

/** A part of the string in a place. A part of a substring is a part of the whole, and outlives changes to the rest. */
export function partOf(g: Translator, place: Place, offset: Operand, length: Operand): Substring {
  const start = mayBeSubstring(place) ? g.operate('icon.offsetPlus', [startOf(g, place), offset]) : offset;
  const base = wholeOf(g, place);
  return { kind: 'substring', base, offset: g.copy(start, INTEGER), length: g.copy(length, INTEGER) };
}

export function wholeOf(g: Translator, place: Place): Place {
  if (place.kind === 'substring') return place.base;
  if (place.kind === 'reference') return { ...place, operand: g.operate('icon.wholeOf', [place.operand]) };
  if (place.kind !== 'choice' || !mayBeSubstring(place)) return place;
  const wholes = new Map<Place, Place>();
  const find = (each: Place) => wholes.set(each, wholeOf(g, each));
  if (mayBeReference(place)) forEachChoice(g, place, find);
  else new Set(place.places).forEach(find);
  return { ...place, places: place.places.map((each) => wholes.get(each) ?? each) };
}

export function startOf(g: Translator, place: Place): Operand {
  if (place.kind === 'substring') return place.offset;
  if (place.kind === 'reference') return g.operate('icon.startOf', [place.operand]);
  if (place.kind !== 'choice' || !mayBeSubstring(place)) return integer(0);
  return fromChoice(g, place, (chosen) => startOf(g, chosen));
}

function keywordOperation(g: Translator, role: 'keyword' | 'assigns', name: string): string {
  return g.program.library.find(role, name)?.name ?? `&${name}`;
}

/** The present value. It may be the variable itself, so use or copy it before anything else runs. */
export function read(g: Translator, place: Place, spot: Spot): Operand {
  switch (place.kind) {
    case 'value':
      return place.operand;
    case 'named':
      return place.variable;
    case 'keyword':
      return g.operate(keywordOperation(g, 'keyword', place.name), []);
    case 'element':
      return g.operate('icon.elementAt', [place.container, place.key]);
    case 'field':
      return g.operate('icon.fieldAt', [place.record, place.index], { field: place.field });
    case 'substring':
      return g.checked('icon.substringOf', [read(g, place.base, spot), place.offset, place.length], spot);
    case 'reference':
      return g.checked('icon.dereference', [place.operand], spot);
    case 'choice':
      return fromChoice(g, place, (chosen) => read(g, chosen, spot));
  }
}

/** Gives the spot of an assignment, from the way in which a traceback shows its target. */
export type AssignmentSpot = (target: Shown) => Spot;

export function assignmentSpot(spot: Spot, operator: string, value: Operand): AssignmentSpot {
  return ({ template, operands }) => showing(spot, `{${template} ${operator} $v}`, [...operands, value]);
}

/** How a traceback shows a place that has this value. */
export function shownAs(g: Translator, place: Place, value: Operand, spot: Spot): Shown {
  switch (place.kind) {
    case 'value':
    case 'reference':
      return { template: '$v', operands: [place.operand] };
    case 'keyword':
      return { template: `&${place.name} = $v`, operands: [value] };
    case 'substring':
      return { template: '$s', operands: [read(g, place.base, spot), place.offset, place.length] };
    default:
      return { template: AS_VARIABLE, operands: [value] };
  }
}

export function assign(g: Translator, place: Place, value: Operand, spotFor: AssignmentSpot): void {
  const naming = (operand: Operand): Spot => spotFor({ template: '$v', operands: [operand] });
  switch (place.kind) {
    case 'value':
      g.checked('icon.notAVariable', [place.operand], naming(place.operand));
      return;
    case 'named':
      return g.move(place.variable, value);
    case 'keyword': {
      const spot = spotFor(shownAs(g, place, read(g, place, naming(value)), naming(value)));
      g.checked(keywordOperation(g, 'assigns', place.name), [value], spot);
      return;
    }
    case 'element':
      g.checked('icon.storeElement', [place.container, place.key, value], naming(place.key));
      return;
    case 'field':
      g.operate('icon.storeField', [place.record, place.index, value], { field: place.field });
      return;
    case 'substring': {
      const { base, offset, length } = place;
      const operands = [read(g, base, naming(value)), offset, length];
      const spot = spotFor({ template: '$s', operands });
      const text = g.checked('icon.toText', [value], spot);
      const whole = g.checked('icon.replaceSubstring', [...operands, text], spot);
      g.move(length, g.operate('icon.lengthOf', [text]));
      return assign(g, base, whole, spotFor);
    }
    case 'reference':
      g.checked('icon.assignReference', [place.operand, value], naming(place.operand));
      return;
    case 'choice':
      return forEachChoice(g, place, (chosen) => assign(g, chosen, value, spotFor));
  }
}

/** Raises the error that assigning to the place would, if it is no variable. */
export function requireVariable(g: Translator, place: Place, spot: Spot): void {
  if (place.kind === 'value' || place.kind === 'reference') {
    g.checked('icon.requireVariable', [place.operand], spot);
  } else if (place.kind === 'element') {
    g.checked('icon.requireElement', [place.container, place.key], spot);
  } else if (place.kind === 'choice') {
    forEachChoice(g, place, (chosen) => requireVariable(g, chosen, spot));
  }
}

/** The place as a procedure's result: a reference, or the value of a variable that is local. */
export function refer(g: Translator, place: Place, spot: Spot): Operand {
  switch (place.kind) {
    case 'value':
    case 'reference':
      return place.operand;
    case 'named':
      if (place.variable.kind === 'variable') return place.variable;
      return g.operate('icon.referTo', [g.program.cellOf(place.variable, place.name)]);
    case 'keyword':
      return g.operate('icon.referTo', [g.program.accessorOf(place.name)]);
    case 'element':
      return g.operate('icon.referToElement', [place.container, place.key]);
    case 'field':
      return g.operate('icon.referToField', [place.record, place.index], { field: place.field });
    case 'substring':
      return g.checked('icon.referToSubstring', [refer(g, place.base, spot), place.offset, place.length], spot);
    case 'choice':
      return fromChoice(g, place, (chosen) => refer(g, chosen, spot));
  }
}

/** What the function `name` gives. */
export function nameOf(g: Translator, place: Place, spot: Spot): Operand {
  switch (place.kind) {
    case 'named':
      return string(place.name);
    case 'substring':
      return g.operate('icon.nameSubstring', [nameOf(g, place.base, spot), place.offset, place.length]);
    case 'choice':
      return fromChoice(g, place, (chosen) => nameOf(g, chosen, spot));
    default: {
      const variable = [refer(g, place, spot)];
      return g.checked('icon.nameOf', variable, showing(spot, 'name($v)', variable));
    }
  }
}

/** The places that this one may turn out to be. */
export function alternativesOf(place: Place): Place[] {
  return place.kind === 'choice' ? place.places.flatMap(alternativesOf) : [place];
}

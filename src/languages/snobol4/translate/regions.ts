/**
 * Divides the statements into regions, each of which becomes one procedure. A function's statements stay together,
 * whatever lies between them in the text, and a region is bounded in size, because the time to compile one grows
 * faster than its length.
 *
 * An *entry* is the number of a region, from 1, shifted left by `ENTRY_BITS`, plus the index of a place in it.
 */
import { ENTRY_BITS } from '../../../../runtime/snobol4/entries.ts';
import { newProcedure } from '../../../goal/builder.ts';
import { INTEGER, type Procedure } from '../../../goal/ir.ts';
import type { Program } from '../program.ts';
import { type Flow, postorder } from './flow.ts';

const MOST_WEIGHT = 800;

export interface Region {
  readonly number: number;
  /** It takes the index of a place, runs until the function returns, and gives the outcome. */
  readonly procedure: Procedure;
  readonly statements: readonly number[];
  /** The statements at which it is entered, which are its first places. */
  readonly entrances: number[];
}

export interface Entrance {
  readonly region: Region;
  readonly place: number;
}

export function entryOf({ region, place }: Entrance): number {
  return (region.number << ENTRY_BITS) + place;
}

export class Regions {
  readonly all: readonly Region[];
  private readonly entrances = new Map<number, Entrance>();

  /** Statements that the roots do not lead to are in no region. */
  constructor(program: Program, flow: Flow, roots: readonly number[]) {
    const live = new Set(flow.reachedFrom(roots));
    const runs = groups(flow, program.start).flatMap((group) => divide(group.filter((each) => live.has(each)), flow));
    this.all = runs.map((statements, index) => {
      const { label } = program.statements[statements[0]].statement;
      const name = `program.region.${index + 1}${/^[\w.]+$/.test(label) ? `.${label}` : ''}`;
      const procedure = newProcedure(name, [{ name: 'place', representation: INTEGER }], false);
      return { number: index + 1, procedure, statements, entrances: [] };
    });
    const regionOf: Region[] = [];
    for (const region of this.all) for (const index of region.statements) regionOf[index] = region;
    const enter = (index: number): void => {
      const region = regionOf[index];
      if (!region || this.entrances.has(index)) return;
      this.entrances.set(index, { region, place: region.entrances.push(index) - 1 });
    };
    roots.forEach(enter);
    for (const index of live) {
      for (const target of flow.successors[index]) if (regionOf[target] !== regionOf[index]) enter(target);
    }
  }

  /** Undefined for a statement that only its own region leads to, and for END. */
  entranceAt(statement: number): Entrance | undefined {
    return this.entrances.get(statement);
  }
}

/** The statements of the main program and of each function. Any others go with those before them in the text. */
function groups({ successors, bodies }: Flow, start: number): number[][] {
  const roots = [...bodies, ...(start < successors.length ? [start] : [])];
  const owners = new Int32Array(successors.length).fill(-1);
  const seen = new Uint8Array(successors.length);
  for (const root of roots) seen[root] = 1;
  for (const root of new Set(roots)) {
    seen[root] = 0;
    for (const index of postorder(successors, [root], seen)) owners[index] = root;
  }
  const members = new Map<number, number[]>();
  for (let index = 0; index < owners.length; index++) {
    if (owners[index] < 0 && index > 0) owners[index] = owners[index - 1];
    const group = members.get(owners[index]) ?? [];
    members.set(owners[index], group);
    group.push(index);
  }
  return [...members.values()];
}

/** Cuts a long group where the fewest loops are broken. */
function divide(group: readonly number[], flow: Flow): number[][] {
  const positions = new Map(group.map((index, position) => [index, position]));
  const loopsOpened = new Int32Array(group.length + 1);
  group.forEach((index, position) => {
    for (const head of flow.successors[index].map((target) => positions.get(target) ?? position)) {
      if (head >= position) continue;
      loopsOpened[head + 1]++;
      loopsOpened[position + 1]--;
    }
  });
  const weights = [0];
  const loops = [0];
  group.forEach((index, position) => {
    weights.push(weights[position] + flow.weightOf([index]));
    loops.push(loops[position] + loopsOpened[position + 1]);
  });
  const runs: number[][] = [];
  for (let from = 0; from < group.length;) {
    let cut = from + 1;
    for (let to = cut; to <= group.length && weights[to] - weights[from] <= MOST_WEIGHT; to++) {
      if (loops[to] <= loops[cut] || weights[cut] - weights[from] < MOST_WEIGHT / 3) cut = to;
    }
    runs.push(group.slice(from, cut));
    from = cut;
  }
  return runs;
}

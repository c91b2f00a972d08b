/** The name that a misspelt one was probably meant to be. */
import { bytesToText } from './encoding.ts';

/** Longer names are not compared, since the time goes with the square of the length. */
const LONGEST = 64;

/** A line of advice to add to a message, or nothing. */
export function suggestion(name: string, candidates: Iterable<string>): string {
  const nearest = nearestName(name, candidates);
  return nearest === undefined ? '' : `\nDid you mean '${bytesToText(nearest)}'?`;
}

/** One slip is allowed in three letters, and any difference of case. */
export function nearestName(name: string, candidates: Iterable<string>): string | undefined {
  if (name.length > LONGEST) return undefined;
  const wanted = name.toLowerCase();
  let [nearest, most]: [string | undefined, number] = [undefined, Math.min(3, Math.floor(name.length / 3))];
  for (const candidate of candidates) {
    if (candidate === name || Math.abs(candidate.length - name.length) > most) continue;
    const slips = distance(wanted, candidate.toLowerCase());
    if (slips <= most) [nearest, most] = [candidate, slips - 1];
  }
  return nearest;
}

/** How many letters must be added, dropped, changed or exchanged with a neighbour. */
function distance(from: string, to: string): number {
  let older: number[] = [];
  let above = Array.from({ length: to.length + 1 }, (_, column) => column);
  for (let line = 1; line <= from.length; line++) {
    const row = [line];
    for (let column = 1; column <= to.length; column++) {
      const changed = above[column - 1] + Number(from[line - 1] !== to[column - 1]);
      const isExchange = line > 1 && from[line - 1] === to[column - 2] && from[line - 2] === to[column - 1];
      row.push(Math.min(changed, above[column] + 1, row[column - 1] + 1, isExchange ? older[column - 2] + 1 : changed));
    }
    [older, above] = [above, row];
  }
  return above[to.length];
}

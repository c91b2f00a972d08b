/** Finds the source line of each line that a stage prints. A place holds until the next one, or the next label. */
import type { ListedLine } from './types.ts';

/** A comment that is only a place, or the place and the text of a line, as `--emit types` has them. */
const PLACE = /^\s*(?:#|\/\/|;;) (?<file>.+):(?<line>\d+)$|^(?<heading>\S.*?):(?<number>\d+): /;
/** A label, or whatever else is not a function's code. */
const UNINDENTED = /^(\S|$)/;

export function linkLines(listing: string, sourceName: string): ListedLine[] {
  let line: number | null = null;
  return listing.trimEnd().split('\n').map((text) => {
    const place = PLACE.exec(text)?.groups;
    if (place) line = (place.file ?? place.heading) === sourceName ? Number(place.line ?? place.number) : null;
    else if (UNINDENTED.test(text)) line = null;
    return { text, line };
  });
}

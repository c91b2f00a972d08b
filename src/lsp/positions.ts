/** Between offsets in a source, which count bytes, and the protocol's positions, which count lines and UTF-16 units. */
import type { Position, Range as EditorRange } from 'vscode-languageserver';
import type { Range } from '../editing/outline.ts';
import { bytesToText } from '../source/encoding.ts';
import type { Source } from '../source/source.ts';

/** The index of the last number that is at most `wanted`, among rising ones. */
function lastAtMost(numbers: ArrayLike<number>, wanted: number): number {
  let [low, high] = [0, numbers.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (numbers[middle] <= wanted) low = middle;
    else high = middle - 1;
  }
  return low;
}

export class Positions {
  private readonly lineStarts = [0];
  /** How many units come before each offset. Absent if each byte is one, as in ASCII and Latin-1. */
  private readonly units?: Uint32Array;

  /** `lead` is the count of units that the editor has before the source's first byte: 1 for a byte-order mark. */
  constructor(private readonly bytes: string, private readonly lead = 0) {
    // A lone CR is data to the compiler, but ends a line in the protocol.
    for (const { index } of bytes.matchAll(/[\r\n]/g)) this.lineStarts.push(index + 1);
    if (bytesToText(bytes) === bytes) return;
    this.units = new Uint32Array(bytes.length + 1);
    for (let offset = 0; offset < bytes.length; offset++) {
      const byte = bytes.charCodeAt(offset);
      this.units[offset + 1] = this.units[offset] + (byte >= 0xf0 ? 2 : (byte & 0xc0) === 0x80 ? 0 : 1);
    }
  }

  private unitsBefore(offset: number): number {
    return this.units?.[offset] ?? offset;
  }

  private endOfLine(line: number): number {
    return (this.lineStarts[line + 1] ?? this.bytes.length + 1) - 1;
  }

  position(wanted: number): Position {
    const offset = Math.min(wanted, this.bytes.length);
    const line = lastAtMost(this.lineStarts, offset);
    const character = this.unitsBefore(offset) - this.unitsBefore(this.lineStarts[line]);
    return { line, character: character + (line === 0 ? this.lead : 0) };
  }

  range({ start, end }: Range): EditorRange {
    return { start: this.position(start), end: this.position(end) };
  }

  /** One range for each line that it touches. */
  lines({ start, end }: Range): EditorRange[] {
    const ranges: EditorRange[] = [];
    for (let line = lastAtMost(this.lineStarts, start); this.lineStarts[line] < end; line++) {
      const part = { start: Math.max(start, this.lineStarts[line]), end: Math.min(end, this.endOfLine(line)) };
      if (part.end > part.start) ranges.push(this.range(part));
    }
    return ranges;
  }

  /** A position past the end of its line means that end. */
  offset({ line, character }: Position): number {
    if (line >= this.lineStarts.length) return this.bytes.length;
    const units = this.unitsBefore(this.lineStarts[line]) + Math.max(0, character - (line === 0 ? this.lead : 0));
    return Math.min(this.units ? lastAtMost(this.units, units) : units, this.endOfLine(line));
  }
}

const known = new WeakMap<Source, Positions>();

/** The first call for a source decides its `lead`. */
export function positionsIn(source: Source, lead = 0): Positions {
  const positions = known.get(source) ?? new Positions(source.text, lead);
  known.set(source, positions);
  return positions;
}

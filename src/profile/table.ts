/** The rows of a profile, one for each procedure and each line, as `runtime/program/profile.ts` reads them. */
import type { Data } from '../low/ir.ts';
import { textToBytes } from '../source/encoding.ts';
import type { Position } from '../source/source.ts';

/** What tells a program that a sample is due: a signal, or where there are none, a count of what it has run. */
export type Clock = 'timer' | 'counter';

export type Line = Pick<Position, 'file' | 'line'> & Partial<Position>;

/** The runtime's functions for each clock. A poll of the counter takes its own number. */
export const RUNTIME = {
  timer: { start: 'program.startTimer', poll: 'program.pollTimer' },
  counter: { start: 'program.startCounter', poll: 'program.pollCounter' },
} as const;

const ROW_BYTES = 32;
const LONGEST_TEXT = 100;

export function isSameLine(left: Line | null | undefined, right: Line | null | undefined): boolean {
  return left?.line === right?.line && left?.file === right?.file;
}

export class ProfileTable {
  /** The number of each row by its label, from 0 for procedures and from 1 for lines. */
  private readonly procedures = new Map([['(top level)', 0]]);
  private readonly lines = new Map<string, number>();
  /** For each site, its procedure, its line and the site that it is inlined at, or 0 for none. */
  private readonly sites: (readonly [number, number, number] | undefined)[] = [];
  private polls = 0;

  constructor(readonly clock: Clock) {}

  /** The operands of a new poll. */
  poll(): number[] {
    return this.clock === 'counter' ? [this.polls++] : [];
  }

  /** `procedure` is empty if the site does not tell. */
  describe(site: number, procedure: string, at: Line, caller = 0): void {
    const row = (rows: Map<string, number>, label: string, first: number): number => {
      if (!rows.has(label)) rows.set(label, rows.size + first);
      return rows.get(label) ?? 0;
    };
    const owner = procedure === '' ? 0 : row(this.procedures, procedure, 0);
    this.sites[site] = [owner, row(this.lines, labelOf(at), 1), caller];
  }

  data(): Data[] {
    const labels = [...this.procedures.keys(), ...this.lines.keys()];
    const firstLine = this.procedures.size;
    const ends = [0];
    for (const { length } of labels) ends.push(ends[ends.length - 1] + length);
    const sites = Array.from(this.sites, (site) => site ?? [0, 0, 0])
      .flatMap(([procedure, line, caller]) => [procedure, line && firstLine + line - 1, caller]);
    return [
      constant('counts', Uint32Array.of(firstLine, labels.length, this.sites.length)),
      constant('sites', Uint32Array.from(sites)),
      constant('labels', Uint32Array.from(ends)),
      constant('text', Uint8Array.from(labels.join(''), (character) => character.charCodeAt(0))),
      zeros('rows', ROW_BYTES * labels.length),
      zeros('savings', 8 * (this.polls + 1)),
    ];
  }
}

/** A control character of the source must not reach the terminal. */
function labelOf({ file, line, source, offset = 0 }: Line): string {
  const start = source && offset > 0 ? source.text.lastIndexOf('\n', offset - 1) + 1 : 0;
  const whole = source?.text.slice(start, start + 4 * LONGEST_TEXT).split('\n', 1)[0] ?? '';
  const text = whole.replace(/[\0- \x7f]+/g, ' ').replace(/^ | $/g, '');
  const shown = text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT).replace(/[\x80-\xff]+$/, '')}...` : text;
  return `${textToBytes(file).replace(/[\0-\x1f\x7f]/g, '?')}:${line}  ${shown}`;
}

function constant(name: string, { buffer }: Uint8Array | Uint32Array): Data {
  const items = [{ kind: 'bytes', bytes: new Uint8Array(buffer) }] as const;
  return { name: `program.profile.${name}`, section: 'constant', items };
}

function zeros(name: string, count: number): Data {
  return { name: `program.profile.${name}`, section: 'mutable', items: [{ kind: 'zeros', count }] };
}

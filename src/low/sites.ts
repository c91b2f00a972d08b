/** The table of sites that `runtime/program/sites.ts` reads: the places that the stack maps of calls name. */
import type { Call, Data, LowFunction, Origin } from './ir.ts';
import { LIBRARY_SITE } from './layout.ts';
import { calleeName } from './passes/effects.ts';

/** A place in the user's program, as a run-time error or a traceback reports it. */
export interface Site<Place extends Origin = Origin> {
  readonly at: Place;
  readonly procedure: string;
  readonly statement: number;
  readonly detail: string;
}

/** Each character of the text is one byte. */
export function constantText(name: string, text: string): Data {
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  return constantBytes(name, bytes);
}

function constantBytes(name: string, bytes: Uint8Array): Data {
  return { name, section: 'constant', items: [{ kind: 'bytes', bytes }] };
}

export class SiteTable<Known extends Site = Site> {
  readonly numbers = new Map<Known, number>();

  numberOf(site: Known): number {
    const number = this.numbers.get(site) ?? LIBRARY_SITE + this.numbers.size + 1;
    this.numbers.set(site, number);
    return number;
  }

  data(): Data[] {
    const offsets = new Map<string, number>();
    let texts = '';
    const textOffset = (text: string): number => {
      if (!offsets.has(text)) {
        offsets.set(text, texts.length);
        texts += String.fromCharCode(...new Uint8Array(Uint32Array.of(text.length).buffer)) + text;
        texts += '\0'.repeat(-texts.length & 3);
      }
      return offsets.get(text) ?? 0;
    };
    const encoder = new TextEncoder();
    const nowhere = [0, 0, textOffset(''), 0, 0];
    const rows = [...nowhere, ...nowhere];
    const files = new Map<string, number>();
    for (const { at, statement, procedure, detail } of this.numbers.keys()) {
      const file = files.get(at.file) ?? textOffset(String.fromCharCode(...encoder.encode(at.file)));
      files.set(at.file, file);
      rows.push(at.line, statement, file, textOffset(procedure), textOffset(detail));
    }
    const table = new Uint8Array(Uint32Array.from(rows).buffer);
    return [constantBytes('program.sites', table), constantText('program.siteText', texts)];
  }
}

export function lineSite(at: Origin): Site {
  return { at, procedure: '', statement: 0, detail: '' };
}

/** For a language that reports only lines: the calls that are chosen take their origins as sites. Gives the table. */
export function placeCalls(functions: readonly LowFunction[], isChosen: (call: Call) => boolean = () => true): Data[] {
  const table = new SiteTable();
  for (const instruction of functions.flatMap(({ blocks }) => blocks.flatMap(({ body }) => body))) {
    const { origin } = instruction;
    if (instruction.op !== 'call' || !origin) continue;
    const call = instruction.detail;
    const isForeign = call.signature.convention !== 'thaw';
    if ((isForeign && calleeName(instruction.args)?.startsWith('c.')) || !isChosen(call)) continue;
    // A foreign function of the program's own may find the stack full.
    const traits = isForeign ? { ...call.traits, reports: true } : call.traits;
    instruction.detail = { ...call, traits, site: table.numberOf(lineSite(origin)) };
  }
  return table.data();
}

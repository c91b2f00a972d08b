/** Finds the code, data and imports that a program can reach from its entry. */
import type { Data } from '../low/ir.ts';
import type { Code } from './object.ts';

export type Find = (name: string) => Code | Data | undefined;

export class LinkError extends Error {
  override readonly name = 'LinkError';
}

/** Each list is in the order of discovery, which depends on nothing but the program. */
export interface Reachable {
  readonly code: Code[];
  readonly data: Data[];
  /** With their prefix. */
  readonly imports: string[];
}

export const IMPORT_PREFIX = 'c.';

/** `provided` names the symbols that the linker defines itself. */
export function reachable(find: Find, entries: readonly string[], provided: readonly string[]): Reachable {
  const found: Reachable = { code: [], data: [], imports: [] };
  const seen = new Set(provided);
  const queue: (Code | Data)[] = [];
  const missing: string[] = [];
  const visit = (name: string, referrer: string) => {
    if (seen.has(name)) return;
    seen.add(name);
    if (name.startsWith(IMPORT_PREFIX)) {
      found.imports.push(name);
      return;
    }
    const definition = find(name);
    if (definition) queue.push(definition);
    else missing.push(`undefined symbol ${name}, which ${referrer} refers to`);
  };

  for (const entry of entries) visit(entry, 'the entry point');
  for (const definition of queue) {
    if ('items' in definition) {
      found.data.push(definition);
      for (const item of definition.items) if (item.kind === 'address') visit(item.symbol.name, definition.name);
    } else {
      found.code.push(definition);
      const { relocations, name } = definition;
      for (let at = 0; at < relocations.length; at++) visit(relocations[at].symbol.name, name);
    }
  }
  if (missing.length > 0) throw new LinkError(missing.join('\n'));
  return found;
}

/** Description files, which `export` writes and `import` reads. Users keep them: docs/y.md gives the format. */
import { reject } from '../../source/diagnostic.ts';
import type { Position, Source } from '../../source/source.ts';
import type { Shape } from './ast.ts';

export interface Entry {
  readonly shape: Shape;
  /** The file of the module that defines the name, from the folder of the description file. */
  readonly source: string;
}

export type Description = Map<string, Entry>;

const HEADING = 'Y description';
const VERSION = 1;
const ENTRY = /^(?<type>character|integer|real|typeless) (?<name>\w+)(?<suffix>\(\)|\[\d+\])? in (?<source>.+)$/;

/** `at` is where the program names the file. */
export function parseDescription(source: Source, at: Position): Description {
  const description: Description = new Map();
  if (source.text === '') return description;
  const [heading, ...lines] = source.text.split('\n');
  if (!heading.startsWith(`${HEADING} `)) reject(`${source.path} is not a description file`, at);
  if (heading.trimEnd() !== `${HEADING} ${VERSION}`) {
    reject(`${source.path} is from another version of Thaw\nRemove it, and compile the modules that export to it.`, at);
  }
  lines.forEach((line, index) => {
    if (line.trim() === '') return;
    const fields = ENTRY.exec(line.trimEnd())?.groups;
    const shape = fields && shapeOf(fields.type, fields.suffix);
    if (!shape) reject(`line ${index + 2} of the description file ${source.path} is damaged`, at);
    description.set(fields.name, { shape, source: fields.source });
  });
  return description;
}

function shapeOf(word: string, suffix = ''): Shape | undefined {
  const type = (['integer', 'real'] as const).find((each) => each === word);
  if (suffix === '()') return word === 'character' ? undefined : { kind: 'procedure', type };
  if (suffix === '') return type && { kind: 'scalar', type };
  if (word === 'typeless') return undefined;
  return { kind: 'array', type: type ?? 'character', length: Number(suffix.slice(1, -1)) };
}

export function printDescription(description: Description): string {
  const lines = [...description].sort(([left], [right]) => (left < right ? -1 : 1)).map(([name, { shape, source }]) => {
    const suffix = shape.kind === 'array' ? `[${shape.length}]` : shape.kind === 'procedure' ? '()' : '';
    return `${shape.type ?? 'typeless'} ${name}${suffix} in ${source}\n`;
  });
  return `${HEADING} ${VERSION}\n${lines.join('')}`;
}

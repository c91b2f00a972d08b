/** Colouring. A name takes its colour from what it names, so a parameter looks like one wherever it is used. */
import { type IndexedFile, NameIndex } from './names.ts';
import type { Colour, Mention, NameKind, Outliner, Span } from './outline.ts';

const COLOURS: Readonly<Record<NameKind, Colour>> = {
  procedure: 'function', global: 'variable', local: 'variable', static: 'variable', parameter: 'parameter',
  constant: 'constant', record: 'type', class: 'type', field: 'field', label: 'label', macro: 'macro',
  module: 'module', builtin: 'builtin',
};

export interface ColouredSpan extends Span {
  readonly mention?: Mention;
}

/** The spans of a text by itself, in order and with no overlap. */
export function colourText(outliner: Outliner, text: string): ColouredSpan[] {
  const index = new NameIndex(outliner, { path: '', text });
  return colourFile(index, index.files[0]);
}

export function colourFile(index: NameIndex, { outline: { spans, mentions } }: IndexedFile): ColouredSpan[] {
  const coloured: ColouredSpan[] = [];
  let [next, reached] = [0, 0];
  const add = (span: ColouredSpan): void => {
    if (span.end <= Math.max(span.start, reached)) return;
    coloured.push(span.start < reached ? { ...span, start: reached } : span);
    reached = span.end;
  };
  const addMention = (mention: Mention): void => {
    add({ start: mention.start, end: mention.end, colour: COLOURS[index.entityOf(mention).kind], mention });
  };
  for (const span of spans) {
    for (; next < mentions.length && mentions[next].start < span.end; next++) {
      add({ ...span, end: mentions[next].start });
      addMention(mentions[next]);
    }
    add(span);
  }
  mentions.slice(next).forEach(addMention);
  return coloured;
}

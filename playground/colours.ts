/** Colours for the program, from the compiler's own lexers, and for the comments and labels of a listing. */
import { type Extension, StateField, type Text } from '@codemirror/state';
import { Decoration, type DecorationSet, EditorView, MatchDecorator, ViewPlugin } from '@codemirror/view';
import type { Language } from 'thaw-compiler';
import { type Glossaries, loadOutliner } from '../src/driver/outliners.ts';
import { colourText } from '../src/editing/colours.ts';
import type { Colour } from '../src/editing/outline.ts';

/** Without these, a built-in function only looks like any other. */
const glossaries = fetch('glossaries.json').then((reply): Promise<Glossaries> => reply.json()).catch(() => ({}));

function markFor(colour: Colour): Decoration {
  return Decoration.mark({ class: `token-${colour}` });
}

export async function colouring(language: Language): Promise<Extension> {
  const outliner = await loadOutliner({ name: language }, await glossaries);
  if (!outliner) return [];
  const marksOf = (text: Text): DecorationSet => {
    const spans = colourText(outliner, text.toString());
    return Decoration.set(spans.map(({ start, end, colour }) => markFor(colour).range(start, end)));
  };
  return StateField.define<DecorationSet>({
    create: ({ doc }) => marksOf(doc),
    update: (marks, { docChanged, newDoc }) => (docChanged ? marksOf(newDoc) : marks),
    provide: (field) => EditorView.decorations.from(field),
  });
}

const LISTING = new MatchDecorator({
  regexp: /(?<string>"(?:[^"\\]|\\.)*")|(?<comment>(?:#|\/\/|;;) .*)|(?<label>^\S+:(?=\s|$))/g,
  decoration: ({ groups }) => markFor(groups?.string ? 'string' : groups?.comment ? 'comment' : 'label'),
});

export const listingColours = ViewPlugin.define(
  (view) => ({
    marks: LISTING.createDeco(view),
    update(update) {
      this.marks = LISTING.updateDeco(update, this.marks);
    },
  }),
  { decorations: ({ marks }) => marks },
);

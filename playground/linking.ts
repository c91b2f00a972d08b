/** Marks the lines of an editor that belong with a line of the source. */
import { StateEffect, StateField } from '@codemirror/state';
import { Decoration, type DecorationSet, EditorView } from '@codemirror/view';

const LINKED = Decoration.line({ class: 'linked' });
const setLinked = StateEffect.define<DecorationSet>();

export const linkedLines = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (marks, { effects, docChanged }) =>
    effects.find((effect) => effect.is(setLinked))?.value ?? (docChanged ? Decoration.none : marks),
  provide: (field) => EditorView.decorations.from(field),
});

/** The numbers rise. With `reveal`, the editor scrolls to the first, but the page stays where it is. */
export function markLines(view: EditorView, numbers: readonly number[], reveal: boolean): void {
  const { doc } = view.state;
  const starts = numbers.filter((number) => number <= doc.lines).map((number) => doc.line(number).from);
  view.dispatch({ effects: setLinked.of(Decoration.set(starts.map((start) => LINKED.range(start)))) });
  if (!reveal || starts.length === 0) return;
  view.requestMeasure({
    read: () => view.lineBlockAt(Math.min(starts[0], view.state.doc.length)).top,
    write: (top) => view.scrollDOM.scrollTo({ top: top - view.scrollDOM.clientHeight / 4 }),
  });
}

export function cursorLine({ state }: EditorView): number {
  return state.doc.lineAt(state.selection.main.head).number;
}

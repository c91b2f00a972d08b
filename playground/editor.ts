/** The editor of the program, with its colours, and its diagnostics both in place and in a list. */
import { defaultKeymap, history, historyKeymap, indentLess, insertTab, isolateHistory } from '@codemirror/commands';
import { type Diagnostic as Mark, lintKeymap, setDiagnostics } from '@codemirror/lint';
import { searchKeymap } from '@codemirror/search';
import { Compartment, type Text } from '@codemirror/state';
import { EditorView, highlightSpecialChars, keymap, lineNumbers } from '@codemirror/view';
import type { Diagnostic, Language, Remark } from 'thaw-compiler';
import { colouring } from './colours.ts';
import { cursorLine, linkedLines, markLines } from './linking.ts';
import { byId, element } from './page.ts';

export interface EditorListener {
  onChange(): void;
  onLine(line: number): void;
}

/** The page has its own use for this key. */
const KEYS = defaultKeymap.filter(({ key }) => key !== 'Mod-Enter');

export class Editor {
  private readonly colours = new Compartment();
  private readonly view: EditorView;

  constructor(listener: EditorListener) {
    this.view = new EditorView({
      parent: byId('editor', 'div'),
      extensions: [
        lineNumbers(),
        highlightSpecialChars(),
        history(),
        linkedLines,
        this.colours.of([]),
        keymap.of([...KEYS, ...historyKeymap, ...searchKeymap, ...lintKeymap]),
        keymap.of([{ key: 'Tab', run: insertTab, shift: indentLess }]),
        EditorView.contentAttributes.of({ 'aria-labelledby': 'program-title' }),
        EditorView.updateListener.of(({ docChanged, selectionSet, view }) => {
          if (docChanged) listener.onChange();
          else if (selectionSet) listener.onLine(cursorLine(view));
        }),
      ],
    });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  /** One undo brings the former text back. */
  replace(text: string): void {
    const changes = { from: 0, to: this.view.state.doc.length, insert: text };
    this.view.dispatch({ changes, selection: { anchor: 0 }, annotations: isolateHistory.of('full') });
    this.view.scrollDOM.scrollTo(0, 0);
  }

  async colourAs(language: Language): Promise<void> {
    this.view.dispatch({ effects: this.colours.reconfigure(await colouring(language)) });
  }

  mark(line: number | null, reveal: boolean): void {
    markLines(this.view, line === null ? [] : [line], reveal);
  }

  report(diagnostics: readonly Diagnostic[]): void {
    const { state } = this.view;
    const marks = diagnostics.flatMap(({ severity, message, ...place }): Mark[] => {
      if (place.line === null) return [];
      const [from, to] = [place, place.end ?? place].map((point) => offsetOf(state.doc, point));
      return [{ from, to, severity, message }];
    });
    this.view.dispatch(setDiagnostics(state, marks));
    byId('problems', 'ul').replaceChildren(...diagnostics.map((each) => element('li', '', this.entryFor(each))));
  }

  private entryFor(diagnostic: Diagnostic): HTMLButtonElement {
    const { severity, message, notes } = diagnostic;
    const rest = notes.map((note) => `\n${placeOf(note)}note: ${note.message}`);
    const entry = element('button', '', placeOf(diagnostic), element('b', severity, `${severity}: `), message, ...rest);
    entry.addEventListener('click', () => {
      this.view.dispatch({ selection: { anchor: offsetOf(this.view.state.doc, diagnostic) }, scrollIntoView: true });
      this.view.focus();
    });
    return entry;
  }
}

function placeOf({ line, column }: Remark): string {
  return line === null ? '' : `${line}:${column}: `;
}

function offsetOf(text: Text, { line, column }: Pick<Remark, 'line' | 'column'>): number {
  const { from, to } = text.line(Math.min(line ?? 1, text.lines));
  return Math.min(from + (column ?? 1) - 1, to);
}

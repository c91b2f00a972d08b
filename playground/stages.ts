/** The compiler's stages, side by side. Each of their lines knows the source line that it comes from. */
import { standardKeymap } from '@codemirror/commands';
import { searchKeymap } from '@codemirror/search';
import { Compartment, EditorState } from '@codemirror/state';
import { EditorView, keymap, lineNumbers } from '@codemirror/view';
import { type Language, list, type ListedLine, type Stage, type Target } from 'thaw-compiler';
import { listingColours } from './colours.ts';
import { cursorLine, linkedLines, markLines } from './linking.ts';
import { byId, element, recall, remember } from './page.ts';

interface Choice {
  readonly title: string;
  readonly stage: Stage;
  readonly target?: Target;
}

const CHOICES: readonly Choice[] = [
  { title: 'Goal IR', stage: 'goal' },
  { title: 'Types', stage: 'types' },
  { title: 'C--', stage: 'cmm' },
  { title: 'x86-64', stage: 'asm', target: 'x86-64' },
  { title: 'AArch64', stage: 'asm', target: 'aarch64' },
  { title: 'RISC-V', stage: 'asm', target: 'riscv64' },
  { title: 'WebAssembly', stage: 'asm', target: 'wasm' },
];

class Pane {
  readonly section: HTMLElement;
  readonly view: EditorView;
  private readonly gutter = new Compartment();
  private lines: readonly ListedLine[] = [];
  /** The language and the source that it shows. */
  shown = '';

  constructor(readonly choice: Choice, onLine: (line: number | null, from: Pane) => void) {
    const parent = element('div', 'code');
    this.section = element('section', 'pane stale', element('h2', '', choice.title), parent);
    this.section.ariaLabel = choice.title;
    this.view = new EditorView({
      parent,
      extensions: [
        EditorState.readOnly.of(true),
        EditorView.contentAttributes.of({ 'aria-label': `${choice.title} listing`, inputmode: 'none' }),
        keymap.of([...standardKeymap, ...searchKeymap]),
        this.gutter.of([]),
        linkedLines,
        listingColours,
        EditorView.updateListener.of(({ selectionSet, view }) => {
          if (selectionSet) onLine(this.lines[cursorLine(view) - 1]?.line ?? null, this);
        }),
      ],
    });
  }

  /** The gutter has the numbers of the source's lines. It is as wide as its label for a number past the last. */
  show(lines: readonly ListedLine[]): void {
    this.lines = lines;
    const widest = String(lines.reduce((most, { line }) => Math.max(most, line ?? 0), 0));
    const formatNumber = (number: number) => (number > lines.length ? widest : String(lines[number - 1].line ?? ''));
    this.view.dispatch({
      changes: { from: 0, to: this.view.state.doc.length, insert: lines.map(({ text }) => text).join('\n') },
      effects: this.gutter.reconfigure(lineNumbers({ formatNumber })),
    });
    this.section.classList.remove('stale');
  }

  mark(line: number | null, reveal: boolean): void {
    const numbers = line === null ? [] : this.lines.flatMap((each, index) => (each.line === line ? [index + 1] : []));
    markLines(this.view, numbers, reveal);
  }
}

export class Stages {
  private readonly panes: Pane[];
  private readonly boxes: HTMLInputElement[];
  private line: number | null = null;

  constructor(onChoice: () => void, onLine: (line: number | null) => void) {
    const chosen = recall('stages')?.split(',') ?? [];
    this.panes = CHOICES.map((choice) => new Pane(choice, (line, from) => {
      this.mark(line, from);
      onLine(line);
    }));
    this.boxes = CHOICES.map(({ title }) => {
      const box = Object.assign(element('input', ''), { type: 'checkbox', checked: chosen.includes(title) });
      box.addEventListener('change', () => {
        this.arrange();
        onChoice();
      });
      byId('choices', 'fieldset').append(element('label', '', box, ` ${title}`));
      return box;
    });
    this.arrange();
    byId('stages', 'div').append(...this.panes.map(({ section }) => section));
    // An editor that is out of sight does not know the height of its lines, so it finds its place when it appears.
    for (const pane of this.panes) {
      const reveal = () => requestAnimationFrame(() => pane.mark(this.line, !pane.view.hasFocus));
      new IntersectionObserver(([{ isIntersecting }]) => isIntersecting && reveal()).observe(pane.section);
    }
  }

  private get open(): Pane[] {
    return this.panes.filter((_, index) => this.boxes[index].checked);
  }

  private arrange(): void {
    this.panes.forEach(({ section }, index) => (section.hidden = !this.boxes[index].checked));
    remember('stages', this.open.map(({ choice }) => choice.title).join());
  }

  /** The pane in which the line was chosen does not scroll. */
  mark(line: number | null, from?: Pane): void {
    this.line = line;
    for (const pane of this.open) pane.mark(line, pane !== from);
  }

  /** Brings the open panes up to date, one at a time, for as long as the source is the current one. */
  async refresh(language: Language, source: string, isCurrent: () => boolean): Promise<void> {
    const wanted = `${language} ${source}`;
    const stale = this.open.filter(({ shown }) => shown !== wanted);
    for (const { section } of stale) section.classList.add('stale');
    for (const pane of stale) {
      const { stage, target } = pane.choice;
      const { lines, diagnostics } = await list(source, stage, { language, target });
      if (!isCurrent()) return;
      pane.shown = wanted;
      pane.show(lines.length > 0 ? lines : [{ text: diagnostics[0]?.message ?? '', line: null }]);
      pane.mark(this.line, true);
    }
  }
}

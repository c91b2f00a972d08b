/** The playground: it joins the editor, the runner and the stages, and keeps the user's work. */
import { check, type Diagnostic, type Language } from 'thaw-compiler';
import { Editor } from './editor.ts';
import { byId, recall, remember, say } from './page.ts';
import { Runner } from './runner.ts';
import { Stages } from './stages.ts';
import { offerThemes } from './theme.ts';
import { LANGUAGE_TITLES, LinkError, pack, unpack, type Work } from './work.ts';

/** The programs of `examples/`, which the build fills in. */
declare const EXAMPLES: readonly (Work & { readonly name: string })[];

const PAUSE_MILLISECONDS = 300;

const languages = byId('language', 'select');
const examples = byId('example', 'select');
const input = byId('input', 'textarea');
const words = byId('arguments', 'input');

const editor = new Editor({
  onChange: changed,
  onLine(line) {
    editor.mark(line, false);
    stages.mark(line);
  },
});
const stages = new Stages(analyse, (line) => editor.mark(line, true));
const runner = new Runner(report);
let pause: ReturnType<typeof setTimeout> | undefined;
/** While a link or the draft is being opened, a change is not the user's. */
let isOpening = false;

function current(): Work {
  return { language: languages.value as Language, source: editor.text, input: input.value, arguments: words.value };
}

function isCurrent({ language, source }: Work): boolean {
  return language === languages.value && source === editor.text;
}

function report(diagnostics: readonly Diagnostic[], work: Work): void {
  if (isCurrent(work)) editor.report(diagnostics);
}

async function analyse(): Promise<void> {
  const work = current();
  report(await check(work.source, { language: work.language }), work);
  if (isCurrent(work)) await stages.refresh(work.language, work.source, () => isCurrent(work));
}

/** The address no longer holds what the page does, so a reload must open the draft. */
function keepDraft(): void {
  if (isOpening) return;
  if (location.hash) history.replaceState(null, '', location.pathname + location.search);
  void pack(current()).then((packed) => remember('draft', packed));
}

function changed(): void {
  keepDraft();
  clearTimeout(pause);
  pause = setTimeout(() => {
    examples.value = EXAMPLES.find(isCurrent)?.name ?? '';
    void analyse();
  }, PAUSE_MILLISECONDS);
}

function adoptLanguage(): void {
  const own = EXAMPLES.filter(({ language }) => language === languages.value);
  examples.replaceChildren(new Option('Your own', ''), ...own.map(({ name }) => new Option(name)));
  examples.options[0].disabled = true;
  examples.value = own.find(isCurrent)?.name ?? '';
  void editor.colourAs(current().language);
  changed();
}

function open(work: Work): void {
  runner.stop();
  languages.value = work.language;
  input.value = work.input;
  words.value = work.arguments;
  editor.replace(work.source);
  editor.report([]);
  byId('output', 'pre').replaceChildren();
  adoptLanguage();
}

function reopen(work: Work): void {
  isOpening = true;
  open(work);
  isOpening = false;
}

/** An example gives way to one in the new language. The user's own text stays. */
function chooseLanguage(): void {
  const isExample = editor.text.trim() === '' || EXAMPLES.some(({ source }) => source === editor.text);
  const first = EXAMPLES.find(({ language }) => language === languages.value);
  if (isExample && first) open(first);
  else adoptLanguage();
}

async function share(): Promise<void> {
  history.replaceState(null, '', `#${await pack(current())}`);
  try {
    await navigator.clipboard.writeText(location.href);
    say('The link is copied. It holds the program, its input and its arguments.');
  } catch {
    say('The link is in the address bar. It holds the program, its input and its arguments.');
  }
}

/** The draft is opened first, so that one undo brings it back from under a link. */
async function openLink(): Promise<void> {
  if (location.hash.length <= 1) return;
  try {
    reopen(await unpack(location.hash.slice(1)));
    say('');
  } catch (cause) {
    if (!(cause instanceof LinkError)) throw cause;
    say(cause.message);
  }
}

function listen(): void {
  languages.addEventListener('change', chooseLanguage);
  examples.addEventListener('change', () => open(EXAMPLES.find(({ name }) => name === examples.value) ?? current()));
  byId('run', 'button').addEventListener('click', () => void runner.run(current()));
  byId('share', 'button').addEventListener('click', () => void share());
  addEventListener('hashchange', () => void openLink());
  addEventListener('keydown', (event) => {
    if (!(event.ctrlKey || event.metaKey) || !['Enter', '.'].includes(event.key)) return;
    event.preventDefault();
    if (event.key === 'Enter') void runner.run(current());
    else runner.stop();
  });
  for (const field of [input, words]) field.addEventListener('input', keepDraft);
}

languages.append(...Object.entries(LANGUAGE_TITLES).map(([name, title]) => new Option(title, name)));
offerThemes();
reopen(await unpack(recall('draft') ?? '').catch(() => EXAMPLES[0]));
await openLink();
listen();
document.body.dataset.ready = '';

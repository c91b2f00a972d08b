/**
 * The services that each language of the table gives to editors. They are listed apart from its front end so that the
 * compiler's bundle holds none of them, and an editor's holds no translator until it asks for types.
 */
import type { Glossary, Outliner, TypeFinder } from '../editing/outline.ts';
import type { Language } from './languages.ts';

/** What the build gathers from the runtime's comments, by the folder of the runtime. */
export type Glossaries = Readonly<Record<string, Glossary>>;

interface Entry {
  /** The folder of the runtime that has its built-in functions. */
  readonly runtime?: string;
  load(): Promise<Outliner>;
}

const loadSnobol4 = () => import('../languages/snobol4/outline/outline.ts');

const OUTLINERS: Readonly<Record<string, Entry>> = {
  icon: { runtime: 'icon', load: async () => (await import('../languages/icon/outline/outline.ts')).ICON },
  sno: { load: async () => (await import('../languages/sno/outline.ts')).SNO },
  snobol4: { runtime: 'snobol4', load: async () => (await loadSnobol4()).snobol4Outliner('snobol4') },
  spitbol: { runtime: 'snobol4', load: async () => (await loadSnobol4()).snobol4Outliner('spitbol') },
  snocone: { runtime: 'snobol4', load: async () => (await import('../languages/snocone/outline.ts')).SNOCONE },
  summer: { load: async () => (await import('../languages/summer/outline.ts')).SUMMER },
  y: { load: async () => (await import('../languages/y/outline.ts')).Y },
  cmm: { load: async () => (await import('../languages/cmm/outline.ts')).CMM },
};

/** Without the glossaries, a built-in function looks like any other. */
export async function loadOutliner(
  { name }: Pick<Language, 'name'>, glossaries: Glossaries = {},
): Promise<Outliner | undefined> {
  if (!Object.hasOwn(OUTLINERS, name)) return undefined;
  const { runtime = '', load } = OUTLINERS[name];
  const outliner = await load();
  return { ...outliner, builtins: { ...outliner.builtins, ...glossaries[runtime] } };
}

/** Types are inferred only for Icon. */
export async function loadTypeFinder({ name }: Pick<Language, 'name'>): Promise<TypeFinder | undefined> {
  return name === 'icon' ? (await import('../languages/icon/outline/types.ts')).findTypes : undefined;
}

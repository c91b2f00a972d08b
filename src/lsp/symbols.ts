/** The lists of names that an editor shows: a file's outline, a search of the workspace, and completions. */
import {
  type CompletionItem, CompletionItemKind, type DocumentSymbol, type SymbolInformation, SymbolKind,
} from 'vscode-languageserver';
import { rangeAt, spellingOf } from '../editing/names.ts';
import type { Mention, NameKind, Outline } from '../editing/outline.ts';
import { bytesToText } from '../source/encoding.ts';
import type { Source } from '../source/source.ts';
import { positionsIn } from './positions.ts';
import type { Cursor, Programs, View } from './programs.ts';

const KINDS: Readonly<Record<NameKind, readonly [SymbolKind, CompletionItemKind]>> = {
  procedure: [SymbolKind.Function, CompletionItemKind.Function],
  builtin: [SymbolKind.Function, CompletionItemKind.Function],
  global: [SymbolKind.Variable, CompletionItemKind.Variable],
  local: [SymbolKind.Variable, CompletionItemKind.Variable],
  static: [SymbolKind.Variable, CompletionItemKind.Variable],
  parameter: [SymbolKind.Variable, CompletionItemKind.Variable],
  constant: [SymbolKind.Constant, CompletionItemKind.Constant],
  macro: [SymbolKind.Constant, CompletionItemKind.Constant],
  record: [SymbolKind.Struct, CompletionItemKind.Struct],
  class: [SymbolKind.Class, CompletionItemKind.Class],
  field: [SymbolKind.Field, CompletionItemKind.Field],
  label: [SymbolKind.Key, CompletionItemKind.Reference],
  module: [SymbolKind.Module, CompletionItemKind.Module],
};

const MOST_FOUND = 1000;

function nameOf({ text }: Source, { start, end }: Mention): string {
  return bytesToText(text.slice(start, end));
}

/** The declarations that are worth listing: all but the variables of procedures. */
function listed({ mentions }: Outline): Mention[] {
  return mentions.filter(({ home, kind }) => typeof home === 'string' || (home && kind === 'label'));
}

export function documentSymbols({ file: { source, outline } }: View): DocumentSymbol[] {
  const positions = positionsIn(source);
  const symbols = new Map<Mention | undefined, DocumentSymbol>();
  const outermost: DocumentSymbol[] = [];
  for (const mention of listed(outline)) {
    const { start, end } = mention.extent ?? mention;
    const symbol = {
      name: nameOf(source, mention),
      detail: mention.kind === 'field' ? undefined : mention.heading && bytesToText(mention.heading),
      kind: KINDS[mention.kind][0],
      range: positions.range({ start: Math.min(start, mention.start), end: Math.max(end, mention.end) }),
      selectionRange: positions.range(mention),
      children: [],
    };
    symbols.set(mention, symbol);
    (symbols.get(mention.owner)?.children ?? outermost).push(symbol);
  }
  return outermost;
}

const declarations = new WeakMap<Source, readonly Mention[]>();

/** A name matches if it has the letters of the query in their order. */
export async function workspaceSymbols(programs: Programs, query: string): Promise<SymbolInformation[]> {
  const matches = (name: string): boolean => {
    let from = 0;
    return [...query.toLowerCase()].every((letter) => (from = name.toLowerCase().indexOf(letter, from) + 1) > 0);
  };
  const found: { source: Source; mention: Mention; name: string }[] = [];
  for (const document of programs.workspace.allDocuments()) {
    const { source } = document;
    const declared = declarations.get(source) ?? listed((await programs.outlinerOf(document)).outline(source.text));
    declarations.set(source, declared);
    for (const mention of declared) {
      const name = nameOf(source, mention);
      if (matches(name)) found.push({ source, mention, name });
    }
  }
  found.sort((left, right) => left.name.length - right.name.length);
  return found.slice(0, MOST_FOUND).map(({ source, mention, name }) => ({
    name,
    kind: KINDS[mention.kind][0],
    location: programs.workspace.locate(source, mention),
    containerName: mention.owner && nameOf(source, mention.owner),
  }));
}

/** The mark that starts the key of a field, a label or a keyword. */
function sortOf(key: string): string {
  return /^[.:&]/.exec(key)?.[0] ?? '';
}

/** What could stand here is found by outlining the text with a letter typed at the cursor. */
export function completions({ index, file, offset, mention: typed }: Cursor): CompletionItem[] {
  const { outliner } = index;
  const { text } = file.source;
  const wanted = rangeAt(outliner.outline(`${text.slice(0, offset)}q${text.slice(offset)}`).mentions, offset + 1);
  if (!wanted || wanted.home) return [];
  const sort = sortOf(wanted.key);
  const range = positionsIn(file.source).range({ start: wanted.start, end: offset });
  const items = new Map<string, CompletionItem>();
  const offer = (label: string, kind: CompletionItemKind, detail?: string): void => {
    if (!items.has(label)) items.set(label, { label, kind, detail, textEdit: { range, newText: label } });
  };
  for (const { key, kind, declarations: [declared], occurrences } of index.visibleAt(file, offset)) {
    const example = declared ?? occurrences.find(({ mention }) => mention !== typed);
    if (!example || kind === 'builtin' || kind === 'module' || sortOf(key) !== sort) continue;
    offer(bytesToText(spellingOf(example)), KINDS[kind][1], bytesToText(example.mention.heading ?? kind));
  }
  for (const [key, line] of Object.entries(outliner.builtins)) {
    if (sortOf(key) === sort) offer(key.replace(/^[.:]|\(\)$/g, ''), CompletionItemKind.Function, line);
  }
  if (sort === '') for (const word of outliner.reserved) offer(word, CompletionItemKind.Keyword);
  return [...items.values()];
}

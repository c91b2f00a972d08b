/** What is shown of the name or the operator under the pointer: its declaration, its comment and its types. */
import { type Hover, MarkupKind } from 'vscode-languageserver';
import { loadTypeFinder } from '../driver/outliners.ts';
import { runtimeFor } from '../driver/pipeline.ts';
import { type Entity, type NameIndex, type Occurrence, rangeAt, spellingOf } from '../editing/names.ts';
import type { InferredTypes } from '../editing/outline.ts';
import { CompileError } from '../source/diagnostic.ts';
import { bytesToText } from '../source/encoding.ts';
import { positionsIn } from './positions.ts';
import type { Cursor, Programs } from './programs.ts';

const MOST_HEADINGS = 8;
const MOST_COMMENT_LINES = 12;

const inferred = new WeakMap<NameIndex, InferredTypes | undefined>();

export async function hover(programs: Programs, cursor: Cursor): Promise<Hover | null> {
  const { root, index, file, offset } = cursor;
  const holding = ({ start, end }: { start: number; end: number }) => start <= offset && offset < end;
  const span = file.outline.spans.find(holding);
  const mention = file.outline.mentions.find(holding) ?? (span ? undefined : cursor.mention);
  const range = mention ?? span;
  if (!range || (!mention && span?.colour === 'comment')) return null;
  const entity = mention && index.entityOf(mention);
  const types = (await typesOf(programs, cursor))?.(file.source, range.start);
  const parts = entity ? describe(index, entity, { file, mention }, root.language.name) : [];
  if (types) parts.push(`${types.isResult ? 'Result' : 'Type'}: \`${types.names.join(' | ')}\``);
  if (parts.length === 0) return null;
  const contents = { kind: MarkupKind.Markdown, value: parts.join('\n\n') };
  return { contents, range: positionsIn(file.source).range(range) };
}

/** A program with errors has no types. */
async function typesOf(programs: Programs, { root, index }: Cursor): Promise<InferredTypes | undefined> {
  const find = await loadTypeFinder(root.language);
  if (!find || inferred.has(index)) return inferred.get(index);
  inferred.set(index, undefined);
  try {
    const runtime = runtimeFor(programs.setting(root));
    inferred.set(index, find(root.source, programs.workspace, programs.searchFolders, runtime));
  } catch (cause) {
    if (!(cause instanceof CompileError)) throw cause;
  }
  return inferred.get(index);
}

function describe({ outliner }: NameIndex, entity: Entity, here: Occurrence, language: string): string[] {
  const name = spellingOf(here);
  if (entity.kind === 'builtin') {
    const line = Object.hasOwn(outliner.builtins, entity.key) ? outliner.builtins[entity.key] : '';
    const [, heading = bytesToText(name), prose] = /^([\w ]+\([^()]*\)(?=: |$))?(?:: )?(.*)/.exec(line) ?? [];
    return [asCode(heading, language), asText(prose ? `Built in: ${prose}` : 'Built in')];
  }
  const [declared] = entity.declarations;
  const telling = declared ? entity.declarations : entity.occurrences;
  const headings = [...new Set(telling.flatMap(({ mention }) => mention.heading ?? []))].slice(0, MOST_HEADINGS);
  const comment = entity.declarations.map(commentAbove).find((text) => text !== '');
  return [
    asCode(bytesToText(headings.join('\n') || name), language),
    asText(bytesToText(roleOf(entity))),
    ...(comment ? [asCode(bytesToText(comment), language)] : []),
  ];
}

function roleOf({ kind, home, declarations: [declared] }: Entity): string {
  if (!declared) return kind === 'local' && typeof home === 'object' ? 'local, not declared' : kind;
  const { owner } = declared.mention;
  return owner ? `${kind} of ${spellingOf({ file: declared.file, mention: owner })}` : kind;
}

/** The comments on the lines just above a declaration, perhaps with one blank line between. */
function commentAbove({ file: { source: { text }, outline }, mention }: Occurrence): string {
  if (typeof mention.home === 'object' || (mention.kind === 'field' && mention.owner?.kind === 'record')) return '';
  const lineStart = (offset: number) => (offset === 0 ? 0 : text.lastIndexOf('\n', offset - 1) + 1);
  const end = text.slice(0, lineStart(mention.start)).replace(/\n\n?$/, '').length;
  let start = end;
  for (let at = end; at > 0; at = start - 1) {
    const above = rangeAt(outline.spans, at);
    if (above?.colour !== 'comment' || text.slice(lineStart(above.start), above.start).trim() !== '') break;
    start = lineStart(above.start);
  }
  return text.slice(start, end).split('\n').slice(-MOST_COMMENT_LINES).join('\n');
}

/** The fence is longer than any in the text, so the user's text never becomes markup. */
function asCode(text: string, language: string): string {
  const fence = '`'.repeat((text.match(/`+/g) ?? []).reduce((length, run) => Math.max(length, run.length + 1), 3));
  return `${fence}${language}\n${text}\n${fence}`;
}

function asText(text: string): string {
  return text.replace(/[\\*_[\]<>`]/g, '\\$&');
}

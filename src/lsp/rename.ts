/** Renaming. The edited program is indexed again, and the change is refused unless every name means what it did. */
import { dirname } from 'node:path';
import { LSPErrorCodes, type Range, ResponseError, type TextEdit, type WorkspaceEdit } from 'vscode-languageserver';
import { type Entity, NameIndex, type Occurrence, spellingOf } from '../editing/names.ts';
import { bytesToText, textToBytes } from '../source/encoding.ts';
import { nameAlike } from '../source/files.ts';
import type { Source } from '../source/source.ts';
import { distinct, everywhere, isFromElsewhere, type Known, locate } from './navigation.ts';
import { positionsIn } from './positions.ts';
import type { Cursor, Programs } from './programs.ts';

function refuse(message: string): never {
  throw new ResponseError(LSPErrorCodes.RequestFailed, message);
}

function renameable({ index, file, mention }: Cursor): { entity: Entity; here: Occurrence } {
  if (!mention) refuse('There is no name here.');
  const [entity, here] = [index.entityOf(mention), { file, mention }];
  if (entity.kind === 'builtin') refuse(`'${bytesToText(spellingOf(here))}' is built in.`);
  return { entity, here };
}

export function prepareRename(cursor: Cursor): Range {
  return positionsIn(cursor.file.source).range(renameable(cursor).here.mention);
}

export async function rename(programs: Programs, cursor: Cursor, newName: string): Promise<WorkspaceEdit> {
  const { entity, here } = renameable(cursor);
  const { names, reserved } = cursor.index.outliner;
  if (!names.test(newName) || reserved.includes(newName)) refuse(`'${newName}' cannot be a name.`);
  const known = await everywhere(programs, cursor, entity);
  if (isFromElsewhere(entity) && known.length === 1) {
    refuse(`'${bytesToText(spellingOf(here))}' is not defined in this workspace.`);
  }
  const occurrences = distinct(programs, known.flatMap(occurrencesToChange));
  const foreign = occurrences.find(({ file }) => !isOwn(programs, file.source, cursor));
  if (foreign) refuse(`The name is also in ${foreign.file.source.path}, outside the workspace.`);
  if (!known.every(({ index }) => keepsMeaning(programs, index, occurrences, textToBytes(newName)))) {
    refuse(`'${newName}' already means something else.`);
  }
  const changes: Record<string, TextEdit[]> = {};
  for (const { uri, range } of occurrences.map((each) => locate(programs, each))) {
    (changes[uri] ??= []).push({ range, newText: newName });
  }
  return { changes };
}

function occurrencesToChange({ index, entity }: Known): Occurrence[] {
  if (!index.outliner.scopesDynamically) return entity.occurrences;
  return index.files.flatMap((file) =>
    file.outline.mentions.filter(({ key }) => key === entity.key).map((mention) => ({ file, mention })));
}

function isOwn({ workspace }: Programs, source: Source, { root }: Cursor): boolean {
  const folders = [...workspace.folders, dirname(root.source.path)];
  return workspace.isOpen(source) || folders.some((folder) => workspace.paths.isInside(source.path, folder));
}

function keepsMeaning(programs: Programs, before: NameIndex, changed: readonly Occurrence[], name: string): boolean {
  const { workspace, searchFolders } = programs;
  const edited = (source: Source): Source => {
    const own = changed.filter(({ file }) => workspace.keyOf(file.source) === workspace.keyOf(source));
    const mentions = own.map(({ mention }) => mention).sort((left, right) => left.start - right.start);
    const ends = [0, ...mentions.map(({ end }) => end)];
    const between = ends.map((from, at) => source.text.slice(from, mentions[at]?.start));
    return { path: source.path, text: between.join(name) };
  };
  const read = (path: string) => {
    const source = workspace.read(path);
    return source && edited(source);
  };
  const disk = { read, alike: nameAlike };
  const after = new NameIndex(before.outliner, edited(before.files[0].source), disk, searchFolders);
  return shapeOf(before) === shapeOf(after);
}

/** Which mentions name the same thing, whatever it is called. */
function shapeOf(index: NameIndex): string {
  const numbers = new Map<Entity | string, number>();
  return index.files.flatMap(({ outline }) => outline.mentions).map((mention) => {
    const entity = index.entityOf(mention);
    const identity = index.outliner.scopesDynamically ? entity.key : entity;
    if (!numbers.has(identity)) numbers.set(identity, numbers.size);
    return `${entity.kind} ${numbers.get(identity)}`;
  }).join();
}

/** From a name to its declarations and its uses, in its own program and in the others of the workspace. */
import { type DocumentHighlight, DocumentHighlightKind, type Location } from 'vscode-languageserver';
import { type Entity, type NameIndex, type Occurrence, rangeAt, spellingOf } from '../editing/names.ts';
import { positionsIn } from './positions.ts';
import type { Cursor, Programs } from './programs.ts';

/** One thing, as one program knows it. */
export interface Known {
  readonly index: NameIndex;
  readonly entity: Entity;
}

export function locate({ workspace }: Programs, { file, mention }: Occurrence): Location {
  return workspace.locate(file.source, mention);
}

/** Once each, though several programs may share their file. */
export function distinct({ workspace }: Programs, occurrences: readonly Occurrence[]): Occurrence[] {
  const placeOf = ({ file, mention }: Occurrence) => `${mention.start} ${workspace.keyOf(file.source)}`;
  return [...new Map(occurrences.map((each) => [placeOf(each), each])).values()];
}

/** It is imported or called, but comes from a file that only a command line joins to this one. */
export function isFromElsewhere({ kind, declarations, occurrences }: Entity): boolean {
  if (declarations.length > 0 || kind === 'builtin') return false;
  return kind === 'procedure' || occurrences.some(({ mention }) => mention.heading);
}

/** The entity in each program of the workspace that has it, the cursor's own first. */
export async function everywhere(programs: Programs, { root, index }: Cursor, entity: Entity): Promise<Known[]> {
  const found = [{ index, entity }];
  if (typeof entity.home === 'object' && !isFromElsewhere(entity) && !index.outliner.scopesDynamically) return found;
  const anchors = [...new Map(entity.occurrences.map((each) => [each.file, each])).values()];
  for (const document of programs.mentioning(spellingOf(entity.occurrences[0]), root)) {
    if (programs.fileIn(index, document.source)) continue;
    const other = await programs.indexOf(document);
    const [same] = anchors.flatMap(({ file, mention: { start } }) =>
      programs.fileIn(other, file.source)?.outline.mentions.find((each) => each.start === start) ?? []);
    const namesake = same ? other.entityOf(same) : other.shared(entity.key);
    if (namesake && (same || completes(entity, namesake) || completes(namesake, entity))) {
      found.push({ index: other, entity: namesake });
    }
  }
  return found;
}

function completes(declared: Entity, used: Entity): boolean {
  return declared.home === 'program' && declared.declarations.length > 0 && isFromElsewhere(used);
}

/** A name that nothing declares starts where it first appears. */
export async function definition(programs: Programs, cursor: Cursor): Promise<Location[]> {
  const { index, file, offset, mention } = cursor;
  if (!mention) {
    const link = rangeAt(file.outline.links, offset);
    const targets = (link && file.targets.get(link)) ?? [];
    return targets.map((source) => programs.workspace.locate(source, { start: 0, end: 0 }));
  }
  const entity = index.entityOf(mention);
  if (entity.kind === 'builtin') return [];
  const known = isFromElsewhere(entity) ? await everywhere(programs, cursor, entity) : [{ entity }];
  const declarations = distinct(programs, known.flatMap((each) => each.entity.declarations));
  const places = declarations.length > 0 ? declarations : entity.occurrences.slice(0, 1);
  return places.map((each) => locate(programs, each));
}

export async function references(programs: Programs, cursor: Cursor, withDeclarations: boolean): Promise<Location[]> {
  if (!cursor.mention) return [];
  const entity = cursor.index.entityOf(cursor.mention);
  const isLocal = typeof entity.home === 'object';
  const known = isLocal ? [{ entity }] : await everywhere(programs, cursor, entity);
  return distinct(programs, known.flatMap((each) => each.entity.occurrences))
    .filter(({ mention }) => withDeclarations || !mention.home)
    .map((each) => locate(programs, each));
}

export function highlights({ index, file, mention }: Cursor): DocumentHighlight[] {
  const occurrences = mention ? index.entityOf(mention).occurrences : [];
  return occurrences.filter((each) => each.file === file).map((each) => ({
    range: positionsIn(file.source).range(each.mention),
    kind: each.mention.home ? DocumentHighlightKind.Write : DocumentHighlightKind.Text,
  }));
}

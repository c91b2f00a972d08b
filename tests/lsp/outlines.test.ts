/** The outliners against the project's own programs, whole and half typed. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ROOT } from '../../scripts/folders.ts';
import { languageOfFile, LANGUAGES } from '../../src/driver/languages.ts';
import { loadOutliner } from '../../src/driver/outliners.ts';
import { colourText } from '../../src/editing/colours.ts';
import type { NameKind, Outliner } from '../../src/editing/outline.ts';
import { loadFile } from '../../src/languages/icon/load.ts';
import { loadProgram } from '../../src/languages/snobol4/load.ts';
import { diskFiles } from '../../src/source/files.ts';
import type { Source } from '../../src/source/source.ts';

const PATHS = ['examples', 'bench', 'tests/languages'].flatMap((folder) =>
  readdirSync(join(ROOT, folder), { recursive: true, encoding: 'utf8' }).map((name) => join(ROOT, folder, name)));

function programsIn(language: string, folder = ''): Source[] {
  return PATHS.filter((path) => languageOfFile(path)?.name === language && path.startsWith(join(ROOT, folder)))
    .sort().map((path) => ({ path, text: readFileSync(path, 'latin1') }));
}

async function outlinerOf(name: string): Promise<Outliner> {
  return (await loadOutliner({ name })) ?? expect.unreachable(`${name} has no outliner`);
}

test.each(LANGUAGES.map(({ name }) => name))('colours of %s are in order, however the text is cut', async (name) => {
  const outliner = await outlinerOf(name);
  const scraps = fc.string({ unit: fc.constantFrom(...'"\'#$&*(){}:;.,-\n\t é😀\\xE') });
  const texts = fc.constantFrom(...programsIn(name).map(({ text }) => text.slice(0, 1500)));
  fc.assert(fc.property(texts, fc.nat(1500), fc.nat(1500), scraps, (whole, cut, resumed, typed) => {
    const text = whole.slice(0, cut) + typed + whole.slice(resumed);
    const spans = colourText(outliner, text);
    return spans.every(({ start, end }, at) => (spans[at - 1]?.end ?? 0) <= start && start < end && end <= text.length);
  }), { seed: 1, numRuns: 150 });
});

test.each(LANGUAGES.map(({ name }) => name))('every token of a sound program in %s has a colour', async (name) => {
  const outliner = await outlinerOf(name);
  for (const { path, text } of [...programsIn(name, 'bench'), ...programsIn(name, 'examples')]) {
    const spans = colourText(outliner, text).filter(({ colour }) => colour !== 'invalid');
    const between = spans.map(({ start }, at) => text.slice(spans[at - 1]?.end ?? 0, start));
    expect(between.join('').trim(), path).toBe('');
  }
});

function declared(outliner: Outliner, { text }: Source, ...kinds: NameKind[]): number[] {
  const { mentions } = outliner.outline(text);
  return mentions.filter(({ kind, home }) => home && kinds.includes(kind)).map(({ start }) => start);
}

test("Icon's outline declares what its parser does", async () => {
  const outliner = await outlinerOf('icon');
  for (const source of programsIn('icon', 'bench')) {
    const { procedures, records, globals } = loadFile(source, diskFiles(), []);
    const names = [
      ...procedures.flatMap(({ name, parameters, locals, statics }) => [name, ...parameters, ...locals, ...statics]),
      ...records.flatMap(({ name, fields }) => [name, ...fields]),
      ...globals,
    ];
    expect(declared(outliner, source, 'procedure', 'parameter', 'local', 'static', 'record', 'field', 'global'))
      .toEqual(names.map(({ at }) => at.offset).sort((left, right) => left - right));
  }
});

test("SNOBOL4's outline has the labels that its parser finds", async () => {
  const outliner = await outlinerOf('snobol4');
  for (const source of programsIn('snobol4', 'bench')) {
    const { statements, position } = loadProgram([source], diskFiles(), { dialect: 'snobol4' });
    const labelled = statements.slice(0, -1).filter(({ statement }) => statement.label !== '');
    expect(declared(outliner, source, 'label')).toEqual(labelled.map(({ statement }) => position(statement.at).offset));
  }
});

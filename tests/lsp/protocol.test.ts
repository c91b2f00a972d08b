/** What the server does whatever the language: positions, buffers, files that belong together, and renaming. */
import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import * as lsp from 'vscode-languageserver-protocol/node';
import { Paths } from '../../src/lsp/paths.ts';
import { main, Workspace } from '../cli/workspace.ts';
import { Editor } from './editor.ts';

test('positions count UTF-16 units, whatever ends the lines', async () => {
  const editor = await Editor.start();
  const lines = ['procedure main(size) # é😀', '\twrite("é😀\t", size, "😀" || size) )', 'end', ''];
  for (const [index, text] of [lines.join('\n'), lines.join('\r\n'), `\ufeff${lines.join('\r')}`].entries()) {
    const name = `a fólder/#${index} 100%.icn`;
    await editor.open(name, text);
    await editor.expectProblems(name).toEqual([expect.stringContaining(`${name}:2 ): expected`)]);
    expect(await editor.references(name, '|| ‸size')).toEqual([1, 2, 2].map((line) => `${name}:${line} size`));
    expect(await editor.tokens(name)).toEqual([
      'keyword procedure', 'function main', 'parameter size', 'comment # é😀', 'function write', 'string "é😀\t"',
      'parameter size', 'string "😀"', 'operator ||', 'parameter size', 'keyword end',
    ]);
  }
  writeFileSync(editor.workspace.path('old.icn'), 'procedure f(); "\xe9\xe9"; end; global old', 'latin1');
  await editor.open('new.icn', `link old\n${main('old := 1')}`);
  expect(await editor.definition('new.icn', 'old :=')).toEqual(['old.icn:1 old']);
  await editor.stop();
});

test('paths on Windows', () => {
  const paths = new Paths(true);
  expect(paths.pathOf('file:///c%3A/My%20Files/%C3%A9.icn')).toBe('c:\\My Files\\é.icn');
  expect(paths.pathOf('file://server/share/a.icn')).toBe('\\\\server\\share\\a.icn');
  expect(paths.uriOf('C:\\My Files\\a#1.icn')).toBe('file:///C:/My%20Files/a%231.icn');
  expect(paths.uriOf('\\\\server\\share\\a.icn')).toBe('file://server/share/a.icn');
  expect(paths.keyOf('c:\\a\\..\\B.icn')).toBe(paths.keyOf('C:/b.icn'));
  expect([paths.isInside('c:\\a\\b', 'C:\\A'), paths.isInside('d:\\a\\b', 'C:\\A')]).toEqual([true, false]);
});

test('an included file is checked as a part of its program, from its buffer while that is open', async () => {
  const editor = await Editor.start(
    { 'a.sno': "-INCLUDE 'part.inc'\n  OUTPUT = X\nEND\n", 'lib/part.inc': '  X = (1\n' },
    { folders: ['lib'] },
  );
  await editor.open('a.sno');
  await editor.expectProblems('a.sno').toEqual(["a.sno:1 'part.inc': part.inc has an error on line 1"]);
  await editor.expectProblems('lib/part.inc').toHaveLength(1);
  await editor.open('lib/part.inc', '  X = (1)\n', 'snobol4');
  await editor.expectProblems('a.sno').toEqual([]);
  await editor.close('a.sno');
  await editor.replace('lib/part.inc', '1', '2');
  await editor.expectProblems('lib/part.inc').toEqual([]);
  expect(await editor.references('lib/part.inc', 'X')).toEqual(['a.sno:2 X', 'lib/part.inc:1 X']);
  await editor.replace('lib/part.inc', ')', '');
  await editor.expectProblems('lib/part.inc').toHaveLength(1);
  await editor.close('lib/part.inc');
  await editor.expectProblems('lib/part.inc').toEqual([]);
  await editor.stop();
});

test('warnings come at the chosen levels, also for a buffer that is no file', async () => {
  const editor = await Editor.start({}, { warnings: { 'unreachable-code': 'off' } });
  await editor.open('untitled:Untitled-1', main('write(totl); return; write()'), 'icon');
  await editor.expectProblems('untitled:Untitled-1').toEqual([expect.stringMatching(/^untitled:Untitled-1:2 totl: /)]);
  await editor.stop();
});

test('a name is found and renamed in every program that links it', async () => {
  const library = 'global count\nprocedure greet(who)\n  write(who, count)\nend\n';
  const user = `link library\n${main('greet("you")')}`;
  const stranger = `${main('greet()')}procedure greet()\nend\n`;
  const editor = await Editor.start({ 'library.icn': library, 'user.icn': user, 'stranger.icn': stranger });
  await editor.open('library.icn');
  expect(await editor.rename('library.icn', 'greet', 'hail')).toEqual({
    'library.icn': library.replace('greet', 'hail'), 'user.icn': user.replace('greet', 'hail'),
  });
  await expect(editor.rename('library.icn', 'who', 'count')).rejects.toThrow("'count' already means something else.");
  await expect(editor.rename('library.icn', 'greet', 'main')).rejects.toThrow("'main' already means something else.");
  await expect(editor.rename('library.icn', 'who', 'every')).rejects.toThrow("'every' cannot be a name.");
  await expect(editor.rename('library.icn', 'write', 'say')).rejects.toThrow("'write' is built in.");

  const { connection } = editor;
  const symbols = await connection.sendRequest(lsp.WorkspaceSymbolRequest.type, { query: 'GRt' });
  expect((symbols as lsp.SymbolInformation[]).map(({ location }) => editor.show(location)).sort())
    .toEqual(['library.icn:2 greet', 'stranger.icn:4 greet']);
  const marks = await connection.sendRequest(lsp.DocumentHighlightRequest.type, editor.at('library.icn', 'who'));
  expect(marks?.map(({ range, kind }) => [range.start.line, kind]))
    .toEqual([[1, lsp.DocumentHighlightKind.Write], [2, lsp.DocumentHighlightKind.Text]]);
  await editor.stop();
});

test('the server outlives documents that it cannot make sense of', async () => {
  const editor = await Editor.start();
  await editor.open('notes.txt', 'procedure');
  expect(await editor.hover('notes.txt', 'procedure')).toBeUndefined();
  await editor.open('noise.icn', '\0\ud800 "\n$include "/dev/stdin"\nprocedure (,');
  await editor.expectProblems('noise.icn').toContainEqual(expect.stringContaining("cannot find '/dev/stdin'"));
  const beyond = { textDocument: { uri: editor.uri('noise.icn') }, position: { line: 99, character: 99 } };
  expect(await editor.connection.sendRequest(lsp.DefinitionRequest.type, beyond)).toEqual([]);
  await editor.open('deep.sno', `  X = 1${' + 1'.repeat(50_000)}\nEND\n`);
  await editor.expectProblems('deep.sno').toBeDefined();
  await editor.open('fine.icn', main('write(1)'));
  await editor.expectProblems('fine.icn').toEqual([]);
  expect(await editor.symbols('fine.icn')).toBe('main');
});

test('a wrong option is refused', async () => {
  expect(await new Workspace().shell('thaw lsp --socket=1')).toMatchObject({
    status: 2, errors: expect.stringContaining("there is no option '--socket=1'"),
  });
});

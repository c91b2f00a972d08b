import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { error, formatDiagnostic } from '../../src/source/diagnostic.ts';
import { decodeSource, strayCharacterMessage, textToBytes } from '../../src/source/encoding.ts';
import { diskFiles, fileHash } from '../../src/source/files.ts';

const CLEAN = 'caf\u00e9\nnext\n';

it.each([
  ['UTF-8', Buffer.from(CLEAN)],
  ['a byte-order mark', Buffer.from(`\ufeff${CLEAN}`)],
  ['CRLF', Buffer.from(CLEAN.replaceAll('\n', '\r\n'))],
  ['CR', Buffer.from(CLEAN.replaceAll('\n', '\r'))],
  ['a DOS end mark', Buffer.from(`${CLEAN}\x1a\x1a\0`)],
  ['little-endian UTF-16', Buffer.from(`\ufeff${CLEAN.replaceAll('\n', '\r\n')}`, 'utf16le')],
  ['big-endian UTF-16', Buffer.from(`\ufeff${CLEAN}`, 'utf16le').swap16()],
])('decodes a file saved with %s', (_, content) => expect(decodeSource(content)).toBe('caf\xc3\xa9\nnext\n'));

it('keeps Latin-1, and a CR or control-Z that is data', () => {
  const text = '"\xe9\r\x1a"\n';
  expect(decodeSource(Buffer.from(text, 'latin1'))).toBe(text);
});

it.each([
  [textToBytes('\u2019'), 'curly quote'], ['\x93', 'curly quote'], ['\xa0', 'no-break space'],
  [textToBytes('\u00e9'), "character '\u00e9'"], ['\0', 'UTF-16'], ['\x07', 'code 7'],
])('names the stray character %j', (bytes, name) => expect(strayCharacterMessage(`${bytes}x`, 0)).toContain(name));

it('records the files found and the files missed', () => {
  const folder = mkdtempSync(join(tmpdir(), 'thaw-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const [present, absent] = [join(folder, 'a b.icn'), join(folder, 'absent.icn')];
  writeFileSync(present, 'one');
  const files = diskFiles();
  expect([present, absent, folder].map((path) => files.read(path)?.text)).toEqual(['one', undefined, undefined]);
  expect([...files.consulted]).toEqual([[present, fileHash(present)], [absent, null], [folder, null]]);
  writeFileSync(present, 'two');
  expect(fileHash(present)).not.toBe(files.consulted.get(present));
});

it('puts the caret under its character, past tabs and UTF-8', () => {
  const text = textToBytes('first\n\t"\u00e9\u6f22" ? x\n');
  const at = { source: { path: 'a.icn', text }, offset: text.indexOf('?'), file: 'a.icn', line: 2 };
  expect(formatDiagnostic(error('wrong\nAdvice.', at)))
    .toBe('a.icn:2:7: error: wrong\n    \t"\u00e9\u6f22" ? x\n    \t      ^\n  Advice.');
});

it('uses colour only when asked', () => {
  expect(formatDiagnostic(error('wrong'))).toBe('error: wrong');
  expect(formatDiagnostic(error('wrong'), { colour: true })).toContain('\x1b[1;31merror:');
});

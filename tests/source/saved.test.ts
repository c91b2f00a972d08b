/** Each language's program, saved in every way that people save files, and the same for its data. */
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { describe, expect, it } from 'vitest';
import { BUILD_FOLDER } from '../../scripts/folders.ts';
import { inScratch } from '../../scripts/harness/scratch.ts';
import { diagnose } from '../../src/driver/diagnose.ts';
import { chooseLanguage } from '../../src/driver/languages.ts';
import { DEFAULT_OPTIONS } from '../../src/driver/options.ts';
import { compile, type Request } from '../../src/driver/pipeline.ts';
import { Stopwatch } from '../../src/driver/timing.ts';
import { formatDiagnostic } from '../../src/source/diagnostic.ts';
import { bytesToText, decodeSource } from '../../src/source/encoding.ts';
import { diskFiles } from '../../src/source/files.ts';

/** By path. The first is the main file. */
type Program = Readonly<Record<string, string>>;
type Saved = Readonly<Record<string, string | Buffer>>;

const GREETING = 'caf\u00e9\n';

const SNOBOL4 = "* A greeting\n-INCLUDE 'parts/word.inc'\n OUTPUT = WORD :(COPY)\nCOPY OUTPUT = INPUT :S(COPY)\nEND\n";
const SNOBOL4_PART = "* One word\n WORD = 'caf\u00e9'; &TRIM = 0\n";

/** Each writes the greeting and then copies its input. */
const PROGRAMS: Readonly<Record<string, Program>> = {
  icon: {
    'main.icn': '# A greeting\n$include "parts/word.icn"\nlink "parts/copy"\n'
      + 'procedure main()\n write(WORD)\n copy_input()\nend\n',
    'parts/word.icn': '$define WORD "caf\u00e9"\n',
    'parts/copy.icn': 'procedure copy_input()\n while write(read())\nend\n',
  },
  snobol4: { 'main.sno': SNOBOL4, 'parts/word.inc': SNOBOL4_PART },
  spitbol: { 'main.spt': SNOBOL4, 'parts/word.inc': SNOBOL4_PART },
  snocone: {
    'main.sc': '# A greeting\n#include "parts/word.h"\nOUTPUT = word\nwhile (line = INPUT)\n OUTPUT = line\n',
    'parts/word.h': 'word = "caf\u00e9"; &trim = 0\n',
  },
  sno: { 'main.sno3': '* A greeting\n syspot = "caf\u00e9" /(copy)\ncopy syspot = syspit /s(copy)\nend ""\n' },
  summer: {
    'main.sm': "# A greeting #\nprogram greet()\n( var line;\n put('caf\u00e9\\n');\n"
      + " while line := stand_in.get do put(line, '\\n') od\n)\n",
  },
  y: {
    'main.y': '# A greeting\nmodule greet\nimport printf from "ylib.d"\nimport copy from "parts/copy.d"\n'
      + 'main()\n printf("caf\u00e9\\n")\n copy()\nend\nend\n',
    'parts/copy.y': 'module copier\nimport getc, putc from "ylib.d"\nexport copy to "copy.d"\n'
      + 'copy()\n integer c\n while ((c = getc()) ~= -1) putc(c)\nend\nend\n',
  },
  cmm: {
    'main.cmm': '// A greeting\nimport puts, getchar, putchar;\nforeign "C" main() {\n bits32 c;\n'
      + ' foreign "C" puts("caf\u00e9");\nagain:\n c = foreign "C" getchar();\n'
      + ' if c >= 0 { foreign "C" putchar(c); goto again; }\n foreign "C" return (0);\n}\n',
  },
};

function eachText(change: (text: string) => string | Buffer): (program: Program) => Saved {
  return (program) => Object.fromEntries(Object.entries(program).map(([path, text]) => [path, change(text)]));
}

function eachPath(change: (path: string) => string): (program: Program) => Saved {
  return (program) => Object.fromEntries(Object.entries(program).map(([path, text]) => [change(path), text]));
}

function mainText(change: (text: string) => string | Buffer): (program: Program) => Saved {
  return (program) => {
    const [[path, text]] = Object.entries(program);
    return { ...program, [path]: change(text) };
  };
}

const crlf = (text: string) => text.replaceAll('\n', '\r\n');
const utf16 = (text: string) => Buffer.from(text, 'utf16le');

/** These are undone as the file is read, so the compiler gets the clean text and need not be run. */
const UNDONE: Readonly<Record<string, (program: Program) => Saved>> = {
  'CRLF': eachText(crlf),
  'CRLF made twice': eachText((text) => crlf(crlf(text))),
  'CR': eachText((text) => text.replaceAll('\n', '\r')),
  'CR and a last LF': mainText((text) => text.replace(/\n(?!$)/g, '\r')),
  'CRLF and LF': eachText((text) => text.replace('\n', '\r\n')),
  'a byte-order mark': eachText((text) => `\ufeff${text}`),
  'the marks of joined files': eachText((text) => text.replace(/^/gm, '\ufeff')),
  'little-endian UTF-16': eachText((text) => utf16(`\ufeff${crlf(text)}`)),
  'big-endian UTF-16': eachText((text) => utf16(`\ufeff${text}`).swap16()),
  'unmarked little-endian UTF-16': eachText(utf16),
  'unmarked big-endian UTF-16': eachText((text) => utf16(text).swap16()),
  'a DOS end mark': eachText((text) => `${crlf(text)}\x1a`),
};

const HARMLESS: Readonly<Record<string, (program: Program) => Saved>> = {
  'UTF-16 and CRLF': eachText((text) => utf16(`\ufeff${crlf(text)}`)),
  'no last newline': eachText((text) => text.trimEnd()),
  'tabs': eachText((text) => text.replace(/^ /gm, '\t').replaceAll(' = ', '\t=\t')),
  'vertical tabs': eachText((text) => text.replaceAll(' = ', ' \v= ').replace(/^ /gm, ' \v')),
  'form feeds': eachText((text) => text.replace(/^(?=.)/gm, '\f')),
  'trailing blanks': eachText((text) => text.replaceAll('\n', ' \t \n')),
  'Latin-1 in a comment': mainText((text) => Buffer.concat([
    Buffer.from(text.slice(0, text.indexOf('greeting'))), Buffer.of(0xe9, 0x85, 0xa0, 0x93),
    Buffer.from(text.slice(text.indexOf('greeting'))),
  ])),
  'a #! line with CRLF': mainText((text) => crlf(`#!/usr/bin/env thaw\n${text}`)),
  'upper-case names': eachPath((path) => path.toUpperCase()),
  'mixed-case names': eachPath((path) => path.replace(/\b\w/g, (letter) => letter.toUpperCase())),
  'spaces and accents in the path': eachPath((path) => `mes \u00e9t\u00e9s/${path}`),
  'upper-case includes': mainText((text) => text.replace(/parts\/[\w.]+/g, (path) => path.toUpperCase())),
  'backslashes': mainText((text) => text.replace(/(include .parts)\/|(parts)\//gi, (_, plain, escaped) =>
    (plain ? `${plain}\\` : `${escaped}\\\\`))),
};

const onCards = (text: string) => text.replace(/^(?!$)(?![#-]).*$/gm, (line, offset) =>
  line + ' '.repeat(72 - Buffer.byteLength(line)) + String(offset).padStart(8, '0'));
const noise = Buffer.concat(Array.from('0123456789', (seed) => createHash('sha512').update(seed).digest()));

/** With the words that the message must have. */
const HARMFUL: readonly (readonly [string, (program: Program) => Saved])[] = [
  ['curly quote', eachText((text) => text.replace(/["'](caf.*?)["']/, '\u201c$1\u201d'))],
  ['curly quote', eachText((text) => text.replace(/(caf.*?)["']/, '$1\u2019'))],
  ['no-break space', eachText((text) => text.replace(/^ /m, '\u00a0').replace(' = ', '\u00a0= '))],
  ['DOS end mark', mainText((text) => text.replace(/\n(?=.*\n$)/, '\n\x1a'))],
  ['sequence numbers', mainText(onCards)],
  ['this CR does not end its line', mainText((text) => text.replace('\n', '\r'))],
  ['Rich Text Format', eachText((text) => `{\\rtf1\\ansi\n${text.replaceAll('\n', '\\\n')}}`)],
  ["word processor's document", mainText(() => Buffer.concat([Buffer.from('PK\x03\x04'), noise]))],
  ['UTF-32', mainText((text) => Buffer.from(Uint32Array.from(`\ufeff${text}`, (each) => each.charCodeAt(0)).buffer))],
  ['binary file', mainText(() => noise)],
  ['binary file', eachText((text) => (text.includes('greeting') && text.includes('parts') ? text : noise))],
];

async function requestIn(folder: string, saved: Saved): Promise<Request> {
  for (const [path, content] of Object.entries(saved)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
  const main = join(folder, Object.keys(saved)[0]);
  const files = diskFiles();
  const frontEnd = await chooseLanguage([main], undefined).load();
  const options = { ...DEFAULT_OPTIONS, level: 0 } as const;
  const sources = [files.read(main)!];
  return { frontEnd, sources, files, options, buildFolder: BUILD_FOLDER, stopwatch: new Stopwatch() };
}

/** What the program writes, given each input. Both are bytes. */
function outputsOf(saved: Saved, ...inputs: string[]): Promise<string[]> {
  return inScratch(async (folder) => {
    const executable = join(folder, 'program');
    writeFileSync(executable, compile(await requestIn(folder, saved)), { mode: 0o700 });
    const limits = { timeout: 10_000, maxBuffer: 1 << 24 };
    return inputs.map((input) => spawnSync(executable, { input, encoding: 'latin1', ...limits }).stdout);
  });
}

function messagesOf(saved: Saved): Promise<string> {
  return inScratch(async (folder) =>
    (await diagnose(await requestIn(folder, saved))).map((each) => formatDiagnostic(each)).join('\n'));
}

const GREETING_BYTES = Buffer.from(GREETING).toString('latin1');
const ALL_BUT_RETURN = String.fromCharCode(...Array(256).keys()).replace('\r', '');
const RETURNS = 'a\r\nb\rc\n';
const RETURNS_AS_READ: Readonly<Record<string, string>> = { icon: 'a\nb\nc\n', snobol4: 'a\nb\rc\n' };

describe.each(Object.entries(PROGRAMS))('%s', (language, program) => {
  it.each(Object.entries(UNDONE))('reads %s as the clean text', (_, save) => {
    const texts = Object.values(save(program)).map((content) => bytesToText(decodeSource(Buffer.from(content))));
    expect(texts).toEqual(Object.values(program));
  });

  // A program of one file has no includes to respell.
  const changes = ([, save]: [string, (program: Program) => Saved]) => !isDeepStrictEqual(save(program), program);
  it.each(Object.entries(HARMLESS).filter(changes))('runs with %s', async (_, save) => {
    expect(await outputsOf(save(program), 'data\n')).toEqual([`${GREETING_BYTES}data\n`]);
  });

  it('keeps the bytes of a Latin-1 string', async () => {
    expect(await outputsOf(eachText((text) => Buffer.from(text, 'latin1'))(program), '')).toEqual([GREETING]);
  });

  it.each(HARMFUL)('says: %s (%#)', async (words, save) => expect(await messagesOf(save(program))).toContain(words));

  it('passes data through', async () => {
    const data = `${ALL_BUT_RETURN}${'x'.repeat(3 << 20)}\nlast`;
    const [copy, returns] = (await outputsOf(program, data, RETURNS)).map((text) => text.slice(GREETING_BYTES.length));
    const readsLines = language !== 'y' && language !== 'cmm';
    expect(copy === (readsLines ? `${data}\n` : data)).toBe(true);
    expect(returns).toBe(RETURNS_AS_READ[language] ?? RETURNS);
  });
});

it.each([
  ['\u00e9 1.icn', 'procedure main()\n write(&file)\nend\n'], ['\u00e9 1.sno', ' OUTPUT = &FILE\nEND\n'],
])('gives the name %s to the program in UTF-8', async (name, text) => {
  expect((await outputsOf({ [name]: text }, ''))[0]).toContain('/\xc3\xa9 1.');
});

it.each(['a.sno', 'a.sno3', 'a.sm', 'a.y'])('names the empty file %s', async (name) => {
  expect(await messagesOf({ [name]: '' })).toContain(`${name}:1:1: error`);
});

it('reads cards under -IN72', async () => {
  const cards = onCards("-IN72\n OUTPUT = 'card' :(END)\nEND\n");
  expect(await outputsOf({ 'deck.spt': cards }, '')).toEqual(['card\n']);
});

it('runs SNOBOL4 whose names and literals only look suspect', async () => {
  const text = ` A\u2019 = '${'\0\x01'.repeat(20)}\r\r\r\r'\n OUTPUT = SIZE(A\u2019)\nEND\n`;
  expect(await outputsOf({ 'odd.sno': text }, '')).toEqual(['44\n']);
});

it('links a library of the very name before one that is only alike', async () => {
  const saved = {
    'main.icn': 'link "a/which"\nprocedure main()\n write(which())\nend\n',
    'a/Which.icn': 'procedure which()\n return "alike"\nend\n',
    'a/which.icn': 'procedure which()\n return "exact"\nend\n',
  };
  expect(await outputsOf(saved, '')).toEqual(['exact\n']);
});

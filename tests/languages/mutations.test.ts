/**
 * Damages the language tests at random. Every front end must answer with diagnostics, and so must the parser of EVAL
 * and CODE in an executable. THAW_SEEDS gives the number of mutants for each language.
 */
import { readFileSync, writeFileSync } from 'node:fs';
import { extname, join } from 'node:path';
import { expect, it } from 'vitest';
import { runLimited } from '../../scripts/harness/process.ts';
import { inScratch } from '../../scripts/harness/scratch.ts';
import { obstacleTo, starter } from '../../scripts/harness/targets.ts';
import { diagnose } from '../../src/driver/diagnose.ts';
import { LANGUAGES, languageOfFile } from '../../src/driver/languages.ts';
import { compile } from '../../src/driver/pipeline.ts';
import { formatDiagnostic } from '../../src/source/diagnostic.ts';
import { diskFiles } from '../../src/source/files.ts';
import { findingsOf } from '../../src/source/findings.ts';
import { requestOf } from './diagnosis.ts';
import { programs } from './programs.ts';

const SEEDS = Number(process.env.THAW_SEEDS ?? 150);
const SECONDS = 60 + SEEDS / 10;

const TOKEN = /\w+|"[^"\n]*"|'[^'\n]*'|[ \t]+|[^]/g;
const ODDITIES = [
  '\0', '\r', '\x1b', '\xa0', '\xff', '\xe2\x80\x9c', '\xe2\x80', '"', "'", '\\', '\n', '(', ')', '{', '}', '[', ']',
  '$', '#', ';', '/*', '0', '-1', '9'.repeat(30), '1e999', '0x', '""', 'constructor', '__proto__', 'toString',
];

/** Mulberry32. It gives a whole number below its argument. */
function randomFrom(seed: number): (bound: number) => number {
  return (bound) => {
    seed = (seed + 0x6d2b79f5) | 0;
    let bits = Math.imul(seed ^ (seed >>> 15), seed | 1);
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
    return ((bits ^ (bits >>> 14)) >>> 0) % bound;
  };
}

/** A word mostly gives way to a word and a line to a line, so that many mutants get past the parser. */
function mutated(text: string, random: (bound: number) => number): string {
  const pick = <Item>(items: readonly Item[]): Item => items[random(items.length)];
  const pieces = (random(4) === 0 ? text.match(/[^\n]*\n?/g) : text.match(TOKEN)) ?? [''];
  const at = random(pieces.length);
  const words = [...pieces.keys()].filter((index) => /^[\w"']/.test(pieces[index]));
  const changes = [
    () => pieces.splice(at, 1 + random(2)),
    () => pieces.splice(at, 0, pick(pieces)),
    () => pieces.splice(at, 1, pick(pieces)),
    () => pieces.splice(at, random(2), pick(ODDITIES)),
    () => pieces.splice(at, 0, pieces.slice(at, at + 1 + random(3)).join('').repeat(1 + random(40))),
    () => pieces.splice(random(4) === 0 ? at : pieces.length),
    () => pieces.splice(pick(words) ?? 0, 1, pieces[pick(words) ?? 0]),
    () => pieces.splice(pick(words) ?? 0, 1, pieces[pick(words) ?? 0]),
    () => pieces.splice(pick(words) ?? 0, 1, pick(ODDITIES.filter((each) => /^[-\w]|""/.test(each)))),
  ];
  pick(changes)();
  const result = pieces.join('');
  return result === text || random(3) === 0 ? mutated(result, random) : result;
}

function seedsOf(language: string): string[] {
  return programs().map(([, path]) => path).filter((path) => languageOfFile(path)?.name === language);
}

it.each(LANGUAGES.map(({ name }) => name))('answers any damaged program in %s with diagnostics', async (language) => {
  const paths = seedsOf(language);
  const files = diskFiles();
  const faults = new Map<string, string>();
  let rejected = 0;
  for (let seed = 0; seed < SEEDS; seed++) {
    const path = paths[seed % paths.length];
    const text = mutated(files.read(path)!.text, randomFrom(seed));
    try {
      const diagnostics = await diagnose(await requestOf(path, text, files), { 'untested-failure': 'warning' });
      const findings = findingsOf(diagnostics);
      rejected += Number(findings.some(({ severity }) => severity === 'error'));
      expect(diagnostics.map((each) => formatDiagnostic(each)).join('\n')).not.toMatch(/[^\n\t\P{Cc}]/u);
      expect(text.trim() === '' ? [] : findings.filter(({ line }) => line === null)).toEqual([]);
    } catch (cause) {
      faults.set(String((cause as Error).stack).split('\n', 3).join('\n'), `seed ${seed} of ${path}`);
    }
  }
  expect([...faults]).toEqual([]);
  expect(rejected).toBeGreaterThan(SEEDS / 10);
  expect(rejected).toBeLessThan(SEEDS);
}, 1000 * SECONDS);

/** CODE only compiles its text, and may redefine any ordinary label. EVAL gives `*(...)` back unevaluated. */
const READER = `
        &ERRLIMIT = 1000000000
MY.NEXT LINE = INPUT                           :F(MY.DONE)
        LINES = LINES + 1
        CODE(LINE)                             :F(MY.EVAL)
        CODES = CODES + 1
MY.EVAL EVAL('*(' LINE ')')                    :F(MY.NEXT)
        EVALS = EVALS + 1                      :(MY.NEXT)
MY.DONE OUTPUT = LINES ' ' CODES ' ' EVALS
END
`;

it.for(['snobol4', 'spitbol'])('lets CODE and EVAL in %s bear any damaged line', async (name, { skip }) => {
  const paths = seedsOf(name);
  const request = await requestOf(`reader${extname(paths[0])}`, READER);
  const obstacle = obstacleTo(request.options.target);
  if (obstacle) skip(obstacle);
  const lines = paths.flatMap((path) => readFileSync(path, 'latin1').match(/^[^*\n].*\S/gm) ?? []);
  const mutants = Array.from({ length: 20 * SEEDS }, (_, seed) =>
    mutated(lines[seed % lines.length], randomFrom(seed)).replace(/[\r\n]/g, ' ').slice(0, 1000));
  const { output, errors, status } = await inScratch((folder) => {
    writeFileSync(join(folder, 'reader'), compile(request), { mode: 0o700 });
    writeFileSync(join(folder, 'lines'), `${mutants.join('\n')}\n`, 'latin1');
    const command = [...starter(request.options.target), './reader'];
    return runLimited(command, { folder, input: join(folder, 'lines'), seconds: SECONDS });
  });
  expect({ errors, status }).toEqual({ errors: '', status: 0 });
  const [read, ...parsed] = output.split(' ').map(Number);
  expect(read).toBe(mutants.length);
  expect(parsed.map((count) => count > read / 50 && count < read)).toEqual([true, true]);
});

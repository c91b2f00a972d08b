/**
 * Damages the language tests at random. Every front end must answer with diagnostics, and so must the parser of EVAL
 * and CODE in an executable. `THAW_SEEDS=0..5000` asks for more mutants.
 */
import { readFileSync, writeFileSync } from 'node:fs';
import { extname, join } from 'node:path';
import { expect, it } from 'vitest';
import { runLimited } from '../../scripts/harness/process.ts';
import { inScratch } from '../../scripts/harness/scratch.ts';
import { obstacleTo, starter } from '../../scripts/harness/targets.ts';
import { Random } from '../../scripts/random/numbers.ts';
import { diagnose } from '../../src/driver/diagnose.ts';
import { LANGUAGES, languageOfFile } from '../../src/driver/languages.ts';
import { compile } from '../../src/driver/pipeline.ts';
import { formatDiagnostic } from '../../src/source/diagnostic.ts';
import { diskFiles } from '../../src/source/files.ts';
import { findingsOf } from '../../src/source/findings.ts';
import { seeds } from '../low/oracle.ts';
import { requestOf } from './diagnosis.ts';
import { programs } from './programs.ts';

const SEEDS = seeds(100);
const LINES_PER_SEED = 20;
const SECONDS = 60 + SEEDS.length / 5;

const TOKEN = /\w+|"[^"\n]*"|'[^'\n]*'|[ \t]+|[^]/g;
const ODDITIES = [
  '\0', '\r', '\x1b', '\xa0', '\xff', '\xe2\x80\x9c', '\xe2\x80', '"', "'", '\\', '\n', '(', ')', '{', '}', '[', ']',
  '$', '#', ';', '/*', '0', '-1', '9'.repeat(30), '1e999', '0x', '""', 'constructor', '__proto__', 'toString',
];

/** A word mostly gives way to a word and a line to a line, so that many mutants get past the parser. */
function mutated(text: string, random: Random): string {
  const pieces = (random.oneIn(4) ? text.match(/[^\n]*\n?/g) : text.match(TOKEN)) ?? [''];
  const at = random.below(pieces.length);
  const words = [...pieces.keys()].filter((index) => /^[\w"']/.test(pieces[index]));
  const word = () => random.pick(words) ?? 0;
  random.either(
    () => pieces.splice(at, 1 + random.below(2)),
    () => pieces.splice(at, 0, random.pick(pieces)),
    () => pieces.splice(at, 1, random.pick(pieces)),
    () => pieces.splice(at, random.below(2), random.pick(ODDITIES)),
    () => pieces.splice(at, 0, pieces.slice(at, at + 1 + random.below(3)).join('').repeat(1 + random.below(40))),
    () => pieces.splice(random.oneIn(4) ? at : pieces.length),
    () => pieces.splice(word(), 1, pieces[word()]),
    () => pieces.splice(word(), 1, pieces[word()]),
    () => pieces.splice(word(), 1, random.pick(ODDITIES.filter((each) => /^[-\w]|""/.test(each)))),
  );
  const result = pieces.join('');
  return result === text || random.oneIn(3) ? mutated(result, random) : result;
}

function seedsOf(language: string): string[] {
  return programs().map(([, path]) => path).filter((path) => languageOfFile(path)?.name === language);
}

it.each(LANGUAGES.map(({ name }) => name))('answers any damaged program in %s with diagnostics', async (language) => {
  const paths = seedsOf(language);
  const files = diskFiles();
  const faults = new Map<string, string>();
  let rejected = 0;
  for (const seed of SEEDS) {
    const path = paths[seed % paths.length];
    const text = mutated(files.read(path)!.text, new Random(seed));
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
  expect(rejected).toBeGreaterThan(SEEDS.length / 10);
  expect(rejected).toBeLessThan(SEEDS.length);
}, 1000 * SECONDS);

/** No line is run: EVAL compiles it all, and then fails at `NE()`. CODE may redefine any ordinary label. */
const READER = `
        &ERRLIMIT = 1000000000
MY.NEXT LINE = INPUT                           :F(MY.DONE)
        LINES = LINES + 1
        CODE(LINE)                             :F(MY.EVAL)
        CODES = CODES + 1
MY.EVAL EVAL('NE() ' LINE)
        CONVERT(LINE, 'EXPRESSION')            :F(MY.NEXT)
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
  const mutants = SEEDS.map((seed) => new Random(seed)).flatMap((random) =>
    random.some(LINES_PER_SEED, () => mutated(random.pick(lines), random).replace(/[\r\n]/g, ' ').slice(0, 1000)));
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

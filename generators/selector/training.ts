/**
 * Records the merges that the Combiner finds by search. Compiling the runtime is the training run, and each
 * merge is an entry of its image until the end, so a function that comes from the cache still brings its own.
 * The runtime seldom spills or computes with reals, so a few expressions that do both are added.
 */
import { writeFileSync } from 'node:fs';
import { type Merge, packMerges } from '../../src/backend/combine/merges.ts';
import { compileFunction } from '../../src/backend/compile.ts';
import type { Entries } from '../../src/driver/image.ts';
import type { Library } from '../../src/low/ir.ts';
import { optimize, prepare } from '../../src/low/pipeline.ts';
import { parseModule } from '../../src/low/text/parse.ts';
import { loadUntrainedTarget, mergesPath, type Target } from '../../src/targets/targets.ts';

const PREFIX = 'merge ';
const NO_LIBRARY: Library = { declaration: () => undefined, body: () => undefined };

const OPERATORS = { bits64: ['+', '-', '*', '&', '|', '^'], float64: ['+', '-', '*', '/'] };

export function mergeEntry({ run, result }: Merge): [key: string, bytes: Uint8Array] {
  return [`${PREFIX}${run} ${result}`, new Uint8Array()];
}

/** A call leaves `x` in the frame, from where each operator and each comparison then takes it. */
function exercises(): string {
  return Object.entries(OPERATORS).flatMap(([type, operators]) => {
    const bodies = [
      ...operators.map((operator) => `y = f(y); return (y ${operator} x);`),
      ...['x < y', 'y < x'].map((test) => `y = f(y); if ${test} { y = f(y); } return (y);`),
    ];
    return bodies.map((body, at) => `${type}.${at}(bits64 f, ${type} x, ${type} y) -> ${type} { ${body} }`);
  }).join('\n');
}

function exercise(target: Target, record: (merge: Merge) => void): void {
  const module = parseModule({ path: 'exercises.cmm', text: exercises() });
  optimize(module, NO_LIBRARY, { level: 2 });
  for (const fn of module.functions.flatMap((each) => prepare(each, NO_LIBRARY, { level: 2 }))) {
    compileFunction(fn, target, { record });
  }
}

/** Moves the merges from the entries of an image to their own file. */
export function saveMerges(entries: Entries, targetName: string, buildFolder: string): void {
  exercise(loadUntrainedTarget(targetName, buildFolder), (merge) => entries.set(...mergeEntry(merge)));
  const merges = [...entries.keys()].filter((key) => key.startsWith(PREFIX)).map((key) => {
    entries.delete(key);
    const [run, result] = key.slice(PREFIX.length).split(' ').map(Number);
    return { run, result };
  });
  writeFileSync(mergesPath(targetName, buildFolder), packMerges(merges));
}

/** Generates a target's selector tables from its description, when the package is built. */
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Description } from '../../src/backend/description.ts';
import { packDerived } from '../../src/backend/select/recipes.ts';
import { describeTarget, selectorPath } from '../../src/targets/targets.ts';
import { derive } from './derive.ts';
import { deriveGrammar } from './grammar.ts';
import { buildParserTables } from './parser.ts';
import { buildTables } from './states.ts';

/** The BURS tables, the parser's and the recipes, as `Target` reads them. Building the parser proves them complete. */
export function generateSelector(description: Description): Int32Array {
  const { forms, wide, recipes } = derive(description);
  const grammar = deriveGrammar(forms);
  const parser = buildParserTables(forms, grammar);
  const rewriter = buildTables(grammar);
  const derived = packDerived(wide, recipes);
  const starts = [2 + rewriter.length, 2 + rewriter.length + parser.length];
  const words = new Int32Array(starts[1] + derived.length);
  words.set(starts);
  words.set(rewriter, starts.length);
  words.set(parser, starts[0]);
  words.set(derived, starts[1]);
  return words;
}

export function buildSelector(targetName: string, buildFolder: string): void {
  const path = selectorPath(targetName, buildFolder);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, generateSelector(describeTarget(targetName)));
}

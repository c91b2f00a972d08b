/** Generates a target's selector tables from its description, when the package is built. */
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Description } from '../../src/backend/description.ts';
import { describeTarget, selectorPath } from '../../src/targets/targets.ts';
import { deriveGrammar } from './grammar.ts';
import { buildParserTables } from './parser.ts';
import { buildTables } from './states.ts';

/** The length of the BURS tables, those tables, and the parser's. Building the parser proves that both cover the IR. */
export function generateSelector(description: Description): Int32Array {
  const grammar = deriveGrammar(description);
  const parser = buildParserTables(description, grammar);
  const rewriter = buildTables(grammar);
  const words = new Int32Array(1 + rewriter.length + parser.length);
  words[0] = rewriter.length;
  words.set(rewriter, 1);
  words.set(parser, 1 + rewriter.length);
  return words;
}

export function buildSelector(targetName: string, buildFolder: string): void {
  const path = selectorPath(targetName, buildFolder);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, generateSelector(describeTarget(targetName)));
}

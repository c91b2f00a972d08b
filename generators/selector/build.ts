/** Generates a target's selector tables from its description, when the package is built. */
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Description } from '../../src/backend/description.ts';
import {
  COMPARISONS, FLOAT_BINARY, FLOAT_TESTS, FLOAT_UNARY, type Operator, OVERFLOW_TESTS,
  WORD_BINARY, WORD_LOADS, WORD_STORES, WORD_UNARY,
} from '../../src/backend/select/operators.ts';
import { GOALS, NO_RULE, SelectorTables } from '../../src/backend/select/tables.ts';
import { describeTarget, selectorPath } from '../../src/targets/targets.ts';
import { deriveGrammar } from './grammar.ts';
import { buildTables } from './states.ts';

/** Any tree has a cover if each operator has one when its operands are in registers. */
function checkCoverage(tables: SelectorTables, intervals: readonly bigint[]): void {
  const demand = (goal: keyof typeof GOALS, operators: readonly Operator[], left = 0, right = 0): void => {
    const missing = operators.find((each) => tables.rule(tables.state(each, left, right), GOALS[goal]) === NO_RULE);
    if (missing) throw new Error(`No instruction of the description performs ${missing}.`);
  };
  const word = tables.state('word', 0, 0);
  const float = tables.state('float', 0, 0);
  const wordTests = [...COMPARISONS, ...OVERFLOW_TESTS];
  demand('word', ['symbol', 'import', 'frame', 'callerFrame']);
  demand('word', [...WORD_UNARY, ...WORD_LOADS], word);
  demand('word', [...WORD_BINARY, ...wordTests], word, word);
  demand('word', ['truncate', 'floatBits'], float);
  demand('word', FLOAT_TESTS, float, float);
  demand('float', ['floatConstant', 'floatZero']);
  demand('float', ['toFloat', 'floatFromBits', 'loadFloat'], word);
  demand('float', FLOAT_UNARY, float);
  demand('float', FLOAT_BINARY, float, float);
  demand('statement', WORD_STORES, word, word);
  demand('statement', ['storeFloat'], word, float);
  demand('statement', ['dispatch'], word);
  const tests = [
    ...wordTests.map((test) => tables.state(test, word, word)),
    ...FLOAT_TESTS.map((test) => tables.state(test, float, float)),
  ];
  for (const test of tests) {
    demand('statement', ['branch'], test);
    demand('word', ['select'], test, tables.state('arms', word, word));
    demand('float', ['fselect'], test, tables.state('arms', float, float));
  }
  const unmade = intervals.find((least) => tables.rule(tables.constantState(least), GOALS.word) === NO_RULE);
  if (unmade !== undefined) throw new Error(`No instruction of the description makes the constant ${unmade}.`);
}

export function generateSelector(description: Description): Int32Array {
  const grammar = deriveGrammar(description);
  const words = buildTables(grammar);
  checkCoverage(new SelectorTables(words), grammar.intervals);
  return words;
}

export function buildSelector(targetName: string, buildFolder: string): void {
  const path = selectorPath(targetName, buildFolder);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, generateSelector(describeTarget(targetName)));
}

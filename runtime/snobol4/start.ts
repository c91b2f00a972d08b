/** The start of a SNOBOL4 program. */
import { onOutOfMemory, onStackOverflow } from '../heap/exhaustion.ts';
import type { i64 } from '../machine.ts';
import { reportPlaces } from '../program/places.ts';
import { associateStandardFiles } from './associations.ts';
import { compiledCode } from './code.ts';
import { activate, defineSystemLabels, RETURN_FROM_MAIN } from './control.ts';
import {
  chooseDialect, DEFAULT_FULLSCAN, DEFAULT_MAXLNGTH, DEFAULT_STLIMIT, DEFAULT_TRIM, setting,
} from './dialect.ts';
import { reportOutOfMemory, reportStackOverflow } from './errors.ts';
import {
  CASE_KEYWORD, FULLSCAN_KEYWORD, KEYWORDS, MAXLNGTH_KEYWORD, PRIMITIVE, TRIM_KEYWORD,
} from './keyword-table.ts';
import { keywordValue } from './keywords.ts';
import { describeProgram } from './program.ts';
import type { Program } from './program.ts';
import { endWithError } from './report.ts';
import { limitStatements } from './statements.ts';
import { inOwnCase, intern, listSymbols, poke } from './symbols.ts';

export function runProgram(description: Program, entry: i64): never {
  describeProgram(description);
  chooseDialect(description.spitbol !== 0);
  onStackOverflow(reportStackOverflow);
  onOutOfMemory(reportOutOfMemory);
  reportPlaces();
  CASE_KEYWORD.value = description.foldsCase;
  FULLSCAN_KEYWORD.value = setting(DEFAULT_FULLSCAN);
  MAXLNGTH_KEYWORD.value = setting(DEFAULT_MAXLNGTH);
  TRIM_KEYWORD.value = setting(DEFAULT_TRIM);
  limitStatements(setting(DEFAULT_STLIMIT));
  listSymbols();
  defineSystemLabels();
  definePrimitivePatterns();
  associateStandardFiles();
  activate(compiledCode(entry));
  endWithError(RETURN_FROM_MAIN);
}

function definePrimitivePatterns(): void {
  for (const keyword of KEYWORDS) {
    if (keyword.kind === PRIMITIVE) poke(intern(inOwnCase(keyword.name)), keywordValue(keyword));
  }
}

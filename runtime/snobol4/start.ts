/** The start of a SNOBOL4 program. */
import { onOutOfMemory, onStackOverflow } from '../heap/exhaustion.ts';
import type { i64 } from '../machine.ts';
import { compiledCode } from './code.ts';
import { activate, defineSystemLabels } from './control.ts';
import { chooseDialect, DEFAULT_FULLSCAN, DEFAULT_MAXLNGTH, DEFAULT_STLIMIT, DEFAULT_TRIM, setting } from './dialect.ts';
import { reportOutOfMemory, reportStackOverflow } from './errors.ts';
import { Fault, LEVEL_ZERO_RETURN } from './faults.ts';
import { CASE_KEYWORD, FULLSCAN_KEYWORD, MAXLNGTH_KEYWORD, TRIM_KEYWORD } from './keyword-table.ts';
import { describeProgram } from './program.ts';
import type { Program } from './program.ts';
import { endWithError } from './report.ts';
import { limitStatements } from './statements.ts';
import { listSymbols } from './symbols.ts';

const RETURN_FROM_MAIN = new Fault(242, 'function return from level zero', LEVEL_ZERO_RETURN);

export function runProgram(description: Program, entry: i64): never {
  describeProgram(description);
  chooseDialect(description.spitbol !== 0);
  onStackOverflow(reportStackOverflow);
  onOutOfMemory(reportOutOfMemory);
  CASE_KEYWORD.value = description.foldsCase;
  FULLSCAN_KEYWORD.value = setting(DEFAULT_FULLSCAN);
  MAXLNGTH_KEYWORD.value = setting(DEFAULT_MAXLNGTH);
  TRIM_KEYWORD.value = setting(DEFAULT_TRIM);
  limitStatements(setting(DEFAULT_STLIMIT));
  listSymbols();
  defineSystemLabels();
  activate(compiledCode(entry));
  endWithError(RETURN_FROM_MAIN);
}

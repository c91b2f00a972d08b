/** The end of a program, and the report of an error that ends it. */
import { standardError } from '../io/file.ts';
import { writeLine } from '../io/output.ts';
import type { Address, i64 } from '../machine.ts';
import {
  innermostSitedFrame, outerSitedFrame, siteDetail, siteFile, siteLine, siteOfFrame, siteProcedure,
} from '../program/sites.ts';
import { exitProgram } from '../start/exit.ts';
import { holds, SPITBOL_REPORTS } from './dialect.ts';
import { dumpAtEnd } from './dumps.ts';
import { numberOfFault, textOfFault } from './errors.ts';
import type { Fault } from './faults.ts';
import { CODE_KEYWORD, FNCLEVEL_KEYWORD } from './keyword-table.ts';
import { withoutOuterBlanks } from './numerals.ts';
import { currentStatement, isInterpreting, statementFrameFrom } from './statements.ts';
import type { Statement } from './statements.ts';

const ERROR_STATUS = 1;
/** A runaway recursion is millions deep, so only this many of the innermost calls are listed. */
const LISTED_CALLS = 20;

/** An error in the dump must not start another. */
let dumped: boolean = false;

function endWithStatus(status: i64): never {
  if (!dumped) {
    dumped = true;
    dumpAtEnd();
  }
  exitProgram(status);
}

export function endProgram(): never {
  endWithStatus(CODE_KEYWORD.value);
}

export function endWithError(fault: Fault): never {
  const statement = currentStatement();
  writeHeadline(fault, statement);
  if (statement.source.length > 0) writeLine(standardError, `    ${withoutOuterBlanks(statement.source)}`);
  const innermost = statementFrameFrom(innermostSitedFrame());
  writeCalls(isInterpreting() || innermost === 0 ? innermost : callerOf(innermost));
  endWithStatus(ERROR_STATUS);
}

/** For a handler's ABORT. The statement and its calls are long gone. */
export function endWithHandledError(fault: Fault, statement: Statement): never {
  writeHeadline(fault, statement);
  endWithStatus(ERROR_STATUS);
}

function writeHeadline(fault: Fault, statement: Statement): void {
  const number = numberOfFault(fault);
  if (holds(SPITBOL_REPORTS)) {
    const zeros = '00'.slice(0, Math.max(3 - `${number}`.length, 0));
    writeLine(standardError, `${statement.file}(${statement.line}) : error ${zeros}${number} -- ${textOfFault(fault)}`);
    return;
  }
  const where = `in statement ${statement.number} at level ${FNCLEVEL_KEYWORD.value}`;
  writeLine(standardError, `${statement.file}:${statement.line}: Error ${number} ${where}`);
  writeLine(standardError, textOfFault(fault));
}

function callerOf(frame: Address): Address {
  return statementFrameFrom(outerSitedFrame(frame));
}

function writeCalls(innermost: Address): void {
  let count = 0;
  for (let frame = innermost; frame !== 0; frame = callerOf(frame)) {
    if (count < LISTED_CALLS) writeCall(siteOfFrame(frame));
    count++;
  }
  if (count > LISTED_CALLS) writeLine(standardError, `  and ${count - LISTED_CALLS} earlier calls`);
}

function writeCall(site: i64): void {
  const callee = siteProcedure(site).length === 0 ? 'reached' : `in ${siteProcedure(site)}, called`;
  const source = withoutOuterBlanks(siteDetail(site));
  writeLine(standardError, `  ${callee} from ${siteFile(site)}:${siteLine(site)}: ${source}`);
}

/** EVAL and CODE. Each remembers the texts that keep coming, so that those are not parsed again. */
import { isInteger, isReal, load64, reserve, store64 } from '../../machine.ts';
import type { i64, Value } from '../../machine.ts';
import { Values } from '../../values/arrays.ts';
import { hashString } from '../../values/identity.ts';
import { newTable, tableEnter, tableGet, tableStoreAt } from '../../values/tables.ts';
import type { Table } from '../../values/tables.ts';
import {
  AT_FAILURE_GOTO, AT_START, Code, evaluateExpression, Expression, nextHiddenSerial, NO_ENTRY,
} from '../code.ts';
import { attemptValue, conclude, END_CODE, gotoFailed, labelTarget } from '../control.ts';
import { toText } from '../conversions.ts';
import { EVAL_FORGIVES, holds, SPITBOL_REPORTS, SPITBOL_SYNTAX } from '../dialect.ts';
import { forgivingLevel, setErrorText, setForgivingLevel } from '../errors.ts';
import { Fault, ILLEGAL_TYPE } from '../faults.ts';
import { CASE_KEYWORD, COMPNO_KEYWORD, ERRLIMIT_KEYWORD, ERRTYPE_KEYWORD, FNCLEVEL_KEYWORD } from '../keyword-table.ts';
import { parseNumber } from '../numerals.ts';
import { program } from '../program.ts';
import { beginInterpreted, countFailure, currentStatement, setInterpreted, Statement } from '../statements.ts';
import { defineLabel, intern, inUpperCase } from '../symbols.ts';
import type { Symbol } from '../symbols.ts';
import { hasStatement, isEmpty, parseExpression, parseLabel, parseStatement } from '../syntax/parser.ts';
import { Scanner } from '../syntax/scanner.ts';
import type { Goto, Statement as StatementNode } from '../syntax/tree.ts';
import { constantStep, evaluateLabel, gotoStep, stepOf } from './preparation.ts';
import { Step, stepValue } from './steps.ts';

const EVAL_ARGUMENT = new Fault(103, 'eval argument is not expression', ILLEGAL_TYPE);
const CODE_ARGUMENT = new Fault(103, 'code argument is not a string', ILLEGAL_TYPE);

/** A memory is dropped whole when its texts, each with an allowance for its steps, pass this many bytes. */
const MEMORY_BYTES = 1 << 18;
const BYTES_FOR_STEPS = 64;
const SIGHTING_COUNT = 4096;
/** The hashes of texts that were lately parsed. */
const SIGHTINGS = reserve(SIGHTING_COUNT * 8);

/** Leads from a text to what was made of it, under one setting of &CASE. */
class Memory {
  bytes: i64 = 0;
  constructor(readonly made: Table, readonly folds: i64) {}
}

/** A statement of a text, which every CODE that is made from that text shares. */
class Instruction {
  constructor(
    readonly source: string,
    readonly label: Symbol | null,
    readonly body: Step,
    readonly success: Step | null,
    readonly failure: Step | null,
    readonly before: Instruction | null,
    readonly count: i64,
  ) {}
}

/** The body of a `Code`. */
class Placement {
  constructor(readonly instruction: Instruction, readonly statement: Statement, readonly next: Code) {}
}

let expressions: Memory | null = null;
let programs: Memory | null = null;

function usable(memory: Memory | null): Memory {
  if (memory !== null && memory.folds === CASE_KEYWORD.value && memory.bytes < MEMORY_BYTES) return memory;
  return new Memory(newTable(null), CASE_KEYWORD.value);
}

/** Only from the second time: to keep the steps of a text that never comes again costs more than to parse it. */
function remember(memory: Memory, text: string, made: Value): void {
  const hash = hashString(text, 0);
  const sighting = SIGHTINGS + (hash & (SIGHTING_COUNT - 1)) * 8;
  const isNew = load64(sighting) !== hash;
  store64(sighting, hash);
  if (isNew) return;
  memory.bytes += text.length + BYTES_FOR_STEPS;
  tableStoreAt(memory.made, tableEnter(memory.made, text), made);
}

function scannerOf(text: string): Scanner {
  const scanner = new Scanner(text, 0, holds(SPITBOL_SYNTAX), CASE_KEYWORD.value !== 0);
  scanner.plusOperators = program.plusOperators !== 0;
  return scanner;
}

/** Tells whether there was a fault, and leaves it for the program to see. */
function reportsFault(scanner: Scanner): boolean {
  const fault = scanner.fault;
  if (fault === null) return false;
  if (holds(SPITBOL_REPORTS)) ERRTYPE_KEYWORD.value = fault.number;
  setErrorText(holds(SPITBOL_REPORTS) ? fault.spitbol : fault.snobol4);
  return true;
}

/** EVAL(x): the value of an unevaluated expression, or of a string that spells an expression. @function EVAL */
export function evaluateAny(value: Value): Value | undefined {
  if (isInteger(value) || isReal(value)) return value;
  const source: Value = value instanceof Expression ? value : toText(value, EVAL_ARGUMENT);
  if (!holds(EVAL_FORGIVES) || ERRLIMIT_KEYWORD.value > 0) return evaluateSource(source);
  const outer = forgivingLevel;
  setForgivingLevel(FNCLEVEL_KEYWORD.value);
  const result = attemptValue(runSource, source);
  setForgivingLevel(outer);
  return result;
}

function runSource(wrapper: Code, _at: i64): Code {
  return conclude(wrapper, evaluateSource(wrapper.body));
}

function evaluateSource(source: Value): Value | undefined {
  if (source instanceof Expression) return evaluateExpression(source);
  const text = source as string;
  const memory = usable(expressions);
  expressions = memory;
  const known = tableGet(memory.made, text);
  if (known instanceof Step) return stepValue(known);
  // To CSNOBOL4 any numeric string is a number, even one such as `.5` that is no literal.
  const number = text.length > 0 && !holds(SPITBOL_SYNTAX) ? parseNumber(text) : undefined;
  if (number !== undefined) return number;
  const scanner = scannerOf(text);
  const tree = parseExpression(scanner);
  if (reportsFault(scanner)) return undefined;
  const step = stepOf(tree);
  remember(memory, text, step);
  return stepValue(step);
}

/** CODE(s): the statements that a string spells. Their labels replace any of the same names. @function CODE */
export function makeCode(value: Value): Code | undefined {
  const text = toText(value, CODE_ARGUMENT);
  const memory = usable(programs);
  programs = memory;
  const known = tableGet(memory.made, text);
  if (known instanceof Instruction) return place(known);
  const last = readInstructions(scannerOf(text));
  if (last === undefined) return undefined;
  remember(memory, text, last);
  return place(last);
}

/** Gives the last of them. A text with none has one that does nothing. */
function readInstructions(scanner: Scanner): Instruction | undefined {
  let last: Instruction | null = null;
  while (hasStatement(scanner)) {
    const start = scanner.index;
    const label = parseLabel(scanner);
    if (label === 'END' || (scanner.folds && inUpperCase(label) === 'END')) break;
    const statement = parseStatement(scanner, label);
    if (!isEmpty(statement)) last = instructionOf(statement, scanner.text.slice(start, scanner.index), last);
  }
  if (reportsFault(scanner)) return undefined;
  if (last === null) return new Instruction('', null, constantStep(''), null, null, null, 1);
  return last;
}

function instructionOf(statement: StatementNode, source: string, before: Instruction | null): Instruction {
  const label = statement.label.length === 0 ? null : intern(statement.label);
  const tree = statement.body;
  const body = tree === null ? constantStep('') : stepOf(tree);
  const count = before === null ? 1 : before.count + 1;
  return new Instruction(source, label, body, exitOf(statement.success), exitOf(statement.failure), before, count);
}

function exitOf(target: Goto | null): Step | null {
  return target === null ? null : gotoStep(target);
}

/** Numbers the statements and defines their labels. Errors in them are reported at the line that called CODE. */
function place(last: Instruction): Code {
  const caller = currentStatement();
  const numbered = program.statementCount + COMPNO_KEYWORD.value;
  COMPNO_KEYWORD.value += last.count;
  const codes = new Values(last.count);
  let next = END_CODE;
  for (let instruction: Instruction | null = last; instruction !== null; instruction = instruction.before) {
    const statement = new Statement(numbered + instruction.count, caller.line, caller.file, instruction.source);
    next = new Code(nextHiddenSerial(), NO_ENTRY, runPlacement, new Placement(instruction, statement, next));
    codes[instruction.count - 1] = next;
  }
  for (let index = 0; index < codes.length; index++) {
    const code = codes[index] as Code;
    const label = (code.body as Placement).instruction.label;
    if (label !== null) defineLabel(label, code);
  }
  return next;
}

function runPlacement(code: Code, at: i64): Code {
  const placement = code.body as Placement;
  const instruction = placement.instruction;
  let fails = at === AT_FAILURE_GOTO;
  if (at === AT_START) {
    beginInterpreted(code, placement.statement);
    fails = stepValue(instruction.body) === undefined;
    if (fails) countFailure();
  } else {
    setInterpreted(code, FNCLEVEL_KEYWORD.value);
  }
  const exit = fails ? instruction.failure : instruction.success;
  if (exit === null) return placement.next;
  if (exit.evaluate === evaluateLabel) return labelTarget(exit.datum as Symbol);
  const target = stepValue(exit);
  if (target === undefined) gotoFailed();
  return target as Code;
}

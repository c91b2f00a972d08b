/** From files to a program: comments, continuation and control lines, included files, END and the data after it. */
import { delimiter, dirname, join } from 'node:path';
import * as faults from '../../../runtime/snobol4/syntax/faults.ts';
import {
  hasStatement, isEmpty, parseLabel, parseStatement, startsComment,
} from '../../../runtime/snobol4/syntax/parser.ts';
import { scanLabel, Scanner } from '../../../runtime/snobol4/syntax/scanner.ts';
import { Statement } from '../../../runtime/snobol4/syntax/tree.ts';
import { isStackOverflow } from '../../source/depth.ts';
import { CompileError, type Diagnostic, error, note, warning } from '../../source/diagnostic.ts';
import { bytesToText, lookalikeAt } from '../../source/encoding.ts';
import { GIVING_UP, MOST_ERRORS } from '../../source/faults.ts';
import { findFile } from '../../source/files.ts';
import type { Files, Position, Source } from '../../source/source.ts';
import { type Line, Lines } from './lines.ts';
import type { DialectName, NumberedStatement, Program } from './program.ts';

/** How the text starts out being read. Control lines change most of these. */
export interface Reading {
  readonly dialect: DialectName;
  readonly foldsCase?: boolean;
  readonly plusOperators?: boolean;
  readonly executes?: boolean;
  readonly toleratesErrors?: boolean;
  readonly readsData?: boolean;
  /** Where included files are, before the folders of the environment. */
  readonly folders?: readonly string[];
  /** Whether those are the only folders. */
  readonly onlyFolders?: boolean;
  /** The index in the running program's `argv` of the first word that is neither a flag nor a source file. */
  readonly firstArgument?: number;
}

/** Literals and comments, which may hold anything, and else each character that is not printing ASCII. */
const FOREIGN = /'[^'\n]*'|"[^"\n]*"|;[*#!|;][^\n]*|([\xc2-\xf4][\x80-\xbf]{1,3}|[^\t-\r -~])/g;

const ADVICE = new Map([
  [faults.CRAMPED_OPERATOR, 'A binary operator needs a blank on each side.'],
  [faults.MISSING_OPERAND, 'An operand must follow. A unary operator takes no blank after it.'],
  [faults.BAD_LABEL, 'What starts in the first column is a label. Indent a statement that has none.'],
  [faults.UNCLOSED_PARENTHESIS, "A ')' is missing."],
  [faults.UNCLOSED_SUBSCRIPT, "A '>' or ']' is missing."],
  [faults.MISSING_END, 'The last line of a program is END, in the first column.'],
]);

export function loadProgram(sources: readonly Source[], files: Files, reading: Reading): Program {
  return new Loader(sources, files, reading).load();
}

/** Whether a line is the END statement, as far as can be told without those before it. */
export function isLastLine(line: string): boolean {
  return /^\f*end(?![^\s;])/i.test(line);
}

function searchPath({ folders = [], onlyFolders }: Reading): string[] {
  return onlyFolders ? [...folders] : [...folders, ...listedIn('SNOPATH'), ...listedIn('SNOLIB')];
}

/** Where to look for a file that `from` includes, in order. */
export function includeFolders(from: Source, reading: Reading): string[] {
  const nearby = reading.onlyFolders ? [] : ['.', dirname(from.path)];
  return [...new Set([...nearby.slice(0, 1), ...searchPath(reading), ...nearby])];
}

function listedIn(variable: string): string[] {
  return (process.env[variable] ?? '').split(delimiter).filter((folder) => folder !== '');
}

/** CSNOBOL4 reads every `preload.sno` on its path before the program. */
function preloads(files: Files, reading: Reading): Source[] {
  if (reading.dialect !== 'snobol4') return [];
  const listed = listedIn('SNOBOL_PRELOAD_PATH');
  const folders = listed.length > 0 ? listed : searchPath(reading);
  return folders.flatMap((folder) => files.read(join(folder, 'preload.sno')) ?? []);
}

class Loader {
  private readonly lines: Lines;
  private readonly spitbol: boolean;
  private readonly statements: NumberedStatement[] = [];
  private readonly labels = new Map<string, number>();
  private readonly included = new Set<string>();
  private readonly diagnostics: Diagnostic[] = [];
  private readonly pasted: Diagnostic[] = [];
  /** There is an error that -ERRORS cannot let pass. */
  private isDoomed = false;
  private count = 0;
  private foldsCase: boolean;
  private plusOperators: boolean;
  private executes: boolean;
  private toleratesErrors: boolean;
  private mustSucceed = false;
  private columns = Infinity;
  /** Set by END. */
  private start: number | undefined;

  constructor(
    private readonly sources: readonly Source[],
    private readonly files: Files,
    private readonly reading: Reading,
  ) {
    this.lines = new Lines([...preloads(files, reading), ...sources]);
    this.spitbol = reading.dialect === 'spitbol';
    this.foldsCase = reading.foldsCase ?? true;
    this.plusOperators = reading.plusOperators ?? true;
    this.executes = reading.executes ?? true;
    this.toleratesErrors = reading.toleratesErrors ?? false;
  }

  load(): Program {
    const { lines, statements, diagnostics } = this;
    while (this.start === undefined) {
      this.readLine(lines.take() ?? this.stop(this.faultAt(faults.MISSING_END, endOf(this.sources))));
      if (diagnostics.length >= MOST_ERRORS && !this.toleratesErrors) this.stop(GIVING_UP);
    }
    if (this.isDoomed || (diagnostics.length > 0 && !this.toleratesErrors)) {
      throw new CompileError([...diagnostics, ...this.pasted]);
    }
    return {
      dialect: this.reading.dialect,
      statements: this.executes ? statements : statements.slice(-1),
      start: this.executes ? this.start : 0,
      foldsCase: this.foldsCase,
      plusOperators: this.plusOperators,
      data: this.reading.readsData ? lines.rest() : '',
      readsData: this.reading.readsData ?? false,
      firstArgument: this.reading.firstArgument ?? 1,
      warnings: [...diagnostics.map(tolerated), ...this.pasted],
      position: (at) => lines.position(at),
    };
  }

  private stop(last: Diagnostic): never {
    throw new CompileError([...this.diagnostics, ...this.pasted, last]);
  }

  private doom(message: string, at: Position): void {
    this.diagnostics.push(error(message, at));
    this.isDoomed = true;
  }

  private faultAt(fault: faults.SyntaxFault, at: Position | undefined): Diagnostic {
    const summary = this.spitbol ? `${fault.spitbol} (error ${fault.number})` : fault.snobol4;
    return error(ADVICE.has(fault) ? `${summary}\n${ADVICE.get(fault)}` : summary, at);
  }

  private isComment({ text }: Line): boolean {
    return startsComment(text.charCodeAt(0), this.spitbol);
  }

  private readLine(line: Line): void {
    if (this.isComment(line)) return;
    if (line.text.startsWith('-')) this.obey(line, line.text.slice(1, this.columns));
    else if (isLastLine(line.text) && this.isEnd(line.text.slice(0, 3))) this.readStatements([this.cut(line)]);
    else this.readStatements(this.continued(line));
  }

  /** Comments may stand between a line and its continuation. */
  private continued(first: Line): Line[] {
    const joined = [first];
    for (let next = this.lines.peek(); next; next = this.lines.peek()) {
      if (/^[+.]/.test(next.text)) joined.push({ ...next, text: ` ${next.text.slice(1)}` });
      else if (!this.isComment(next)) break;
      this.lines.take();
    }
    return joined.map((line) => this.cut(line));
  }

  private cut(line: Line): Line {
    return { ...line, text: line.text.slice(0, this.columns) };
  }

  private readStatements(joined: readonly Line[]): void {
    const text = joined.map((line) => line.text).join('\n');
    const scanner = new Scanner(text, this.lines.place(joined), this.spitbol, this.foldsCase);
    scanner.continued = true;
    scanner.plusOperators = this.plusOperators;
    do {
      if (text[scanner.index] === '-') return this.obey(this.lines.position(scanner.at), text.slice(scanner.index + 1));
      this.readStatement(scanner);
    } while (this.start === undefined && hasStatement(scanner));
  }

  private readStatement(scanner: Scanner): void {
    const { at } = scanner;
    const label = parseLabel(scanner);
    const isNew = this.define(label, at);
    const number = ++this.count;
    const bare = new Statement(at, isNew ? label : '', null, null, null);
    if (this.isEnd(label)) {
      this.statements.push({ statement: bare, number, mustSucceed: false });
      this.start = this.readStart(scanner);
      return;
    }
    const statement = this.parse(scanner, label);
    const pasted = this.findPasted(scanner, at);
    if (scanner.fault && pasted) this.diagnostics.push(error(`unexpected ${pasted.what}`, pasted.at));
    else if (scanner.fault) this.diagnostics.push(this.faultAt(scanner.fault, this.lines.position(scanner.faultAt)));
    else if (pasted) this.pasted.push(warning('pasted-character', `read as a letter: ${pasted.what}`, pasted.at));
    if (scanner.fault || !isNew) this.statements.push({ statement: bare, number, mustSucceed: false, faulty: true });
    else if (!isEmpty(statement)) this.statements.push({ statement, number, mustSucceed: this.mustSucceed });
  }

  /** Every byte outside ASCII is a letter, so a curly quote in the statement just read is no error by itself. */
  private findPasted({ text, origin, index }: Scanner, start: number): { what: string; at: Position } | undefined {
    const statement = text.slice(start - origin, index);
    for (const match of /[^\t-\r -~]/.test(statement) ? statement.matchAll(FOREIGN) : []) {
      const what = match[1] && lookalikeAt(statement, match.index);
      if (what) return { what, at: this.lines.position(start + match.index) };
    }
    return undefined;
  }

  private parse(scanner: Scanner, label: string): Statement {
    const { at } = scanner;
    try {
      return parseStatement(scanner, label);
    } catch (cause) {
      if (isStackOverflow(cause)) this.stop(error('this statement is nested too deeply', this.lines.position(at)));
      throw cause;
    }
  }

  private isEnd(label: string): boolean {
    if (this.foldsCase) return label.length === 3 && label.toUpperCase() === 'END';
    return label === 'END' || (this.spitbol && label === 'end');
  }

  /** False if the label is already defined. */
  private define(label: string, at: number): boolean {
    const earlier = this.labels.get(label);
    if (earlier === undefined) {
      if (label !== '') this.labels.set(label, this.statements.length);
      return true;
    }
    const first = note('it is first defined here', this.lines.position(this.statements[earlier].statement.at));
    this.diagnostics.push(this.faultAt(faults.REPEATED_LABEL, this.lines.position(at)), first);
    return false;
  }

  private readStart(scanner: Scanner): number {
    scanner.skipBlanks();
    const at = this.lines.position(scanner.at);
    const label = scanLabel(scanner);
    return label === '' ? 0 : (this.labels.get(label) ?? this.stop(this.faultAt(faults.BAD_START, at)));
  }

  /** A control line may hold several controls, with commas between. Those that only shape a listing are ignored. */
  private obey(at: Position, text: string): void {
    for (const [, word, operand] of text.matchAll(/\s*([a-z]*)((?:'[^']*'|"[^"]*"|[^,])*),?/giy)) {
      const name = word.toUpperCase();
      if (name === 'TITLE' || name === 'STITL' || name === '') return;
      this.control(name, operand.trim(), at);
    }
  }

  private control(name: string, operand: string, at: Position): void {
    const number = Number.parseInt(operand) || 0;
    switch (name) {
      case 'INCLUDE': case 'COPY': return this.include(operand, at);
      case 'LINE': return this.lines.rename(number, quoted(operand.replace(/^\d*\s*/, '')));
      case 'CASE': this.foldsCase = number !== 0; break;
      case 'PLUSOPS': this.plusOperators = number !== 0 || this.spitbol; break;
      case 'EXECUTE': case 'NOEXECUTE': this.executes = name === 'EXECUTE'; break;
      case 'ERROR': case 'ERRORS': this.toleratesErrors = true; break;
      case 'NOERROR': case 'NOERRORS': this.toleratesErrors = false; break;
      case 'FAIL': case 'NOFAIL': this.mustSucceed = name === 'NOFAIL' && this.spitbol; break;
      case 'IN': if (this.spitbol && number > 0) this.columns = number; break;
      case 'BLOCKS': this.stop(error('the BLOCKS extension is not supported', at));
    }
  }

  /** A name is included once, but blanks after it make it another name for the same file. */
  private include(operand: string, at: Position): void {
    const name = quoted(operand);
    if (name === undefined) {
      const pasted = operand === '' ? undefined : lookalikeAt(operand, 0);
      return this.doom(pasted ? `unexpected ${pasted}` : 'the name of the file to include must be in quotes', at);
    }
    if (this.included.has(name)) return;
    this.included.add(name);
    const path = name.trimEnd();
    const folders = includeFolders(at.source, this.reading);
    const advice = `It is not in ${folders.join(', ') || 'any folder'}. Name its folder with -I or in SNOPATH.`;
    const source = findFile(this.files, path, folders);
    if (source) this.lines.include(source);
    else this.doom(`cannot include ${path}\n${advice}`, at);
  }
}

function tolerated(diagnostic: Diagnostic): Diagnostic {
  return diagnostic.severity === 'error' ? { ...diagnostic, severity: 'warning' } : diagnostic;
}

function quoted(operand: string): string | undefined {
  const text = /^(['"])(.*?)\1/.exec(operand)?.[2];
  return text === undefined ? undefined : bytesToText(text);
}

function endOf(sources: readonly Source[]): Position | undefined {
  const source = sources.findLast(({ text }) => text !== '') ?? sources.at(0);
  if (!source) return undefined;
  const text = source.text.trimEnd();
  return { source, offset: text.length, file: source.path, line: text.split('\n').length };
}

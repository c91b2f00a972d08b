/**
 * Icon's preprocessor. It works on text rather than tokens because the language does: after `$define OP +`,
 * `x OP:= 1` is an augmented assignment. Each file given to it starts with the predefined symbols alone.
 */
import { resolve } from 'node:path';
import { note, reject } from '../../source/diagnostic.ts';
import { bytesToText } from '../../source/encoding.ts';
import { Faults } from '../../source/faults.ts';
import { findFile } from '../../source/files.ts';
import type { Files, Position, Source } from '../../source/source.ts';
import { countLines, type Expansion, type Piece } from './expansion.ts';
import { searchFolders, whereSought } from './search.ts';

/** One for each entry of `&features` that has a symbol. All of them match MAYBE_PREDEFINED. */
export const PREDEFINED = [
  '_V9', '_UNIX', '_ASCII', '_CO_EXPRESSIONS', '_KEYBOARD_FUNCTIONS', '_LARGE_INTEGERS', '_PIPES', '_SYSTEM_FUNCTION',
];
const MAYBE_PREDEFINED = /\b_[A-Z]/;

/** How deep includes may nest, and likewise definitions that use definitions. */
const MAXIMUM_DEPTH = 200;
/** A bound on bytes included and substituted, which a few definitions could otherwise make exponential. */
const MAXIMUM_GROWTH = 64_000_000;

/** A `$` that starts a line starts a directive, unless it is half of a digraph such as `$(`. */
const DIRECTIVE = /(?<![^\n])(?:[ \t\f\v]*\$(?![()<>])[ \t]*([A-Za-z_]\w*)?|#line(?=[ \t]))([^\n]*)\n?/g;

/** Identifiers, and the things that can hide what looks like one: comments, quoted literals and numbers. */
const WORD = new RegExp([
  /([A-Za-z_]\w*)/,
  /#[^\n]*/,
  /"(?:_[ \t]*\n|\\\^?[^]|[^"\\\n])*"?/,
  /'(?:_[ \t]*\n|\\\^?[^]|[^'\\\n])*'?/,
  /\d+(?:[rR][A-Za-z\d]*|\.?\d*(?:[eE][+-]?\d*)?)/,
].map((part) => part.source).join('|'), 'g');

const BEFORE_COMMENT = /^(?:"(?:\\\^?.|[^"\\])*"|'(?:\\\^?.|[^'\\])*'|[^"'#])*/s;
const NAME = /^[A-Za-z_]\w*/;
const FILE_NAME = /^(?:[A-Za-z_]\w*|"(?:\\.|[^"\\])+")$/;

interface Definition {
  readonly value: string;
  readonly at?: Position;
}

interface Conditional {
  readonly at: Position;
  /** The whole conditional lies in text that is being skipped. */
  readonly skipped: boolean;
  taken: boolean;
  seenElse: boolean;
}

/** A file being read. A conditional must end in the file where it starts. */
interface Input {
  readonly source: Source;
  readonly conditionals: Conditional[];
  file: string;
  line: number;
}

/** `file` is the name that the running program reports for this source. */
export function preprocess(source: Source, files: Files, searchPath: readonly string[], file = source.path): Expansion {
  return new Preprocessor(files, searchPath).run(source, file);
}

class Preprocessor {
  private readonly files: Files;
  private readonly searchPath: readonly string[];
  private readonly definitions = new Map<string, Definition>(PREDEFINED.map((name) => [name, { value: '1' }]));
  private readonly reading: string[] = [];
  private readonly pieces: Piece[] = [];
  private readonly faults = new Faults();
  private text = '';
  private growth = 0;
  private hasOwnDefinitions = false;

  constructor(files: Files, searchPath: readonly string[]) {
    this.files = files;
    this.searchPath = searchPath;
  }

  run(source: Source, file: string): Expansion {
    this.faults.attempt(() => this.read(source, file));
    this.faults.settle();
    return { text: this.text, pieces: this.pieces };
  }

  private read(source: Source, file: string): void {
    const input: Input = { source, conditionals: [], file, line: 1 };
    this.reading.push(resolve(source.path));
    let offset = 0;
    for (const match of source.text.matchAll(DIRECTIVE)) {
      const [whole, name = '', rest] = match;
      this.ordinaryLines(input, offset, match.index);
      const at = positionIn(input, match.index + whole.search(/\S/));
      input.line++;
      if (whole.startsWith('#')) setLine(input, rest.replace(/#[^"]*$/, '').trim());
      else this.faults.attempt(() => this.directive(input, name, rest, at));
      if (this.growth > MAXIMUM_GROWTH) return;
      offset = match.index + whole.length;
    }
    this.ordinaryLines(input, offset, source.text.length);
    const unclosed = input.conditionals.pop();
    if (unclosed) this.faults.report('this conditional has no $endif in its file', unclosed.at);
    this.reading.pop();
  }

  private emit(text: string, origin: Position, verbatim: boolean): void {
    this.pieces.push({ start: this.text.length, origin, verbatim });
    this.text += text;
  }

  private ordinaryLines(input: Input, start: number, end: number): void {
    const lines = input.source.text.slice(start, end);
    if (isSkipping(input)) {
      input.line += countLines(lines);
      return;
    }
    let copied = 0;
    const copyUpTo = (offset: number) => {
      const text = lines.slice(copied, offset);
      this.emit(text, positionIn(input, start + copied), true);
      input.line += countLines(text);
    };
    if (this.hasOwnDefinitions || MAYBE_PREDEFINED.test(lines)) {
      for (const { 1: name, index } of lines.matchAll(WORD)) {
        if (!this.definitions.has(name)) continue;
        copyUpTo(index);
        const at = positionIn(input, start + index);
        this.emit(this.valueOf(name, [], at), at, false);
        copied = index + name.length;
      }
    }
    copyUpTo(lines.length);
  }

  /** A value is scanned for symbols when it is used. A symbol met within its own value stands for itself. */
  private valueOf(name: string, enclosing: readonly string[], at: Position): string {
    const definition = this.definitions.get(name);
    if (!definition || enclosing.includes(name)) return name;
    if (enclosing.length === MAXIMUM_DEPTH) reject(`definitions are nested more than ${MAXIMUM_DEPTH} deep`, at);
    this.grow(definition.value, at);
    return definition.value.replace(WORD, (word: string, inner?: string) =>
      inner ? this.valueOf(inner, [...enclosing, name], at) : word);
  }

  /** Each addition is charged as at least a line's worth, which bounds the time as well as the size. */
  private grow(addition: string, at: Position): void {
    this.growth += Math.max(addition.length, 64);
    if (this.growth > MAXIMUM_GROWTH) reject('$define and $include make this file too large', at);
  }

  private directive(input: Input, name: string, rest: string, at: Position): void {
    if (name === 'else' || name === 'endif') return continueConditional(input, name, rest, at);
    if (isSkipping(input)) {
      if (name.startsWith('if')) input.conditionals.push({ at, skipped: true, taken: false, seenElse: false });
      if (name === 'line') setLine(input, argumentsIn(rest, at));
      return;
    }
    switch (name) {
      case 'define':
        return this.define(argumentsIn(rest, at), at);
      case 'undef':
        this.definitions.delete(soleName(name, rest, at));
        return;
      case 'ifdef':
      case 'ifndef': {
        const symbol = this.faults.attempt(() => soleName(name, rest, at)) ?? '';
        const taken = this.definitions.has(symbol) === (name === 'ifdef');
        input.conditionals.push({ at, skipped: false, taken, seenElse: false });
        return;
      }
      case 'include':
        return this.include(input, argumentsIn(rest, at), at);
      case 'line':
        if (!setLine(input, argumentsIn(rest, at))) reject('$line takes a number, and then a file name or nothing', at);
        return;
      case 'error':
        return reject(`$error ${bytesToText(rest).trim()}`.trim(), at);
      default:
        return reject(`unknown preprocessor directive '$${name}'`, at);
    }
  }

  private define(text: string, at: Position): void {
    const name = NAME.exec(text)?.[0] ?? reject('$define needs a name', at);
    if (text[name.length] === '(') {
      reject("a definition cannot have parameters\nIf the value starts with '(', put a space before it.", at);
    }
    const value = text.slice(name.length).replace(/^[ \t]+/, '');
    const earlier = this.definitions.get(name);
    if (earlier && earlier.value !== value) {
      const notes = earlier.at ? [note('the earlier definition is here', earlier.at)] : [];
      reject(`'${name}' is already defined with another value\nUse $undef ${name} first.`, at, ...notes);
    }
    this.definitions.set(name, { value, at });
    this.hasOwnDefinitions = true;
  }

  private include(input: Input, text: string, at: Position): void {
    const name = fileName(text) ?? reject('$include takes one file name, in double quotes', at);
    const folders = searchFolders(input.source, this.searchPath, 'LPATH');
    // In a path from DOS, a single backslash is no escape.
    const source = findFile(this.files, name, folders) ?? findFile(this.files, unquoted(text), folders)
      ?? reject(`cannot find '${name}' to include\n${whereSought(name, folders)}\nAdd its folder to LPATH.`, at);
    if (this.reading.includes(resolve(source.path))) reject(`circular $include: '${name}' is already being read`, at);
    if (this.reading.length > MAXIMUM_DEPTH) reject(`includes are nested more than ${MAXIMUM_DEPTH} deep`, at);
    this.grow(source.text, at);
    this.read(source, name);
    if (!source.text.endsWith('\n')) this.text += '\n';
  }
}

function positionIn({ source, file, line }: Input, offset: number): Position {
  return { source, offset, file, line };
}

function isSkipping({ conditionals }: Input): boolean {
  const innermost = conditionals.at(-1);
  return innermost !== undefined && (innermost.skipped || !innermost.taken);
}

function continueConditional({ conditionals }: Input, name: 'else' | 'endif', rest: string, at: Position): void {
  const conditional = conditionals.at(-1) ?? reject(`$${name} has no $ifdef or $ifndef before it`, at);
  if (name === 'endif') conditionals.pop();
  if (!conditional.skipped && argumentsIn(rest, at) !== '') reject(`only a comment may follow $${name}`, at);
  if (name === 'endif') return;
  if (conditional.seenElse && !conditional.skipped) reject('this conditional already has an $else', at);
  conditional.seenElse = true;
  conditional.taken = !conditional.taken;
}

/** What follows a directive's name, without its comment and the space around it. */
function argumentsIn(rest: string, at: Position): string {
  const text = BEFORE_COMMENT.exec(rest)?.[0] ?? '';
  if (text.length < rest.length && rest[text.length] !== '#') reject('a quote in this directive is never closed', at);
  return text.trim();
}

function soleName(directive: string, rest: string, at: Position): string {
  const text = argumentsIn(rest, at);
  return NAME.exec(text)?.[0] === text ? text : reject(`$${directive} takes one name`, at);
}

function unquoted(text: string): string {
  return bytesToText(text.replace(/^"|"$/g, ''));
}

function fileName(text: string): string | undefined {
  return FILE_NAME.test(text) ? unquoted(text).replace(/\\(.)/g, '$1') : undefined;
}

/** Obeys `number [file]`, where the number is that of the directive's own line. False if the text is not that. */
function setLine(input: Input, text: string): boolean {
  const match = /^(\d{1,9})(?!\d)\s*(.*)$/.exec(text);
  if (!match) return false;
  const file = match[2] === '' ? input.file : fileName(match[2]);
  if (file === undefined) return false;
  input.file = file;
  input.line = Number(match[1]) + 1;
  return true;
}

/** The outline of a Y module, from its tokens before macros are expanded. */
import { basename, dirname, extname, join, resolve } from 'node:path';
import type { Mention, Outline, Outliner } from '../../editing/outline.ts';
import {
  type Lexeme, type LexemeKind, operatorOrPunctuation, Reader, type Rule, scan, UNCLOSED_STRING, unquoted,
} from '../../editing/reader.ts';
import { bytesToText } from '../../source/encoding.ts';
import { findFile } from '../../source/files.ts';
import type { Files, Source } from '../../source/source.ts';
import { parseDescription } from './descriptions.ts';
import { RESERVED, TOKEN } from './lexer.ts';
import { type Heading, LIBRARY } from './library.ts';
import { TYPES } from './parser.ts';

function kindOf({ 0: text, groups: { name, number, quoted, parameter, symbol } = {} }: RegExpExecArray): LexemeKind {
  if (name) return Object.hasOwn(TYPES, name) ? 'type' : RESERVED.has(name) ? 'keyword' : 'name';
  if (symbol) return operatorOrPunctuation(symbol);
  if (number || quoted) return number ? 'number' : 'string';
  return parameter ? 'parameter' : text.startsWith('#') ? 'comment' : 'blank';
}

const RULES: readonly Rule[] = [[/define(?=[ \t]*\()/y, 'directive'], [TOKEN, kindOf], UNCLOSED_STRING];

function describe(name: string, { type, parameters, variadic }: Heading): string {
  const shown = parameters.map((each) => `${each.type}${each.kind === 'array' ? '[]' : ''}`);
  return `${type ? `${type} ` : ''}${name}(${[...shown, ...(variadic ? ['...'] : [])].join(', ')}): from ylib.d.`;
}

export const Y: Outliner = {
  outline: (text) => new YReader(text, scan(text, RULES)).read(),
  undeclared: 'scope',
  names: /^[A-Za-z]\w*$/,
  reserved: [...RESERVED, 'define'],
  builtins: Object.fromEntries([...LIBRARY].map(([name, heading]) => [name, describe(name, heading)])),
};

/** The modules that a description file speaks of, or else the one of its name. */
function modulesOf(file: string, names: readonly string[], from: Source, files: Files, folders: string[]): Source[] {
  const description = findFile(files, file, folders);
  const entries = description && parseDescription(description, { source: from, offset: 0, file: from.path, line: 1 });
  return names.flatMap((name) => {
    const entry = entries?.get(name);
    const described = entry && description && files.read(resolve(dirname(description.path), bytesToText(entry.source)));
    return described ?? findFile(files, join(dirname(file), `${basename(file, extname(file))}.y`), folders) ?? [];
  });
}

class YReader extends Reader {
  private readonly macros = new Set<string>();

  read(): Outline {
    while (!this.done) {
      const token = this.next();
      if (token.kind === 'type') this.declaration(token);
      else if (token.kind === 'keyword') this.reservedWord(token);
      else if (token.kind === 'directive') this.macro(token);
      else if (token.kind !== 'name') continue;
      else if (!this.scope && this.sees('(') && !this.macros.has(token.text)) this.procedure(token, token);
      else this.name(token);
    }
    return this.finish();
  }

  private name(token: Lexeme): Mention {
    return this.use(token, token.text, this.sees('(') ? 'procedure' : 'local');
  }

  private reservedWord({ text, end }: Lexeme): void {
    if (text === 'end') this.leave(end);
    if (text === 'import' || text === 'export') this.sharing(text === 'export');
    const name = text === 'module' ? this.take('name') : undefined;
    if (name) this.declare(name, `module ${name.text}`, 'module', 'file', `module ${name.text}`);
  }

  private sharing(exports: boolean): void {
    const names = this.names().map((name) => this.use(name, name.text, 'global').key);
    if (exports) for (const name of names) this.exported.add(name);
    const file = this.accept('from') ? this.take('string') : undefined;
    if (!file) return;
    this.links.push({
      start: file.start,
      end: file.end,
      includes: false,
      find: (from, files, folders) =>
        [...new Set(modulesOf(bytesToText(unquoted(file)), names, from, files, [dirname(from.path), ...folders]))],
    });
  }

  /** Passes over brackets and what they hold. If they are never closed, it stops at a word that ends them for sure. */
  private bracketed(open: string, close: string): void {
    for (let depth = 1; depth > 0 && !this.done && !(this.peek().startsLine && this.sees('end'));) {
      const token = this.next();
      if (token.kind === 'name') this.name(token);
      depth += Number(token.text === open) - Number(token.text === close);
    }
  }

  private macro({ start }: Lexeme): void {
    const name = this.accept('(') ? this.take('name') : undefined;
    if (!name) return;
    this.macros.add(name.text);
    this.bracketed('(', ')');
    const macro = this.declare(name, name.text, 'macro', 'file', this.excerpt(start, this.offset));
    macro.extent = { start, end: this.offset };
  }

  private declaration(type: Lexeme): void {
    for (let name = this.take('name'); name; name = this.accept(',') ? this.take('name') : undefined) {
      if (!this.scope && this.sees('(')) return this.procedure(type, name);
      // Inside a procedure, `real f()` tells the type of one that is further down.
      const mention = this.sees('(')
        ? this.name(name)
        : this.declare(name, name.text, this.scope ? 'local' : 'global', this.scope ?? 'file');
      if (this.accept('[')) this.bracketed('[', ']');
      if (this.accept('(')) this.accept(')');
      mention.heading = `${type.text} ${this.excerpt(name.start, this.offset)}`;
    }
  }

  private procedure({ start }: Lexeme, name: Lexeme): void {
    const procedure = this.declare(name, name.text, 'procedure', 'file');
    const scope = this.enter(start, procedure);
    this.accept('(');
    for (const parameter of this.names()) this.declare(parameter, parameter.text, 'parameter', scope);
    this.accept(')');
    procedure.heading = this.excerpt(start, this.offset);
  }
}

/**
 * The outline of an Icon file. It reads tokens before the preprocessor, so that both arms of a conditional and the
 * names of definitions are there. A reserved word starts every declaration, so no error hides the next one.
 */
import type { Mention, NameKind, Outline, Outliner } from '../../../editing/outline.ts';
import { type Lexeme, operatorOrPunctuation, Reader, type Rule, scan, unquoted } from '../../../editing/reader.ts';
import { bytesToText } from '../../../source/encoding.ts';
import { findFile } from '../../../source/files.ts';
import { NUMBER, OPERATOR } from '../lexer.ts';
import { PREDEFINED } from '../preprocessor.ts';
import { searchFolders } from '../search.ts';
import { KEYWORDS, SPELLINGS } from '../tokens.ts';

const RULES: readonly Rule[] = [
  [/[ \t\n\r\f\v]+/y, 'blank'],
  [/[A-Za-z_]\w*/y, ([word]) => (SPELLINGS.has(word) ? 'keyword' : 'name')],
  [/#[^\n]*/y, 'comment'],
  [/(["'])(?:_[ \t\r]*\n|\\\^?[^]|(?!\1)[^\\\n])*\1?/y, 'string'],
  [/\$(?<=(?:^|\n)[ \t]*\$)(?![()<>])[ \t]*(?:error\b[^\n]*|\w*)/y, 'directive'],
  [NUMBER, 'number'],
  [OPERATOR, ([sign]) => operatorOrPunctuation(sign)],
];

export const ICON: Outliner = {
  outline: (text) => new IconReader(text, scan(text, RULES)).read(),
  undeclared: 'scope',
  names: /^[A-Za-z_]\w*$/,
  reserved: [...SPELLINGS.keys()].filter((spelling) => /^[a-z]/.test(spelling)),
  builtins: Object.fromEntries([
    ...[...KEYWORDS].map((name) => [`&${name}`, '']),
    ...PREDEFINED.map((name) => [name, 'The preprocessor defines it as 1.']),
  ]),
};

function endsOperand({ kind, text }: Lexeme): boolean {
  return kind === 'name' || kind === 'string' || kind === 'number' || (SPELLINGS.get(text)?.ends ?? false);
}

class IconReader extends Reader {
  read(): Outline {
    while (!this.done) {
      const followsOperand = endsOperand(this.peek(-1)) && !this.peek().startsLine;
      const token = this.next();
      if (token.kind === 'name') this.use(token, token.text, this.sees('(') ? 'procedure' : 'local');
      else if (token.kind === 'keyword') this.reservedWord(token);
      else if (token.kind === 'directive') this.directive(token.text.slice(1).trim());
      else if (token.text === '&' && !followsOperand) this.keyword(token);
      else if (token.text === '.' && followsOperand) this.field();
    }
    return this.finish();
  }

  private keyword({ start }: Lexeme): void {
    if (this.peek().startsLine || (this.peek().kind !== 'name' && !this.sees('fail'))) return;
    const { text, end } = this.next();
    this.use({ start, end }, `&${text}`, 'builtin');
  }

  private field(): void {
    const name = this.take('name');
    if (name) this.use(name, `.${name.text}`, 'field');
  }

  private reservedWord(word: Lexeme): void {
    if (['procedure', 'record', 'global', 'link', 'invocable'].includes(word.text)) this.leave(this.peek(-2).end);
    switch (word.text) {
      case 'procedure': return this.procedure(word);
      case 'record': return this.record(word);
      case 'global': case 'local': case 'static': return this.variables(word.text);
      case 'link': return this.libraries();
      case 'invocable': return this.invocable();
      case 'end': return this.leave(word.end);
    }
  }

  private declared(kind: NameKind): Mention | undefined {
    const name = this.take('name');
    return name && this.declare(name, name.text, kind, 'program');
  }

  private procedure({ start }: Lexeme): void {
    const procedure = this.declared('procedure');
    const scope = this.enter(start, procedure);
    if (this.accept('(')) {
      for (const name of this.names()) this.declare(name, name.text, 'parameter', scope);
      for (const sign of '[])') this.accept(sign);
    }
    if (procedure) procedure.heading = this.excerpt(start, this.offset);
  }

  private record({ start }: Lexeme): void {
    const record = this.declared('record');
    if (!record) return;
    const fields = this.accept('(') ? this.names() : [];
    this.accept(')');
    record.heading = this.excerpt(start, this.offset);
    record.extent = { start, end: this.offset };
    for (const name of fields) this.declare(name, `.${name.text}`, 'field', 'program', record.heading).owner = record;
  }

  private variables(kind: 'global' | 'local' | 'static'): void {
    const home = this.scope ?? 'program';
    for (const name of this.names()) this.declare(name, name.text, kind, home, `${kind} ${name.text}`);
  }

  private invocable(): void {
    do {
      if (this.sees('all')) this.paint(this.next(), 'keyword');
      const quoted = this.take('string');
      const name = quoted ? unquoted(quoted) : '';
      if (quoted && ICON.names.test(name)) {
        this.use({ start: quoted.start + 1, end: quoted.start + 1 + name.length }, name, 'procedure');
      }
      if (this.accept(':')) this.take('number');
    } while (this.accept(','));
  }

  private libraries(): void {
    do this.link(false, 'IPATH', (name) => `${name.replace(/\.(?:icn|u[12]?)$/i, '')}.icn`);
    while (this.accept(','));
  }

  private link(includes: boolean, variable: 'IPATH' | 'LPATH', fileOf: (name: string) => string): void {
    const token = this.take('name') ?? this.take('string');
    if (!token) return;
    if (token.kind === 'name') this.paint(token, 'module');
    const name = token.kind === 'name' ? token.text : unquoted(token);
    this.links.push({
      start: token.start,
      end: token.end,
      includes,
      // A program may have the name of a library that it links.
      find: (from, files, folders) => searchFolders(from, folders, variable)
        .flatMap((folder) => findFile(files, fileOf(bytesToText(name)), [folder]) ?? [])
        .filter(({ text }) => text !== from.text)
        .slice(0, 1),
    });
  }

  private directive(word: string): void {
    if (this.peek().startsLine) return;
    if (word === 'include') return this.link(true, 'LPATH', (name) => name);
    const name = this.take('name');
    if (!name) return;
    if (word !== 'define') return void this.use(name, name.text, 'macro');
    // Its value may hold reserved words, which declare nothing here.
    while (!this.peek().startsLine) {
      const token = this.next();
      if (token.kind === 'name') this.use(token, token.text, 'global');
      else if (token.text === '&' && (this.peek(-2) === name || !endsOperand(this.peek(-2)))) this.keyword(token);
    }
    this.declare(name, name.text, 'macro', 'file', `$define ${this.excerpt(name.start, this.offset)}`);
  }
}

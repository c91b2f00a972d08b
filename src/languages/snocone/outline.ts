/** The outline of a Snocone file. Its names are those of SNOBOL4, and case means nothing. */
import type { Mention, NameKind, Outline, Outliner } from '../../editing/outline.ts';
import {
  type Lexeme, type LexemeKind, operatorOrPunctuation, Reader, type Rule, scan, UNCLOSED_STRING,
} from '../../editing/reader.ts';
import { findFile } from '../../source/files.ts';
import { BUILTINS, functionKey, labelKey } from '../snobol4/outline/builtins.ts';
import { INCLUDE, includedFile, LEXEMES, type Token } from './lexer.ts';

const RESERVED = ['do', 'else', 'for', 'freturn', 'goto', 'if', 'nreturn', 'procedure', 'return', 'struct', 'while'];

function kindOf(kind: Token['kind'], text: string): LexemeKind {
  switch (kind) {
    case 'name': return RESERVED.includes(text.toLowerCase()) ? 'keyword' : 'name';
    case 'integer': case 'real': return 'number';
    case 'string': return 'string';
    case 'sign': return operatorOrPunctuation(text);
    case 'newline': case 'end': return 'blank';
  }
}

const RULES: readonly Rule[] = [
  [new RegExp(`(?<![^\\n])${INCLUDE.source}`, 'y'), 'directive'],
  [/[ \t\f\r]+/y, 'blank'],
  [/#[^\n]*/y, 'comment'],
  [/go[ \t]+to\b/iy, 'keyword'],
  ...LEXEMES.map(([kind, pattern]): Rule => [pattern, ([text]) => kindOf(kind, text)]),
  UNCLOSED_STRING,
];

export const SNOCONE: Outliner = {
  outline: (text) => new SnoconeReader(text, scan(text, RULES)).read(),
  undeclared: 'program',
  scopesDynamically: true,
  names: /^[A-Za-z_]\w*$/,
  reserved: RESERVED,
  builtins: BUILTINS,
};

function keyOf({ text }: Lexeme): string {
  return text.toUpperCase();
}

class SnoconeReader extends Reader {
  /** How many braces are open in the current procedure. */
  private depth = 0;

  read(): Outline {
    while (!this.done) {
      const token = this.next();
      if (token.kind === 'name') this.name(token);
      else if (token.kind === 'keyword') this.reservedWord(token);
      else if (token.kind === 'directive') this.include(token);
      else if (token.text === '{') this.depth++;
      else if (token.text === '}' && --this.depth === 0) this.leave(token.end);
      else if (token.text === '&' && this.peek().kind === 'name') {
        this.use({ start: token.start, end: this.peek().end }, `&${keyOf(this.next())}`, 'builtin');
      }
    }
    return this.finish();
  }

  /** In a procedure, the variable of its name holds its result. */
  private name(token: Lexeme): void {
    const key = keyOf(token);
    if (this.sees(':')) this.declare(token, labelKey(key), 'label', 'program');
    else if (this.sees('(') || this.owner?.key === functionKey(key)) this.use(token, functionKey(key), 'procedure');
    else this.use(token, key, 'global');
  }

  private reservedWord(word: Lexeme): void {
    if (keyOf(word) === 'PROCEDURE') return this.procedure(word);
    if (keyOf(word) === 'STRUCT') return this.structure(word);
    const label = keyOf(word).startsWith('GO') ? this.take('name') : undefined;
    if (label) this.use(label, labelKey(keyOf(label)), 'label');
  }

  private declared(kind: NameKind): Mention | undefined {
    const name = this.take('name');
    return name && this.declare(name, functionKey(keyOf(name)), kind, 'program');
  }

  private procedure({ start }: Lexeme): void {
    this.leave(this.peek(-2).end);
    this.depth = 0;
    const procedure = this.declared('procedure');
    const scope = this.enter(start, procedure);
    const variables = (kind: NameKind): void => {
      for (const name of this.names()) {
        if (functionKey(keyOf(name)) === procedure?.key) this.use(name, procedure.key, 'procedure');
        else this.declare(name, keyOf(name), kind, scope);
      }
    };
    if (this.accept('(')) variables('parameter');
    if (this.accept(')') && !this.peek().startsLine) variables('local');
    if (procedure) procedure.heading = this.excerpt(start, this.offset);
  }

  private structure({ start }: Lexeme): void {
    const record = this.declared('record');
    if (!record || !this.accept('{')) return;
    const fields = this.names();
    this.accept('}');
    record.heading = this.excerpt(start, this.offset);
    record.extent = { start, end: this.offset };
    for (const name of fields) {
      this.declare(name, functionKey(keyOf(name)), 'field', 'program', record.heading).owner = record;
    }
  }

  private include({ start, end, text }: Lexeme): void {
    INCLUDE.lastIndex = 0;
    const directive = INCLUDE.exec(text);
    if (!directive) return;
    this.links.push({
      start,
      end,
      includes: true,
      find(from, files, folders) {
        const { name, places } = includedFile(directive, from.path, folders);
        return [findFile(files, name, places) ?? []].flat();
      },
    });
  }
}

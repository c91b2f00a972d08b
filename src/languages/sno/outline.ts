/** The outline of a sno file. A function's body is taken to run from its `define` to its last return. */
import type { Mention, Outline, Outliner, Range } from '../../editing/outline.ts';
import { Marker, operatorOrPunctuation } from '../../editing/reader.ts';
import { CompileError } from '../../source/diagnostic.ts';
import { INPUT, OUTPUT } from './ast.ts';
import { type Line, type Token, tokenize } from './lexer.ts';
import { BLANK_OR_COMMENT, isLastLine, linesOf } from './parser.ts';

const RETURNS = [':return', ':freturn'];

export const SNO: Outliner = {
  outline: (text) => new SnoReader(text).read(),
  undeclared: 'program',
  scopesDynamically: true,
  names: /^[^\0- \x7f-\uffff()+\-*/$=,"']+$/,
  reserved: ['define'],
  builtins: {
    [INPUT]: 'Reading it gives the next line, or fails.',
    [OUTPUT]: 'Assigning to it writes a line.',
    ':return': 'Returns from a function, with the value of the variable of its name.',
    ':freturn': 'Returns from a function with failure.',
  },
};

function rangeOf({ kind, text, at: { offset } }: Token): Range {
  return { start: offset, end: offset + text.length + (kind === 'literal' ? 2 : 0) };
}

class SnoReader extends Marker {
  /** The index of the first mention in the current function. */
  private first = 0;

  read(): Outline {
    for (const line of linesOf({ path: '', text: this.text })) {
      const { text, at: { offset } } = line;
      if (text.startsWith('*')) this.paint({ start: offset, end: offset + text.length }, 'comment');
      if (!BLANK_OR_COMMENT.test(text)) this.line(this.tokensOf(line));
      if (isLastLine(text)) break;
    }
    this.endFunction();
    return this.finish();
  }

  /** As many as come before the line's first fault. */
  private tokensOf(line: Line): Token[] {
    try {
      return tokenize(line).slice(0, -1);
    } catch (cause) {
      const start = cause instanceof CompileError ? cause.diagnostics[0].at?.offset : undefined;
      if (start === undefined) throw cause;
      const { text, at: { offset } } = line;
      this.paint({ start, end: offset + text.length }, /["']/.test(this.text[start]) ? 'string' : 'invalid');
      return this.tokensOf({ ...line, text: text.slice(0, start - offset) });
    }
  }

  private line(tokens: readonly Token[]): void {
    for (const token of tokens) {
      if (token.kind === 'name') continue;
      this.paint(rangeOf(token), token.kind === 'literal' ? 'string' : operatorOrPunctuation(token.text));
    }
    const label = tokens[0]?.kind === 'name' && !tokens[0].spaced ? tokens[0] : undefined;
    if (label?.text === 'define') return this.definition(tokens);
    if (label) this.declare(rangeOf(label), `:${label.text}`, 'label', 'program');
    let [inVariable, inGotos, depth] = [false, false, 0];
    tokens.forEach((token, index) => {
      if (token.kind === 'star') inVariable = !inVariable;
      else if (token.kind === '*') inVariable = false;
      else if (token.kind === 'slash' && !inVariable) inGotos = true;
      else if (inGotos) depth += Number(token.kind === '(') - Number(token.kind === ')');
      if (token.kind !== 'name' || token === label) return;
      if (inGotos && depth === 0) return this.paint(rangeOf(token), 'keyword');
      const next = tokens.at(index + 1);
      if (next?.kind === '(' && !next.spaced) this.use(rangeOf(token), `${token.text}()`, 'procedure');
      else if (depth === 1 && tokens[index - 1].kind === '(') this.use(rangeOf(token), `:${token.text}`, 'label');
      else this.use(rangeOf(token), token.text, 'global');
    });
  }

  private definition([word, ...rest]: readonly Token[]): void {
    this.endFunction();
    this.paint(rangeOf(word), 'keyword');
    const [name, ...parameters] = rest.filter(({ kind }) => kind === 'name');
    if (!name) return;
    const heading = this.excerpt(word.at.offset, rangeOf(rest[rest.length - 1]).end);
    const owner = this.declare(rangeOf(name), `${name.text}()`, 'procedure', 'program', heading);
    const scope = this.enter(word.at.offset, owner);
    for (const each of parameters) {
      if (each.text === name.text) this.use(rangeOf(each), owner.key, 'procedure');
      else this.declare(rangeOf(each), each.text, 'parameter', scope);
    }
    this.first = this.mentions.length;
  }

  private endFunction(): void {
    const { owner } = this;
    if (!owner) return;
    const following = this.mentions.slice(this.first);
    const length = following.findLastIndex(({ key }) => RETURNS.includes(key)) + 1 || following.length;
    const isResult = ({ key }: Mention): boolean => `${key}()` === owner.key;
    for (const mention of following.slice(0, length).filter(isResult)) mention.key = owner.key;
    for (const mention of following.slice(length)) Object.assign(mention, { scope: null, owner: undefined });
    const lineEnd = this.text.indexOf('\n', (following[length - 1] ?? owner).end);
    this.leave(lineEnd < 0 ? this.text.length : lineEnd);
  }
}

/** The outline of a file in C--. */
import type { Mention, Outline, Outliner } from '../../editing/outline.ts';
import {
  type Lexeme, type LexemeKind, operatorOrPunctuation, Reader, type Rule, scan, UNCLOSED_STRING,
} from '../../editing/reader.ts';
import { CELL_TYPES, KEYWORDS, RESERVED, TRAIT_NAMES } from '../../low/text/spelling.ts';
import { PATTERNS, type Token } from '../../low/text/tokens.ts';

/** Each of these is a keyword unless the file declares a name that is spelled so. */
const UNRESERVED: ReadonlySet<string> = new Set([
  ...KEYWORDS, ...TRAIT_NAMES,
  ...'aborts aligned also always catches cuts immutable in mod never no_effects observes'.split(' '),
  ...'return_label returns signed site targets to'.split(' '),
]);

/** In tokens. */
const LONGEST_HEADING = 100;

function kindOf(kind: Token['kind'], text: string): LexemeKind {
  switch (kind) {
    case 'name': return !RESERVED.has(text) ? 'name' : CELL_TYPES.has(text) ? 'type' : 'keyword';
    case 'quoted': return 'name';
    case 'float': case 'integer': return 'number';
    case 'string': case 'character': return 'string';
    case 'primitive': return 'builtin';
    case 'fixed': return operatorOrPunctuation(text);
    case 'end': return 'blank';
  }
}

const RULES: readonly Rule[] = [
  [/[ \t-\r]+/y, 'blank'],
  [/\/\/[^\n]*|\/\*[^]*?(?:\*\/|$)/y, 'comment'],
  ...PATTERNS.map(([kind, pattern]): Rule => [pattern, ([text]) => kindOf(kind, text)]),
  UNCLOSED_STRING,
];

export const CMM: Outliner = {
  outline: (text) => new CmmReader(text, scan(text, RULES)).read(),
  undeclared: 'program',
  names: /^[A-Za-z_$][\w$@]*(\.[\w$@]+)*$/,
  reserved: [...KEYWORDS],
  builtins: {},
};

function keyOf({ text }: Lexeme): string {
  return text.replace(/^`|`$/g, '');
}

class CmmReader extends Reader {
  /** The word before each open brace of the current function. */
  private braces: string[] = [];
  private readonly doubtful: Mention[] = [];
  /** Where the current declaration or statement starts, and its first word. */
  private first = this.peek();

  read(): Outline {
    while (!this.done) {
      if ([';', '{', '}', ':'].includes(this.peek(-1).text)) this.first = this.peek();
      if (this.seesDeclaration()) this.variables();
      else if (this.peek().kind === 'name') this.name(this.next());
      else this.sign(this.next());
    }
    return this.withKeywords();
  }

  private sign({ text, end }: Lexeme): void {
    for (const name of text === 'export' ? this.names() : []) {
      this.exported.add(this.use(name, keyOf(name), 'global').key);
    }
    if (!this.scope) return;
    if (text === '{') this.braces.push(this.peek(-2).text);
    if (text === '}') this.braces.pop();
    if (text === '}' && this.braces.length === 0) this.leave(end);
  }

  private seesDeclaration(distance = 0): boolean {
    const name = this.peek(distance + 1);
    const isTrait = TRAIT_NAMES.some((trait) => trait === name.text);
    return CELL_TYPES.has(this.peek(distance).text) && name.kind === 'name' && !isTrait;
  }

  private variables(): void {
    const type = this.next();
    if (type.kind === 'name') this.paint(type, 'type');
    if (this.sees('gc_root')) this.paint(this.next(), 'keyword');
    const written = this.excerpt(type.start, this.offset);
    if (this.first.text === 'import') return this.names().forEach((name) => this.paint(name, 'parameter'));
    const scope = this.first.text === 'register' ? null : this.scope;
    const kind = !scope ? 'global' : this.braces.length === 0 ? 'parameter' : 'local';
    do {
      const name = this.take('name');
      if (name) this.declare(name, keyOf(name), kind, scope ?? 'file', `${written} ${name.text}`);
    } while (kind !== 'parameter' && this.accept(','));
  }

  private name(token: Lexeme): void {
    const key = keyOf(token);
    const [before, first] = [this.peek(-2).text, this.first.text];
    if (this.sees(':') && (token === this.first || before === 'cold') && key !== 'default') this.label(token);
    else if (before === 'continuation') this.declare(token, key, 'label', this.scope ?? 'file');
    else if (first === 'const' && this.sees('=')) this.constant(token);
    else if (first === 'import' && before !== '(') this.imported(token);
    else if (this.startsFunction()) this.procedure(token);
    else if (UNRESERVED.has(token.text)) this.doubtful.push(this.use(token, key, 'local'));
    else this.use(token, key, this.sees('(') ? 'procedure' : 'global');
  }

  private label(token: Lexeme): void {
    const isData = !this.scope || this.braces.at(-1) === 'stackdata';
    const kind = !isData ? 'label' : this.scope ? 'local' : 'global';
    const heading = isData ? this.excerpt(token.start, this.endOf(';', '}', '{')) : undefined;
    this.declare(token, keyOf(token), kind, this.scope ?? 'file', heading);
  }

  private constant(token: Lexeme): void {
    this.declare(token, keyOf(token), 'constant', 'file', `const ${this.excerpt(token.start, this.endOf(';', ','))}`);
  }

  private imported(token: Lexeme): void {
    const mention = this.use(token, keyOf(token), this.sees('(') ? 'procedure' : 'global');
    if (UNRESERVED.has(token.text) && !this.sees('(')) this.doubtful.push(mention);
    else mention.heading = `import ${this.excerpt(token.start, this.sees('(') ? this.endOf(';') : token.end)}`;
  }

  /** Where the last token before one of these ends. */
  private endOf(...signs: string[]): number {
    const stops = ({ kind, text }: Lexeme): boolean => kind === 'end' || signs.includes(text);
    let distance = 0;
    while (distance < LONGEST_HEADING && !stops(this.peek(distance))) distance++;
    return this.peek(distance - 1).end;
  }

  /** Even where a brace is missing, no call has typed arguments or a body. */
  private startsFunction(): boolean {
    if (!this.sees('(') || this.sees('->', -2)) return false;
    return !this.scope || this.seesDeclaration(1) || (this.sees(')', 1) && (this.sees('{', 2) || this.sees('->', 2)));
  }

  private procedure(token: Lexeme): void {
    const { start } = this.scope && !this.first.startsLine ? token : this.first;
    this.leave(start);
    this.braces = [];
    const heading = this.excerpt(start, this.endOf('{', ';'));
    this.enter(start, this.declare(token, keyOf(token), 'procedure', 'file', heading));
  }

  private withKeywords(): Outline {
    const declared = new Set(this.mentions.filter(({ home }) => home).map(({ key }) => key));
    const keywords = new Set(this.doubtful.filter(({ key }) => !declared.has(key)));
    for (const word of keywords) this.paint(word, CELL_TYPES.has(word.key) ? 'type' : 'keyword');
    const outline = this.finish();
    return { ...outline, mentions: outline.mentions.filter((mention) => !keywords.has(mention)) };
  }
}

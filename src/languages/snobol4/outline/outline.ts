/**
 * The outline of a SNOBOL4 file. Functions and records are declared by the literal prototypes of DEFINE, DATA and LOAD.
 * A function has no last statement, so its body is taken to run from its entry to the label by which its DEFINE skips
 * it, or else to the last return before the next function.
 */
import type { Mention, NameKind, Outline, Outliner, Range, Scope } from '../../../editing/outline.ts';
import { type Lexeme, Reader, unquoted } from '../../../editing/reader.ts';
import { bytesToText } from '../../../source/encoding.ts';
import { findFile } from '../../../source/files.ts';
import { includeFolders } from '../load.ts';
import type { DialectName } from '../program.ts';
import { lowerCase, upperCase } from '../translate/syntax.ts';
import { BUILTINS, functionKey, labelKey } from './builtins.ts';
import { lexemesOf, NAME } from './lexemes.ts';

const RETURNS = ['RETURN', 'FRETURN', 'NRETURN'].map(labelKey);

interface Word extends Range {
  readonly text: string;
}

interface DefinedFunction {
  readonly mention: Mention;
  readonly name: string;
  readonly scope: Scope;
  /** The keys of labels. */
  readonly entry: string;
  skip?: string;
}

export function snobol4Outliner(dialect: DialectName): Outliner {
  return {
    outline: (text) => new Snobol4Reader(text, dialect, true).read(),
    undeclared: 'program',
    scopesDynamically: true,
    names: new RegExp(`^${NAME.source}$`),
    reserved: [],
    builtins: BUILTINS,
  };
}

class Snobol4Reader extends Reader {
  private readonly functions: DefinedFunction[] = [];
  /** The function that the current statement defines. */
  private defined: DefinedFunction | undefined;
  private inGotos = false;
  private depth = 0;

  constructor(text: string, private readonly dialect: DialectName, private foldsCase: boolean) {
    super(text, lexemesOf(text, dialect));
  }

  read(): Outline {
    while (!this.done) {
      const token = this.next();
      if (token.text === ';' || (token.startsLine && !this.continuesLine(token))) this.startStatement();
      if (token.kind === 'name') this.name(token);
      else if (token.kind === 'label') this.label(token);
      else if (token.kind === 'directive') this.control(token);
      else this.sign(token);
    }
    this.findBodies();
    return this.finish();
  }

  private continuesLine({ kind, text }: Lexeme): boolean {
    return kind === 'punctuation' && (text === '+' || text === '.');
  }

  private startStatement(): void {
    this.defined = undefined;
    this.inGotos = false;
    this.depth = 0;
  }

  /** Built-in names have keys in upper case, though SPITBOL's own spelling is the lower. */
  private keyOf(name: string): string {
    if (this.foldsCase) return upperCase(name);
    if (this.dialect === 'snobol4') return name;
    return name.replace(/[a-z]/gi, (letter) => (letter < 'a' ? lowerCase(letter) : upperCase(letter)));
  }

  private label(token: Lexeme): void {
    const key = labelKey(this.keyOf(token.text));
    if (key !== ':END' && token.text !== 'END') return void this.declare(token, key, 'label', 'program');
    this.use(token, ':END', 'builtin');
    const start = this.take('name');
    if (start) this.use(start, labelKey(this.keyOf(start.text)), 'label');
  }

  private sign({ text, start, end }: Lexeme): void {
    if (text === ':') this.inGotos = true;
    else if (text === '&' && this.peek().kind === 'name' && this.peek().start === end) {
      const name = this.next();
      this.use({ start, end: name.end }, `&${upperCase(name.text)}`, 'builtin');
    } else if (this.inGotos && '(<['.includes(text)) this.depth++;
    else if (this.inGotos && ')>]'.includes(text)) this.depth--;
  }

  private name(token: Lexeme): void {
    const key = this.keyOf(token.text);
    if (this.inGotos && this.depth === 0) return this.paint(token, /^[sf]$/i.test(key) ? 'keyword' : 'invalid');
    if (this.sees('(') && this.peek().start === token.end) return this.call(token, key);
    const isAlone = this.sees('(', -2) && (this.sees(')') || this.peek().startsLine);
    if (!this.inGotos || this.depth > 1 || !isAlone) return void this.use(token, key, 'global');
    this.use(token, labelKey(key), 'label');
    if (this.defined) this.defined.skip = labelKey(key);
  }

  private call(token: Lexeme, key: string): void {
    this.use(token, functionKey(key), 'procedure');
    this.sign(this.next());
    switch (key) {
      case 'DEFINE': return this.define();
      case 'DATA': return this.data();
      case 'LOAD': return void this.declaredBy(this.prototype(), 'procedure');
      case 'OPSYN': return this.synonym();
      case 'APPLY': case 'UNLOAD': return void this.named(functionKey, 'procedure');
      case 'SETEXIT': return void this.named(labelKey, 'label');
    }
  }

  /** The name in an argument of the form `'NAME'` or `.NAME`. */
  private literalName(): Word | undefined {
    const width = this.sees('.') && this.peek(1).kind === 'name' ? 2 : Number(this.peek().kind === 'string');
    if (width === 0 || !(this.sees(',', width) || this.sees(')', width))) return undefined;
    if (this.accept('.')) return this.next();
    const literal = this.next();
    const text = unquoted(literal);
    const start = literal.start + 1;
    return /^[A-Za-z]/.test(text) ? { text, start, end: start + text.length } : undefined;
  }

  private named(keyFor: (name: string) => string, kind: NameKind): Mention | undefined {
    const name = this.literalName();
    return name && this.use(name, keyFor(this.keyOf(name.text)), kind);
  }

  private synonym(): void {
    const name = this.literalName();
    if (name) this.declare(name, functionKey(this.keyOf(name.text)), 'procedure', 'program');
    if (this.accept(',')) this.named(functionKey, 'procedure');
  }

  /** The names and signs of a prototype, which may be several literals on several lines. */
  private prototype(): Word[] {
    const words: Word[] = [];
    for (let literal = this.take('string'); literal; literal = this.take('string')) {
      for (const { 0: text, index } of unquoted(literal).matchAll(/[(),]|[^(), \t]+/g)) {
        words.push({ text, start: literal.start + 1 + index, end: literal.start + 1 + index + text.length });
      }
      if (this.continuesLine(this.peek())) this.next();
    }
    return words[1]?.text === '(' ? words : [];
  }

  private declaredBy(words: readonly Word[], kind: NameKind): Mention | undefined {
    if (words.length === 0) return undefined;
    const heading = words.map(({ text }) => text).join('');
    const mention = this.declare(words[0], functionKey(this.keyOf(words[0].text)), kind, 'program', heading);
    mention.extent = { start: words[0].start, end: words[words.length - 1].end };
    return mention;
  }

  private data(): void {
    const words = this.prototype();
    const record = this.declaredBy(words, 'record');
    for (const word of words.slice(1).filter(isName)) {
      this.declare(word, functionKey(this.keyOf(word.text)), 'field', 'program', record?.heading).owner = record;
    }
  }

  private define(): void {
    const words = this.prototype();
    const mention = this.declaredBy(words, 'procedure');
    if (!mention) return;
    const name = this.keyOf(words[0].text);
    const scope = { outer: null, start: mention.start, end: mention.start };
    let kind: NameKind = 'parameter';
    for (const word of words.slice(1)) {
      if (word.text === ')') kind = 'local';
      const key = this.keyOf(word.text);
      if (key === name) this.use(word, mention.key, 'procedure');
      else if (isName(word)) this.declare(word, key, kind, scope, mention.heading).owner = mention;
    }
    const entry = this.accept(',') ? this.named(labelKey, 'label')?.key : undefined;
    this.defined = { mention, name, scope, entry: entry ?? labelKey(name) };
    this.functions.push(this.defined);
  }

  private control({ text, start }: Lexeme): void {
    const folding = /(?:^-|,)\s*case\s*(\d*)/i.exec(text);
    if (folding) this.foldsCase = Number(folding[1]) !== 0;
    const [whole, , name] = /^-\s*(?:include|copy)\s*(['"])(.*?)\1/i.exec(text) ?? [];
    if (whole === undefined) return;
    const { dialect, foldsCase } = this;
    this.links.push({
      start: start + whole.length - name.length - 2,
      end: start + whole.length,
      includes: true,
      find: (from, files, folders) =>
        [findFile(files, bytesToText(name).trimEnd(), includeFolders(from, { dialect, folders })) ?? []].flat(),
      outline: (included) => new Snobol4Reader(included, dialect, foldsCase).read(),
    });
  }

  /** A function, its result variable and an entry label of its name are one name, since they must change together. */
  private findBodies(): void {
    const mentions = this.mentions.sort((left, right) => left.start - right.start);
    const entries = new Map(this.functions.map((each) => [each.entry, each]));
    const isEntry = ({ key, home }: Mention): boolean => home !== undefined && entries.has(key);
    const starts = mentions.flatMap((mention, index) => (isEntry(mention) ? [index] : []));
    starts.forEach((first, index) => {
      const owner = entries.get(mentions[first].key);
      if (owner) this.claim(owner, mentions.slice(first, starts[index + 1]));
    });
    for (const mention of mentions) {
      const owner = entries.get(mention.key);
      if (owner && owner.entry === labelKey(owner.name)) mention.key = owner.mention.key;
    }
  }

  private claim({ name, scope, skip, mention: owner }: DefinedFunction, following: readonly Mention[]): void {
    const skipped = following.findIndex(({ key, home }) => home !== undefined && key === skip);
    const body = following.slice(0, skipped > 0 ? skipped : lengthOfBody(following));
    for (const mention of body) {
      if (mention.home) continue;
      mention.scope = scope;
      if (mention.key === name) mention.key = owner.key;
    }
    scope.start = following[0].start;
    scope.end = body.at(-1)?.end ?? scope.start;
    this.scopes.push(scope);
  }
}

/** A body ends at its last return, or at the last goto that leads back into it. */
function lengthOfBody(following: readonly Mention[]): number {
  const lastReturn = following.findLastIndex(({ key }) => RETURNS.includes(key));
  if (lastReturn < 0) return following.length;
  const before = following.slice(0, lastReturn);
  const labels = new Set(before.filter(({ kind, home }) => kind === 'label' && home).map(({ key }) => key));
  return 1 + Math.max(lastReturn, following.findLastIndex(({ key, home }) => !home && labels.has(key)));
}

function isName({ text }: Word): boolean {
  return !'(),'.includes(text);
}

/**
 * The outline of a Summer file, from the tree that the parser gives for any text. The class of an object is known only
 * when the program runs, so all the members that have one name count as one field.
 */
import type { Colour, Home, Mention, NameKind, Outline, Outliner, Range, Scope } from '../../editing/outline.ts';
import { Marker } from '../../editing/reader.ts';
import {
  type Block, childrenOf, type ClassDeclaration, type Declaration, type Expression, type Name,
  type ProcedureDeclaration,
} from './ast.ts';
import { KEYWORDS, type Token, tokenize } from './lexer.ts';
import { ABBREVIATIONS, FIELDS, PROCEDURES, STANDARD_FILES } from './library.ts';
import { parse } from './parser.ts';

const COLOURS: Readonly<Record<Token['kind'], Colour | null>> = {
  name: null, end: null, keyword: 'keyword', integer: 'number', real: 'number', string: 'string',
  operator: 'operator', delimiter: 'punctuation', comment: 'comment', invalid: 'invalid',
};
const UNCLOSED: Readonly<Record<string, Colour>> = { '#': 'comment', "'": 'string' };

export const SUMMER: Outliner = {
  outline: (text) => new SummerReader(text).read(),
  undeclared: 'program',
  names: /^[A-Za-z]\w*$/,
  reserved: [...KEYWORDS],
  builtins: Object.fromEntries([
    ...[...FIELDS].flatMap(([name, field]) => [`.${name}`, ...(field.scans ? [name] : [])].map((key) => [key, ''])),
    ...[...PROCEDURES.keys(), ...STANDARD_FILES.keys()].map((name) => [name, '']),
    ...[...ABBREVIATIONS].map(([name, file]) => [name, `Short for ${file}.${name}.`]),
  ]),
};

function rangeOf({ name, at: { offset } }: Name): Range {
  return { start: offset, end: offset + name.length };
}

function isWord({ name }: Name): boolean {
  return SUMMER.names.test(name);
}

class SummerReader extends Marker {
  private readonly classes = new Map<string, ClassDeclaration>();
  /** The identifiers that may be fields, each with the class that it stands in. */
  private readonly identifiers = new Map<Mention, ClassDeclaration | undefined>();
  private current: ClassDeclaration | undefined;

  read(): Outline {
    const source = { path: '', text: this.text };
    for (const declaration of parse([source]).declarations) this.declaration(declaration, 'program');
    const marked = new Set(this.mentions.map(({ start }) => start));
    for (const { kind, text, at } of tokenize(source).tokens) {
      const range = rangeOf({ name: text, at });
      const colour = (kind === 'invalid' && UNCLOSED[text[0]]) || COLOURS[kind];
      if (colour) this.paint(range, colour);
      else if (kind === 'name' && !marked.has(at.offset)) this.skipped(range, text);
    }
    this.findFields();
    return this.finish();
  }

  /** A name that the parser passed over after a fault. */
  private skipped(range: Range, name: string): void {
    const isField = this.text[range.start - 1] === '.';
    const mention = this.use(range, isField ? `.${name}` : name, isField ? 'field' : 'global');
    mention.scope = this.scopes.findLast(({ start, end }) => start <= range.start && range.start < end) ?? null;
  }

  private declared(name: Name, kind: NameKind, home: Home | 'class', heading?: string): Mention {
    if (home !== 'class') return this.declare(rangeOf(name), name.name, kind, home, heading);
    return this.declare(rangeOf(name), `.${name.name}`, kind === 'procedure' ? kind : 'field', 'program', heading);
  }

  private declaration(node: Declaration, home: Home | 'class'): void {
    switch (node.kind) {
      case 'variable':
        this.declared(node, home === 'program' ? 'global' : 'local', home, `var ${node.name}`);
        return void (node.value && this.expression(node.value));
      case 'constant':
        this.declared(node, 'constant', home, `const ${node.name}`);
        return this.expression(node.value);
      case 'procedure': case 'operator': case 'program':
        return this.procedure(node, home);
      case 'class':
        return this.class(node);
    }
  }

  private heading(node: ProcedureDeclaration | ClassDeclaration): string {
    return `${this.excerpt(node.start.offset, rangeOf(node).end)}(${node.formals.map(({ name }) => name).join(', ')})`;
  }

  private procedure(node: ProcedureDeclaration, home: Home | 'class'): void {
    const scope = this.enter(node.start.offset, this.declared(node, 'procedure', home, this.heading(node)));
    for (const formal of node.formals) this.declared(formal, 'parameter', scope);
    this.expression(node.body);
    this.leave(node.end.offset);
  }

  private class(node: ClassDeclaration): void {
    this.classes.set(node.name, (this.current = node));
    this.enter(node.start.offset, this.declared(node, 'class', 'program', this.heading(node)));
    for (const formal of node.formals) this.declared(formal, 'field', 'class', this.heading(node));
    for (const name of [node.superclass, node.closingName]) if (name) this.use(rangeOf(name), name.name, 'class');
    for (const field of [...node.fetches, ...node.stores]) {
      if (isWord(field) && field.procedure) this.declared(field, 'field', 'class');
      else if (isWord(field)) this.use(rangeOf(field), `.${field.name}`, 'field');
      if (field.procedure) this.use(rangeOf(field.procedure), `.${field.procedure.name}`, 'procedure');
    }
    for (const member of node.members) this.declaration(member, 'class');
    if (node.init) this.block(node.init);
    this.leave(node.end.offset);
    this.current = undefined;
  }

  private block({ at, end, declarations, body }: Block): void {
    const scope = this.enter(at.offset);
    for (const declaration of declarations) this.declaration(declaration, scope);
    for (const expression of body) this.expression(expression);
    this.leave(end.offset);
  }

  private expression(root: Expression): void {
    const pending = [root];
    for (let node = pending.pop(); node; node = pending.pop()) {
      if (node.kind === 'block') this.block(node);
      else for (const child of childrenOf(node).toReversed()) pending.push(child);
      if (node.kind === 'select' && isWord(node)) this.use(rangeOf(node), `.${node.name}`, 'field');
      if (node.kind !== 'identifier') continue;
      this.identifiers.set(this.use(rangeOf(node), node.name, node.actuals ? 'procedure' : 'global'), this.current);
    }
  }

  /** An identifier that is no local is a field of its class, or else a global, or else a field of the subject. */
  private findFields(): void {
    const homes = new Map<string, Set<Home>>();
    for (const { key, home } of this.mentions) if (home) homes.set(key, (homes.get(key) ?? new Set()).add(home));
    const isLocal = (key: string, scope: Scope | null): boolean =>
      scope !== null && (homes.get(key)?.has(scope) || isLocal(key, scope.outer));
    for (const [mention, owner] of this.identifiers) {
      const { key, scope } = mention;
      if (!homes.has(`.${key}`) || isLocal(key, scope)) continue;
      if (this.hasMember(owner, key) || !homes.get(key)?.has('program')) mention.key = `.${key}`;
    }
  }

  private hasMember(owner: ClassDeclaration | undefined, wanted: string): boolean {
    // A set stops at a class that is its own ancestor.
    const line = new Set(owner ? [owner] : []);
    for (const { formals, members, superclass } of line) {
      if ([...formals, ...members].some(({ name }) => name === wanted)) return true;
      const parent = superclass && this.classes.get(superclass.name);
      if (parent) line.add(parent);
    }
    return false;
  }
}

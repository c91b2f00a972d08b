/** Reads files of C--, which is also the low IR's text form (see docs/cmm.md), into one module in variable form. */
import { withinStack } from '../../source/depth.ts';
import { Faults } from '../../source/faults.ts';
import { type Position, positionAt, type Source } from '../../source/source.ts';
import type { Module, Part, SymbolAddress } from '../ir.ts';
import { fill, layOut, MOST_BYTES, PAGE_BYTES, piecesOf, sectionKind } from './data.ts';
import { Definition, statedResults } from './functions.ts';
import { readUnit } from './grammar.ts';
import { type Assembly, type Global, Scope } from './scope.ts';
import type { Datum, Heading, Name, TopLevel, Unit } from './syntax.ts';

export interface Linking {
  /** The symbol for an import that no file exports. It may have a heading that the file does not give. */
  resolve(name: Name, scope: Scope): { symbol: string; heading?: Heading };
  readonly walks: boolean;
}

export interface Translated extends Part {
  /** Where a function is defined, by its symbol. */
  positionOf(symbol: string): Position | undefined;
}

interface File extends Unit {
  readonly scope: Scope;
}

type Address = Extract<Global, { kind: 'address' }>;

/** Every import is taken as it is spelled. */
export function parseModule(source: Source): Module {
  const linking: Linking = { resolve: ({ name }) => ({ symbol: name }), walks: false };
  const { functions, data } = translateUnits([readUnit(source)], linking);
  return { functions, data };
}

export function translateUnits(units: readonly Unit[], linking: Linking): Translated {
  return new Translation(linking).run(units);
}

class Translation {
  private readonly assembly: Assembly;
  private readonly symbols = new Set<string>();
  private readonly exported = new Map<string, Global>();
  private readonly registers = new Map<string, Extract<Global, { kind: 'register' }>>();
  private readonly definitions = new Map<Definition, Source>();
  private readonly labels = new Map<Name, Address>();
  private dataBytes = 0;

  constructor(private readonly linking: Linking) {
    this.assembly = { functions: [], data: [], walks: linking.walks, labelCount: 0, faults: new Faults() };
  }

  /** Each step is done for every file before the next, since files may refer to one another in any order. */
  run(units: readonly Unit[]): Translated {
    const { assembly, definitions } = this;
    const files = units.map((unit) => ({ ...unit, scope: new Scope(unit.source, assembly) }));
    const { faults } = assembly;
    for (const { items, scope } of files) for (const item of items) faults.attempt(() => this.define(item, scope));
    faults.settle();
    for (const file of files) this.export(file);
    for (const file of files) this.import(file);
    faults.settle();
    for (const each of definitions.keys()) each.reportUndeclared();
    for (const filled of files.flatMap((file) => faults.attempt(() => this.layOutSections(file)) ?? [])) {
      faults.attempt(() => assembly.data.push(filled()));
    }
    faults.settle();
    const functions = [...definitions].flatMap(([each, source]) =>
      faults.attempt(() => withinStack(() => each.translate(), () => positionAt(source, each.heading.name.at))) ?? []);
    faults.settle();
    const exports = new Map<string, SymbolAddress>();
    for (const [name, global] of this.exported) {
      if (global.kind === 'address' && global.symbol) exports.set(name, global.symbol);
    }
    const positionOf = (symbol: string) => {
      const [definition, source] = [...definitions].find(([each]) => each.symbol === symbol) ?? [];
      return source && definition && positionAt(source, definition.heading.name.at);
    };
    return { functions: [...functions, ...assembly.functions], data: assembly.data, exports, positionOf };
  }

  /** Files may have private names that are the same. */
  private newSymbol(name: string): string {
    const symbol = this.symbols.has(name) ? `${name}$${this.symbols.size}` : name;
    this.symbols.add(symbol);
    return symbol;
  }

  private define(item: TopLevel, scope: Scope): void {
    if (item.kind === 'function') {
      const { heading, body } = item;
      if (heading.name.name.startsWith('c.')) scope.fail(heading.name.at, 'a name that begins with "c." belongs to C');
      const callee = new Definition(heading, body, this.newSymbol(heading.name.name), scope);
      this.definitions.set(callee, scope.source);
      scope.define(heading.name, { kind: 'address', symbol: { name: callee.symbol, offset: 0 }, callee });
    } else if (item.kind === 'section') {
      for (const { name } of item.data.filter((datum) => datum.kind === 'label')) {
        const label: Address = { kind: 'address', symbol: null };
        this.labels.set(name, label);
        scope.define(name, label);
      }
    } else if (item.kind === 'const') {
      scope.define(item.name, { kind: 'constant', value: scope.integer(item.value) });
    } else if (item.kind === 'register') {
      scope.define(item.name, this.register(item, scope));
    }
  }

  /** Files share the registers that they declare. */
  private register({ name: { name, at }, type }: Extract<TopLevel, { kind: 'register' }>, scope: Scope): Global {
    if (type.type !== 'word' && type.type !== 'float') scope.fail(at, 'a global register holds bits or a float');
    const known = this.registers.get(name);
    if (known) return known.type === type ? known : scope.fail(at, `"${name}" is ${known.type.name} elsewhere`);
    const register = { kind: 'register', symbol: this.newSymbol(name), type } as const;
    this.registers.set(name, register);
    this.assembly.data.push({ name: register.symbol, section: 'mutable', items: [{ kind: 'zeros', count: 8 }] });
    return register;
  }

  private export({ items, scope }: File): void {
    for (const { name: { name, at } } of items.filter((item) => item.kind === 'export')) {
      this.assembly.faults.attempt(() => {
        const global = scope.find(name) ?? scope.fail(at, `"${name}" is exported, but this file does not define it`);
        if ((this.exported.get(name) ?? global) !== global) scope.fail(at, `another file exports "${name}" too`);
        this.exported.set(name, global);
      });
    }
  }

  private import({ items, scope }: File): void {
    const imported = new Map<string, Global>();
    for (const { name, heading } of items.filter((item) => item.kind === 'import')) {
      this.assembly.faults.attempt(() => {
        const global = this.exported.get(name.name) ?? imported.get(name.name) ?? this.external(name, heading, scope);
        imported.set(name.name, global);
        scope.define(name, global);
      });
    }
  }

  private external(name: Name, written: Heading | null, scope: Scope): Global {
    const { symbol, heading = written } = this.linking.resolve(name, scope);
    const unstated = heading === written ? [] : null;
    const callee = heading ? { heading, results: () => statedResults(heading) ?? unstated } : undefined;
    return { kind: 'address', symbol: { name: symbol, offset: 0 }, callee };
  }

  /** Gives every label its address. The contents may name any label, so they are filled in later. */
  private layOutSections({ items, scope }: File) {
    const sections = new Map<string, Datum[]>();
    for (const { section, data } of items.filter((item) => item.kind === 'section')) {
      const earlier = sections.get(section) ?? [];
      for (const datum of data) earlier.push(datum);
      sections.set(section, earlier);
    }
    return [...sections].flatMap(([section, data]) => piecesOf(section, data).flatMap((piece) => {
      const layout = layOut(piece, PAGE_BYTES, scope);
      if (layout.labels.length === 0) return [];
      if ((this.dataBytes += layout.bytes) > MOST_BYTES) scope.fail(piece[0].at, 'there is too much data');
      const name = this.newSymbol(layout.labels[0][0].name);
      for (const [label, offset] of layout.labels) this.labels.get(label)!.symbol = { name, offset };
      return () => fill(name, sectionKind(section), layout, scope);
    }));
  }
}

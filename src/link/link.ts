/**
 * Links everything that `thaw.start` reaches into a position-independent ELF executable for glibc.
 * The same input always gives the same bytes.
 */
import { alignUp, dataBytes, placeData } from '../low/data.ts';
import type { Data, DataItem, SymbolAddress } from '../low/ir.ts';
import { callTables } from './calls.ts';
import { DynamicLinking } from './dynamic.ts';
import {
  addressOf, type ElfSymbol, frameExecutable, newSection, type Place, type Section, SECTION_TYPES, SYMBOL_KINDS,
} from './elf.ts';
import { glibcImport } from './glibc.ts';
import type { Code, Machine } from './object.ts';
import { type Find, IMPORT_PREFIX, LinkError, type Reachable, reachable } from './reach.ts';
import { mayBeInC } from './system.ts';

const ENTRY = 'thaw.start';
const FUNCTION_ALIGNMENT = 16;
const WORD_BYTES = 8;

/** The symbols that the linker defines, each at one end of a section. */
const BOUNDARIES = [
  ['thaw.code.start', 'text'], ['thaw.maps.start', 'maps'],
  ['thaw.calls.start', 'calls'], ['thaw.calls.end', 'calls'],
  ['thaw.pairs.start', 'pairs'], ['thaw.pairs.end', 'pairs'],
  ['thaw.refs.start', 'refs'], ['thaw.refs.end', 'refs'],
] as const;
export const PROVIDED: readonly string[] = BOUNDARIES.map(([name]) => name);

function isZero(item: DataItem): boolean {
  return item.kind === 'zeros' || (item.kind === 'word' && item.value === 0n);
}

function addressCount({ items }: Data): number {
  return items.reduce((count, { kind }) => (kind === 'address' ? count + 1 : count), 0);
}

/** Where each reachable thing stands in its section. */
export class Arrangement {
  readonly sections = {
    constants: newSection('.rodata', 'constant'),
    calls: newSection('.thaw.calls', 'constant'),
    maps: newSection('.thaw.maps', 'constant'),
    text: newSection('.text', 'code', { alignment: FUNCTION_ALIGNMENT }),
    imports: newSection('.got', 'relocated'),
    relocated: newSection('.data.rel.ro', 'relocated'),
    data: newSection('.data', 'writable'),
    pairs: newSection('.thaw.pairs', 'writable'),
    refs: newSection('.thaw.refs', 'writable'),
    zeros: newSection('.bss', 'writable', { type: SECTION_TYPES.zeros }),
  };
  readonly symbols: ElfSymbol[] = [];
  readonly tables: ReturnType<typeof callTables>;
  private readonly places = new Map<string, Place>();

  constructor({ code, data, imports }: Reachable) {
    const { sections } = this;
    const starts = code.map(({ name, bytes }) => this.append(name, sections.text, bytes.length, SYMBOL_KINDS.code));
    for (const each of data) {
      this.append(each.name, this.sectionFor(each), dataBytes(each), SYMBOL_KINDS.data, each.alignment);
    }
    for (const name of imports) this.append(name, sections.imports, WORD_BYTES, SYMBOL_KINDS.data);
    this.tables = callTables(code, starts);
    sections.calls.size = this.tables.calls.length;
    sections.maps.size = this.tables.maps.length;
    for (const roots of ['pairs', 'refs'] as const) {
      const blank = data.every(({ section, items }) => section !== roots || items.every(isZero));
      if (blank) sections[roots].type = SECTION_TYPES.zeros;
    }
    for (const [name, key] of BOUNDARIES) {
      this.places.set(name, { section: sections[key], offset: name.endsWith('.end') ? sections[key].size : 0 });
    }
  }

  place(name: string): Place {
    const place = this.places.get(name);
    if (!place) throw new LinkError(`the definition of ${name} has another name`);
    return place;
  }

  /** Valid once the sections are laid out. That of an import is the address of its word. */
  address(name: string): number {
    return addressOf(this.place(name));
  }

  private append(name: string, section: Section, size: number, kind: number, alignment = WORD_BYTES): number {
    section.alignment = Math.max(section.alignment, alignment);
    const offset = alignUp(section.size, kind === SYMBOL_KINDS.code ? section.alignment : alignment);
    const symbol = { name, section, offset, kind, size };
    section.size = symbol.offset + size;
    this.symbols.push(symbol);
    this.places.set(name, symbol);
    return symbol.offset;
  }

  private sectionFor(data: Data): Section {
    const { sections } = this;
    switch (data.section) {
      case 'constant':
        return addressCount(data) > 0 ? sections.relocated : sections.constants;
      case 'mutable':
        return data.items.every(isZero) ? sections.zeros : sections.data;
      case 'pairs':
      case 'refs':
        return sections[data.section];
    }
  }
}

function writeText(file: Uint8Array, code: readonly Code[], arrangement: Arrangement, machine: Machine): void {
  const { text, calls, maps } = arrangement.sections;
  const view = new DataView(file.buffer);
  file.fill(machine.padding, text.offset, text.offset + text.size);
  for (const { name, bytes, relocations } of code) {
    const start = arrangement.address(name);
    file.set(bytes, start);
    relocations.forEach(({ at, kind, symbol }) =>
      machine.relocate(view, start + at, kind, start + at, arrangement.address(symbol.name) + symbol.offset));
  }
  file.set(arrangement.tables.calls, calls.offset);
  file.set(arrangement.tables.maps, maps.offset);
}

function writeStatics(file: Uint8Array, program: Reachable, arrangement: Arrangement, dynamic: DynamicLinking): void {
  const view = new DataView(file.buffer);
  const placeAddress = (at: number, { name, offset }: SymbolAddress) => {
    if (!name.startsWith(IMPORT_PREFIX)) dynamic.relocate(at, arrangement.address(name) + offset);
    else if (offset === 0) dynamic.bind(at, program.imports.indexOf(name));
    else throw new LinkError(`static data cannot hold an offset from the import ${name}`);
  };
  for (const data of program.data) placeData(data, view, arrangement.address(data.name), placeAddress);
  program.imports.forEach((name, index) => dynamic.bind(arrangement.address(name), index));
  dynamic.write(file);
}

/** Whether `link` can give an address to a symbol that the program does not define. */
export function isLinkable(name: string, find: Find): boolean {
  if (name.startsWith(IMPORT_PREFIX)) return mayBeInC(name.slice(IMPORT_PREFIX.length));
  return PROVIDED.includes(name) || find(name) !== undefined;
}

export function link(find: Find, machine: Machine): Uint8Array {
  const program = reachable(find, [ENTRY], PROVIDED);
  const arrangement = new Arrangement(program);
  const imports = program.imports.map((name) => glibcImport(name.slice(IMPORT_PREFIX.length), machine.baseVersion));
  const relocationCount = program.data.reduce((count, data) => count + addressCount(data), imports.length);
  const dynamic = new DynamicLinking(imports, relocationCount, machine);
  const file = frameExecutable({
    sections: [...dynamic.sections, ...Object.values(arrangement.sections)],
    symbols: arrangement.symbols,
    entry: arrangement.place(ENTRY),
    interpreter: dynamic.interpreter,
    dynamic: dynamic.dynamic,
  }, machine);
  writeText(file, program.code, arrangement, machine);
  writeStatics(file, program, arrangement, dynamic);
  return file;
}

/**
 * Writes everything that some exports reach as a relocatable ELF object, for a C compiler's linker. The sections
 * are those of an executable. The stack maps are resolved here, since the linker keeps the code in one piece.
 */
import { ByteWriter } from '../low/binary/bytes.ts';
import { placeData } from '../low/data.ts';
import type { SymbolAddress } from '../low/ir.ts';
import {
  frameObject, newSection, type Section, SECTION_TYPES, StringTable, stringSection, SYMBOL_BYTES,
} from './elf.ts';
import { Arrangement, PROVIDED } from './link.ts';
import type { Machine } from './object.ts';
import { type Find, IMPORT_PREFIX, LinkError, reachable } from './reach.ts';

const RELOCATION_BYTES = 24;
const GLOBAL = 0x10;
const OF_SECTION = 3;

interface Entry {
  readonly name: string;
  readonly kind: number;
  readonly section?: Section;
  readonly offset: number;
  readonly size: number;
}

export function writeObject(exports: ReadonlyMap<string, SymbolAddress>, find: Find, machine: Machine): Uint8Array {
  const { objects } = machine;
  if (!objects) throw new LinkError('this target has no object files');
  const program = reachable(find, [...exports.values()].map(({ name }) => name), PROVIDED);
  const arrangement = new Arrangement(program);
  const { text, calls, maps, imports } = arrangement.sections;
  imports.name = '.data.rel.ro.imports';
  const sections = Object.values(arrangement.sections);
  sections.forEach((section, index) => {
    section.index = index + 1;
    if (section.type !== SECTION_TYPES.zeros) section.content = new Uint8Array(section.size);
  });
  text.content?.fill(machine.padding);
  calls.content = arrangement.tables.calls;
  maps.content = arrangement.tables.maps;

  // Each section has a nameless symbol at its own index, to which the relocations refer.
  const locals: Entry[] = sections.map((section) => ({ name: '', kind: OF_SECTION, section, offset: 0, size: 0 }));
  const defined = new Map(arrangement.symbols.map((symbol) => [symbol.name, symbol]));
  for (const symbol of defined.values()) if (!exports.has(symbol.name)) locals.push(symbol);
  const globals: Entry[] = program.imports.map((name) => ({
    name: name.slice(IMPORT_PREFIX.length), kind: 0, offset: 0, size: 0,
  }));
  for (const [name, address] of exports) {
    const symbol = defined.get(address.name)!;
    globals.push({ ...symbol, name, offset: symbol.offset + address.offset, size: symbol.size - address.offset });
  }

  const relocations = new Map(sections.map((section) => [section, new ByteWriter()]));
  const relocate = (section: Section, at: number, type: number, symbol: number, addend: number) => {
    const writer = relocations.get(section)!;
    writer.u64(at);
    writer.u32(type);
    writer.u32(symbol);
    writer.u32(addend >>> 0);
    writer.u32(addend < 0 ? 0xffffffff : 0);
  };
  const placeAddress = (section: Section, at: number, { name, offset }: SymbolAddress) => {
    const imported = program.imports.indexOf(name);
    const place = arrangement.place(name);
    if (imported >= 0) relocate(section, at, objects.absolute, 1 + locals.length + imported, offset);
    else relocate(section, at, objects.absolute, place.section.index, place.offset + offset);
  };
  const viewOf = ({ content }: Section) => new DataView(content?.buffer ?? new ArrayBuffer(0));
  const localAt = (offset: number) => locals.push({ name: `.L${offset}`, kind: 0, section: text, offset, size: 0 });

  // The code goes first, since it adds local symbols, and the numbers of the imports follow theirs.
  for (const { name, bytes, relocations: references } of program.code) {
    const start = arrangement.place(name).offset;
    text.content?.set(bytes, start);
    for (const { at, kind, symbol } of references) {
      const { section, offset } = arrangement.place(symbol.name);
      for (const { type, after = 0, bias = 0, ofPlace } of objects.relocation(kind)) {
        if (ofPlace) relocate(text, start + at + after, type, localAt(start + at), 0);
        else relocate(text, start + at + after, type, section.index, offset + symbol.offset + bias);
      }
    }
  }
  for (const data of program.data) {
    const { section, offset } = arrangement.place(data.name);
    if (section.content) placeData(data, viewOf(section), offset, (at, symbol) => placeAddress(section, at, symbol));
  }
  for (const name of program.imports) placeAddress(imports, arrangement.place(name).offset, { name, offset: 0 });

  const [symbols, names] = symbolSections(locals, globals);
  const tables = [...relocations].filter(([, writer]) => writer.length > 0).map(([section, writer]) =>
    newSection(`.rela${section.name}`, 'unloaded', {
      type: SECTION_TYPES.relocations, content: writer.finish(), entryBytes: RELOCATION_BYTES, link: symbols,
      info: section.index,
    }));
  // Without this section, a linker would make the stack executable.
  return frameObject([...sections, newSection('.note.GNU-stack', 'unloaded'), ...tables, symbols, names], machine);
}

function symbolSections(locals: readonly Entry[], globals: readonly Entry[]): Section[] {
  const names = new StringTable();
  const writer = new ByteWriter();
  writer.zeros(SYMBOL_BYTES);
  [...locals, ...globals].forEach(({ name, kind, section, offset, size }, index) => {
    writer.u32(name === '' ? 0 : names.add(name));
    writer.u16(kind | (index < locals.length ? 0 : GLOBAL));
    writer.u16(section?.index ?? 0);
    writer.u64(offset);
    writer.u64(size);
  });
  const strings = stringSection('.strtab', 'unloaded', names);
  const fields = { content: writer.finish(), entryBytes: SYMBOL_BYTES, link: strings, info: 1 + locals.length };
  return [newSection('.symtab', 'unloaded', { type: SECTION_TYPES.symbols, ...fields }), strings];
}

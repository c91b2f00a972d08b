/**
 * The frame of a 64-bit little-endian ELF executable: its sections, segments, headers and symbols.
 *
 * Every loaded byte has an address equal to its offset in the file. The file has four parts, each
 * on pages of its own, and then what is not loaded:
 *
 *   headers, constants  |  code  |  read-only once relocated  |  writable, then zeros
 */
import { ByteWriter } from '../low/binary/bytes.ts';
import { alignUp } from '../low/data.ts';
import type { Machine } from './object.ts';

export const SECTION_TYPES = {
  bits: 1, symbols: 2, strings: 3, relocations: 4, hash: 5, dynamic: 6, zeros: 8, dynamicSymbols: 11,
  versionsNeeded: 0x6ffffffe, symbolVersions: 0x6fffffff,
};

const PARTS = ['constant', 'code', 'relocated', 'writable', 'unloaded'] as const;
type Part = (typeof PARTS)[number];

const [WRITE, ALLOCATE, EXECUTE] = [1, 2, 4];
const SECTION_FLAGS: Readonly<Record<Part, number>> = {
  constant: ALLOCATE, code: ALLOCATE | EXECUTE, relocated: ALLOCATE | WRITE, writable: ALLOCATE | WRITE, unloaded: 0,
};

const SEGMENT_TYPES = { load: 1, dynamic: 2, interpreter: 3, headers: 6, stack: 0x6474e551, relro: 0x6474e552 };
const [READ_ONLY, READ_EXECUTE, READ_WRITE] = [4, 5, 6];
const SEGMENT_COUNT = 8;

const HEADER_BYTES = 64;
const SEGMENT_BYTES = 56;
const SECTION_BYTES = 64;
export const SYMBOL_BYTES = 24;

const [RELOCATABLE, POSITION_INDEPENDENT] = [1, 3];
const GLOBAL = 0x10;
export const SYMBOL_KINDS = { unknown: 0, data: 1, code: 2 };

export interface Section {
  name: string;
  readonly part: Part;
  type: number;
  size: number;
  alignment: number;
  readonly entryBytes: number;
  readonly link: Section | null;
  readonly info: number;
  /** Its bytes, if they are known before the layout is. */
  content: Uint8Array | null;
  /** The layout sets these two. */
  offset: number;
  index: number;
}

export function newSection(name: string, part: Part, fields: Partial<Section> = {}): Section {
  return {
    name, part, type: SECTION_TYPES.bits, size: fields.content?.length ?? 0, alignment: 8, entryBytes: 0,
    link: null, info: 0, content: null, offset: 0, index: 0, ...fields,
  };
}

export interface Place {
  readonly section: Section;
  readonly offset: number;
}

export function addressOf({ section, offset }: Place): number {
  return section.offset + offset;
}

export interface ElfSymbol extends Place {
  readonly name: string;
  readonly kind: number;
  readonly size: number;
}

export class StringTable {
  private text = '\0';

  add(name: string): number {
    const at = this.text.length;
    this.text += `${name}\0`;
    return at;
  }

  /** A character outside ASCII becomes a question mark, so that each takes one byte. */
  finish(): Uint8Array {
    return new TextEncoder().encode(this.text.replace(/[^\0-\x7f]/g, '?'));
  }
}

/** Fills an entry of a zeroed table. A symbol with no definition is an import. */
export function setSymbol(table: DataView, index: number, nameAt: number, definition: ElfSymbol | null): void {
  // The first entry stays zero.
  const at = (index + 1) * SYMBOL_BYTES;
  table.setUint32(at, nameAt, true);
  table.setUint8(at + 4, GLOBAL | (definition?.kind ?? SYMBOL_KINDS.unknown));
  if (!definition) return;
  table.setUint16(at + 6, definition.section.index, true);
  table.setUint32(at + 8, addressOf(definition), true);
  table.setUint32(at + 16, definition.size, true);
}

export interface Executable {
  readonly sections: readonly Section[];
  readonly symbols: readonly ElfSymbol[];
  readonly entry: Place;
  readonly interpreter: Section;
  readonly dynamic: Section;
}

function rank({ part, type }: Section): number {
  return 2 * PARTS.indexOf(part) + (type === SECTION_TYPES.zeros ? 1 : 0);
}

/** Places the sections, and says where the last one ends. Zeros take addresses, but no room in the file. */
function layOut(sections: readonly Section[], pageBytes: number): number {
  let fileEnd = HEADER_BYTES + SEGMENT_COUNT * SEGMENT_BYTES;
  let memoryEnd = fileEnd;
  sections.forEach((section, index) => {
    const startsPart = index > 0 && sections[index - 1].part !== section.part;
    const loaded = section.part !== 'unloaded';
    section.index = index + 1;
    section.offset = alignUp(loaded ? memoryEnd : fileEnd, loaded && startsPart ? pageBytes : section.alignment);
    memoryEnd = section.offset + section.size;
    if (section.type !== SECTION_TYPES.zeros) fileEnd = memoryEnd;
  });
  return fileEnd;
}

/** An object file has no entry, and no segments. */
function writeHeader(writer: ByteWriter, machine: Machine, entry: number, sectionsAt: number, count: number): void {
  const segments = entry === 0 ? 0 : SEGMENT_COUNT;
  // The magic number, then: 64 bits, little-endian, version 1.
  writer.raw(Uint8Array.of(0x7f, 0x45, 0x4c, 0x46, 2, 1, 1));
  writer.zeros(9);
  writer.u16(segments ? POSITION_INDEPENDENT : RELOCATABLE);
  writer.u16(machine.elfMachine);
  writer.u32(1);
  for (const place of [entry, segments && HEADER_BYTES, sectionsAt]) writer.u64(place);
  writer.u32(machine.elfFlags);
  // The last section holds the sections' names.
  for (const field of [HEADER_BYTES, SEGMENT_BYTES, segments, SECTION_BYTES, count + 1, count]) writer.u16(field);
}

function writeSegments(writer: ByteWriter, { sections, interpreter, dynamic }: Executable, pageBytes: number): void {
  const segment = (type: number, flags: number, alignment: number, start: number, end: number, memoryEnd = end) => {
    writer.u32(type);
    writer.u32(flags);
    for (const field of [start, start, start, end - start, memoryEnd - start, alignment]) writer.u64(field);
  };
  const endOf = ({ offset, size }: Section) => offset + size;
  const inPart = (wanted: Part) => sections.filter(({ part }) => part === wanted);
  const start = (part: Part) => Math.min(...inPart(part).map(({ offset }) => offset));
  const end = (part: Part) => Math.max(...inPart(part).map(endOf));
  const filled = Math.max(...inPart('writable').filter(({ type }) => type !== SECTION_TYPES.zeros).map(endOf));

  segment(SEGMENT_TYPES.headers, READ_ONLY, 8, HEADER_BYTES, HEADER_BYTES + SEGMENT_COUNT * SEGMENT_BYTES);
  segment(SEGMENT_TYPES.interpreter, READ_ONLY, 1, interpreter.offset, endOf(interpreter));
  segment(SEGMENT_TYPES.load, READ_ONLY, pageBytes, 0, end('constant'));
  segment(SEGMENT_TYPES.load, READ_EXECUTE, pageBytes, start('code'), end('code'));
  segment(SEGMENT_TYPES.load, READ_WRITE, pageBytes, start('relocated'), filled, end('writable'));
  segment(SEGMENT_TYPES.dynamic, READ_WRITE, 8, dynamic.offset, endOf(dynamic));
  segment(SEGMENT_TYPES.stack, READ_WRITE, 16, 0, 0);
  segment(SEGMENT_TYPES.relro, READ_ONLY, 1, start('relocated'), start('writable'));
}

function sectionHeaders(sections: readonly Section[], namesAt: ReadonlyMap<string, number>, loads = true): Uint8Array {
  const writer = new ByteWriter();
  writer.zeros(SECTION_BYTES);
  for (const { name, type, part, offset, size, link, info, alignment, entryBytes } of sections) {
    writer.u32(namesAt.get(name) ?? 0);
    writer.u32(type);
    for (const field of [SECTION_FLAGS[part], loads && part !== 'unloaded' ? offset : 0, offset, size]) {
      writer.u64(field);
    }
    writer.u32(link?.index ?? 0);
    writer.u32(info);
    writer.u64(alignment);
    writer.u64(entryBytes);
  }
  return writer.finish();
}

export function stringSection(name: string, part: Part, table: StringTable): Section {
  return newSection(name, part, { type: SECTION_TYPES.strings, alignment: 1, content: table.finish() });
}

function addSectionNames(sections: Section[]): Map<string, number> {
  const sectionNames = new StringTable();
  const names = [...sections.map(({ name }) => name), '.shstrtab'];
  const namesAt = new Map(names.map((name) => [name, sectionNames.add(name)]));
  sections.push(stringSection('.shstrtab', 'unloaded', sectionNames));
  return namesAt;
}

/** The sections keep their order, and have their contents already. */
export function frameObject(given: readonly Section[], machine: Machine): Uint8Array {
  const sections = [...given];
  const namesAt = addSectionNames(sections);
  let end = HEADER_BYTES;
  sections.forEach((section, index) => {
    section.index = index + 1;
    section.offset = alignUp(end, section.alignment);
    end = section.offset + (section.content?.length ?? 0);
  });
  const sectionsAt = alignUp(end, 8);
  const file = new Uint8Array(sectionsAt + (sections.length + 1) * SECTION_BYTES);
  const header = new ByteWriter();
  writeHeader(header, machine, 0, sectionsAt, sections.length);
  file.set(header.finish());
  for (const { content, offset } of sections) if (content) file.set(content, offset);
  file.set(sectionHeaders(sections, namesAt, false), sectionsAt);
  return file;
}

/**
 * Gives every section its offset, and makes the file. The caller then fills the sections that had no content.
 * Each part must have a section that is not of zeros, even if it is empty.
 */
export function frameExecutable(executable: Executable, machine: Machine): Uint8Array {
  const { symbols, entry } = executable;
  const symbolNames = new StringTable();
  const symbolNamesAt = symbols.map(({ name }) => symbolNames.add(name));
  const strings = stringSection('.strtab', 'unloaded', symbolNames);
  const symbolTable = newSection('.symtab', 'unloaded', {
    type: SECTION_TYPES.symbols, size: (symbols.length + 1) * SYMBOL_BYTES,
    entryBytes: SYMBOL_BYTES, link: strings, info: 1,
  });
  const sections = [...executable.sections.toSorted((left, right) => rank(left) - rank(right)), symbolTable, strings];
  const namesAt = addSectionNames(sections);

  const sectionsAt = alignUp(layOut(sections, machine.pageBytes), 8);
  const file = new Uint8Array(sectionsAt + (sections.length + 1) * SECTION_BYTES);
  const headers = new ByteWriter();
  writeHeader(headers, machine, addressOf(entry), sectionsAt, sections.length);
  writeSegments(headers, executable, machine.pageBytes);
  file.set(headers.finish());
  for (const { content, offset } of sections) if (content) file.set(content, offset);
  const entries = new DataView(file.buffer, symbolTable.offset);
  symbols.forEach((symbol, index) => setSymbol(entries, index, symbolNamesAt[index], symbol));
  file.set(sectionHeaders(sections, namesAt), sectionsAt);
  return file;
}

/**
 * What the dynamic loader reads: the libraries, the imports with their versions, and the words to relocate.
 * Every import is bound before the program starts, so there is no procedure linkage table.
 */
import { ByteWriter } from '../low/binary/bytes.ts';
import { newSection, type Section, SECTION_TYPES, setSymbol, stringSection, StringTable, SYMBOL_BYTES } from './elf.ts';
import { type Import, LIBC } from './glibc.ts';
import type { Machine } from './object.ts';

const TAGS = {
  end: 0, needed: 1, hash: 4, strings: 5, symbols: 6, relocations: 7, relocationsBytes: 8, relocationBytes: 9,
  stringsBytes: 10, symbolBytes: 11, debug: 21, flags: 30, symbolVersions: 0x6ffffff0, relativeCount: 0x6ffffff9,
  moreFlags: 0x6ffffffb, versionsNeeded: 0x6ffffffe, versionsNeededCount: 0x6fffffff,
};
const BIND_NOW = 8;
const NOW_AND_EXECUTABLE = 0x08000001;

const TAG_BYTES = 16;
const RELOCATION_BYTES = 24;
const NEED_BYTES = 16;
const [UNVERSIONED, FIRST_VERSION] = [1, 2];

function elfHash(name: string): number {
  let hash = 0;
  for (let index = 0; index < name.length; index++) {
    hash = (hash << 4) + name.charCodeAt(index);
    hash = (hash ^ ((hash >>> 24) & 0xf0)) & 0x0fffffff;
  }
  return hash;
}

function distinct(names: readonly string[]): string[] {
  return [...new Set(names)];
}

/** Lists the versions that each library must have, and numbers each import's version. */
function versionTables(imports: readonly Import[], strings: StringTable) {
  const versioned = imports.flatMap(({ library, version }) => (version === null ? [] : { library, version }));
  const libraries = distinct(versioned.map(({ library }) => library));
  const needs = new ByteWriter();
  const numbered: string[] = [];
  for (const library of libraries) {
    const versions = distinct(versioned.filter((each) => each.library === library).map(({ version }) => version));
    needs.u16(1);
    needs.u16(versions.length);
    needs.u32(strings.add(library));
    needs.u32(NEED_BYTES);
    needs.u32(library === libraries.at(-1) ? 0 : NEED_BYTES * (versions.length + 1));
    for (const version of versions) {
      needs.u32(elfHash(version));
      needs.u16(0);
      needs.u16(FIRST_VERSION + numbered.length);
      needs.u32(strings.add(version));
      needs.u32(version === versions.at(-1) ? 0 : NEED_BYTES);
      numbered.push(library + version);
    }
  }
  const numbers = new ByteWriter();
  numbers.u16(0);
  for (const { library, version } of imports) {
    numbers.u16(version === null ? UNVERSIONED : FIRST_VERSION + numbered.indexOf(library + version));
  }
  return { needs: needs.finish(), numbers: numbers.finish(), libraryCount: libraries.length };
}

/** The program exports nothing, so its table has one bucket, which is empty. */
function hashTable(symbolCount: number): Uint8Array {
  const writer = new ByteWriter();
  writer.u32(1);
  writer.u32(symbolCount);
  writer.zeros(4 * (1 + symbolCount));
  return writer.finish();
}

function importTables(imports: readonly Import[]) {
  const names = new StringTable();
  const needed = distinct([...imports.map(({ library }) => library), LIBC]).map((library) => names.add(library));
  const entries = new Uint8Array((imports.length + 1) * SYMBOL_BYTES);
  imports.forEach(({ name }, index) => setSymbol(new DataView(entries.buffer), index, names.add(name), null));
  const { needs, numbers, libraryCount } = versionTables(imports, names);

  const table = (name: string, type: number, content: Uint8Array, link: Section, entryBytes: number, info = 0) =>
    newSection(name, 'constant', { type, content, link, entryBytes, info });
  const strings = stringSection('.dynstr', 'constant', names);
  const symbols = table('.dynsym', SECTION_TYPES.dynamicSymbols, entries, strings, SYMBOL_BYTES, 1);
  const hash = table('.hash', SECTION_TYPES.hash, hashTable(imports.length + 1), symbols, 4);
  const versions = libraryCount === 0 ? [] : [
    table('.gnu.version', SECTION_TYPES.symbolVersions, numbers, symbols, 2),
    table('.gnu.version_r', SECTION_TYPES.versionsNeeded, needs, strings, 0, libraryCount),
  ];
  return { needed, strings, symbols, hash, versions };
}

/** Made before the layout, told of each relocation after it, and then written. */
export class DynamicLinking {
  readonly interpreter: Section;
  readonly dynamic: Section;
  readonly sections: readonly Section[];
  private readonly tables: ReturnType<typeof importTables>;
  private readonly relocations: Section;
  private readonly relatives = new ByteWriter();
  private readonly bindings = new ByteWriter();

  constructor(imports: readonly Import[], relocationCount: number, private readonly machine: Machine) {
    this.tables = importTables(imports);
    const { hash, symbols, strings, versions } = this.tables;
    const content = new TextEncoder().encode(`${machine.interpreter}\0`);
    this.interpreter = newSection('.interp', 'constant', { content, alignment: 1 });
    this.relocations = newSection('.rela.dyn', 'constant', {
      type: SECTION_TYPES.relocations, size: relocationCount * RELOCATION_BYTES,
      entryBytes: RELOCATION_BYTES, link: symbols,
    });
    this.dynamic = newSection('.dynamic', 'relocated', {
      type: SECTION_TYPES.dynamic, size: this.tags().length * TAG_BYTES, entryBytes: TAG_BYTES, link: strings,
    });
    this.sections = [this.interpreter, hash, symbols, strings, ...versions, this.relocations, this.dynamic];
  }

  /** The word at `place` is to hold an address in the program. */
  relocate(place: number, target: number): void {
    this.relatives.u64(place);
    this.relatives.u64(this.machine.relativeRelocation);
    this.relatives.u64(target);
  }

  /** The word at `place` is to hold the address of the import with this index. */
  bind(place: number, index: number): void {
    this.bindings.u64(place);
    this.bindings.u32(this.machine.importRelocation);
    this.bindings.u32(index + 1);
    this.bindings.u64(0);
  }

  write(file: Uint8Array): void {
    file.set(this.relatives.finish(), this.relocations.offset);
    file.set(this.bindings.finish(), this.relocations.offset + this.relatives.length);
    const writer = new ByteWriter();
    for (const field of this.tags().flat()) writer.u64(field);
    file.set(writer.finish(), this.dynamic.offset);
  }

  private tags(): number[][] {
    const { needed, hash, symbols, strings, versions } = this.tables;
    const versionTags = versions.length === 0 ? [] : [
      [TAGS.symbolVersions, versions[0].offset],
      [TAGS.versionsNeeded, versions[1].offset],
      [TAGS.versionsNeededCount, versions[1].info],
    ];
    return [
      ...needed.map((nameAt) => [TAGS.needed, nameAt]),
      [TAGS.hash, hash.offset],
      [TAGS.strings, strings.offset],
      [TAGS.stringsBytes, strings.size],
      [TAGS.symbols, symbols.offset],
      [TAGS.symbolBytes, SYMBOL_BYTES],
      [TAGS.relocations, this.relocations.offset],
      [TAGS.relocationsBytes, this.relocations.size],
      [TAGS.relocationBytes, RELOCATION_BYTES],
      [TAGS.relativeCount, this.relatives.length / RELOCATION_BYTES],
      ...versionTags,
      [TAGS.flags, BIND_NOW],
      [TAGS.moreFlags, NOW_AND_EXECUTABLE],
      // The loader fills this in, and a debugger finds the libraries through it.
      [TAGS.debug, 0],
      [TAGS.end, 0],
    ];
  }
}

/** Links everything that the exports reach into a WebAssembly module. The same input always gives the same bytes. */
import { ByteWriter } from '../../low/binary/bytes.ts';
import type { Data, SymbolAddress } from '../../low/ir.ts';
import { callTables } from '../calls.ts';
import { PROVIDED } from '../link.ts';
import type { Code } from '../object.ts';
import { type Find, LinkError, reachable } from '../reach.ts';
import { ADDRESS, CALL_NUMBER, CALLEE, type FunctionType, headerOf, INDIRECT, partsOf, writeSigned } from './code.ts';
import { Functions } from './functions.ts';
import { OPCODES, VALUE_TYPES } from './instructions.ts';
import { FIRST_ADDRESS, StaticMemory } from './memory.ts';

const EXPORTS = [
  { name: 'main', symbol: 'start.main', type: 'i64 i64:i64' },
  { name: 'stackOverflow', symbol: 'thaw.stackOverflow', type: ':' },
] as const;

/** The variables of the C library, whose values the host knows as handles. */
const STREAMS = ['c.stdin', 'c.stdout', 'c.stderr'];

const PREAMBLE = Uint8Array.of(0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0);
const SECTIONS = {
  custom: 0, type: 1, import: 2, function: 3, table: 4, memory: 5, export: 7, element: 9, code: 10, data: 11, tag: 13,
};
const KINDS = { function: 0, table: 1, memory: 2 };
const FUNCTION_TYPE = 0x60;
const FUNCTION_REFERENCE = 0x70;
const FUNCTION_NAMES = 1;
/** The strategy, the first tier and the last, in two bits each. */
const LAZILY_OPTIMIZED = 0b10_10_01;
const SEGMENT_WITH_TABLE = 2;
/** Every engine refuses a larger function. */
const MOST_FUNCTION_BYTES = 7_654_321;
/** The runtime's cache of stack maps ignores the lowest bit of a return address. */
export const CALL_NUMBER_STEP = 2;

export function linkWasm(find: Find): Uint8Array {
  const { code, data, imports } = reachable(find, EXPORTS.map(({ symbol }) => symbol), PROVIDED);
  const streams = STREAMS.map((name, index): Data =>
    ({ name, section: 'mutable', items: [{ kind: 'word', value: BigInt(index + 1) }] }));
  return new ModuleWriter(code, [...data, ...streams.filter(({ name }) => imports.includes(name))]).write();
}

/** The symbols whose addresses the code and the data hold. */
function namesPointedAt(code: readonly Code[], data: readonly Data[]): Set<string> {
  const names = new Set<string>();
  for (const { relocations } of code) {
    for (const { kind, symbol } of relocations) if (kind === ADDRESS) names.add(symbol.name);
  }
  for (const { items } of data) for (const item of items) if (item.kind === 'address') names.add(item.symbol.name);
  return names;
}

function writeName(writer: ByteWriter, name: string): void {
  writer.bytes(new TextEncoder().encode(name));
}

function writeOffset(writer: ByteWriter, offset: number): void {
  writer.byte(OPCODES['i32.const']);
  writeSigned(writer, offset);
  writer.byte(OPCODES.end);
}

/** A section, or a part of the section of names. */
function writePart(file: ByteWriter, id: number, write: (writer: ByteWriter) => void): void {
  const writer = new ByteWriter();
  write(writer);
  file.byte(id);
  file.bytes(writer.finish());
}

/** A function's body as the engine reads it, and for each branch with a hint its place and whether it is likely. */
interface Body {
  readonly index: number;
  readonly bytes: Uint8Array;
  readonly runsLong: boolean;
  readonly hints: readonly (readonly [number, number])[];
}

class ModuleWriter {
  private readonly file = new ByteWriter();
  private readonly memory: StaticMemory;
  private readonly functions: Functions;
  /** By function, what is added to the `returnsAt` of its calls to number them. No call has the number 0. */
  private readonly firstCalls = new Map<string, number>();

  constructor(code: readonly Code[], data: readonly Data[]) {
    let next = CALL_NUMBER_STEP;
    for (const { name, calls } of code) {
      this.firstCalls.set(name, next);
      next += CALL_NUMBER_STEP * calls.length;
    }
    this.memory = new StaticMemory(data, callTables(code, [...this.firstCalls.values()]));
    const { addresses } = this.memory;
    const pointedAt = [...namesPointedAt(code, data)].filter((name) => !addresses.has(name));
    pointedAt.forEach((name, index) => addresses.set(name, index + 1));
    this.functions = new Functions(code, pointedAt, EXPORTS);
  }

  write(): Uint8Array {
    const { file, functions, memory } = this;
    const { imports, defined, tables } = functions;
    const spliced = new ByteWriter();
    const bodies = defined.flatMap(({ code, index }) => (code ? this.splice(code, index, spliced) : []));
    const escapeType = functions.typeIndex(':');
    file.raw(PREAMBLE);
    this.section('type', [...functions.types.keys()], writeType);
    this.section('import', imports, (writer, { name, type }) => {
      // Such a caller cannot tell whether the function gives a word or a float.
      writeName(writer, type.endsWith(':i64 f64') ? 'either' : 'c');
      writeName(writer, name);
      writer.byte(KINDS.function);
      writer.unsigned(functions.typeIndex(type));
    });
    this.section('function', defined, (writer, { type }) => writer.unsigned(functions.typeIndex(type)));
    // A table that cannot grow has a size that the engine knows.
    this.numbers('table', tables.map(({ length }) => [FUNCTION_REFERENCE, 1, length + 1, length + 1]));
    this.numbers('memory', [[0, memory.pages]]);
    this.numbers('tag', [[0, escapeType]]);
    this.writeExports();
    this.writeElements();
    this.writeTiers(bodies);
    this.writeHints(bodies);
    this.section('code', bodies, (writer, { bytes }) => writer.bytes(bytes));
    this.section('data', [memory.contents((symbol) => this.addressOf(symbol))], (writer, contents) => {
      writer.byte(0);
      writeOffset(writer, FIRST_ADDRESS);
      writer.bytes(contents);
    });
    this.writeNames();
    return file.finish();
  }

  private addressOf({ name, offset }: SymbolAddress): number {
    const address = this.memory.addresses.get(name);
    if (address === undefined) throw new LinkError(`the definition of ${name} has another name`);
    return address + offset;
  }

  private splice(code: Code, index: number, writer: ByteWriter): Body {
    const { functions } = this;
    const { types, runsLong, start } = headerOf(code);
    const first = writer.length;
    const hints: [number, number][] = [];
    let copied = start;
    for (const { at, kind, symbol } of code.relocations) {
      writer.raw(code.bytes.subarray(copied, (copied = at)));
      if (kind === ADDRESS) writeSigned(writer, this.addressOf(symbol));
      else if (kind === CALLEE) writer.unsigned(functions.callee(symbol.name, types[symbol.offset]).index);
      else if (kind === CALL_NUMBER) writeSigned(writer, (this.firstCalls.get(code.name) ?? 0) + symbol.offset);
      else if (kind !== INDIRECT) hints.push([writer.length - first, symbol.offset]);
      else {
        writer.unsigned(functions.typeIndex(types[symbol.offset]));
        writer.unsigned(functions.tableFor(types[symbol.offset]));
      }
    }
    writer.raw(code.bytes.subarray(copied));
    if (writer.length - first > MOST_FUNCTION_BYTES) throw new LinkError(`${code.name} is too large for WebAssembly`);
    return { index, bytes: writer.finish().subarray(first), runsLong, hints };
  }

  private section<Item>(
    name: keyof typeof SECTIONS, items: readonly Item[], write: (writer: ByteWriter, item: Item) => void,
  ): void {
    writePart(this.file, SECTIONS[name], (writer) => writer.list(items, (item) => write(writer, item)));
  }

  private numbers(name: keyof typeof SECTIONS, items: readonly (readonly number[])[]): void {
    this.section(name, items, (writer, item) => item.forEach((each) => writer.unsigned(each)));
  }

  private writeExports(): void {
    const exports = [
      { name: 'memory', kind: KINDS.memory, index: 0 },
      { name: 'table', kind: KINDS.table, index: 0 },
      ...EXPORTS.map(({ name, symbol, type }) =>
        ({ name, kind: KINDS.function, index: this.functions.callee(symbol, type).index })),
    ];
    this.section('export', exports, (writer, { name, kind, index }) => {
      writeName(writer, name);
      writer.byte(kind);
      writer.unsigned(index);
    });
  }

  private writeElements(): void {
    this.section('element', [...this.functions.tables.entries()], (writer, [table, members]) => {
      writer.byte(SEGMENT_WITH_TABLE);
      writer.unsigned(table);
      writeOffset(writer, 1);
      writer.byte(KINDS.function);
      writer.list(members, ({ index }) => writer.unsigned(index));
    });
  }

  /** V8 cannot move a running call to optimized code, so it is told which functions must start there. */
  private writeTiers(bodies: readonly Body[]): void {
    writePart(this.file, SECTIONS.custom, (writer) => {
      writeName(writer, 'compilationHints');
      writer.list(bodies, ({ runsLong }) => writer.byte(runsLong ? LAZILY_OPTIMIZED : 0));
    });
  }

  /** An engine that reads these keeps its own spills out of the likely paths. */
  private writeHints(bodies: readonly Body[]): void {
    writePart(this.file, SECTIONS.custom, (writer) => {
      writeName(writer, 'metadata.code.branch_hint');
      writer.list(bodies.filter(({ hints }) => hints.length > 0), ({ index, hints }) => {
        writer.unsigned(index);
        writer.list(hints, ([at, isLikely]) => {
          writer.unsigned(at);
          writer.byte(1);
          writer.byte(isLikely);
        });
      });
    });
  }

  private writeNames(): void {
    const { imports, defined } = this.functions;
    writePart(this.file, SECTIONS.custom, (section) => {
      writeName(section, 'name');
      writePart(section, FUNCTION_NAMES, (writer) => writer.list([...imports, ...defined], ({ name, index }) => {
        writer.unsigned(index);
        writeName(writer, name);
      }));
    });
  }
}

function writeType(writer: ByteWriter, type: FunctionType): void {
  const { parameters, results } = partsOf(type);
  writer.byte(FUNCTION_TYPE);
  for (const types of [parameters, results]) writer.list(types, (each) => writer.byte(VALUE_TYPES[each]));
}

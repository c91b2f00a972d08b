/**
 * Prints functions as a module in the text format, for `--emit asm`. It is not linked, so what they call from elsewhere
 * is imported, and an address is an imported constant.
 */
import type { Code, Relocation } from '../../link/object.ts';
import {
  ADDRESS, CALLEE, type FunctionType, type Header, headerOf, HINT, INDIRECT, partsOf,
} from '../../link/wasm/code.ts';
import { accessesMemory, OPCODES, VALUE_TYPES } from '../../link/wasm/instructions.ts';
import { ByteReader } from '../../low/binary/bytes.ts';
import type { Block, Exit, Instruction } from '../../low/ir.ts';
import { OriginNotes } from '../../low/origins.ts';
import { isConstant } from '../../low/passes/constants.ts';

const OPENERS = ['block', 'loop', 'if', 'try'];
/** Deeper blocks are not indented further. */
const DEEPEST = 24;

function invert(table: Readonly<Record<string, number>>): Map<number, string> {
  return new Map(Object.entries(table).map(([name, code]) => [code, name]));
}

function identifier(name: string): string {
  return `$${name.replace(/[^\w.+<>=*/!?@^|~&#:-]/g, (character) => `%${character.charCodeAt(0).toString(16)}`)}`;
}

function spellType(type: FunctionType): string {
  const { parameters, results } = partsOf(type);
  const part = (word: string, types: string[]): string => (types.length > 0 ? ` (${word} ${types.join(' ')})` : '');
  return part('param', parameters) + part('result', results);
}

function spellFloat(value: number): string {
  return Object.is(value, -0) ? '-0' : String(value).replace('Infinity', 'inf').replace('NaN', 'nan');
}

function readSigned(reader: ByteReader): bigint {
  for (let value = 0n, bits = 0; ;) {
    const byte = reader.byte();
    value |= BigInt(byte & 127) << BigInt(bits);
    bits += 7;
    if (byte < 128) return BigInt.asIntN(bits, value);
  }
}

/** The lines of the program that a function's statements come from, by their offsets among its instructions. */
export class Comments {
  readonly lines = new Map<number, string[]>();
  private readonly notes = new OriginNotes(';;');

  note(at: number, { body }: Block, root: Instruction | Exit, startsBlock: boolean): void {
    const { origin = null } = ('id' in root ? root : root.args.find((each) => !isConstant(each))) ?? {};
    const lines = startsBlock ? this.notes.startBlock([{ origin }, ...body]) : this.notes.before(origin);
    if (lines.length > 0) this.lines.set(at, lines);
  }
}

interface Listing {
  readonly code: Code;
  readonly comments: Comments;
}

export function printListings(listings: readonly Listing[]): string {
  const printer = new Printer(listings.map(({ code }) => code));
  const functions = listings.map((each) => printer.print(each));
  const imports = [...printer.imports].map(([name, what]) => `(import "thaw" "${name.slice(1)}" ${what})`);
  const shared = ['(memory 1)', '(table 1 funcref)', '(tag)'];
  return `(module\n${[...imports, ...shared].join('\n')}\n\n${functions.join('\n')})\n`;
}

class Printer {
  readonly imports = new Map<string, string>();
  private readonly mnemonics = invert(OPCODES);
  private readonly valueTypes = invert(VALUE_TYPES);
  /** The type of each function that has a name so far. */
  private readonly types: Map<string, FunctionType>;

  constructor(code: readonly Code[]) {
    this.types = new Map(code.map((each) => [each.name, headerOf(each).types[0]]));
  }

  print({ code, comments }: Listing): string {
    const { types, start } = headerOf(code);
    const reader = new ByteReader(code.bytes, start);
    const locals = reader.list(() => new Array(reader.unsigned()).fill(this.valueTypes.get(reader.byte()) ?? ''));
    const lines = [`(func ${identifier(code.name)}${spellType(types[0])}`];
    if (locals.length > 0) lines.push(`  (local ${locals.flat().join(' ')})`);
    const first = reader.position;
    const pending = code.relocations.toReversed();
    const take = (wantsHint: boolean): Relocation | undefined => {
      const next = pending.at(-1);
      return next?.at === reader.position && (next.kind === HINT) === wantsHint ? pending.pop() : undefined;
    };
    for (let depth = 1; reader.position < code.bytes.length - 1;) {
      const notes = comments.lines.get(reader.position - first) ?? [];
      const hint = take(true);
      const opcode = reader.byte();
      const mnemonic = this.mnemonics.get(opcode) ?? this.mnemonics.get((opcode << 8) | reader.byte()) ?? '';
      const relocation = take(false);
      const text = relocation ? this.spellLinked(mnemonic, relocation, types) : mnemonic + immediates(mnemonic, reader);
      if (mnemonic === 'end') depth--;
      const comment = hint ? ` ;; ${hint.symbol.offset ? 'likely' : 'unlikely'}` : '';
      const indent = '  '.repeat(Math.min(mnemonic === 'catch' ? depth - 1 : depth, DEEPEST));
      for (const line of [...notes, text + comment]) lines.push(indent + line);
      if (OPENERS.includes(mnemonic)) depth++;
    }
    return `${lines.join('\n')})\n`;
  }

  private spellLinked(mnemonic: string, { kind, symbol }: Relocation, types: Header['types']): string {
    const { name, offset } = symbol;
    if (kind === ADDRESS) {
      const type = mnemonic.slice(0, 3);
      const global = identifier(`${name}${offset > 0 ? '+' : ''}${offset || ''}${type === 'i64' ? ':i64' : ''}`);
      this.imports.set(global, `(global ${global} ${type})`);
      return `global.get ${global}`;
    }
    if (kind === CALLEE) return `${mnemonic} ${this.calleeName(name, types[offset])}`;
    return mnemonic + (kind === INDIRECT ? spellType(types[offset]) : ` ${offset} ;; the call's number`);
  }

  /** A function that is called with another type gets another name. */
  private calleeName(name: string, type: FunctionType): string {
    const known = this.types.get(name);
    if (known === type) return identifier(name);
    if (known) return this.calleeName(`${name}+`, type);
    this.types.set(name, type);
    this.imports.set(identifier(name), `(func ${identifier(name)}${spellType(type)})`);
    return identifier(name);
  }
}

function immediates(mnemonic: string, reader: ByteReader): string {
  if (OPENERS.includes(mnemonic) || accessesMemory(mnemonic)) {
    reader.byte();
    const offset = OPENERS.includes(mnemonic) ? 0 : reader.unsigned();
    return offset === 0 ? '' : ` offset=${offset}`;
  }
  if (mnemonic === 'f64.const') return ` ${spellFloat(reader.float())}`;
  if (mnemonic.endsWith('.const')) return ` ${readSigned(reader)}`;
  if (mnemonic === 'br_table') return ` ${[...reader.list(() => reader.unsigned()), reader.unsigned()].join(' ')}`;
  return /^(local\.|br|catch|throw)/.test(mnemonic) ? ` ${reader.unsigned()}` : '';
}

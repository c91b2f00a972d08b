/** The binary form of declarations and of static data. Each is complete in itself. */
import type { Data, DataItem, Declaration, Signature, SymbolAddress, Traits, ValueType } from '../ir.ts';
import type { ByteReader, ByteWriter } from './bytes.ts';

export const VALUE_TYPES: readonly ValueType[] = ['word', 'float', 'ref', 'pair', 'derived'];
const CONVENTIONS: readonly Signature['convention'][] = ['thaw', 'c'];
const TRAITS: readonly (keyof Traits)[] = ['noReturn', 'noCollect', 'noWrite', 'removable', 'cold', 'reports'];
const SECTIONS: readonly Data['section'][] = ['constant', 'mutable', 'pairs', 'refs'];
const ITEM_KINDS: readonly DataItem['kind'][] = ['bytes', 'word', 'address', 'zeros'];

export function writeSymbol(writer: ByteWriter, { name, offset }: SymbolAddress): void {
  writer.string(name);
  writer.signed(offset);
}

export function readSymbol(reader: ByteReader): SymbolAddress {
  return { name: reader.string(), offset: reader.signed() };
}

/** Only the runtime is stored, and it has no use for `variadic` or `halves`. */
export function writeSignature(writer: ByteWriter, { parameters, results, convention }: Signature): void {
  for (const types of [parameters, results]) writer.list(types, (type) => writer.choice(VALUE_TYPES, type));
  writer.choice(CONVENTIONS, convention);
}

export function readSignature(reader: ByteReader): Signature {
  const type = () => reader.choice(VALUE_TYPES);
  return { parameters: reader.list(type), results: reader.list(type), convention: reader.choice(CONVENTIONS) };
}

export function writeTraits(writer: ByteWriter, traits: Traits): void {
  writer.byte(TRAITS.reduce((bits, trait, index) => (traits[trait] ? bits | (1 << index) : bits), 0));
}

export function readTraits(reader: ByteReader): Traits {
  const bits = reader.byte();
  const traits: Partial<Record<keyof Traits, boolean>> = {};
  for (let index = 0; index < TRAITS.length; index++) if (bits & (1 << index)) traits[TRAITS[index]] = true;
  return traits;
}

export function writeDeclaration(writer: ByteWriter, declaration: Declaration): void {
  writer.string(declaration.name);
  writeSignature(writer, declaration.signature);
  writeTraits(writer, declaration.traits);
  writer.byte(Number(declaration.generator));
  writer.byte(Number(declaration.inline));
}

export function readDeclaration(reader: ByteReader): Declaration {
  return {
    name: reader.string(),
    signature: readSignature(reader),
    traits: readTraits(reader),
    generator: reader.byte() !== 0,
    inline: reader.byte() !== 0,
  };
}

function writeItem(writer: ByteWriter, item: DataItem): void {
  writer.choice(ITEM_KINDS, item.kind);
  switch (item.kind) {
    case 'bytes':
      return writer.bytes(item.bytes);
    case 'word':
      return writer.word(item.value);
    case 'address':
      return writeSymbol(writer, item.symbol);
    case 'zeros':
      return writer.unsigned(item.count);
  }
}

function readItem(reader: ByteReader): DataItem {
  const kind = reader.choice(ITEM_KINDS);
  switch (kind) {
    case 'bytes':
      return { kind, bytes: reader.bytes() };
    case 'word':
      return { kind, value: reader.word() };
    case 'address':
      return { kind, symbol: readSymbol(reader) };
    case 'zeros':
      return { kind, count: reader.unsigned() };
  }
}

export function writeData(writer: ByteWriter, { name, section, items }: Data): void {
  writer.string(name);
  writer.choice(SECTIONS, section);
  writer.list(items, (item) => writeItem(writer, item));
}

export function readData(reader: ByteReader): Data {
  return { name: reader.string(), section: reader.choice(SECTIONS), items: reader.list(() => readItem(reader)) };
}

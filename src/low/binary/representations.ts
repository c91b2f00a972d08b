/** The binary form of the runtime's operations and class layouts. */
import type { Cell, ClassLayout, Operation, Representation } from '../representation.ts';
import type { ByteReader, ByteWriter } from './bytes.ts';

const KINDS: readonly Representation['kind'][] = [
  'integer', 'real', 'boolean', 'string', 'void', 'never', 'address', 'object', 'union',
];
const ABSENCES = ['null', 'undefined', 'never'] as const;
const WIDTHS: readonly Cell['width'][] = [1, 2, 4, 8, 16];
const TRUTHS = [false, true];

function writeRepresentation(writer: ByteWriter, representation: Representation): void {
  writer.choice(KINDS, representation.kind);
  if (representation.kind === 'union') writer.choice(TRUTHS, representation.mayFail);
  if (representation.kind !== 'object') return;
  writer.string(representation.className);
  writer.choice(ABSENCES, representation.absent);
}

function readRepresentation(reader: ByteReader): Representation {
  const kind = reader.choice(KINDS);
  if (kind === 'union') return { kind, mayFail: reader.choice(TRUTHS) };
  return kind === 'object' ? { kind, className: reader.string(), absent: reader.choice(ABSENCES) } : { kind };
}

export function writeOperation(writer: ByteWriter, operation: Operation): void {
  writer.string(operation.name);
  writer.list(operation.parameters, (parameter) => writeRepresentation(writer, parameter));
  writeRepresentation(writer, operation.result);
  writer.list(operation.gives, (name) => writer.string(name));
  writer.choice(TRUTHS, operation.generator);
  writer.list(Object.entries(operation.annotations), ([name, text]) => {
    writer.string(name);
    writer.string(text);
  });
}

export function readOperation(reader: ByteReader): Operation {
  return {
    name: reader.string(),
    parameters: reader.list(() => readRepresentation(reader)),
    result: readRepresentation(reader),
    gives: reader.list(() => reader.string()),
    generator: reader.choice(TRUTHS),
    annotations: Object.fromEntries(reader.list(() => [reader.string(), reader.string()])),
  };
}

function writeCell(writer: ByteWriter, cell: Cell): void {
  writeRepresentation(writer, cell.representation);
  writer.choice(WIDTHS, cell.width);
  writer.unsigned(cell.offset);
  writer.string(cell.region);
  writer.choice(TRUTHS, cell.signed);
  writer.choice(TRUTHS, cell.immutable);
}

function readCell(reader: ByteReader): Cell {
  return {
    representation: readRepresentation(reader),
    width: reader.choice(WIDTHS),
    offset: reader.unsigned(),
    region: reader.string(),
    signed: reader.choice(TRUTHS),
    immutable: reader.choice(TRUTHS),
  };
}

export function writeClassLayout(writer: ByteWriter, layout: ClassLayout): void {
  writer.string(layout.name);
  writer.signed(layout.tag);
  writer.word(layout.header);
  writer.unsigned(layout.bytes);
  writer.list(Object.entries(layout.fields), ([name, cell]) => {
    writer.string(name);
    writeCell(writer, cell);
  });
  writer.choice(TRUTHS, layout.elements !== null);
  if (layout.elements) writeCell(writer, layout.elements);
}

export function readClassLayout(reader: ByteReader): ClassLayout {
  return {
    name: reader.string(),
    tag: reader.signed(),
    header: reader.word(),
    bytes: reader.unsigned(),
    fields: Object.fromEntries(reader.list(() => [reader.string(), readCell(reader)])),
    elements: reader.choice(TRUTHS) ? readCell(reader) : null,
  };
}

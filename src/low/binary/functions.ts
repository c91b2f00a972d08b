/**
 * The binary form of a function, in any of its forms. It is complete in itself, and starts with its declaration.
 *
 * Blocks and instructions are numbered afresh, in their order. The instructions of all blocks come first and
 * their operands and the edges second, so that the reader meets no reference to what it has not made.
 */
import { newBlock, newCall, newFunction, newInstruction, newVariable } from '../builder.ts';
import type { Access, Call, Exit, Instruction, LowFunction, Op, Type } from '../ir.ts';
import { OPERATOR_NAMES } from '../typing.ts';
import type { ByteReader, ByteWriter } from './bytes.ts';
import {
  readDeclaration, readSignature, readSymbol, readTraits, VALUE_TYPES,
  writeDeclaration, writeSignature, writeSymbol, writeTraits,
} from './declarations.ts';

const TYPES: readonly Type[] = [...VALUE_TYPES, 'tuple', 'none'];
const EXITS: readonly Exit['op'][] = ['goto', 'branch', 'switch', 'return', 'jump', 'yield', 'unreachable'];
const OPS: readonly Op[] = [
  'constant', 'floatConstant', 'symbol', 'undefined', 'parameter', 'phi', 'get', 'set', 'select', 'cast', 'pair',
  'slice', 'tag', 'payload', 'load', 'store', 'call', 'result', 'stackData', 'callerFrame', ...OPERATOR_NAMES,
];

const WIDTH_MASK = 15;
const SIGNED = 16;
const IMMUTABLE = 32;

function writeCall(writer: ByteWriter, { signature, traits, site, catches }: Call): void {
  writeSignature(writer, signature);
  writeTraits(writer, traits);
  writer.signed(site);
  writer.byte(Number(catches));
}

function readCall(reader: ByteReader): Call {
  return newCall(readSignature(reader), readTraits(reader), reader.signed(), reader.byte() !== 0);
}

function writeAccess(writer: ByteWriter, { width, signed, immutable, region }: Access): void {
  writer.byte(width | (signed ? SIGNED : 0) | (immutable ? IMMUTABLE : 0));
  writer.string(region);
}

function readAccess(reader: ByteReader): Access {
  const bits = reader.byte();
  const width = (bits & WIDTH_MASK) as Access['width'];
  return { width, signed: (bits & SIGNED) !== 0, region: reader.string(), immutable: (bits & IMMUTABLE) !== 0 };
}

function writeDetail(writer: ByteWriter, instruction: Instruction): void {
  switch (instruction.op) {
    case 'constant':
      return writer.word(instruction.detail);
    case 'floatConstant':
      return writer.float(instruction.detail);
    case 'symbol':
      return writeSymbol(writer, instruction.detail);
    case 'parameter':
    case 'result':
    case 'stackData':
      return writer.unsigned(instruction.detail);
    case 'get':
    case 'set':
      return writer.unsigned(instruction.detail.id);
    case 'load':
    case 'store':
      return writeAccess(writer, instruction.detail);
    case 'call':
      return writeCall(writer, instruction.detail);
    default:
      instruction.detail satisfies null;
  }
}

function readDetail(reader: ByteReader, op: Op, fn: LowFunction): Instruction['detail'] {
  switch (op) {
    case 'constant':
      return reader.word();
    case 'floatConstant':
      return reader.float();
    case 'symbol':
      return readSymbol(reader);
    case 'parameter':
    case 'result':
    case 'stackData':
      return reader.unsigned();
    case 'get':
    case 'set':
      return fn.variables[reader.unsigned()];
    case 'load':
    case 'store':
      return readAccess(reader);
    case 'call':
      return readCall(reader);
    default:
      return null;
  }
}

function writeExit(writer: ByteWriter, exit: Exit): void {
  writer.choice(EXITS, exit.op);
  if (exit.op === 'switch') writer.list(exit.cases, (key) => writer.word(key));
  if (exit.op === 'jump') writeCall(writer, exit.call);
}

function readExit(reader: ByteReader): Exit {
  const op = reader.choice(EXITS);
  if (op === 'switch') return { op, args: [], cases: reader.list(() => reader.word()) };
  return op === 'jump' ? { op, args: [], call: readCall(reader) } : { op, args: [] };
}

function writeReferences(writer: ByteWriter, fn: LowFunction, instructions: readonly Instruction[]): void {
  const numbers = new Int32Array(fn.instructionCount);
  instructions.forEach(({ id }, index) => (numbers[id] = index));
  const operand = ({ id }: Instruction) => writer.unsigned(numbers[id]);
  for (const instruction of instructions) {
    writer.list(instruction.args, operand);
    if (instruction.op !== 'call') continue;
    writer.list(instruction.detail.roots, ({ pointer, tag }) => {
      operand(pointer);
      writer.unsigned(tag ? numbers[tag.id] + 1 : 0);
    });
  }
  const places = new Int32Array(fn.blockCount);
  fn.blocks.forEach(({ id }, index) => (places[id] = index));
  for (const { exit, successors, predecessors } of fn.blocks) {
    writer.list(exit.args, operand);
    for (const blocks of [successors, predecessors]) writer.list(blocks, ({ id }) => writer.unsigned(places[id]));
  }
}

function readReferences(reader: ByteReader, fn: LowFunction, instructions: readonly Instruction[]): void {
  const operand = () => instructions[reader.unsigned()];
  const root = () => ({ pointer: operand(), tag: instructions[reader.unsigned() - 1] ?? null });
  const neighbour = () => fn.blocks[reader.unsigned()];
  for (const instruction of instructions) {
    instruction.args = reader.list(operand);
    if (instruction.op === 'call') instruction.detail.roots = reader.list(root);
  }
  for (const block of fn.blocks) {
    block.exit.args = reader.list(operand);
    block.successors = reader.list(neighbour);
    block.predecessors = reader.list(neighbour);
  }
}

export function writeFunction(writer: ByteWriter, fn: LowFunction): void {
  writeDeclaration(writer, fn);
  writer.list(fn.variables, ({ name, type }) => {
    writer.string(name);
    writer.choice(VALUE_TYPES, type);
  });
  const instructions: Instruction[] = [];
  writer.list(fn.blocks, ({ cold, phis, body, exit }) => {
    writer.byte(Number(cold));
    writer.list([...phis, ...body], (instruction) => {
      instructions.push(instruction);
      writer.choice(OPS, instruction.op);
      writer.choice(TYPES, instruction.type);
      writeDetail(writer, instruction);
    });
    writeExit(writer, exit);
  });
  writeReferences(writer, fn, instructions);
}

export function readFunction(reader: ByteReader): LowFunction {
  const fn = newFunction(readDeclaration(reader));
  for (let count = reader.unsigned(); count > 0; count--) newVariable(fn, reader.string(), reader.choice(VALUE_TYPES));
  const instructions: Instruction[] = [];
  for (let blocks = reader.unsigned(); blocks > 0; blocks--) {
    const block = newBlock(fn, reader.byte() !== 0);
    for (let count = reader.unsigned(); count > 0; count--) {
      const op = reader.choice(OPS);
      const instruction = newInstruction(fn, block, op, reader.choice(TYPES), [], readDetail(reader, op, fn));
      (op === 'phi' ? block.phis : block.body).push(instruction);
      instructions.push(instruction);
    }
    block.exit = readExit(reader);
  }
  readReferences(reader, fn, instructions);
  return fn;
}

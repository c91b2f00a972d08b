/**
 * Encodes blocks that are in their final order. The jumps between them start near and grow until all of them reach.
 * Any other reference within the function takes the shortest encoding that spans the whole of it.
 * Floats and jump tables follow the code; a table holds 32-bit distances from its own start.
 */
import type { CallRecord, Code, Relocation } from '../link/object.ts';
import { type MachineInstruction, WORD_BYTES } from './code.ts';
import type { Description, Form, Near, Output } from './description.ts';
import type { PlacedBlock } from './layout.ts';

const TABLE_ENTRY_BYTES = 4;
/** More padding than this would cost more than aligning a loop gains. */
const MOST_PADDING = 10;
/** For the first guess at a function's size. */
const BYTES_PER_INSTRUCTION = 5;

interface Reference {
  at: number;
  readonly kind: number;
  readonly instruction: MachineInstruction;
}

export class CodeBuffer implements Output {
  bytes = new Uint8Array(256);
  length = 0;
  readonly references: Reference[] = [];

  byte(value: number): void {
    if (this.length === this.bytes.length) this.reserve(1);
    this.bytes[this.length++] = value;
  }

  patch(at: number, value: number): void {
    this.bytes[at] = value;
  }

  refer(kind: number, instruction: MachineInstruction): void {
    this.references.push({ at: this.length, kind, instruction });
  }

  reserve(count: number): void {
    if (this.length + count <= this.bytes.length) return;
    const larger = new Uint8Array(2 * (this.length + count));
    larger.set(this.bytes);
    this.bytes = larger;
  }
}

/** The code of one block, apart from its jumps: where it ends in the buffer, and its references and calls. */
interface Body {
  readonly end: number;
  readonly referenceEnd: number;
  readonly callEnd: number;
}

/** A jump between blocks, in the encoding that it has grown to. */
interface Jump {
  readonly instruction: MachineInstruction;
  encoding: string;
  reach: number;
  size: number;
}

/** The shortest of a form's encodings that reaches so far. */
export function reaching({ encoding, near: longest }: Form, distance: number): Near {
  let found: Near = { encoding, reach: Infinity };
  for (let near = longest ?? undefined; near && near.reach >= distance; near = near.near) found = near;
  return found;
}

class Outgrown extends Error {
  constructor(readonly size: number) {
    super('A function is larger than its jumps can span.');
  }
}

/** Chooses the encodings of references for a function whose size has only been guessed. */
export class Span {
  private leastReach = Infinity;

  constructor(private readonly guess: number) {}

  choose(form: Form): Near {
    const chosen = reaching(form, this.guess);
    this.leastReach = Math.min(this.leastReach, chosen.reach);
    return chosen;
  }

  /** It comes before any reference is filled in, since one that falls short is an error. */
  confirm(size: number): void {
    if (size > this.leastReach) throw new Outgrown(size);
  }

  /** Writes a function again for as long as it outgrows what was chosen for it. */
  static fit<Written>(guess: number, write: (span: Span) => Written): Written {
    try {
      return write(new Span(guess));
    } catch (cause) {
      if (cause instanceof Outgrown) return Span.fit(cause.size, write);
      throw cause;
    }
  }
}

export function emit(name: string, placed: readonly PlacedBlock[], description: Description): Code {
  const count = placed.reduce((sum, { block, jumps }) => sum + block.code.length + jumps.length, 0);
  const write = (span: Span): Code => new Emitter(placed, description, span).run(name);
  return Span.fit(BYTES_PER_INSTRUCTION * count, write);
}

class Emitter {
  private readonly scratch = new CodeBuffer();
  private readonly output = new CodeBuffer();
  private readonly calls: { returnsAt: number; stackMap: CallRecord['stackMap'] }[] = [];
  private readonly sample = new CodeBuffer();
  /** By the place of a block. */
  private readonly jumps: Jump[][];
  /** By the id of a block. */
  private readonly starts: Int32Array;

  constructor(
    private readonly placed: readonly PlacedBlock[], private readonly description: Description,
    private readonly span: Span,
  ) {
    this.jumps = placed.map(({ jumps }) => jumps.map((instruction) => this.jumpOver(0, instruction)));
    this.starts = new Int32Array(placed.reduce((most, { block }) => Math.max(most, block.id), 0) + 1);
  }

  run(name: string): Code {
    const bodies = this.placed.map(({ block }) => this.encodeBody(block.code));
    do this.measure(bodies);
    while (this.lengthenJumps(bodies));
    this.assemble(bodies);
    const literals = this.placeLiterals();
    this.span.confirm(this.output.length);
    const relocations = this.resolve(literals);
    return { name, bytes: this.output.bytes.slice(0, this.output.length), relocations, calls: this.calls };
  }

  private encodeBody(code: readonly MachineInstruction[]): Body {
    const { scratch, calls } = this;
    for (let at = 0; at < code.length; at++) {
      const instruction = code[at];
      const form = formOf(instruction);
      this.description.encode((form.near ? this.span.choose(form) : form).encoding, instruction, scratch);
      if (instruction.stackMap) calls.push({ returnsAt: scratch.length, stackMap: instruction.stackMap });
    }
    return { end: scratch.length, referenceEnd: scratch.references.length, callEnd: calls.length };
  }

  private jumpOver(distance: number, instruction: MachineInstruction): Jump {
    const { sample } = this;
    const { encoding, reach } = reaching(formOf(instruction), distance);
    sample.length = sample.references.length = 0;
    this.description.encode(encoding, instruction, sample);
    return { instruction, encoding, reach, size: sample.length };
  }

  private measure(bodies: readonly Body[]): void {
    const { loopAlignment } = this.description;
    let position = 0;
    this.placed.forEach(({ block, aligned }, at) => {
      const padding = -position & (loopAlignment - 1);
      if (aligned && padding <= MOST_PADDING) position += padding;
      this.starts[block.id] = position;
      position += bodySize(bodies, at);
      for (const { size } of this.jumps[at]) position += size;
    });
  }

  private lengthenJumps(bodies: readonly Body[]): boolean {
    let hasGrown = false;
    this.placed.forEach(({ block }, at) => {
      let position = this.starts[block.id] + bodySize(bodies, at);
      for (const jump of this.jumps[at]) {
        const distance = Math.abs(this.starts[(jump.instruction.target ?? block).id] - position);
        position += jump.size;
        if (distance <= jump.reach) continue;
        Object.assign(jump, this.jumpOver(distance, jump.instruction));
        hasGrown = true;
      }
    });
    return hasGrown;
  }

  private assemble(bodies: readonly Body[]): void {
    const { scratch, output, description } = this;
    let from = 0;
    let reference = 0;
    let call = 0;
    this.placed.forEach(({ block }, at) => {
      const { end, referenceEnd, callEnd } = bodies[at];
      description.pad(this.starts[block.id] - output.length, output);
      const shift = output.length - from;
      while (from < end) output.byte(scratch.bytes[from++]);
      for (; reference < referenceEnd; reference++) {
        scratch.references[reference].at += shift;
        output.references.push(scratch.references[reference]);
      }
      for (; call < callEnd; call++) this.calls[call].returnsAt += shift;
      for (const { encoding, instruction } of this.jumps[at]) description.encode(encoding, instruction, output);
    });
  }

  /** Gives where each literal is. */
  private placeLiterals(): Map<MachineInstruction['literal'] | string, number> {
    const { output } = this;
    const places = new Map<MachineInstruction['literal'] | string, number>();
    for (const { instruction: { literal } } of output.references) {
      if (literal === null || places.has(keyOf(literal))) continue;
      while (output.length % WORD_BYTES !== 0) output.byte(this.description.machine.padding);
      const start = output.length;
      const size = typeof literal === 'number' ? WORD_BYTES : TABLE_ENTRY_BYTES * literal.length;
      places.set(keyOf(literal), start);
      output.reserve(size);
      output.length += size;
      const view = new DataView(output.bytes.buffer, start);
      if (typeof literal === 'number') view.setFloat64(0, literal, true);
      else literal.forEach(({ id }, at) => view.setInt32(TABLE_ENTRY_BYTES * at, this.starts[id] - start, true));
    }
    return places;
  }

  /** Fills in the references within the function, and gives the others. */
  private resolve(literals: ReadonlyMap<MachineInstruction['literal'] | string, number>): Relocation[] {
    const view = new DataView(this.output.bytes.buffer);
    const relocations: Relocation[] = [];
    for (const { at, kind, instruction: { symbol, displacement, target, literal } } of this.output.references) {
      if (symbol) {
        relocations.push({ at, kind, symbol: { name: symbol.name, offset: symbol.offset + displacement } });
      } else {
        const place = target ? this.starts[target.id] : literals.get(keyOf(literal));
        this.description.machine.relocate(view, at, kind, at, place ?? 0);
      }
    }
    return relocations;
  }
}

function bodySize(bodies: readonly Body[], at: number): number {
  return bodies[at].end - (at === 0 ? 0 : bodies[at - 1].end);
}

/** A map takes the two zeros for one key. */
function keyOf(literal: MachineInstruction['literal']): MachineInstruction['literal'] | string {
  return Object.is(literal, -0) ? '-0' : literal;
}

function formOf({ form, kind }: MachineInstruction): Form {
  if (!form) throw new Error(`A ${kind} has not been expanded.`);
  return form;
}

/**
 * Writes the quick tier's instructions straight to bytes. Every jump can span the whole function. Most of the code is
 * the same few loads, stores and constants over and over, so their bytes are encoded once and then copied.
 *
 * The prologue is written last, when the size of the frame is known, and `finish` turns it round to the front.
 */
import type { Code } from '../../link/object.ts';
import { alignUp } from '../../low/data.ts';
import type { SymbolAddress } from '../../low/ir.ts';
import { instance, type MachineInstruction, NONE, WORD_BYTES } from '../code.ts';
import { bankOfRegister, type Description, type Form, type Output } from '../description.ts';
import type { Span } from '../emit.ts';
import { legalCode } from '../legalize.ts';
import type { Listing } from './listing.ts';

/** The bytes of one instruction, and the place in them that refers to a symbol or a label, if one does. */
interface Snippet {
  readonly length: number;
  readonly low: number;
  readonly middle: number;
  readonly high: number;
  readonly referenceAt: number;
  readonly referenceKind: number;
}

const SNIPPET_BYTES = 12;
const LONGEST_SEQUENCE = 64;
/** In place of where a snippet's reference is. Such code is not copied. */
const SEVERAL = -2;

/** A snippet's key is one of these, a register, and a number that is small enough to keep the key an integer. */
const [LOAD, STORE, MOVE, CONSTANT, ADDRESS, CALL, GOTO] = Array(7).keys();
const REGISTER_SHIFT = 3;
const NUMBER_SHIFT = 9;
const LARGEST_NUMBER = 1 << 20;

const snippetsByMachine = new WeakMap<Description, Map<number, Snippet>>();

export class Assembler implements Output {
  length = 0;
  /** The label that the next instruction refers to, if it has no symbol. */
  target = NONE;
  private bytes = new Uint8Array(2048);
  private view = new DataView(this.bytes.buffer);
  private readonly snippets: Map<number, Snippet>;
  private readonly gotoKey: number;
  private readonly labels: number[];
  /** The place, the kind and the label of each reference within the function. */
  private readonly references: number[] = [];
  private readonly relocations: { at: number; readonly kind: number; readonly symbol: SymbolAddress }[] = [];
  private readonly floats: { readonly label: number; readonly value: number }[] = [];
  private referenceAt = NONE;
  private referenceKind = 0;

  /** The first `labelCount` labels exist already. */
  constructor(
    private readonly description: Description, labelCount: number, readonly listing: Listing | null,
    private readonly span: Span,
  ) {
    this.gotoKey = keyOf(GOTO, 0, Math.clz32(Math.min(span.choose(description.idioms.goto).reach, 2 ** 31)));
    this.labels = new Array<number>(labelCount).fill(NONE);
    this.snippets = (listing ? undefined : snippetsByMachine.get(description)) ?? new Map();
    if (!listing) snippetsByMachine.set(description, this.snippets);
  }

  label(): number {
    return this.labels.push(NONE) - 1;
  }

  place(label: number): void {
    this.labels[label] = this.length;
    this.listing?.place(label);
  }

  emit(instruction: MachineInstruction): void {
    if (!this.description.legalize) return this.write(instruction);
    for (const piece of legalCode([instruction], this.description)) this.write(piece);
  }

  private write(instruction: MachineInstruction): void {
    const { form, literal } = instruction;
    if (!form) throw new Error(`A ${instruction.kind} has no encoding.`);
    if (typeof literal === 'number') this.floats.push({ label: (this.target = this.label()), value: literal });
    if (this.length + LONGEST_SEQUENCE > this.bytes.length) this.grow();
    this.description.encode((form.near ? this.span.choose(form) : form).encoding, instruction, this);
    this.listing?.instruction(instruction, this.target);
  }

  load(d: number, displacement: number): void {
    const key = keyOf(LOAD, d, displacement);
    if (this.paste(key, null)) return;
    const { idioms, stackPointer: base } = this.description;
    this.learn(key, instance(idioms.load[bankOfRegister(d)], { d, base, displacement }));
  }

  store(displacement: number, b: number): void {
    const key = keyOf(STORE, b, displacement);
    if (this.paste(key, null)) return;
    const { idioms, stackPointer: base } = this.description;
    this.learn(key, instance(idioms.store[bankOfRegister(b)], { b, base, displacement }));
  }

  move(d: number, b: number): void {
    const key = keyOf(MOVE, d, b);
    if (!this.paste(key, null)) this.learn(key, instance(this.description.idioms.move[bankOfRegister(d)], { d, b }));
  }

  exchange(a: number, b: number): void {
    this.emit(instance(this.description.idioms.exchange[bankOfRegister(a)], { a, b }));
  }

  /** `formFor` gives the instruction that makes a constant. */
  constant(d: number, immediate: bigint, formFor: (value: bigint) => Form): void {
    const key = keyOf(CONSTANT, d, Number(immediate));
    if (!this.paste(key, null)) this.learn(key, instance(formFor(immediate), { d, immediate }));
  }

  address(d: number, symbol: SymbolAddress, form: Form): void {
    const key = keyOf(ADDRESS, d, 0);
    if (!this.paste(key, symbol)) this.learn(key, instance(form, { d, symbol }));
  }

  call(symbol: SymbolAddress): void {
    if (!this.paste(CALL, symbol)) this.learn(CALL, instance(this.description.idioms.call.direct, { symbol }));
  }

  goto(label: number): void {
    this.target = label;
    if (!this.paste(this.gotoKey, null)) this.learn(this.gotoKey, instance(this.description.idioms.goto));
  }

  byte(value: number): void {
    this.bytes[this.length++] = value;
  }

  patch(at: number, value: number): void {
    this.bytes[at] = value;
  }

  refer(kind: number, { symbol, displacement }: MachineInstruction): void {
    const moved = symbol && displacement !== 0 ? { name: symbol.name, offset: symbol.offset + displacement } : symbol;
    this.referenceAt = this.referenceAt === NONE ? this.length : SEVERAL;
    this.noteReference(this.length, (this.referenceKind = kind), moved);
  }

  /** What is written from here on goes first. Gives where that starts. */
  startPrologue(): number {
    for (const { label, value } of this.floats) this.listing?.float(label, value);
    this.listing?.startPrologue();
    return this.length;
  }

  /** Floats follow the code. They are aligned, since some cores leave any other load to a trap. */
  finish(prologue: number): Pick<Code, 'bytes' | 'relocations'> {
    const { references, relocations, labels, length, floats } = this;
    const floatsAt = floats.length === 0 ? length : alignUp(length, WORD_BYTES);
    const bytes = new Uint8Array(floatsAt + WORD_BYTES * floats.length);
    const view = new DataView(bytes.buffer);
    const shift = length - prologue;
    floats.forEach(({ label, value }, at) => {
      view.setFloat64(floatsAt + WORD_BYTES * at, value, true);
      labels[label] = floatsAt + WORD_BYTES * at - shift;
    });
    bytes.set(this.bytes.subarray(prologue, length));
    bytes.set(this.bytes.subarray(0, prologue), shift);
    this.span.confirm(bytes.length);
    for (let at = 0; at < references.length; at += 3) {
      const place = (references[at] + shift) % length;
      this.description.machine.relocate(view, place, references[at + 1], place, labels[references[at + 2]] + shift);
    }
    for (let at = 0; at < relocations.length; at++) relocations[at].at = (relocations[at].at + shift) % length;
    return { bytes, relocations };
  }

  private noteReference(at: number, kind: number, symbol: SymbolAddress | null): void {
    if (symbol) this.relocations.push({ at, kind, symbol });
    else this.references.push(at, kind, this.target);
  }

  private paste(key: number, symbol: SymbolAddress | null): boolean {
    const snippet = this.snippets.get(key);
    if (snippet === undefined) return false;
    const at = this.length;
    if (at + SNIPPET_BYTES > this.bytes.length) this.grow();
    const { view } = this;
    view.setInt32(at, snippet.low);
    view.setInt32(at + 4, snippet.middle);
    if (snippet.length > 8) view.setInt32(at + 8, snippet.high);
    if (snippet.referenceAt !== NONE) this.noteReference(at + snippet.referenceAt, snippet.referenceKind, symbol);
    this.length = at + snippet.length;
    return true;
  }

  private learn(key: number, instruction: MachineInstruction): void {
    const start = this.length;
    this.referenceAt = NONE;
    this.emit(instruction);
    const { view, referenceAt, referenceKind } = this;
    const length = this.length - start;
    if (key === NONE || this.listing || length > SNIPPET_BYTES || referenceAt === SEVERAL) return;
    this.snippets.set(key, {
      length,
      low: view.getInt32(start),
      middle: view.getInt32(start + 4),
      high: view.getInt32(start + 8),
      referenceAt: referenceAt === NONE ? NONE : referenceAt - start,
      referenceKind,
    });
  }

  private grow(): void {
    const larger = new Uint8Array(4 * this.bytes.length);
    larger.set(this.bytes);
    this.bytes = larger;
    this.view = new DataView(larger.buffer);
  }
}

function keyOf(kind: number, register: number, number: number): number {
  if (number >= LARGEST_NUMBER || number <= -LARGEST_NUMBER) return NONE;
  return (number << NUMBER_SHIFT) | (register << REGISTER_SHIFT) | kind;
}

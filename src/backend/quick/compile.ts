/**
 * The quick tier: one walk over a function selects, allocates and encodes. It takes variable form with pairs
 * (see `prepareQuickly`), so none of the passes need run, and it finds the roots itself.
 */
import type { CallRecord, Code } from '../../link/object.ts';
import type { Block, Call, Instruction, LowFunction, SymbolAddress } from '../../low/ir.ts';
import { alignUp } from '../../low/data.ts';
import { FIRST_FREE_TAG, NULL_TAG } from '../../low/layout.ts';
import { hasStackMap, isSafepoint } from '../../low/passes/effects.ts';
import { RegisterFile } from '../allocate/registers.ts';
import { instance, type MachineInstruction, NONE, WORD_BYTES } from '../code.ts';
import type { BackendOptions } from '../compile.ts';
import { type CalleeForms, type Convention, type Description, WORDS } from '../description.ts';
import { Span } from '../emit.ts';
import { LARGE_FRAME_BYTES, STACK_LIMIT, STACK_OVERFLOW } from '../expand.ts';
import { adaptToC } from '../foreign.ts';
import { CATCH } from '../select/transfers.ts';
import { isImport } from '../select/trees.ts';
import { STACK_DATA_ALIGNMENT } from '../select/values.ts';
import type { Target } from '../target.ts';
import { Assembler } from './assembler.ts';
import { Listing } from './listing.ts';
import { Lives } from './lives.ts';
import { RegisterManager } from './manager.ts';
import { Observations } from './observations.ts';
import { Survey } from './survey.ts';
import { Places, Transfers } from './transfers.ts';
import { type Operand, TAG, Trees, WHOLE } from './trees.ts';
import { Virtual } from './virtual.ts';

const MOST_SEQUENTIAL_CASES = 4;
const MAP_HEADER_WORDS = 3;
/** A generous guess at a function's size, since it is written again if its jumps fall short. */
const FIXED_BYTES = 256;
const BYTES_PER_INSTRUCTION = 12;

interface Case {
  readonly key: bigint;
  readonly label: number;
}

export class QuickTier {
  private readonly file: RegisterFile;

  constructor(private readonly target: Target, options: BackendOptions) {
    this.file = new RegisterFile(target.description, options.registers);
  }

  compile(fn: LowFunction): Code {
    return this.generate(fn, false).code;
  }

  printAssembly(fn: LowFunction): string {
    return String(this.generate(fn, true).listing);
  }

  /** The rare function that looks above its frame is written twice, the first time to learn that frame's size. */
  private generate(source: LowFunction, lists: boolean): Generated {
    const fn = adaptToC(source, this.target.description.conventions.c);
    const write = (span: Span): Generated => {
      const first = new Generator(fn, this.target, this.file, lists, 0, span).run();
      return first.looksAbove ? new Generator(fn, this.target, this.file, lists, first.frameSize, span).run() : first;
    };
    return Span.fit(FIXED_BYTES + BYTES_PER_INSTRUCTION * fn.instructionCount, write);
  }
}

interface Generated {
  readonly code: Code;
  readonly listing: Listing | null;
  readonly frameSize: number;
  readonly looksAbove: boolean;
}

/** The label of a block is its id. */
class Generator {
  private readonly description: Description;
  private readonly convention: Convention;
  private readonly survey: Survey;
  private readonly lives: Lives;
  private readonly code: Assembler;
  private readonly registers: RegisterManager;
  private readonly trees: Trees;
  private readonly transfers: Transfers;
  private readonly observations: Observations;
  /** The stack maps one after another, and where each of their calls returns. */
  private readonly maps: number[] = [];
  private readonly returnPlaces: number[] = [];
  /** The ways out, each of which follows a copy of the epilogue. */
  private readonly exits: { readonly label: number; readonly instruction: MachineInstruction }[] = [];
  private returnLabel = NONE;
  private looksAbove = false;
  private hasRoots = false;
  private mayRecurse = false;
  private readonly sizeOfFrame: () => number;

  constructor(
    private readonly fn: LowFunction, target: Target, file: RegisterFile, lists: boolean, frameSize: number, span: Span,
  ) {
    this.description = target.description;
    this.convention = this.description.conventions[fn.signature.convention];
    this.sizeOfFrame = () => {
      this.looksAbove = true;
      return frameSize;
    };
    this.survey = new Survey(fn);
    this.lives = new Lives(this.survey);
    const listing = lists ? new Listing(fn.name, this.description) : null;
    this.code = new Assembler(this.description, fn.blockCount, listing, span);
    this.registers = new RegisterManager(file, this.code, 0);
    this.trees = new Trees(this.survey, target, this.registers, this.code, this.sizeOfFrame);
    this.transfers = new Transfers(this.description, this.survey, this.trees, this.registers, this.code);
    this.observations = new Observations(this.trees, this.registers, (operand) => this.copyOf(operand));
  }

  run(): Generated {
    const { blocks, heads, traces } = this.survey;
    this.reserveFixedBytes();
    this.settleResidents();
    this.enter(blocks[0]);
    for (let at = 0; at < blocks.length; at++) {
      const block = blocks[at];
      if (at > 0 && heads[traces[block.id]] === block) this.startTrace(block);
      this.writeBody(block);
      this.writeExit(block, at + 1 < blocks.length ? blocks[at + 1] : null);
    }
    return this.finish();
  }

  /** Below the slots are the arguments that go on the stack, and then the `stackData`. */
  private reserveFixedBytes(): void {
    let bytes = 0;
    for (const { signature } of this.survey.foreignCalls) {
      const places = new Places(this.description.conventions[signature.convention].parameters);
      places.takeAll(signature.parameters);
      bytes = Math.max(bytes, places.overflowed * WORD_BYTES);
    }
    for (const data of this.survey.stackData) {
      this.trees.frameOffsets.set(data, (bytes = alignUp(bytes, STACK_DATA_ALIGNMENT)));
      bytes += alignUp(Number(data.detail), STACK_DATA_ALIGNMENT);
    }
    this.registers.frameBytes = bytes;
  }

  /** A ref gets a tag that names no class. The scratch register is free until the parameters are taken. */
  private settleResidents(): void {
    const { residents } = this.lives;
    const fill = (value: number, offsets: readonly number[]): void => {
      if (offsets.length > 0) this.trees.bring(this.description.scratchRegister, BigInt(value));
      for (const offset of offsets) this.code.store(offset, this.description.scratchRegister);
    };
    if (residents.length === 0) return;
    this.registers.settle(residents);
    const roots = residents.filter(({ isRoot }) => isRoot);
    fill(0, roots.map(({ offset }) => offset));
    fill(NULL_TAG, roots.flatMap(({ tag }) => tag?.offset ?? []));
    fill(FIRST_FREE_TAG, roots.flatMap(({ tag, offset }) => (tag ? [] : offset - WORD_BYTES)));
  }

  private enter({ body }: Block): void {
    const places = new Places(this.convention.parameters).takeAll(this.fn.signature.parameters);
    this.transfers.receive(body, 0, places, this.convention, this.sizeOfFrame);
    for (const virtual of this.lives.liveIn[0] ?? []) this.clear(virtual);
  }

  private startTrace({ id, body }: Block): void {
    const { registers } = this;
    registers.forgetAll();
    registers.trace = this.survey.traces[id];
    registers.position = this.survey.ends[id] - body.length;
    this.code.place(id);
    const live = this.lives.liveIn[registers.trace];
    if (live) for (let at = 0; at < live.length; at++) registers.inherit(live[at]);
  }

  private writeBody({ id, body }: Block): void {
    const { registers, trees } = this;
    const { values, variables, ends } = this.survey;
    const start = ends[id] - body.length;
    for (let at = 0; at < body.length; at++) {
      const instruction = body[at];
      const { op } = instruction;
      registers.position = start + at;
      if (op === 'call') {
        this.call(instruction.detail, instruction.args);
        this.receiveResults(instruction.detail, body, at + 1);
      } else if (op === 'set') {
        const virtual = variables[instruction.detail.id];
        const value = instruction.args[0];
        if (virtual) this.assign(virtual, virtual.tag && trees.operand(value, TAG), trees.operand(value, WHOLE));
      } else if (op === 'store') {
        trees.store(instruction);
      } else {
        const virtual = values[instruction.id];
        if (virtual === undefined || op === 'result' || op === 'parameter') continue;
        this.assign(virtual, virtual.tag && trees.computation(instruction, TAG), trees.computation(instruction, WHOLE));
      }
    }
    registers.position = ends[id];
    const cleared = this.lives.cleared[id];
    if (cleared) for (const virtual of cleared) this.clear(virtual);
  }

  private clear(virtual: Virtual): void {
    if (virtual.isRoot) this.assign(virtual, BigInt(NULL_TAG), 0n);
    else this.registers.inherit(virtual);
  }

  private assign(to: Virtual, tag: Operand | null, payload: Operand): void {
    let source = payload;
    if (to.tag && tag !== null) {
      if (payload === to.tag) source = this.copyOf(payload);
      this.assignWord(to.tag, tag, tag === source);
    }
    this.assignWord(to, source, false);
  }

  private assignWord(to: Virtual, from: Operand, again: boolean): void {
    const { registers } = this;
    if (from instanceof Virtual) return registers.assign(to, from, again);
    registers.beginInstruction();
    const register = registers.allocate(WORDS);
    this.trees.bring(register, from);
    registers.define(to, register);
  }

  private copyOf(operand: Operand): Virtual {
    const copy = new Virtual(WORDS, this.registers.position, false, null);
    this.assignWord(copy, operand, true);
    return copy;
  }

  private call(call: Call, args: readonly Instruction[]): void {
    const { code, maps, observations } = this;
    observations.store(args, call.signature.parameters.length + 1);
    const symbol = this.passArguments(call, args);
    this.mayRecurse ||= !symbol || !isImport(symbol.name);
    if (symbol && !isImport(symbol.name)) code.call(symbol);
    else code.emit(this.transferTo(this.description.idioms.call, symbol));
    if (!hasStackMap(call)) return;
    const start = maps.push(0, call.site, 0) - MAP_HEADER_WORDS;
    maps[start + 2] = observations.addRoots(maps, isSafepoint(call) ? this.registers.listRoots(maps) : 0);
    this.hasRoots ||= maps[start + 2] > 0;
    if (call.site !== 0) observations.list(maps);
    this.returnPlaces.push(code.length);
  }

  private receiveResults({ signature }: Call, body: readonly Instruction[], first: number): void {
    const convention = this.description.conventions[signature.convention];
    const places = new Places(convention.results).takeAll(signature.results);
    this.transfers.receive(body, first, places, convention, noOffset);
  }

  /** Gives what to call, or null for the code in the callee register. */
  private passArguments({ signature, catches }: Call, args: readonly Instruction[]): SymbolAddress | null {
    const { transfers } = this;
    const convention = this.description.conventions[signature.convention];
    const places = new Places(convention.parameters);
    const callee = args[0];
    const isDirect = callee.op === 'symbol' && !catches &&
      (callee.detail.offset === 0 || !isImport(callee.detail.name));
    transfers.addValues(args, 1, places, signature.parameters.length + 1);
    if (convention.floatCount !== null) transfers.add(BigInt(places.floats), convention.floatCount);
    if (!isDirect) transfers.add(this.trees.operand(callee, WHOLE), this.description.calleeRegister);
    transfers.send(convention);
    return isDirect ? callee.detail : catches ? { name: CATCH, offset: 0 } : null;
  }

  private transferTo(forms: CalleeForms, symbol: SymbolAddress | null): MachineInstruction {
    if (!symbol) return instance(forms.indirect, { a: this.description.calleeRegister });
    return instance(isImport(symbol.name) ? forms.imported : forms.direct, { symbol });
  }

  private writeExit({ exit, successors }: Block, next: Block | null): void {
    const { code } = this;
    switch (exit.op) {
      case 'goto':
        if (successors[0] !== next) code.goto(successors[0].id);
        return;
      case 'branch': {
        const negated = successors[0] === next;
        this.trees.branch(exit.args[0], successors[negated ? 1 : 0].id, negated);
        if (!negated && successors[1] !== next) code.goto(successors[1].id);
        return;
      }
      case 'switch': {
        const subject = this.copyOf(this.trees.operand(exit.args[0], WHOLE));
        const cases = exit.cases.map((key, at) => ({ key, label: successors[at].id }));
        this.registers.save(subject);
        cases.sort((a, b) => (a.key < b.key ? -1 : 1));
        return this.findCase(subject, cases, successors[successors.length - 1].id);
      }
      case 'return':
        this.transfers.addValues(exit.args, 0, new Places(this.convention.results));
        return this.leave();
      case 'jump':
        return this.jump(exit.call, exit.args);
      case 'unreachable':
        return code.emit(instance(this.description.idioms.trap));
      case 'yield':
        throw new Error('The back end cannot compile a generator.');
    }
  }

  private findCase(subject: Virtual, cases: readonly Case[], otherwise: number): void {
    if (cases.length <= MOST_SEQUENTIAL_CASES) {
      for (const { key, label } of cases) this.trees.compareAndBranch('eq', subject, key, label);
      return this.code.goto(otherwise);
    }
    const half = cases.length >> 1;
    const upper = this.code.label();
    this.trees.compareAndBranch('ge', subject, cases[half].key, upper);
    this.findCase(subject, cases.slice(0, half), otherwise);
    this.registers.forgetAll();
    this.code.place(upper);
    this.findCase(subject, cases.slice(half), otherwise);
  }

  private leave(): void {
    this.transfers.send(this.convention);
    if (this.returnLabel === NONE) this.returnLabel = this.exitBy(instance(this.description.idioms.return));
    this.code.goto(this.returnLabel);
  }

  /** Only a convention that keeps nothing in the caller's frame can give that frame up. */
  private jump(call: Call, args: readonly Instruction[]): void {
    const { signature } = call;
    if (this.fn.signature.convention === 'thaw' && signature.convention === 'thaw' && !call.catches) {
      const symbol = this.passArguments(call, args);
      return this.code.goto(this.exitBy(this.transferTo(this.description.idioms.jump, symbol)));
    }
    this.call(call, args);
    const convention = this.description.conventions[signature.convention];
    this.transfers.relay(signature.results, convention, this.convention);
    this.leave();
  }

  private exitBy(instruction: MachineInstruction): number {
    const label = this.code.label();
    this.exits.push({ label, instruction });
    return label;
  }

  private finish(): Generated {
    const { code, fn: { name } } = this;
    const { frames, idioms } = this.description;
    const checks = (this.mayRecurse || this.registers.frameBytes > LARGE_FRAME_BYTES) && name !== STACK_OVERFLOW;
    const saved = this.convention.calleeSaved;
    const frame = frames.frame({ bytes: this.registers.frameBytes, saved, watermark: this.hasRoots, aligned: true });
    for (const { label, instruction } of this.exits) {
      code.place(label);
      for (const each of [...frame.close, instruction]) code.emit(each);
    }
    const overflow = code.label();
    if (checks) {
      code.place(overflow);
      const report = this.transferTo(idioms.jump, { name: STACK_OVERFLOW, offset: 0 });
      for (const each of [...frame.close, report]) code.emit(each);
    }

    const prologue = code.startPrologue();
    code.target = overflow;
    for (const each of [...frame.open, ...(checks ? frames.checkStack(STACK_LIMIT) : [])]) code.emit(each);
    const calls = this.callRecords(frame.size, code.length - prologue);
    const finished = { name, ...code.finish(prologue), calls };
    return { code: finished, listing: code.listing, frameSize: frame.size, looksAbove: this.looksAbove };
  }

  private callRecords(frameSize: number, shift: number): CallRecord[] {
    const maps = new Int32Array(this.maps);
    let start = 0;
    return this.returnPlaces.map((place) => {
      maps[start] = frameSize;
      const rootsEnd = start + MAP_HEADER_WORDS + 2 * maps[start + 2];
      const stackMap = maps.subarray(start, (start = maps[start + 1] === 0 ? rootsEnd : rootsEnd + 1 + maps[rootsEnd]));
      return { returnsAt: place + shift, stackMap };
    });
  }
}

function noOffset(): number {
  return 0;
}

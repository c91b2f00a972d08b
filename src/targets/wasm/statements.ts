/** Writes what happens within a block and on an edge: assignments, stores, calls, and the ways out of a function. */
import type { CodeWriter } from '../../link/wasm/code.ts';
import type { Call, Instruction, InstructionOf, LowFunction } from '../../low/ir.ts';
import { calleeName } from '../../low/passes/effects.ts';
import type { Cell, Cells } from './cells.ts';
import { HANDLER, leafRoutine, MOST_PASSED, overflowCell, typeOfSignature, wasmType } from './convention.ts';
import type { Expressions } from './expressions.ts';
import { BASE, type Frame, observedConstants, passesFrame } from './frame.ts';
import type { Crossing, Saves } from './saves.ts';

/** The module's one tag. The host's own exceptions pass every handler. */
const ESCAPE_TAG = 0;

export class Statements {
  constructor(
    private readonly owner: LowFunction, private readonly writer: CodeWriter, private readonly cells: Cells,
    private readonly frame: Frame, private readonly expressions: Expressions,
  ) {}

  save({ loads, stores }: Saves): void {
    const { frame } = this;
    this.load(loads);
    for (const cell of stores) frame.push(0).get(cell.local).access('i64.store', frame.offsetOfSlot(cell));
  }

  cross({ sources, moves, saves }: Crossing): void {
    this.load(sources);
    for (const { from } of moves) this.expressions.push(from);
    for (const { to } of moves.toReversed()) this.writer.set(to.local);
    this.save(saves);
  }

  perform(instruction: Instruction, results: readonly Instruction[]): void {
    if (instruction.op === 'store') this.expressions.store(instruction);
    else if (instruction.op === 'call') this.call(instruction, results);
    else if (instruction.op === 'parameter') this.takeOverflow(instruction, instruction.detail);
    else {
      this.expressions.compute(instruction);
      this.assign(instruction);
    }
  }

  return(results: readonly Instruction[]): void {
    this.frame.leave();
    this.pass(results);
    this.writer.op('return');
  }

  /** A callee that never returns may have other results, which a tail call does not allow. */
  jump(args: readonly Instruction[], call: Call): void {
    const resultsOf = ({ signature }: Call | LowFunction): string => typeOfSignature(signature).split(':')[1];
    const isTail = resultsOf(call) === resultsOf(this.owner);
    this.transfer(args, call, this.frame.size, isTail);
    if (!isTail) this.writer.op('unreachable');
  }

  private load(cells: readonly Cell[]): void {
    const { frame } = this;
    for (const cell of cells) frame.push(0).access('i64.load', frame.offsetOfSlot(cell)).set(cell.local);
  }

  private assign(value: Instruction | undefined): void {
    const cell = value && this.cells.of[value.id];
    if (cell) this.writer.set(cell.local);
    else this.writer.op('drop');
  }

  private pass(values: readonly Instruction[]): void {
    values.forEach((value, index) => {
      if (index >= MOST_PASSED) this.writer.address('i32', overflowCell(index));
      this.expressions.push(value);
      if (index >= MOST_PASSED) this.writer.access(`${wasmType(value.type)}.store`);
    });
  }

  private takeOverflow(value: Instruction, index: number): void {
    if (index < MOST_PASSED) return;
    this.writer.address('i32', overflowCell(index)).access(`${wasmType(value.type)}.load`);
    this.assign(value);
  }

  /** `offset` leads from the frame's pointer to the one that the callee takes. */
  private transfer(args: readonly Instruction[], { signature }: Call, offset: number, isTail: boolean): void {
    const name = calleeName(args);
    if (signature.convention === 'thaw') this.frame.push(offset);
    this.pass(args.slice(1, signature.parameters.length + 1));
    if (name === null) this.expressions.pushLow(args[0]);
    this.writer.call(leafRoutine(name) ?? name, typeOfSignature(signature), isTail);
  }

  private call(call: InstructionOf<'call'>, results: readonly Instruction[]): void {
    const { frame } = this;
    if (!passesFrame(call)) return this.callPlainly(call, results);
    observedConstants(call).forEach((value, index) => {
      frame.push(0);
      this.expressions.push(value).access('i64.store', frame.offsetOfConstant(index));
    });
    frame.prepare(call);
    if (call.detail.catches) this.callCatching(call, results);
    else this.callPlainly(call, results);
  }

  private callPlainly({ args, detail }: InstructionOf<'call'>, results: readonly Instruction[]): void {
    const byIndex = new Map(results.map((result) => [result.detail, result]));
    this.transfer(args, detail, 0, false);
    for (let index = detail.signature.results.length - 1; index >= 0; index--) {
      const result = byIndex.get(index);
      if (index < MOST_PASSED) this.assign(result);
      else if (result) this.takeOverflow(result, index);
    }
  }

  /** Whoever throws leaves `thaw.handler` at the record of the call that is to return. */
  private callCatching(call: InstructionOf<'call'>, results: readonly Instruction[]): void {
    const { writer, frame } = this;
    frame.push(0).address('i32', HANDLER).access('i64.load').access('i64.store', BASE).address('i32', HANDLER);
    frame.push(BASE).access('i32.store').open('try');
    this.callPlainly(call, results);
    writer.op('catch').immediate(ESCAPE_TAG);
    frame.push(BASE).address('i32', HANDLER).access('i32.load').op('i32.ne').open('if');
    writer.op('throw').immediate(ESCAPE_TAG).close();
    for (const result of results) {
      writer.zero(wasmType(result.type));
      this.assign(result);
    }
    writer.close().address('i32', HANDLER);
    frame.push(0).access('i32.load', BASE).access('i32.store');
  }
}

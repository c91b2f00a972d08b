/** Turns one prepared function into a Wasm function. Registers are the engine's business. */
import type { Code } from '../../link/object.ts';
import { CodeWriter } from '../../link/wasm/code.ts';
import { renumberInstructions, sortBlocks } from '../../low/graph/order.ts';
import type { Library, LowFunction } from '../../low/ir.ts';
import { type PassOptions, prepare } from '../../low/pipeline.ts';
import { assignCells } from './cells.ts';
import { Control } from './control.ts';
import { MOST_PASSED, typeOfSignature } from './convention.ts';
import { Expressions } from './expressions.ts';
import { Frame } from './frame.ts';
import { replaceForeignJumps } from './jumps.ts';
import { planSaves } from './saves.ts';
import { Statements } from './statements.ts';
import { findStructure } from './structure.ts';
import { Comments, printListings } from './text.ts';
import { cutTrees } from './trees.ts';

/** Wasm has no wide product, so a division by a constant is better left to the engine, which has. */
export function prepareForWasm(fn: LowFunction, library: Library, options: PassOptions): LowFunction[] {
  return prepare(fn, library, { ...options, without: [...options.without ?? [], 'divide'] });
}

/** The function is used up. */
export function compileToWasm(owner: LowFunction): Code {
  return translate(owner, null);
}

export function printAsWasm(functions: readonly LowFunction[]): string {
  return printListings(functions.map((owner) => {
    const comments = new Comments();
    return { code: translate(owner, comments), comments };
  }));
}

function translate(owner: LowFunction, comments: Comments | null): Code {
  replaceForeignJumps(owner);
  sortBlocks(owner);
  renumberInstructions(owner);
  const writer = new CodeWriter(owner.name, typeOfSignature(owner.signature));
  const firstParameter = owner.signature.convention === 'thaw' ? 1 : 0;
  const trees = cutTrees(owner);
  const cells = assignCells(owner, trees, writer, (index) => (index < MOST_PASSED ? firstParameter + index : null));
  const structure = findStructure(owner);
  const plan = planSaves(structure, trees, cells);
  const frame = new Frame(owner, cells, writer);
  const expressions = new Expressions(writer, trees, cells, frame);
  const statements = new Statements(owner, writer, cells, frame, expressions);
  frame.enter();
  new Control(structure, trees, plan, writer, expressions, statements, comments).write();
  return writer.finish(frame.calls, structure.nodes.some(({ loop, block }) => loop && !block.cold));
}

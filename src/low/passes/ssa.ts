/**
 * Replaces `get` and `set` by pruned SSA form, in any graph, whether or not it has phis already.
 * It drops the unreachable blocks and sorts the rest, which every later pass needs and keeps.
 */
import { type Definition, ReachingDefinitions } from '../graph/definitions.ts';
import type { Dominators } from '../graph/dominators.ts';
import { sortBlocks } from '../graph/order.ts';
import type { Block, Extent, Instruction, LowFunction } from '../ir.ts';
import { isConstant } from './constants.ts';
import { Folder } from './folder.ts';
import { replaceTrivialPhis } from './phis.ts';

interface Accesses {
  readonly definitions: Definition[];
  /** The `get`s that no `set` precedes in their block. */
  readonly exposed: Instruction[];
  readonly extent: Extent | undefined;
}

export function buildSsa(owner: LowFunction): void {
  sortBlocks(owner);
  const folder = new Folder(owner);
  const { replacements, constants } = folder;
  const accesses = takeAccesses(folder);
  let reaching: ReachingDefinitions | undefined;
  for (const each of accesses) {
    const { definitions, exposed } = each;
    if (exposed.length === 0) continue;
    const [{ type }] = exposed;
    reaching ??= new ReachingDefinitions(owner, (wanted) => constants.undefined(wanted));
    const start = startOfLife(owner, each, reaching.dominators);
    if (start) definitions.push({ block: start, value: constants.undefined(type) });
    reaching.select(type, definitions);
    for (const get of exposed) replacements.replace(get, reaching.atStart(get.block));
  }
  owner.variables = [];
  replaceTrivialPhis(owner, replacements);
  folder.finish();
}

/** The start of the innermost extent that is above all the accesses, unless a definition is. */
function startOfLife(
  owner: LowFunction, { definitions, exposed, extent }: Accesses, dominators: Dominators,
): Block | null {
  if (!extent || definitions.length === 0) return null;
  const isAboveAll = (above: Block): boolean => {
    const isBelow = ({ block }: Definition | Instruction) => dominators.dominates(above, block);
    return exposed.every(isBelow) && definitions.every(isBelow);
  };
  if (isAboveAll(definitions[0].block)) return null;
  for (let each: Extent | undefined = extent; each; each = each.outer) {
    const { start } = each;
    // The block may be unreachable, or in the function that this one was copied from.
    if (start && owner.blocks[start.id] === start && isAboveAll(start)) return start;
  }
  return null;
}

/** Takes the accesses out of the blocks, settling those within one block, and pools the constants. */
function takeAccesses(folder: Folder): Accesses[] {
  const { owner, replacements, constants } = folder;
  const accesses = owner.variables.map(({ extent }): Accesses => ({ definitions: [], exposed: [], extent }));
  for (const block of owner.blocks) {
    for (const instruction of folder.reopen(block)) {
      if (instruction.op === 'get' || instruction.op === 'set') {
        const { definitions, exposed } = accesses[instruction.detail.id];
        const latest = definitions.at(-1);
        if (instruction.op === 'set') {
          if (latest?.block === block) definitions.pop();
          definitions.push({ block, value: instruction.args[0] });
        } else if (latest?.block === block) replacements.replace(instruction, latest.value);
        else exposed.push(instruction);
      } else if (isConstant(instruction)) replacements.replace(instruction, constants.intern(instruction));
      else block.body.push(instruction);
    }
  }
  return accesses;
}

/**
 * Replaces `get` and `set` by pruned SSA form, in any graph, whether or not it has phis already.
 * It drops the unreachable blocks and sorts the rest, which every later pass needs and keeps.
 */
import { type Definition, ReachingDefinitions } from '../graph/definitions.ts';
import { sortBlocks } from '../graph/order.ts';
import type { Instruction, LowFunction } from '../ir.ts';
import { isConstant } from './constants.ts';
import { Folder } from './folder.ts';
import { replaceTrivialPhis } from './phis.ts';

interface Accesses {
  readonly definitions: Definition[];
  /** The `get`s that no `set` precedes in their block. */
  readonly exposed: Instruction[];
}

export function buildSsa(owner: LowFunction): void {
  sortBlocks(owner);
  const folder = new Folder(owner);
  const { replacements, constants } = folder;
  const accesses = takeAccesses(folder);
  let reaching: ReachingDefinitions | undefined;
  for (const { definitions, exposed } of accesses) {
    if (exposed.length === 0) continue;
    reaching ??= new ReachingDefinitions(owner, (type) => constants.undefined(type));
    reaching.select(exposed[0].type, definitions);
    for (const get of exposed) replacements.replace(get, reaching.atStart(get.block));
  }
  owner.variables = [];
  replaceTrivialPhis(owner, replacements);
  folder.finish();
}

/** Takes the accesses out of the blocks, settling those within one block, and pools the constants. */
function takeAccesses(folder: Folder): Accesses[] {
  const { owner, replacements, constants } = folder;
  const accesses = owner.variables.map((): Accesses => ({ definitions: [], exposed: [] }));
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

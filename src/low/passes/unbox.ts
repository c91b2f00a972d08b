/**
 * Turns a phi of pairs that all have one tag into a phi of their payloads. Value numbering reports
 * what it knows of each argument on its edge; a phi that is itself an argument is assumed to agree
 * until it is seen not to.
 */
import { newInstruction } from '../builder.ts';
import { splitEdge, successorIndex } from '../graph/edges.ts';
import { sortBlocks } from '../graph/order.ts';
import type { Block, Instruction, Type } from '../ir.ts';
import { FAILURE_TAG, FIRST_OBJECT_TAG, INTEGER_TAG, NULL_TAG, REAL_TAG } from '../layout.ts';
import { Folder } from './folder.ts';
import { isExact } from './ranges.ts';

/** The one tag of a phi's arguments, or that they have none in common. */
type Verdict = bigint | 'mixed';

function payloadType(tag: bigint): Type | null {
  if (tag <= FIRST_OBJECT_TAG) return 'ref';
  if (tag === BigInt(REAL_TAG)) return 'float';
  return [INTEGER_TAG, NULL_TAG, FAILURE_TAG].includes(Number(tag)) ? 'word' : null;
}

export class Unboxer {
  private readonly verdicts = new Map<Instruction, Verdict>();
  /** For a phi, those that take it on an edge where nothing more is known of it. */
  private readonly takers = new Map<Instruction, Instruction[]>();

  constructor(private readonly numberer: Folder) {}

  noteEdge(target: Block, edge: number): void {
    for (const phi of target.phis) {
      if (phi.type !== 'pair' || this.verdicts.get(phi) === 'mixed') continue;
      const argument = phi.args[edge];
      const range = this.numberer.known.range(argument);
      if (isExact(range)) this.include(phi, range.low);
      else if (argument.op === 'phi') this.takers.set(argument, [phi, ...this.takers.get(argument) ?? []]);
      else if (argument.op !== 'undefined') this.include(phi, 'mixed');
    }
  }

  /** Runs once the numbering is finished. */
  unbox(): void {
    this.spreadVerdicts();
    const { owner, replacements } = this.numberer;
    const chosen = [...this.verdicts].flatMap(([phi, tag]) => {
      const type = tag === 'mixed' || phi.block.id < 0 || replacements.has(phi) ? null : payloadType(tag);
      return type && tag !== 'mixed' ? [{ phi, tag, type }] : [];
    });
    if (chosen.length === 0) return;
    const folder = new Folder(owner);
    const payloads = chosen.map(({ phi, tag, type }) => {
      const { block } = phi;
      const payload = newInstruction(owner, block, 'phi', type, [], null);
      const pair = newInstruction(owner, block, 'pair', 'pair', [folder.constants.word(tag), payload], null);
      block.phis.push(payload);
      block.body.unshift(pair);
      folder.replacements.replace(phi, pair);
      return payload;
    });
    chosen.forEach(({ phi }, index) => fillPayloads(folder, phi, payloads[index]));
    sortBlocks(owner);
    folder.finish();
  }

  private include(phi: Instruction, verdict: Verdict): boolean {
    const old = this.verdicts.get(phi);
    if (old === verdict || old === 'mixed') return false;
    this.verdicts.set(phi, old === undefined ? verdict : 'mixed');
    return true;
  }

  private spreadVerdicts(): void {
    const work = [...this.verdicts.keys()];
    for (let phi = work.pop(); phi; phi = work.pop()) {
      const verdict = this.verdicts.get(phi) ?? 'mixed';
      for (const taker of this.takers.get(phi) ?? []) if (this.include(taker, verdict)) work.push(taker);
    }
  }
}

function fillPayloads(folder: Folder, phi: Instruction, payload: Instruction): void {
  phi.args.forEach((argument, edge) => {
    const pair = folder.replacements.resolve(argument);
    const source = phi.block.predecessors[edge];
    const isPlain = pair.op === 'undefined' || (pair.op === 'pair' && pair.args[1].type === payload.type);
    // The test that shows the tag may be the source's own exit, and the payload must be read after it.
    folder.block = isPlain || source.exit.op === 'goto'
      ? source
      : splitEdge(folder.owner, source, successorIndex(phi.block, edge));
    payload.args.push(folder.emit('payload', payload.type, pair));
  });
}

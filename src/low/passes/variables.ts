/** Leaves SSA form the simple way: each phi reads a variable of its own, which its predecessors set. */
import { Builder, newVariable } from '../builder.ts';
import { splitEdge, successorIndex } from '../graph/edges.ts';
import type { LowFunction, ValueType } from '../ir.ts';

export function replacePhis(owner: LowFunction): void {
  for (const block of owner.blocks.filter(({ phis }) => phis.length > 0)) {
    const { phis, predecessors } = block;
    const variables = phis.map(({ type }) => newVariable(owner, 'phi', type as ValueType));
    // Two edges from one block may bring different values.
    const sources = predecessors.map((source, edge) => {
      const isOnlyEdge = source.successors.indexOf(block) === source.successors.lastIndexOf(block);
      return new Builder(owner, isOnlyEdge ? source : splitEdge(owner, source, successorIndex(block, edge)));
    });
    phis.forEach((phi, at) => {
      sources.forEach((source, edge) => source.set(variables[at], phi.args[edge]));
      // The phi's users must go on naming the same instruction.
      Object.assign(phi, { op: 'get', args: [], detail: variables[at] });
    });
    block.body = [...phis, ...block.body];
    block.phis = [];
  }
}

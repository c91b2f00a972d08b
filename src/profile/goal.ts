/**
 * Adds a profile's polls to a program in the goal IR. A poll stands on each edge that leaves a line, and has a site of
 * that line, so the time since the last poll was spent there. A loop within one line needs none for the timer.
 */
import { predecessorsOf, reachableLabels, redirectEdges } from '../goal/graph.ts';
import { integer, type Label, type Node, type Operand, type Procedure, type Program, type Site } from '../goal/ir.ts';
import { type Clock, isSameLine, ProfileTable, RUNTIME } from './table.ts';

/** How far past a join to look for the line that it starts. */
const LOOKAHEAD = 16;

export function profileProgram(program: Program, clock: Clock): Program {
  const table = new ProfileTable(clock);
  for (const procedure of program.procedures) addPolls(procedure, table, program.sitesNameCallees ?? false);
  const { main } = program;
  if (main) main.entry = before(main, main.entry, RUNTIME[clock].start, [], null);
  return {
    ...program,
    describeSites(sites) {
      // A heading may go on with the names of variables, and has a mark in a co-expression.
      for (const [{ procedure, at }, number] of sites) table.describe(number, procedure.replace(/^@|[( ].*/g, ''), at);
      return table.data();
    },
  };
}

function addPolls(procedure: Procedure, table: ProfileTable, sitesNameCallees: boolean): void {
  const labels = reachableLabels(procedure);
  const sites = sitesOf(procedure, labels);
  const poll = (next: Label, site: Site | null): Label => {
    const own = site && sitesNameCallees && site.procedure !== '' ? { ...site, procedure: '' } : site;
    return before(procedure, next, RUNTIME[table.clock].poll, table.poll().map(integer), own);
  };
  const passed = new Set<Label>();
  const leaves = (site: Site, next: Label): boolean =>
    !isSameLine(site.at, sites.get(next)?.at) || resumesProcedure(next.node)
    || (table.clock === 'counter' && passed.has(next));
  for (const label of labels) {
    passed.add(label);
    const site = sites.get(label);
    // A resumption has the edges of its generator.
    if (site) redirectEdges(label.node, (next) => (leaves(site, next) ? poll(next, site) : next));
  }
  // With no site of its own, this one charges the call.
  procedure.entry = poll(procedure.entry, null);
}

function resumesProcedure(node: Node): boolean {
  return node.kind === 'resume' && typeof node.generator.callee !== 'string';
}

function ownSite(node: Node): Site | null {
  return node.kind === 'operate' ? node.site : node.kind === 'resume' ? node.generator.site : null;
}

/** A node with no site belongs to the line before it, or after a join to the next. An exit belongs to none. */
function sitesOf(procedure: Procedure, labels: readonly Label[]): Map<Label, Site | null> {
  const predecessors = predecessorsOf(procedure, labels);
  const sites = new Map<Label, Site | null>();
  for (const label of labels) {
    const [first, second] = predecessors[label.id];
    const exits = ['return', 'fail', 'suspend', 'jump'].includes(label.node.kind);
    const inherited = () => (first && !second ? (sites.get(first) ?? null) : siteAhead(label));
    sites.set(label, exits ? null : (ownSite(label.node) ?? inherited()));
  }
  return sites;
}

function siteAhead(join: Label): Site | null {
  let { node } = join;
  for (let steps = 0; steps < LOOKAHEAD && !ownSite(node) && 'next' in node && node.kind !== 'suspend'; steps++) {
    node = node.next.node;
  }
  return ownSite(node);
}

function before(procedure: Procedure, next: Label, callee: string, operands: Operand[], site: Site | null): Label {
  const edges = { next, fail: null, resume: null, caught: null };
  const plain = { result: null, near: null, extent: null, field: null, observed: [], outOfLine: false };
  return { id: procedure.labelCount++, node: { kind: 'operate', callee, operands, site, ...edges, ...plain } };
}

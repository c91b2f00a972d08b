/** Chooses the order of a region's instructions, which it names by their old places. */
import { type Bank, bankOfRegister, BANKS } from '../description.ts';
import type { Node, Region, Value } from './region.ts';

/** The values that are live, as a region is walked from its end. */
class Pressure {
  private readonly live: Set<Value>;
  readonly counts = BANKS.map(() => 0);

  constructor({ values }: Region) {
    this.live = new Set(values.filter(({ outlives }) => outlives));
    for (const { register } of this.live) this.counts[bankOfRegister(register)]++;
  }

  /** How many more registers of a bank are in use before an instruction than after it. */
  growth({ defs, uses }: Node, bank: Bank): number {
    const count = (values: Iterable<Value | null>, isLive: boolean): number => [...values].filter((value) =>
      value !== null && bankOfRegister(value.register) === bank && this.live.has(value) === isLive).length;
    return count(new Set(uses), false) - count(defs, true);
  }

  stepBack(node: Node): void {
    for (const bank of BANKS) this.counts[bank] += this.growth(node, bank);
    for (const def of node.defs) this.live.delete(def);
    for (const use of node.uses) if (use) this.live.add(use);
  }
}

/** By bank, the most that the present order has in use. For a tree, that is the paper's `minReg`. */
export function registerNeeds(region: Region): number[] {
  const pressure = new Pressure(region);
  let needs = [...pressure.counts];
  for (const node of region.nodes.toReversed()) {
    pressure.stepBack(node);
    needs = needs.map((need, bank) => Math.max(need, pressure.counts[bank]));
  }
  return needs;
}

/**
 * Fills the places from the last, with operations while the registers last and then with a load. A block is more
 * than a tree, so what would stall lets the next one by, and a load that waits for another goes as late as it can.
 */
export function canonicalOrder(region: Region, limits: readonly number[], delay: number): number[] {
  const { nodes } = region;
  const pressure = new Pressure(region);
  const waiting = [...nodes.keys()].reverse();
  const order: number[] = [];
  const afterLoads = nodes.reduce((mask, { facts, followers }, at) =>
    (facts.loads || (mask & (1 << at)) !== 0 ? mask | followers : mask), 0);
  let unplaced = 2 ** nodes.length - 1;

  const stalls = (at: number): boolean => nodes[at].facts.loads
    && nodes[at].defs.some(({ readers }) => order.slice(0, delay).some((next) => (readers & (1 << next)) !== 0));
  const fits = (at: number): boolean => BANKS.every((bank) =>
    pressure.growth(nodes[at], bank) <= Math.max(0, limits[bank] - pressure.counts[bank]));
  while (waiting.length > 0) {
    const ready = waiting.filter((at) => (nodes[at].followers & unplaced) === 0);
    const smooth = ready.filter((at) => !stalls(at) && fits(at));
    const operation = ready.find((at) => !nodes[at].facts.loads);
    const load = smooth.find((at) => nodes[at].facts.loads);
    const chosen = smooth.find((at) => nodes[at].facts.loads && (afterLoads & (1 << at)) !== 0)
      ?? smooth.find((at) => at === operation) ?? load ?? smooth.at(0) ?? ready.find(fits) ?? ready[0];
    order.unshift(chosen);
    waiting.splice(waiting.indexOf(chosen), 1);
    unplaced &= ~(1 << chosen);
    pressure.stepBack(nodes[chosen]);
  }
  return order;
}

/** Where a use still comes too soon, brings forward the first instruction that can go before it. */
export function withDelaysFilled({ nodes }: Region, given: readonly number[], delay: number): number[] {
  const waiting = [...given];
  const order: number[] = [];
  const stalls = (at: number): boolean => nodes[at].uses.some((use) =>
    use !== null && order.slice(-delay).includes(use.maker) && nodes[use.maker].facts.loads);
  const isReady = (at: number): boolean => waiting.every((other) => (nodes[other].followers & (1 << at)) === 0);
  while (waiting.length > 0) {
    const place = Math.max(0, waiting.findIndex((at) => !stalls(at) && isReady(at)));
    order.push(...waiting.splice(place, 1));
  }
  return order;
}

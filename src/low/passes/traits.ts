/**
 * Infers the traits of a module's functions, in variable form or SSA form, and adds them to those
 * that were declared. It starts from the best case and weakens it, so recursion costs no trait,
 * except that only a function that surely ends is `removable`.
 */
import { reversePostorder } from '../graph/order.ts';
import type { Block, Call, Instruction, Library, LowFunction, Traits } from '../ir.ts';
import { withCalleeTraits } from './calls.ts';
import { calleeName, isSafepoint, mayReturn, mayWrite } from './effects.ts';

const WEAKENED = ['noReturn', 'noCollect', 'noWrite'] as const;

/** What these do is not in their code: they move objects, or let other code run. */
function isCollector(name: string): boolean {
  return name.startsWith('heap.collect') || name === 'thaw.switchStack' || name.startsWith('cmm.expose');
}

/** For each function, those of the module whose symbols it names. */
export function findReferences(functions: readonly LowFunction[]): Map<LowFunction, LowFunction[]> {
  const byName = new Map(functions.map((each) => [each.name, each]));
  return new Map(functions.map((owner) => {
    const named = new Set<LowFunction>();
    for (const block of owner.blocks) {
      for (const instruction of block.body) {
        const target = instruction.op === 'symbol' ? byName.get(instruction.detail.name) : undefined;
        if (target) named.add(target);
      }
    }
    return [owner, [...named]];
  }));
}

/** Each function after those that it names, but for recursion. */
export function calleesFirst(references: ReadonlyMap<LowFunction, readonly LowFunction[]>): LowFunction[] {
  const functions = [...references.keys()];
  const order: LowFunction[] = [];
  const unseen = new Set(functions);
  const path: { owner: LowFunction | null; rest: LowFunction[] }[] = [{ owner: null, rest: functions.toReversed() }];
  while (path.length > 0) {
    const { owner, rest } = path[path.length - 1];
    const next = rest.pop();
    if (!next) {
      if (owner) order.push(owner);
      path.pop();
    } else if (unseen.delete(next)) path.push({ owner: next, rest: references.get(next)?.toReversed() ?? [] });
  }
  return order;
}

/** Gives the functions with each after those that it calls, but for recursion. */
export function inferTraits(functions: readonly LowFunction[], library: Library): LowFunction[] {
  const references = findReferences(functions);
  const order = calleesFirst(references);
  const byName = new Map(functions.map((each) => [each.name, each]));
  const known: Library = {
    declaration: (name) => byName.get(name) ?? library.declaration(name),
    body: () => undefined,
  };
  const declared = new Map(functions.map((each) => [each, each.traits]));
  const callers = new Map(functions.map((each): [LowFunction, LowFunction[]] => [each, []]));
  for (const [owner, named] of references) for (const callee of named) callers.get(callee)?.push(owner);

  const defined = order.filter((each) => each.blocks.length > 0);
  for (const each of defined) each.traits = { ...each.traits, noReturn: true };
  // A set is walked in the order of insertion, and its walk sees what is added on the way.
  const stale = new Set(defined);
  for (const owner of stale) {
    stale.delete(owner);
    const before = owner.traits;
    const after = (owner.traits = summarize(owner, declared.get(owner) ?? {}, known));
    if (WEAKENED.every((trait) => before[trait] === after[trait])) continue;
    for (const caller of callers.get(owner) ?? []) stale.add(caller);
  }
  for (const each of defined) if (isRemovable(each, known)) each.traits = { ...each.traits, removable: true };
  const reporting = new Set(functions.filter((each) => each.traits.reports || namesReporter(each, library)));
  for (const owner of reporting) {
    owner.traits = { ...owner.traits, reports: true };
    for (const caller of callers.get(owner) ?? []) reporting.add(caller);
  }
  return order;
}

function namesReporter({ blocks }: LowFunction, library: Library): boolean {
  return blocks.some(({ body }) =>
    body.some((each) => each.op === 'symbol' && library.declaration(each.detail.name)?.traits.reports));
}

function callsOf({ body, exit }: Block, library: Library): Call[] {
  const calls: Call[] = [];
  const add = (call: Call, args: readonly Instruction[]): void => {
    const opaque = isCollector(calleeName(args) ?? '');
    calls.push(opaque ? { ...call, traits: {} } : withCalleeTraits(call, args, library));
  };
  for (const instruction of body) if (instruction.op === 'call') add(instruction.detail, instruction.args);
  if (exit.op === 'jump') add(exit.call, exit.args);
  return calls;
}

function summarize(owner: LowFunction, declared: Traits, library: Library): Traits {
  if (isCollector(owner.name)) return declared;
  // The calls of each block that control can enter and leave.
  const passable = new Array<Call[] | null>(owner.blockCount).fill(null);
  const seen = new Uint8Array(owner.blockCount);
  const returning: Block[] = [];
  const work = [owner.blocks[0]];
  for (let block = work.pop(); block; block = work.pop()) {
    if (seen[block.id]) continue;
    seen[block.id] = 1;
    const calls = callsOf(block, library);
    if (!calls.every(mayReturn)) continue;
    // A yield allocates a suspension.
    if (block.exit.op === 'yield') return declared;
    passable[block.id] = calls;
    if (block.exit.op === 'return' || block.exit.op === 'jump') returning.push(block);
    for (const next of block.successors) work.push(next);
  }
  if (returning.length === 0) return { ...declared, noReturn: true };

  let collects = false;
  let writes = false;
  for (let block = returning.pop(); block && !(collects && writes); block = returning.pop()) {
    const calls = passable[block.id];
    if (!calls) continue;
    passable[block.id] = null;
    collects ||= calls.some(isSafepoint);
    writes ||= calls.some(mayWrite) || block.body.some(({ op }) => op === 'store');
    for (const source of block.predecessors) returning.push(source);
  }
  return { ...declared, ...(!collects && { noCollect: true }), ...(!writes && { noWrite: true }) };
}

/** It writes nothing, and has no loop, no recursion and no path that stops the program. */
function isRemovable(owner: LowFunction, library: Library): boolean {
  if (!owner.traits.noWrite || owner.generator) return false;
  const passed = new Uint8Array(owner.blockCount);
  return reversePostorder(owner).every((block) => {
    passed[block.id] = 1;
    return block.exit.op !== 'unreachable' && block.successors.every(({ id }) => !passed[id])
      && callsOf(block, library).every(({ traits, catches }) => traits.removable && !catches);
  });
}

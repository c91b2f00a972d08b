/** Puts simultaneous moves in an order in which none destroys what another has yet to read. */

export interface Mover {
  move(to: number, from: number): void;
  exchange(one: number, other: number): void;
}

/** No two of `targets` are the same. */
export function sequenceMoves(targets: readonly number[], sources: readonly number[], mover: Mover): void {
  if (targets.every((target, at) => target === sources[at])) return;
  if (targets.length === 1) return mover.move(targets[0], sources[0]);
  const pending = new Map<number, number>();
  const readers = new Map<number, number>();
  targets.forEach((target, at) => {
    if (target === sources[at]) return;
    pending.set(target, sources[at]);
    readers.set(sources[at], (readers.get(sources[at]) ?? 0) + 1);
  });

  for (let target of targets) {
    for (let source = pending.get(target); source !== undefined && !readers.get(target); source = pending.get(target)) {
      mover.move(target, source);
      pending.delete(target);
      readers.set(source, (readers.get(source) ?? 0) - 1);
      target = source;
    }
  }
  // Only cycles are left. Each exchange settles one place, and passes the first one's value along.
  for (const first of pending.keys()) {
    for (let target = first; ;) {
      const source = pending.get(target) ?? first;
      pending.delete(target);
      if (source === first) break;
      mover.exchange(target, source);
      target = source;
    }
  }
}

/** Where the compiler's time goes, for `--time-passes`. */

export class Stopwatch {
  /** In the order that the steps were first taken. */
  private readonly totals = new Map<string, number>();
  private recorded = 0;

  /** `onStep` hears of each step as it ends, which is often enough to show progress. */
  constructor(private readonly onStep?: (step: string) => void) {}

  record(step: string, milliseconds: number): void {
    this.totals.set(step, (this.totals.get(step) ?? 0) + milliseconds);
    this.recorded += milliseconds;
    this.onStep?.(step);
  }

  /** Time that `work` records under other names does not count for this step. */
  time<Result>(step: string, work: () => Result): Result {
    const start = performance.now() - this.recorded;
    const result = work();
    this.record(step, performance.now() - this.recorded - start);
    return result;
  }

  /** Times the making of each item. */
  *timeEach<Item>(step: string, items: Iterable<Item>): Iterable<Item> {
    const iterator = items[Symbol.iterator]();
    const next = () => this.time(step, () => iterator.next());
    for (let result = next(); !result.done; result = next()) yield result.value;
  }

  shareOf(step: string): number | undefined {
    const time = this.totals.get(step);
    return time === undefined ? undefined : time / this.recorded;
  }

  report(): string {
    const rows: [string, number][] = [...this.totals, ['total', this.recorded]];
    const share = (milliseconds: number) => ((100 * milliseconds) / this.recorded).toFixed(0).padStart(4);
    return rows.map(([step, time]) => `${time.toFixed(1).padStart(9)} ms${share(time)}%  ${step}\n`).join('');
  }
}

/** The workers that compile. They are kept between jobs, since a warm compiler is several times as fast. */
import { type Answer, type Job, limitsOf, refusal } from './job.ts';
import type { Compiler, Platform } from './platform.ts';
import type { SourceOptions } from './types.ts';

const MOST_AT_ONCE = 3;
/** A timer with a longer delay fires at once. */
const LONGEST_DELAY = 2 ** 31 - 1;

export class Compilers {
  private readonly idle: Compiler[] = [];
  private readonly waiting = new Set<() => void>();
  private busy = 0;

  constructor(private readonly platform: Platform) {}

  /** The time that a job waits for its turn does not count against its limit. */
  async perform(job: Job, { limits, signal }: SourceOptions): Promise<Answer> {
    const { milliseconds } = limitsOf(limits);
    await this.takeTurn(signal);
    try {
      signal?.throwIfAborted();
      return await this.watch(this.idle.pop() ?? this.platform.startCompiler(), job, milliseconds, signal);
    } finally {
      this.passTurn();
    }
  }

  private async takeTurn(signal: AbortSignal | undefined): Promise<void> {
    signal?.throwIfAborted();
    if (this.busy < MOST_AT_ONCE) {
      this.busy++;
      return;
    }
    await new Promise<void>((resolve, reject) => {
      const leave = () => this.waiting.delete(proceed) && reject(signal?.reason);
      const proceed = () => {
        signal?.removeEventListener('abort', leave);
        resolve();
      };
      this.waiting.add(proceed);
      signal?.addEventListener('abort', leave);
    });
  }

  private passTurn(): void {
    const [next] = this.waiting;
    if (this.waiting.delete(next)) next();
    else this.busy--;
  }

  private watch(compiler: Compiler, job: Job, milliseconds: number, signal: AbortSignal | undefined): Promise<Answer> {
    return new Promise((resolve, reject) => {
      let isOver = false;
      const end = (isReusable: boolean, settle: () => void) => {
        if (isOver) return;
        isOver = true;
        clearTimeout(timer);
        signal?.removeEventListener('abort', abort);
        if (isReusable) this.idle.push(compiler);
        else compiler.stop();
        settle();
      };
      const late = { ...refusal(`compiling took more than ${milliseconds} ms`), isLate: true };
      const timer = setTimeout(() => end(false, () => resolve(late)), Math.min(milliseconds, LONGEST_DELAY));
      const abort = () => end(false, () => reject(signal?.reason));
      signal?.addEventListener('abort', abort);
      compiler.perform(job).then(
        (answer) => end(true, () => resolve(answer)),
        (cause: Error) => end(false, () => resolve(refusal(`the compiler has stopped: ${cause.message}`))),
      );
    });
  }
}

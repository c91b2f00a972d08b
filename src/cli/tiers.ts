/**
 * Which level a run gets, and where the cache keeps it. With no level asked for, a program starts at -O0 so
 * that it starts at once. If that run lasts, the cache takes note, and the next one is compiled at -O2.
 */
import type { Cache, Entry, Inputs } from '../driver/cache.ts';
import type { Options } from '../driver/options.ts';
import type { Run } from './arguments.ts';

/** About what optimizing a page of code takes. */
const LONG_RUN_MILLISECONDS = 200;

export interface Program extends Pick<Entry, 'path' | 'inputs'> {
  readonly content: Uint8Array;
  readonly level: Options['level'];
}

export class Tiers {
  /** `context` is all that decides an executable, apart from the command and the files. */
  constructor(private readonly cache: Cache, private readonly command: Run, private readonly context: unknown) {}

  find(): Program | undefined {
    const { options, adapts } = this.command;
    return this.findAt(options.level) ?? (adapts && !this.hasLasted() ? this.findAt(0) : undefined);
  }

  /** A program that cannot be kept will have no second run, so it is optimized for its first. */
  mayStartQuickly(): boolean {
    const { adapts = false, paths } = this.command;
    return adapts && this.cache.canKeep(paths) && !this.hasLasted();
  }

  store(executable: Uint8Array, level: Options['level'], inputs: Inputs): Program | undefined {
    const path = this.cache.store(this.key(level), executable, inputs);
    return path === undefined ? undefined : { path, content: executable, level, inputs };
  }

  /** To be called as the program starts. The note is made while it runs, so it stands however the run ends. */
  watch({ level, inputs }: Program): void {
    if (level === this.command.options.level) return;
    setTimeout(() => this.cache.store(this.key('lasted'), new Uint8Array(), inputs), LONG_RUN_MILLISECONDS).unref();
  }

  private findAt(level: Options['level']): Program | undefined {
    const entry = this.cache.find(this.key(level));
    return entry && { ...entry, level };
  }

  private hasLasted(): boolean {
    return this.cache.find(this.key('lasted')) !== undefined;
  }

  private key(level: Options['level'] | 'lasted'): string {
    const { paths, options } = this.command;
    return JSON.stringify([this.context, paths, { ...options, level }]);
  }
}

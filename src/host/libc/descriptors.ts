/** The table of file descriptors. The numbers are the program's own, and need not be those of the system. */
import { bytesOf } from '../bytes.ts';
import { codeOf, exitBySignal, fail, type OpenMode, type Origin, type Stream, type System } from '../system.ts';

const MOST_DESCRIPTORS = 1024;
const ORIGINS: readonly Origin[] = ['start', 'here', 'end'];

const NULL_DEVICE: Stream = { read: () => 0, write: ({ length }) => length, seek: () => 0 };

/** Programs name these on any system. */
const STANDARD_PATHS: ReadonlyMap<string, number> = new Map(
  ['stdin', 'stdout', 'stderr'].flatMap((name, index) => [[`/dev/${name}`, index], [`/dev/fd/${index}`, index]]),
);

interface Shared {
  readonly stream: Stream;
  users: number;
}

export class Descriptors {
  /** Null for a number that is free, and absent for one about which the system has not been asked. */
  private readonly table = new Map<number, Shared | null>();

  constructor(private readonly system: System) {}

  stream(descriptor: number): Stream {
    return this.shared(descriptor).stream;
  }

  /** `make` is not called if the table is full. */
  add(make: () => Stream): number {
    const descriptor = this.lowestFree();
    this.table.set(descriptor, { stream: make(), users: 1 });
    return descriptor;
  }

  open(path: string, mode: OpenMode): number {
    const standard = STANDARD_PATHS.get(path);
    if (standard !== undefined) return this.duplicate(standard);
    return this.add(() => (path === '/dev/null' ? NULL_DEVICE : this.system.files.open(path, mode)));
  }

  duplicate(descriptor: number): number {
    const shared = this.shared(descriptor);
    const copy = this.lowestFree();
    shared.users++;
    this.table.set(copy, shared);
    return copy;
  }

  close(descriptor: number): number {
    const shared = this.shared(descriptor);
    this.table.set(descriptor, null);
    return --shared.users === 0 ? (shared.stream.close?.() ?? 0) : 0;
  }

  read(descriptor: number, into: Uint8Array): number {
    return this.stream(descriptor).read?.(into) ?? fail('EBADF');
  }

  /** Writes all the bytes. A closed pipe ends the program, as its signal would. */
  write(descriptor: number, content: Uint8Array | string): number {
    const stream = this.stream(descriptor);
    const bytes = typeof content === 'string' ? bytesOf(content) : content;
    try {
      for (let done = 0; done < bytes.length;) done += stream.write?.(bytes.subarray(done)) ?? fail('EBADF');
    } catch (cause) {
      throw codeOf(cause) === 'EPIPE' ? exitBySignal('pipe') : cause;
    }
    return bytes.length;
  }

  seek(descriptor: number, offset: number, whence: number): number {
    return this.stream(descriptor).seek?.(offset, ORIGINS[whence] ?? fail('EINVAL')) ?? fail('ESPIPE');
  }

  isTerminal(descriptor: number): boolean {
    return this.find(descriptor)?.stream.isTerminal?.() ?? false;
  }

  private shared(descriptor: number): Shared {
    return this.find(descriptor) ?? fail('EBADF');
  }

  private find(descriptor: number): Shared | null {
    let shared = this.table.get(descriptor);
    if (shared === undefined) {
      if (descriptor < 0 || descriptor >= MOST_DESCRIPTORS) return null;
      const stream = this.system.inherited(descriptor);
      this.table.set(descriptor, (shared = stream ? { stream, users: 1 } : null));
    }
    return shared;
  }

  private lowestFree(): number {
    for (let descriptor = 0; descriptor < MOST_DESCRIPTORS; descriptor++) if (!this.find(descriptor)) return descriptor;
    return fail('EMFILE');
  }
}

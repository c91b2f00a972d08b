/** The worker's side of the sandbox: a `System` that holds nothing but what its job brought. */
import { fromUtf8, joinBytes, toUtf8, Unread } from '../bytes.ts';
import { runInstance } from '../instance.ts';
import type { Channel } from '../running.ts';
import { Exit, type Stream, type System } from '../system.ts';
import { MemoryFiles } from './files.ts';
import type { Job, Report } from './messages.ts';

/** A message costs far more than a write, so after this many, writes are gathered into one for each millisecond. */
const BURST_MESSAGES = 20_000;
const MOST_HELD_BYTES = 1 << 16;
const MOST_FILE_BYTES = 2 ** 31 - 1;

/** Sends on what the program writes. A worker that is computing has no timers, so it holds nothing unless it must. */
class Output {
  isFull = false;
  /** The channel that was written first comes first. */
  private readonly held = new Map<Channel, Uint8Array[]>();
  private heldBytes = 0;
  /** The time from which messages have been earned and not sent. */
  private earningSince = -Infinity;

  constructor(private readonly report: (report: Report) => void, private room: number) {}

  /** It claims to be a terminal, so that a program writes each line as it ends. */
  stream(channel: Channel): Stream {
    return { write: (bytes) => this.write(bytes, channel), isTerminal: () => true };
  }

  flush(): void {
    for (const [channel, pieces] of this.held) this.report({ kind: 'output', channel, bytes: joinBytes(pieces) });
    this.held.clear();
    this.heldBytes = 0;
  }

  private write(bytes: Uint8Array, channel: Channel): number {
    const kept = bytes.slice(0, this.room);
    if (!this.held.has(channel)) this.held.set(channel, []);
    this.held.get(channel)!.push(kept);
    this.heldBytes += kept.length;
    this.room -= kept.length;
    this.isFull ||= kept.length < bytes.length;
    if (this.isFull) throw new Exit(1);
    const now = performance.now();
    if (now - this.earningSince >= 1 || this.heldBytes >= MOST_HELD_BYTES) {
      this.earningSince = Math.min(Math.max(this.earningSince, now - BURST_MESSAGES) + 1, now);
      this.flush();
    }
    return bytes.length;
  }
}

/** A page that is not isolated has no shared memory to wait on. */
export function sleep(milliseconds: number): void {
  if (typeof SharedArrayBuffer === 'function') {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
    return;
  }
  for (const end = performance.now() + milliseconds; performance.now() < end;);
}

/** Gives what the caller allows beyond the sandbox. `flush` sends the output so far. */
export type Widening = (files: MemoryFiles, flush: () => void) => Partial<Pick<System, 'files' | 'shell'>>;

export function runJob(job: Job, report: (report: Report) => void, widen?: Widening): void {
  const output = new Output(report, job.outputBytes);
  const input = new Unread(job.input);
  const read = (into: Uint8Array) => input.moveInto(into);
  const streams: Stream[] = [{ read }, output.stream('output'), output.stream('errors')];
  const given = new Map(Array.from(job.files, ([name, content]) => [toUtf8(name), content]));
  const files = new MemoryFiles(given, Math.min(job.memoryBytes, MOST_FILE_BYTES));
  let started = performance.now();

  const { status, faulted } = runInstance(job.wasm, {
    words: job.words.map(toUtf8),
    environment: new Map(Object.entries(job.environment).map(([name, value]) => [toUtf8(name), toUtf8(value)])),
    memoryBytes: job.memoryBytes,
    files,
    inherited: (descriptor) => streams[descriptor],
    identity: () => ({ system: 'Thaw', release: 'sandbox', host: 'localhost', process: 1 }),
    processorMilliseconds: () => performance.now() - started,
    sleep(milliseconds) {
      output.flush();
      sleep(milliseconds);
      started += milliseconds;
    },
    ...widen?.(files, () => output.flush()),
  });

  output.flush();
  const changes = files.changes();
  const result = {
    ending: output.isFull ? 'output' : faulted ? 'fault' : 'exit',
    status: output.isFull ? null : status,
    files: Object.fromEntries(Array.from(changes.files, ([name, content]) => [fromUtf8(name), content])),
    removed: changes.removed.map(fromUtf8),
  } as const;
  report({ kind: 'end', result });
}

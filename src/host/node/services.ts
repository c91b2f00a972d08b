/** The main thread's work for the program: commands, and the keyboard. It is loaded at the first request. */
import { isUtf8 } from 'node:buffer';
import { type ChildProcess, spawn, type StdioOptions } from 'node:child_process';
import { once } from 'node:events';
import { constants } from 'node:os';
import type { Readable } from 'node:stream';
import { fromUtf8 } from '../bytes.ts';
import type { Channel } from '../running.ts';
import { type Environment, fail } from '../system.ts';

export interface Command {
  readonly text: string;
  readonly direction?: 'read' | 'write';
  /** Absent until the program changes it. */
  readonly folder?: string;
  readonly environment: Environment;
}

/**
 * Node's pipes are sockets, which a command cannot open as /dev/stdin, and whose closing it reports as an error. So
 * `cat` stands between, and the command, which is `$0`, has a true pipe. The status is still the command's.
 */
const THROUGH_PIPE = {
  read: 'exec 3>&1; exit $({ { /bin/sh -c "$0" sh 3>&- 4>&-; echo $? >&4; } | command -p cat >&3 2>&-; } 4>&1)',
  write: 'command -p cat 2>&- | /bin/sh -c "$0" sh',
};

const IS_WINDOWS = process.platform === 'win32';
const NOTHING = new Uint8Array();

/** Node passes only text to a command, so the shell itself has to make any other bytes. */
function asText(command: string): string {
  if (IS_WINDOWS || isUtf8(Buffer.from(command, 'latin1'))) return fromUtf8(command);
  const escaped = command.replace(/[^\w ]/g, (byte) => `\\${byte.charCodeAt(0).toString(8).padStart(3, '0')}`);
  return `eval "$(printf '${escaped}')"`;
}

/** The next bytes, which are none at the end, or undefined if the time passes first. */
function nextBytes(stream: Readable, milliseconds = Infinity): Promise<Uint8Array | undefined> {
  if (stream.readableEnded || stream.destroyed) return Promise.resolve(NOTHING);
  return new Promise((resolve) => {
    let isSettled = false;
    const settle = (bytes?: Uint8Array) => {
      if (isSettled) return;
      isSettled = true;
      clearTimeout(timer);
      stream.pause().off('data', settle).off('end', end).off('error', end);
      resolve(bytes && Uint8Array.from(bytes));
    };
    const end = () => settle(NOTHING);
    // The event loop must look at the stream once more after the time is up.
    const timer = milliseconds === Infinity ? undefined : setTimeout(() => setImmediate(settle), milliseconds);
    stream.on('data', settle).on('end', end).on('error', end).resume();
  });
}

interface Running {
  readonly child: ChildProcess;
  /** Node drains the output of a command that has ended, unless something is iterating over it. */
  readonly output?: AsyncIterator<Uint8Array, undefined>;
  next?: Promise<IteratorResult<Uint8Array, undefined>>;
  readonly status: Promise<number>;
}

export class Services {
  private readonly running = new Map<number, Running>();
  private count = 0;
  private isStopped = false;

  /** With `capture`, commands do not share our streams or our group of processes. */
  constructor(private readonly capture?: (bytes: Uint8Array, channel: Channel) => void) {}

  /** Gives the number by which the other requests name the command. */
  async start(command: Command): Promise<number> {
    const child = this.isStopped ? fail('EPERM') : this.spawn(command);
    const status = new Promise<number>((resolve) => {
      child.on('close', (code, signal) => resolve(signal ? constants.signals[signal] : (code! & 0xff) << 8));
    });
    const output = command.direction === 'read' ? child.stdout?.[Symbol.asyncIterator]() : undefined;
    if (!output) child.stdout?.on('data', (bytes: Buffer) => this.capture?.(bytes, 'output'));
    child.stderr?.on('data', (bytes: Buffer) => this.capture?.(bytes, 'errors'));
    // A write that fails is told so by its own callback.
    child.stdin?.on('error', () => {});
    const id = ++this.count;
    this.running.set(id, { child, output, next: output && Services.ahead(output), status });
    await once(child, 'spawn');
    return id;
  }

  /** Gives no bytes at the end. */
  async read(id: number): Promise<Uint8Array> {
    const running = this.running.get(id)!;
    const { value } = await running.next!;
    running.next = Services.ahead(running.output!);
    return value ? new Uint8Array(value) : NOTHING;
  }

  async write(id: number, bytes: Uint8Array): Promise<void> {
    const { stdin } = this.running.get(id)!.child;
    if (await new Promise((resolve) => stdin!.write(bytes, resolve))) fail('EPIPE');
  }

  /** Closes the pipe, and gives the status as `waitpid` does. */
  async finish(id: number): Promise<number> {
    const { child, output, status } = this.running.get(id)!;
    child.stdin?.end();
    if (output) child.stdout?.destroy();
    return status.finally(() => this.running.delete(id));
  }

  setRawMode(isRaw: boolean): void {
    process.stdin.setRawMode(isRaw);
  }

  takeInput(milliseconds: number): Promise<Uint8Array | undefined> {
    return nextBytes(process.stdin, milliseconds);
  }

  /** Ends the commands that are still running, with all that they have started. */
  stop(): void {
    this.isStopped = true;
    for (const { child } of this.running.values()) {
      for (const stream of child.stdio) stream?.destroy();
      try {
        if (child.pid !== undefined) process.kill(IS_WINDOWS ? child.pid : -child.pid, 'SIGKILL');
      } catch {
        // They have all ended already.
      }
    }
  }

  /** A stream that is closed early has simply ended. */
  private static ahead(output: AsyncIterator<Uint8Array, undefined>): Promise<IteratorResult<Uint8Array, undefined>> {
    return output.next().catch(() => ({ done: true, value: undefined }));
  }

  private spawn({ text, direction, folder, environment }: Command): ChildProcess {
    const [input, output] = this.capture ? (['ignore', 'pipe'] as const) : (['inherit', 'inherit'] as const);
    const stdio: StdioOptions = [input, output, output];
    if (direction) stdio[direction === 'write' ? 0 : 1] = 'pipe';
    const env = Object.fromEntries(Array.from(environment, (pair) => pair.map(fromUtf8)));
    const options = { stdio, env, cwd: folder && fromUtf8(folder) };
    if (IS_WINDOWS) return spawn(asText(text), { ...options, shell: true });
    const words = direction ? [THROUGH_PIPE[direction], asText(text)] : [asText(text), 'sh'];
    return spawn('/bin/sh', ['-c', ...words], { ...options, detached: this.capture !== undefined });
  }
}

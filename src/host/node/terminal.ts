/**
 * Standard input, when it is a terminal or a pipe. The worker reads it directly, but only the main thread can wait
 * for it with a time limit or put a terminal in raw mode.
 */
import { bytesOf, stringOf, Unread } from '../bytes.ts';
import { codeOf, exitBySignal, type Keys } from '../system.ts';
import type { Ask } from './requests.ts';
import { Device, isatty, writeTo } from './streams.ts';

const INTERRUPT_KEY = '\x03';
const QUIT_KEY = '\x1c';

export class StandardInput extends Device {
  private readonly unread = new Unread();
  /** The main thread met the end, and the program is yet to. */
  private isAtEnd = false;
  /** Once the main thread has looked at a pipe it reads ahead, so all the rest must come through it. */
  private isRelayed = false;
  private keys: Keys = { single: false, echo: true };

  constructor(private readonly ask: Ask) {
    super(0);
  }

  override read(into: Uint8Array): number {
    if (this.keys.single || this.isRelayed) this.awaitInput(Infinity);
    if (this.unread.isEmpty && !this.isAtEnd) return this.readDirectly(into);
    this.isAtEnd = false;
    const count = this.unread.moveInto(into);
    if (this.keys.single && this.keys.echo) this.echo(into.subarray(0, count));
    return count;
  }

  awaitInput(milliseconds: number): boolean {
    if (!this.unread.isEmpty || this.isAtEnd) return true;
    this.isRelayed ||= !this.isTerminal();
    const bytes = this.ask('takeInput', milliseconds);
    if (bytes) [this.unread.bytes, this.isAtEnd] = [this.keys.single ? cook(bytes) : bytes, bytes.length === 0];
    return bytes !== undefined;
  }

  takeKeys(keys: Keys): void {
    if (keys.single !== this.keys.single) this.ask('setRawMode', keys.single);
    this.keys = keys;
  }

  /** The console of Windows ends a line with two characters. */
  private readDirectly(into: Uint8Array): number {
    const count = super.read(into);
    if (process.platform !== 'win32' || !isatty(0)) return count;
    const line = bytesOf(stringOf(into.subarray(0, count)).replaceAll('\r\n', '\n'));
    into.set(line);
    return line.length;
  }

  private echo(bytes: Uint8Array): void {
    try {
      writeTo([1, 2].find(isatty) ?? 0, bytes);
    } catch (cause) {
      if (codeOf(cause) === undefined) throw cause;
    }
  }
}

/** Node's raw mode takes away more than the gathering of lines, so the rest of the terminal's work is done here. */
function cook(bytes: Uint8Array): Uint8Array {
  const keys = stringOf(bytes);
  if (keys.includes(INTERRUPT_KEY)) throw exitBySignal('interrupt');
  if (keys.includes(QUIT_KEY)) throw exitBySignal('quit');
  return bytesOf(keys.replaceAll('\r', '\n'));
}

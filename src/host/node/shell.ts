/** Commands and their pipes, as the worker sees them. The main thread runs them. */
import { Unread } from '../bytes.ts';
import type { Environment, Shell, Stream } from '../system.ts';
import type { Ask } from './requests.ts';
import type { Command } from './services.ts';

export interface Surroundings {
  /** Absent while it is that of the process. */
  folder(): string | undefined;
  /** Called when a command is about to share the program's streams. */
  lend(): void;
}

export function shellThrough(ask: Ask, surroundings: Surroundings): Shell {
  function start(text: string, direction: Command['direction'], environment: Environment): number {
    surroundings.lend();
    return ask('start', { text, direction, folder: surroundings.folder(), environment });
  }
  function finish(id: number): number {
    surroundings.lend();
    return ask('finish', id);
  }
  return {
    run: (text, environment) => finish(start(text, undefined, environment)),
    start(text, direction, environment): Stream {
      const id = start(text, direction, environment);
      const unread = new Unread();
      const close = () => finish(id);
      function read(into: Uint8Array): number {
        if (unread.isEmpty) unread.bytes = ask('read', id);
        return unread.moveInto(into);
      }
      function write(bytes: Uint8Array): number {
        // Posting the view would copy all of the program's memory.
        ask('write', id, bytes.slice());
        return bytes.length;
      }
      return direction === 'read' ? { read, close } : { write, close };
    },
  };
}

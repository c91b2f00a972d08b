/** The system calls on descriptors, paths, folders and terminals. */
import { fail, type Keys, type OpenMode } from '../system.ts';
import type { Imports, Process } from './process.ts';

const OPEN = { direction: 3, readOnly: 0, writeOnly: 1, create: 0x40, exclusive: 0x80, truncate: 0x200, append: 0x400 };
const POLL = { bytes: 8, eventsOffset: 4, resultOffset: 6, readable: 1, writable: 4 };
const DIRENT = { bytes: 19 + 1024, nameOffset: 19 };
const TERMIOS = { bytes: 60, localFlagsOffset: 12, byLines: 2, echo: 8 };
/** How long `poll` waits on one descriptor before it looks at the others. */
const TURN_MILLISECONDS = 10;

function modeOf(flags: number, permissions: number): OpenMode {
  return {
    reads: (flags & OPEN.direction) !== OPEN.writeOnly,
    writes: (flags & OPEN.direction) !== OPEN.readOnly,
    appends: (flags & OPEN.append) !== 0,
    creates: (flags & OPEN.create) !== 0,
    truncates: (flags & OPEN.truncate) !== 0,
    exclusive: (flags & OPEN.exclusive) !== 0,
    permissions,
  };
}

export function fileFunctions(c: Process): Imports {
  const { descriptors, system: { files } } = c;
  const path = (address: number) => c.memory.string(address) || fail('ENOENT');
  const remove = (name: number) => files.remove(path(name));
  return {
    ...c.plain(-1, {
      open: (name, flags, permissions = 0o666) => descriptors.open(path(name), modeOf(flags, permissions)),
      creat: (name, permissions) =>
        descriptors.open(path(name), modeOf(OPEN.writeOnly | OPEN.create | OPEN.truncate, permissions)),
      close: (descriptor) => void descriptors.close(descriptor),
      dup: (descriptor) => descriptors.duplicate(descriptor),
      read: (descriptor, to, count) => descriptors.read(descriptor, c.memory.range(to, count)),
      write: (descriptor, from, count) => descriptors.write(descriptor, c.memory.range(from, count)),
      lseek: (descriptor, offset, whence) => descriptors.seek(descriptor, offset, whence),
      poll: (requests, count, timeout) => poll(c, requests, count, (timeout | 0) < 0 ? Infinity : timeout),
      access: (name, mode) => (path(name) === '/dev/null' ? 0 : files.access(path(name), mode)),
      remove,
      unlink: remove,
      rmdir: remove,
      rename: (from, to) => files.rename(path(from), path(to)),
      mkdir: (name) => files.makeFolder(path(name)),
      chdir: (name) => files.changeFolder(path(name)),
    }),
    ...c.plain(0, {
      isatty: (descriptor) => descriptors.isTerminal(descriptor) || fail('ENOTTY'),
      getcwd(to, bytes) {
        const folder = files.currentFolder();
        if (to !== 0 && folder.length >= bytes) fail('ERANGE');
        const place = to || c.reserve(Math.max(bytes, folder.length + 1));
        return c.memory.putString(place, folder);
      },
    }),
    ...folderFunctions(c, path),
    ...terminalFunctions(c),
  };
}

function poll(c: Process, requests: number, count: number, milliseconds: number): number {
  const deadline = performance.now() + milliseconds;
  if (count === 0) c.system.sleep(milliseconds);
  for (let wait = 0; ; wait = Math.min(deadline - performance.now(), count === 1 ? Infinity : TURN_MILLISECONDS)) {
    let ready = 0;
    for (let at = requests; at < requests + count * POLL.bytes; at += POLL.bytes) {
      const stream = c.descriptors.stream(c.memory.int(at));
      const wanted = c.memory.view.getInt16(at + POLL.eventsOffset, true);
      const isReadable = (wanted & POLL.readable) !== 0 && (stream.awaitInput?.(Math.max(wait, 0)) ?? true);
      const events = (wanted & POLL.writable) | (isReadable ? POLL.readable : 0);
      c.memory.view.setInt16(at + POLL.resultOffset, events, true);
      if (events !== 0) ready++;
    }
    if (ready > 0 || performance.now() >= deadline) return ready;
  }
}

/** The handle of a folder is the address of the entry that `readdir` fills. */
function folderFunctions(c: Process, path: (address: number) => string): Imports {
  const folders = new Map<number, Iterator<string, undefined>>();
  return {
    ...c.plain(0, {
      opendir(name) {
        const names = ['.', '..', ...c.system.files.list(path(name))];
        const entry = c.blocks.allocate(DIRENT.bytes) || fail('ENOMEM');
        c.memory.range(entry, DIRENT.bytes).fill(0);
        folders.set(entry, names.values());
        return entry;
      },
      readdir(entry) {
        const name = (folders.get(entry) ?? fail('EBADF')).next().value;
        if (name !== undefined) c.memory.putString(entry + DIRENT.nameOffset, name);
        return name === undefined ? 0 : entry;
      },
    }),
    ...c.plain(-1, { closedir: (entry) => (folders.delete(entry) ? c.blocks.free(entry) : fail('EBADF')) }),
  };
}

/** Of a terminal's settings, only whether it gathers lines and whether it echoes can be changed. */
function terminalFunctions(c: Process): Imports {
  let keys: Keys = { single: false, echo: true };
  const terminal = (descriptor: number) =>
    (c.descriptors.isTerminal(descriptor) ? c.descriptors.stream(descriptor) : fail('ENOTTY'));
  return c.plain(-1, {
    tcgetattr(descriptor, settings) {
      terminal(descriptor);
      c.memory.range(settings, TERMIOS.bytes).fill(0);
      const flags = (keys.single ? 0 : TERMIOS.byLines) | (keys.echo ? TERMIOS.echo : 0);
      c.memory.putInt(settings + TERMIOS.localFlagsOffset, flags);
    },
    tcsetattr(descriptor, _when, settings) {
      const flags = c.memory.int(settings + TERMIOS.localFlagsOffset);
      const wanted = { single: (flags & TERMIOS.byLines) === 0, echo: (flags & TERMIOS.echo) !== 0 };
      terminal(descriptor).takeKeys?.(wanted);
      keys = wanted;
    },
  });
}

/** The `System` of a program that is run as a command, and has all that the process has. */
import { fstatSync, readFileSync, type Stats } from 'node:fs';
import { hostname, release, totalmem, type } from 'node:os';
import { isAbsolute, resolve } from 'node:path';
import { fromUtf8, toUtf8 } from '../bytes.ts';
import { runInstance } from '../instance.ts';
import { sleep } from '../sandbox/system.ts';
import type { Environment, Exit, Stream } from '../system.ts';
import { DiskFiles } from './disk.ts';
import type { Ask } from './requests.ts';
import { shellThrough } from './shell.ts';
import { Device, SharedFile } from './streams.ts';
import { StandardInput } from './terminal.ts';

/** The highest that a shell can redirect. */
const LAST_INHERITED = 9;
/** Node's own pipes have both their ends below this. */
const END_OF_NODES_OWN = 32;

function statusOf(descriptor: number): Stats | undefined {
  try {
    return fstatSync(descriptor);
  } catch {
    return undefined;
  }
}

/** Node opens descriptors of its own among those that it inherits. This must be asked before the program opens any. */
function inheritedDescriptors(): Map<number, Stats> {
  const all = Array.from({ length: LAST_INHERITED + 1 }, (_, descriptor) => statusOf(descriptor));
  if (all.slice(3).some((status) => status?.isFIFO())) {
    while (all.length < END_OF_NODES_OWN) all.push(statusOf(all.length));
  }
  const endsOf = ({ ino }: Stats) => all.filter((other) => other?.isFIFO() && other.ino === ino).length;
  const isStandard = ({ ino }: Stats) => all.slice(0, 3).some((standard) => standard?.ino === ino);
  const isInherited = (status: Stats) =>
    status.isFile() || (status.isFIFO() ? endsOf(status) === 1 || isStandard(status) : isStandard(status));
  return new Map(all.slice(0, LAST_INHERITED + 1).flatMap((status, descriptor) =>
    (status && (descriptor < 3 || isInherited(status)) ? [[descriptor, status] as const] : [])));
}

/** The strings of a file in which Linux lists them, or none. Node itself replaces the bytes that are not UTF-8. */
function listedByLinux(name: 'cmdline' | 'environ'): string[] {
  try {
    return readFileSync(`/proc/self/${name}`, 'latin1').split('\0').slice(0, -1);
  } catch {
    return [];
  }
}

function environmentOfProcess(): Environment {
  const variables = Object.entries(process.env).map(([name, value = '']) => [name, value] as const);
  const environment = new Map(variables.map(([name, value]) => [toUtf8(name), toUtf8(value)]));
  if (variables.some(([, value]) => value.includes('\ufffd'))) {
    for (const [name, value] of listedByLinux('environ').map((each) => each.split(/=(.*)/s, 2))) {
      environment.set(name, value ?? '');
    }
  }
  // Windows ignores the case of a name, and programs ask in capitals.
  if (process.platform === 'win32') {
    for (const [name, value] of [...environment]) environment.set(name.toUpperCase(), value);
  }
  return environment;
}

/** The last words of the command line are the program's, but Node makes the first absolute. */
function bytesOfWords(words: readonly string[]): string[] {
  const typed = listedByLinux('cmdline');
  return words.map((word, index) => {
    const bytes = typed.at(index - words.length) ?? '';
    const text = fromUtf8(bytes);
    return text === word || (index === 0 && isAbsolute(word) && resolve(text) === word) ? bytes : toUtf8(word);
  });
}

export function runAsCommand(wasm: Uint8Array, words: readonly string[], ask: Ask, end: (exit: Exit) => never): never {
  const files = new DiskFiles();
  const inherited = inheritedDescriptors();
  const shared: SharedFile[] = [];
  const lend = () => shared.forEach((file) => file.lend());
  const before = process.cpuUsage();

  function inherit(descriptor: number): Stream | undefined {
    const status = inherited.get(descriptor);
    if (status?.isFile()) return shared[shared.push(new SharedFile(descriptor)) - 1];
    return status && (descriptor === 0 ? new StandardInput(ask) : new Device(descriptor));
  }
  function leave(ending: Exit): never {
    lend();
    return end(ending);
  }
  return leave(runInstance(wasm, {
    words: bytesOfWords(words),
    environment: environmentOfProcess(),
    memoryBytes: totalmem(),
    files,
    shell: shellThrough(ask, { folder: () => files.folder, lend }),
    inherited: inherit,
    identity: () => ({ system: type(), release: release(), host: toUtf8(hostname()), process: process.pid }),
    processorMilliseconds() {
      const { user, system } = process.cpuUsage(before);
      return (user + system) / 1000;
    },
    sleep,
    leave,
  }));
}

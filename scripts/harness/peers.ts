/** The implementations that Thaw is compared with. A peer works in the program's folder, and may write there. */
import { readdirSync, readFileSync } from 'node:fs';
import { extname, join } from 'node:path';
import { THAW } from '../folders.ts';
import { nameOf } from './companions.ts';
import { runLimited } from './process.ts';

export interface Peer {
  /** Its usual command, and the option of `npm run bench` that names another. */
  readonly name: string;
  /** Where the name is no command: the command, and what it is for. */
  readonly command?: string;
  readonly role?: string;
  readonly extensions: readonly string[];
  /** Whether Debian has it and it takes the programs of the tests, so that they can count on it. */
  readonly packaged: boolean;
  /** False for a file that is only linked into others. */
  isProgram(text: string): boolean;
  /** Each of the rest gives the words of a command. This one makes a library ready for programs to link. */
  prepare(tool: string, library: string): string[];
  build(tool: string, source: string, executable: string): string[];
  runBuilt(tool: string, source: string, executable: string): string[];
  runSource(tool: string, source: string): string[];
}

export const PEERS: readonly Peer[] = [
  {
    name: 'icont',
    extensions: ['.icn'],
    packaged: true,
    isProgram: (text) => /^\s*procedure\s+main\s*\(/m.test(text),
    prepare: (tool, library) => [tool, '-s', '-c', library],
    build: (tool, source, executable) => [tool, '-s', '-o', executable, source],
    runBuilt: (_tool, _source, executable) => [executable],
    runSource: (tool, source) => [tool, '-s', source, '-x'],
  },
  {
    // It compiles at each run, so there is nothing to build.
    name: 'spitbol',
    extensions: ['.sno', '.sbl', '.spt'],
    packaged: false,
    isProgram: (text) => /^end(?![^\s;])/im.test(text),
    prepare: () => ['true'],
    build: () => ['true'],
    runBuilt: (tool, source) => [tool, '-b', source],
    runSource: (tool, source) => [tool, '-b', source],
  },
  {
    // It builds the twin in C that stands beside each Y program.
    name: 'gcc',
    extensions: ['.y'],
    packaged: false,
    isProgram: (text) => /^(integer )?main\(/m.test(text),
    prepare: () => ['true'],
    build: (tool, source, executable) => [tool, '-O2', '-o', executable, `${nameOf(source)}.c`, '-lm'],
    runBuilt: (_tool, _source, executable) => [executable],
    runSource: (tool, source) => ['sh', '-c', '"$0" -O2 "$1" -lm && ./a.out', tool, `${nameOf(source)}.c`],
  },
  {
    // Summer has no other implementation, so Thaw itself builds the twin in Icon of each program.
    name: 'twin',
    command: THAW,
    role: 'thaw that builds the Icon twins of Summer programs',
    extensions: ['.sm'],
    packaged: false,
    isProgram: (text) => /^program\b/m.test(text),
    prepare: () => ['true'],
    build: (tool, source, executable) => [tool, 'build', twinOf(source), '-o', executable],
    runBuilt: (_tool, _source, executable) => [executable],
    runSource: (tool, source) => [tool, 'run', twinOf(source)],
  },
];

function twinOf(source: string): string {
  return join('twins', `${nameOf(source)}.icn`);
}

export function peerOf(path: string): Peer | undefined {
  return PEERS.find(({ extensions }) => extensions.includes(extname(path).toLowerCase()));
}

export function isProgram(path: string): boolean {
  return peerOf(path)?.isProgram(readFileSync(path, 'latin1')) ?? false;
}

/** A file that is only ever included may fail here. If a true library does, so will the program that links it. */
export async function prepareLibraries(peer: Peer, tool: string, folder: string): Promise<void> {
  const libraries = readdirSync(folder).filter((name) => peerOf(name) === peer && !isProgram(join(folder, name)));
  for (const library of libraries) await runLimited(peer.prepare(tool, library), { folder });
}

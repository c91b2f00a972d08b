/** Which target suits this machine, and how it starts the executables of another. The launcher loads this. */
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { type TargetName, TARGETS } from '../driver/options.ts';

interface Machine {
  /** Its name to Node, and to the GNU tools. */
  readonly node: string;
  readonly gnu: string;
  /** The dynamic linker of glibc, which every executable names. */
  readonly loader: string;
}

export const MACHINES: Readonly<Record<string, Machine>> = {
  'x86-64': { node: 'x64', gnu: 'x86_64', loader: '/lib64/ld-linux-x86-64.so.2' },
  aarch64: { node: 'arm64', gnu: 'aarch64', loader: '/lib/ld-linux-aarch64.so.1' },
  riscv64: { node: 'riscv64', gnu: 'riscv64', loader: '/lib/ld-linux-riscv64-lp64d.so.1' },
};

/** On these systems, a file with the loader's name is only a stand-in. */
const MARKS_OF_NO_GLIBC = ['/etc/alpine-release', '/etc/NIXOS'];

function isThisProcessor(machine: Machine | undefined): boolean {
  return process.platform === 'linux' && machine?.node === process.arch;
}

export function ownTarget(): TargetName {
  const own = TARGETS.find((target) => isThisProcessor(MACHINES[target]) && existsSync(MACHINES[target].loader));
  return own && !MARKS_OF_NO_GLIBC.some(existsSync) ? own : 'wasm';
}

/** The command that emulates a target, which is empty if none is needed, or else why there is none. */
export type Emulator = { readonly command: readonly string[] } | { readonly obstacle: string };

export function emulatorFor(target: TargetName): Emulator {
  const machine: Machine | undefined = MACHINES[target];
  if (!machine || isThisProcessor(machine)) return { command: [] };
  const { gnu, loader } = machine;
  if (process.platform !== 'linux') return { obstacle: 'its programs run only on Linux' };
  const folders = (process.env.PATH ?? '').split(delimiter).filter((folder) => folder !== '');
  const qemu = folders.flatMap((folder) => ['', '-static'].map((suffix) => join(folder, `qemu-${gnu}${suffix}`)))
    .find(existsSync);
  if (!qemu) return { obstacle: `qemu-${gnu}, from the package qemu-user, is not installed` };
  const roots = [process.env.QEMU_LD_PREFIX, `/usr/${gnu}-linux-gnu`, '/'];
  const root = roots.find((each) => each && existsSync(join(each, loader)));
  if (!root) return { obstacle: `its C library is not in /usr/${gnu}-linux-gnu, nor in QEMU_LD_PREFIX` };
  return { command: [qemu, '-L', root] };
}

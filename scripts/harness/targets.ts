/** How this machine starts the executables of each target: by itself, through Node, or under Debian's qemu-user. */
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { MACHINES } from '../../src/cli/machine.ts';

/** The machine's name to the GNU tools, if this one is another. */
function emulated(target: string): string | undefined {
  const names = MACHINES[target];
  return names && names.node !== process.arch ? names.gnu : undefined;
}

/** The name of one of the GNU tools, such as `gcc` or `as`, for a native target. */
export function crossTool(target: string, tool: string): string {
  const machine = emulated(target);
  return machine ? `${machine}-linux-gnu-${tool}` : tool;
}

/** With no limit a program reserves addresses for all of memory, which takes qemu over a second. */
const LIMITED = ['prlimit', `--data=${2 ** 32}`];

/** The words that come before an executable's path. */
export function starter(target: string): string[] {
  const machine = emulated(target);
  if (machine) return [...LIMITED, `qemu-${machine}`, '-L', `/usr/${machine}-linux-gnu`];
  return target === 'wasm' ? [process.execPath] : [];
}

/** Why a target's executables cannot be run here, if they cannot. Under CI they must be, so there is never a reason. */
export function obstacleTo(target: string): string | undefined {
  if (process.env.CI === 'true' || !emulated(target)) return undefined;
  const [emulator, , libraries] = starter(target).slice(LIMITED.length);
  if (spawnSync(emulator, ['--version']).status !== 0) return "Debian's qemu-user is not installed";
  return existsSync(join(libraries, 'lib')) ? undefined : `Debian's cross libc for ${target} is not installed`;
}

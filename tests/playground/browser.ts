/** `thaw playground` and Chromium, as a user has them. */
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { type Browser, chromium } from 'playwright-core';
import { THAW } from '../../scripts/folders.ts';

export const CHROMIUM = process.env.THAW_CHROMIUM
  ?? spawnSync('sh', ['-c', 'command -v chromium']).stdout.toString().trim();

/** The browser has no business with any host but this one. */
const QUIET = [
  '--disable-gpu', '--disable-quic', '--disable-background-networking', '--disable-component-update', '--disable-sync',
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
];

export function startBrowser(): Promise<Browser> {
  return chromium.launch({ executablePath: CHROMIUM, args: QUIET });
}

export async function startServer() {
  const server = spawn(process.execPath, [THAW, 'playground', '--port', '0'], { stdio: ['ignore', 'pipe', 'inherit'] });
  const [greeting] = await once(server.stdout, 'data');
  return { address: /http\S+/.exec(String(greeting))![0], stop: () => server.kill() };
}

/** The files of the playground, served on loopback or copied to a folder. A request can name nothing but these. */
import { once } from 'node:events';
import { copyFileSync, existsSync, mkdirSync, readFileSync } from 'node:fs';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { dirname, extname, join } from 'node:path';
import { TARGETS } from '../driver/options.ts';
import type { Playground } from './playground.ts';
import { STANDARD_ERROR, STANDARD_OUTPUT, write } from './streams.ts';

const LOOPBACK = '127.0.0.1';
/** Links and drafts belong to an address, so it should be the same each time. */
const USUAL_PORT = 8429;

const PAGE = 'index.html';
const FILES = [
  PAGE, 'playground.css', 'playground.js', 'glossaries.json', 'licences.txt',
  'web.js', 'web-compiler.js', 'web-runner.js',
  ...TARGETS.flatMap((target) => ['runtime', 'selector', 'merges'].map((name) => `${target}/${name}.bin`)),
];

const MEDIA_TYPES: Readonly<Record<string, string>> = {
  '.html': 'text/html; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.txt': 'text/plain; charset=utf-8',
  '.json': 'application/json',
  '.bin': 'application/octet-stream',
};

/** False if that failed, and it has said why. */
export async function offerPlayground({ port, output }: Playground, buildFolder: string): Promise<boolean> {
  const files = FILES.filter((name) => existsSync(join(buildFolder, name)));
  try {
    if (output === undefined) await serve(files, buildFolder, port);
    else copy(files, buildFolder, output);
    return true;
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    const reason = code === 'EADDRINUSE' ? `port ${port} is in use` : message;
    write(STANDARD_ERROR, `error: cannot ${output === undefined ? 'serve' : 'write'} the playground: ${reason}\n`);
    return false;
  }
}

function copy(files: readonly string[], from: string, to: string): void {
  for (const name of files) {
    mkdirSync(dirname(join(to, name)), { recursive: true });
    copyFileSync(join(from, name), join(to, name));
  }
}

async function serve(files: readonly string[], folder: string, port: number | undefined): Promise<void> {
  const contents = new Map(files.map((name) => [name, readFileSync(join(folder, name))]));
  const server = createServer((request, response) => respond(contents, request, response));
  await (port === undefined ? listen(server, USUAL_PORT).catch(() => listen(server, 0)) : listen(server, port));
  const address = `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`;
  write(STANDARD_OUTPUT, `The playground is at ${address}\nCtrl-C stops it.\n`);
}

async function listen(server: Server, port: number): Promise<void> {
  await once(server.listen(port, LOOPBACK), 'listening');
}

function respond(contents: ReadonlyMap<string, Buffer>, request: IncomingMessage, response: ServerResponse): void {
  const name = (request.url ?? '').split('?')[0].slice(1) || PAGE;
  const content = contents.get(name);
  if (request.method !== 'GET' && request.method !== 'HEAD') {
    response.writeHead(405, { allow: 'GET, HEAD' }).end();
  } else if (content) {
    const headers = { 'content-type': MEDIA_TYPES[extname(name)], 'x-content-type-options': 'nosniff' };
    response.writeHead(200, { ...headers, 'content-length': content.length, 'cache-control': 'no-cache' }).end(content);
  } else {
    response.writeHead(404, { 'content-type': 'text/plain' }).end('There is no such file.\n');
  }
}

/** The command line of `thaw playground`. */
import { parseArgs } from 'node:util';
import { type Command, UsageError } from './arguments.ts';

export interface Playground {
  readonly kind: 'playground';
  /** With none, the usual port is tried, and then any that is free. */
  readonly port?: number;
  /** The folder to write the page's files to, in place of serving them. */
  readonly output?: string;
}

const HELP = `Usage: thaw playground [--port N | -o DIR]

Serves the playground, a page that compiles and runs programs in the browser, to this machine only.

  --port N    listen on this port; 0 takes any that is free
  -o DIR      write the page's files to DIR, for any web server to serve, and stop
`;

const OPTIONS = {
  port: { type: 'string' },
  output: { type: 'string', short: 'o' },
  help: { type: 'boolean', short: 'h' },
} as const;

function valuesOf(words: readonly string[]) {
  try {
    return parseArgs({ args: [...words], options: OPTIONS }).values;
  } catch (cause) {
    throw new UsageError((cause as Error).message.split(/\n|\. /)[0].replace(/^./, (letter) => letter.toLowerCase()));
  }
}

export function parsePlayground(words: readonly string[]): Command {
  const { port, output, help } = valuesOf(words);
  if (help) return { kind: 'help', text: HELP };
  if (port === undefined) return { kind: 'playground', output };
  if (output !== undefined) throw new UsageError('--port and -o do not go together');
  if (!/^\d+$/.test(port) || Number(port) > 0xffff) throw new UsageError(`--port takes 0 to 65535, not '${port}'`);
  return { kind: 'playground', port: Number(port) };
}

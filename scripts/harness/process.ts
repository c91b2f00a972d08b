/** Runs a program that may be faulty, within limits of time and output. */
import { spawn } from 'node:child_process';
import { closeSync, openSync } from 'node:fs';

export interface Setting {
  readonly folder: string;
  /** The file on standard input. By default that is empty. */
  readonly input?: string;
  /** Changes to the environment, in which undefined removes a variable. */
  readonly environment?: NodeJS.ProcessEnv;
  /** Sends standard error to standard output, keeping their order. */
  readonly merged?: boolean;
  readonly seconds?: number;
}

/** Each character of the two texts is one byte. */
export interface Outcome {
  readonly output: string;
  readonly errors: string;
  /** The exit status, or else what stopped the program. */
  readonly status: number | string;
}

export const DEFAULT_SECONDS = 60;
const OUTPUT_BYTES = 16 << 20;

export function runLimited(command: readonly string[], setting: Setting): Promise<Outcome> {
  const { folder, input, environment, merged, seconds = DEFAULT_SECONDS } = setting;
  const [file, ...words] = merged ? ['/bin/sh', '-c', 'exec "$@" 2>&1', 'sh', ...command] : command;
  const descriptor = input === undefined ? 'ignore' : openSync(input, 'r');
  const env = { ...process.env, ...environment };
  const child = spawn(file, words, { cwd: folder, env, stdio: [descriptor, 'pipe', 'pipe'] });
  if (descriptor !== 'ignore') closeSync(descriptor);

  const streams = [child.stdout, child.stderr];
  let stopped: string | undefined;
  const stop = (reason: string) => {
    stopped ??= reason;
    child.kill('SIGKILL');
    for (const stream of streams) stream?.destroy();
  };
  const timer = setTimeout(stop, seconds * 1000, `still running after ${seconds} seconds`);
  const texts = ['', ''];
  for (const [index, stream] of streams.entries()) {
    stream?.setEncoding('latin1').on('data', (text: string) => {
      texts[index] += text;
      if (texts[index].length > OUTPUT_BYTES) stop('too much output');
    });
  }
  child.on('error', ({ message }) => stop(message));
  return new Promise((resolve) => {
    child.on('close', (status, signal) => {
      clearTimeout(timer);
      resolve({ output: texts[0], errors: texts[1], status: stopped ?? status ?? `killed by ${signal}` });
    });
  });
}

export function isInstalled(command: string): Promise<boolean> {
  return runLimited(['/bin/sh', '-c', 'command -v "$0"', command], { folder: '/' }).then(({ status }) => status === 0);
}

/** Why a command failed, in a line. */
export function complaint({ output, errors, status }: Outcome): string {
  return (errors || output).trim().split('\n')[0] || (typeof status === 'number' ? `status ${status}` : status);
}

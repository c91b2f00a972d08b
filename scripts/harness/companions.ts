/** The files that stand beside a program NAME.EXTENSION and say how to run it. All are optional. */
import { existsSync, readFileSync } from 'node:fs';
import { basename, extname } from 'node:path';

export function nameOf(program: string): string {
  return basename(program, extname(program));
}

export function companion(program: string, extension: string): string | undefined {
  const path = program.slice(0, program.length - extname(program).length) + extension;
  return existsSync(path) ? path : undefined;
}

/** As bytes, one to a character. */
export function companionText(program: string, extension: string): string | undefined {
  const path = companion(program, extension);
  return path && readFileSync(path, 'latin1');
}

export function companionLines(program: string, extension: string): string[] {
  const path = companion(program, extension);
  return path ? readFileSync(path, 'utf8').split('\n').filter(Boolean) : [];
}

/** NAME.args holds words between white space. A word in quotes may be empty or hold spaces. */
export function argumentsOf(program: string): string[] {
  const words = companionLines(program, '.args').join(' ').matchAll(/"([^"]*)"|'([^']*)'|(\S+)/g);
  return Array.from(words, ([, double, single, bare]) => double ?? single ?? bare);
}

/** NAME.env holds lines of the form VARIABLE=value. */
export function environmentOf(program: string): NodeJS.ProcessEnv {
  return Object.fromEntries(companionLines(program, '.env').map((line) => line.split(/=(.*)/, 2)));
}

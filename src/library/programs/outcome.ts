/** Runs a compiled program through the platform's host, and gives its output as text. */
import { limitsOf } from './job.ts';
import type { Platform } from './platform.ts';
import type { Diagnostic, Ending, Outcome, Program, RunOptions } from './types.ts';

/** A byte-order mark in the output is the program's own. */
function newDecoder() {
  return new TextDecoder('utf-8', { ignoreBOM: true });
}

export async function runProgram(
  platform: Platform, { name, target, bytes }: Program, options: RunOptions, diagnostics: readonly Diagnostic[],
): Promise<Outcome> {
  if (target !== 'wasm') throw new TypeError(`only a program for wasm can be run, and this one is for ${target}`);
  const { input, files, environment, allow, signal, onOutput } = options;
  // A character may be split between two pieces of a stream.
  const decoders = { output: newDecoder(), errors: newDecoder() };
  const tell = (text: string, stream: keyof typeof decoders) => text !== '' && onOutput?.(text, stream);
  const { output, errors, ...rest } = await platform.runModule(bytes, {
    name, input, files, environment, allow, signal,
    arguments: options.arguments,
    limits: limitsOf(options.limits),
    onOutput: onOutput && ((piece, stream) => tell(decoders[stream].decode(piece, { stream: true }), stream)),
  });
  for (const stream of ['output', 'errors'] as const) tell(decoders[stream].decode(), stream);
  const texts = { output: newDecoder().decode(output), errors: newDecoder().decode(errors) };
  return { ...rest, ...texts, bytes: { output, errors }, diagnostics };
}

export function unstarted(ending: Ending, diagnostics: readonly Diagnostic[]): Outcome {
  const bytes = { output: new Uint8Array(), errors: new Uint8Array() };
  return { ending, status: null, output: '', errors: '', bytes, files: {}, removed: [], diagnostics, milliseconds: 0 };
}

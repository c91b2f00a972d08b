/**
 * What the user works on, and the form in which a link or the browser's storage holds it:
 *
 *   v1.DATA    DATA is the JSON of a `Work`, in UTF-8, deflated with no header, in base64url
 */
import type { Language } from 'thaw-compiler';

export interface Work {
  readonly language: Language;
  readonly source: string;
  readonly input: string;
  /** Words between blanks, in quotes if they hold any. */
  readonly arguments: string;
}

export const LANGUAGE_TITLES: Readonly<Record<Language, string>> = {
  icon: 'Icon', snobol4: 'SNOBOL4', spitbol: 'SPITBOL', snocone: 'Snocone', sno: 'sno', summer: 'Summer', y: 'Y',
  cmm: 'C--',
};

const VERSION = 1;
const MOST_BYTES = 16 << 20;

export class LinkError extends Error {}

export function wordsOf(work: Work): string[] {
  const words = work.arguments.matchAll(/"([^"]*)"|'([^']*)'|(\S+)/g);
  return Array.from(words, ([, double, single, bare]) => double ?? single ?? bare);
}

export async function pack(work: Work): Promise<string> {
  const deflated = new Blob([JSON.stringify(work)]).stream().pipeThrough(new CompressionStream('deflate-raw'));
  const bytes = new Uint8Array(await new Response(deflated).arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));
  return `v${VERSION}.${base64.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '')}`;
}

export async function unpack(packed: string): Promise<Work> {
  const [, version, data = ''] = /^v(\d+)\.(.*)$/.exec(packed) ?? [];
  if (Number(version) > VERSION) throw new LinkError('This link is from a later version of Thaw.');
  const work: unknown = await inflate(data).then(JSON.parse).catch(() => null);
  if (!isWork(work)) throw new LinkError('This link is damaged: a part of it may have been cut off.');
  return work;
}

async function inflate(data: string): Promise<string> {
  const bytes = Uint8Array.from(atob(data.replaceAll('-', '+').replaceAll('_', '/')), (each) => each.charCodeAt(0));
  let size = 0;
  const bounded = new TransformStream<Uint8Array>({
    transform(piece, controller) {
      size += piece.length;
      if (size > MOST_BYTES) controller.error();
      else controller.enqueue(piece);
    },
  });
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream('deflate-raw')).pipeThrough(bounded);
  return new Response(stream).text();
}

function isWork(value: unknown): value is Work {
  const { language, source, input, arguments: words } = (value ?? {}) as Record<string, unknown>;
  const areTexts = [language, source, input, words].every((each) => typeof each === 'string');
  return areTexts && Object.hasOwn(LANGUAGE_TITLES, language as string);
}

/**
 * Memory for the compiler. When its heap is full, V8 aborts the process, but it only ends a worker. A worker takes time
 * to start, so a compilation starts without one, and starts again in one once it has read enough to be in danger.
 */
import { readFileSync } from 'node:fs';
import { getHeapStatistics } from 'node:v8';
import type { Readings } from '../source/files.ts';
import type { Source } from '../source/source.ts';

/** Twice the heap that the densest programs take at -O2. */
const HEAP_PER_SOURCE_BYTE = 16_000;
/** About what plain programs take. It decides where there is no room even for a worker. */
const USUAL_HEAP_PER_SOURCE_BYTE = { compile: 2000, check: 300 };
/** Less than this fits wherever Node itself does. */
const HARMLESS_BYTES = 2000;
/** What a worker takes outside its old generation. */
const OTHER_BYTES = 256 * 2 ** 20;
const LEAST_HEAP_BYTES = 32 * 2 ** 20;

export type Work = keyof typeof USUAL_HEAP_PER_SOURCE_BYTE;

interface Room {
  readonly heapBytes: number;
  readonly fitsWorker: boolean;
}

/** What a compilation throws to ask for a worker. It goes by its name, since each bundle has its own classes. */
export interface WantOfRoom extends Room {
  readonly name: 'WantOfRoom';
  /** The largest file so far. */
  readonly path: string;
  readonly work: Work;
  readonly readings: Readings;
}

export function isWantOfRoom(cause: unknown): cause is WantOfRoom {
  return cause instanceof Error && cause.name === 'WantOfRoom';
}

/** Gives what to call with each source that is read. */
export function watchRoom(readings: Readings, work: Work): (source: Source) => void {
  const sources: Source[] = [];
  let bytes = 0;
  let room: Room | undefined;
  return (source) => {
    sources.push(source);
    bytes += source.text.length;
    if (bytes < HARMLESS_BYTES) return;
    room ??= findRoom();
    if (bytes * (room.fitsWorker ? HEAP_PER_SOURCE_BYTE : USUAL_HEAP_PER_SOURCE_BYTE[work]) < room.heapBytes) return;
    const { path } = sources.reduce((largest, each) => (each.text.length > largest.text.length ? each : largest));
    const want: WantOfRoom = { name: 'WantOfRoom', path, work, readings, ...room };
    throw Object.assign(new Error('the compiler needs a worker'), want);
  };
}

function findRoom(): Room {
  const caps = [roomUnder('address space', 'VmSize'), roomUnder('data size', 'VmData')];
  const cap = Math.min(...caps, process.constrainedMemory() || Infinity);
  const fitsWorker = cap > OTHER_BYTES + LEAST_HEAP_BYTES;
  const granted = ((fitsWorker ? cap - OTHER_BYTES : cap) * 3) / 4;
  return { heapBytes: Math.min(granted, getHeapStatistics().heap_size_limit), fitsWorker };
}

/** What remains under one of the caps of `ulimit`. Only Linux tells. */
function roomUnder(limit: string, usage: string): number {
  const figure = (file: string, label: string): number =>
    Number(new RegExp(`^${label}\\s+(\\d+)`, 'm').exec(readFileSync(`/proc/self/${file}`, 'latin1'))?.[1] ?? Infinity);
  try {
    const cap = figure('limits', `Max ${limit}`);
    return cap === Infinity ? cap : cap - 1024 * figure('status', `${usage}:`);
  } catch {
    return Infinity;
  }
}

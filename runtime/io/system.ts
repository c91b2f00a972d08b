/** The operating system, apart from open files: names, commands, the environment and clocks. */
import { runOutOfMemory } from '../heap/exhaustion.ts';
import { addressOf, load64, load8, loadSigned32, stackBytes, store64, store8 } from '../machine.ts';
import type { Address, i64 } from '../machine.ts';
import { searchByte } from '../values/comparison.ts';
import { copyBytes } from '../values/memory.ts';
import { stringFromC } from '../values/strings.ts';
import {
  chdir, clockGettime, free, getenv, gethostname, INTERRUPTED, lastError, localtime, nanosleep, realloc, remove,
  rename, system,
} from './libc.ts';
import { shareFiles } from './open.ts';

const REAL_TIME_CLOCK = 0;
const PROCESS_TIME_CLOCK = 2;
const NANOSECONDS = 1000000000;
const HOST_NAME_BYTES = 256;
const ZERO_DIGIT = 48;

/** A copy outside the heap with a zero after it, which the caller frees. */
export function toC(text: string): Address {
  const copy = realloc(0, text.length + 1);
  if (copy === 0) runOutOfMemory(true);
  copyBytes(copy, addressOf(text), text.length);
  store8(copy + text.length, 0);
  return copy;
}

/** C would take a name with a zero in it for a shorter one, and so act on the wrong file. */
export function isCString(text: string): boolean {
  return searchByte(text, 0, 0, text.length) === text.length;
}

/** Removes a file or an empty directory. */
export function removeFile(name: string): boolean {
  const path = toC(name);
  const done = isCString(name) && remove(path) === 0;
  free(path);
  return done;
}

export function renameFile(from: string, to: string): boolean {
  const fromPath = toC(from);
  const toPath = toC(to);
  const done = isCString(from) && isCString(to) && rename(fromPath, toPath) === 0;
  free(fromPath);
  free(toPath);
  return done;
}

export function changeDirectory(name: string): boolean {
  const path = toC(name);
  const done = isCString(name) && chdir(path) === 0;
  free(path);
  return done;
}

export function hostName(): string {
  const name = stackBytes(HOST_NAME_BYTES);
  return gethostname(name, HOST_NAME_BYTES) === 0 ? stringFromC(name) : '';
}

/** Runs a shell command, and returns its status as `waitpid` gives it, or -1. */
export function runCommand(command: string): i64 {
  if (!isCString(command)) return -1;
  shareFiles();
  const text = toC(command);
  const status = system(text);
  free(text);
  return status;
}

/** What a shell would report for a status from `waitpid`: the exit code, or 128 and the signal. */
export function exitCodeOf(status: i64): i64 {
  if (status < 0) return status;
  return (status & 0x7f) === 0 ? (status >> 8) & 0xff : 128 + (status & 0x7f);
}

function findVariable(name: string): Address {
  const key = toC(name);
  const value = isCString(name) ? getenv(key) : 0;
  free(key);
  return value;
}

export function environmentVariable(name: string): string | undefined {
  const value = findVariable(name);
  return value === 0 ? undefined : stringFromC(value);
}

/** The digits that start a variable, or 0. It works before there is a heap. */
export function environmentNumber(name: string): i64 {
  let number = 0;
  for (let at = findVariable(name); at !== 0 && load8(at) >= ZERO_DIGIT && load8(at) <= ZERO_DIGIT + 9; at++) {
    number = number * 10 + load8(at) - ZERO_DIGIT;
  }
  return number;
}

function readClock(clock: i64): i64 {
  const time = stackBytes(16);
  clockGettime(clock, time);
  return load64(time) * NANOSECONDS + load64(time + 8);
}

/** Since the start of 1970. */
export function clockNanoseconds(): i64 {
  return readClock(REAL_TIME_CLOCK);
}

export function processorNanoseconds(): i64 {
  return readClock(PROCESS_TIME_CLOCK);
}

/** Flushes first, since a program that waits means what it wrote to be seen. */
export function sleepMilliseconds(milliseconds: i64): void {
  if (milliseconds <= 0) return;
  shareFiles();
  const time = stackBytes(16);
  store64(time, milliseconds / 1000);
  store64(time + 8, (milliseconds % 1000) * 1000000);
  while (nanosleep(time, time) !== 0) {
    if (lastError() !== INTERRUPTED) return;
  }
}

export class LocalTime {
  constructor(
    readonly year: i64,
    /** From 1. */
    readonly month: i64,
    readonly day: i64,
    /** From 0, for Sunday. */
    readonly weekday: i64,
    readonly hour: i64,
    readonly minute: i64,
    readonly second: i64,
  ) {}
}

export function localTime(): LocalTime {
  const seconds = stackBytes(8);
  const fields = stackBytes(64);
  store64(seconds, clockNanoseconds() / NANOSECONDS);
  localtime(seconds, fields);
  return new LocalTime(
    loadSigned32(fields + 20) + 1900, loadSigned32(fields + 16) + 1, loadSigned32(fields + 12),
    loadSigned32(fields + 24), loadSigned32(fields + 8), loadSigned32(fields + 4), loadSigned32(fields),
  );
}

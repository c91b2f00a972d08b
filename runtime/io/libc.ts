/** What the heap, values and files take from the C library. The constants are the same on every Linux target. */
import { loadSigned32, stackBytes, store64 } from '../machine.ts';
import type { Address, i32, i64 } from '../machine.ts';

// Memory

/** @c memmove */
export declare function memmove(to: Address, from: Address, count: i64): Address;
/** @c memset */
export declare function memset(to: Address, byte: i64, count: i64): Address;
/** @c memcmp */
export declare function memcmp(left: Address, right: Address, count: i64): i32;
/** @c memchr */
export declare function memchr(from: Address, byte: i64, count: i64): Address;
/** @c realloc */
export declare function realloc(block: Address, bytes: i64): Address;
/** @c free */
export declare function free(block: Address): void;
/** @c mmap */
export declare function mmap(at: Address, bytes: i64, protection: i64, flags: i64, file: i64, offset: i64): Address;
/** @c mremap */
export declare function mremap(from: Address, bytes: i64, newBytes: i64, flags: i64): Address;
/** @c madvise */
export declare function madvise(from: Address, bytes: i64, advice: i64): i32;

// Files

/** @c open */
export declare function open(path: Address, flags: i64, permissions: i64): i32;
/** @c close */
export declare function close(descriptor: i64): i32;
/** @c dup */
export declare function dup(descriptor: i64): i32;
/** @c tmpfile */
export declare function tmpfile(): Address;
/** @c fclose */
export declare function fclose(stream: Address): i32;
/** @c read */
export declare function read(descriptor: i64, to: Address, count: i64): i64;
/** @c write */
export declare function write(descriptor: i64, from: Address, count: i64): i64;
/** @c lseek */
export declare function lseek(descriptor: i64, offset: i64, whence: i64): i64;
/** @c poll */
export declare function poll(requests: Address, count: i64, milliseconds: i64): i32;
/** @c isatty */
export declare function isatty(descriptor: i64): i32;
/** @c opendir */
export declare function opendir(path: Address): Address;
/** @c readdir */
export declare function readdir(directory: Address): Address;
/** @c closedir */
export declare function closedir(directory: Address): i32;
/** @c remove */
export declare function remove(path: Address): i32;
/** @c rename */
export declare function rename(from: Address, to: Address): i32;
/** @c chdir */
export declare function chdir(path: Address): i32;

// Processes

/** @c popen */
export declare function popen(command: Address, mode: Address): Address;
/** @c pclose */
export declare function pclose(stream: Address): i32;
/** @c fileno */
export declare function fileno(stream: Address): i32;
/** @c system */
export declare function system(command: Address): i32;
/** @c getenv */
export declare function getenv(name: Address): Address;
/** @c getrlimit */
export declare function getrlimit(resource: i64, limits: Address): i32;
/** @c sysconf */
export declare function sysconf(name: i64): i64;
/** @c gethostname */
export declare function gethostname(to: Address, bytes: i64): i32;
/** @c _exit */
export declare function exitAtOnce(status: i64): never;

// Time

/** @c clock_gettime */
export declare function clockGettime(clock: i64, time: Address): i32;
/** @c nanosleep */
export declare function nanosleep(time: Address, remaining: Address): i32;
/** @c localtime_r */
export declare function localtime(seconds: Address, fields: Address): Address;

// Errors

export const INTERRUPTED = 4;
export const BAD_DESCRIPTOR = 9;
const WOULD_BLOCK = 11;
export const BROKEN_PIPE = 32;

export const WAIT_TO_READ = 1;
export const WAIT_TO_WRITE = 4;

/** @c __errno_location */
declare function errnoLocation(): Address;
/** @c strerror */
export declare function strerror(error: i64): Address;

/** Why the last call that failed did so. */
export function lastError(): i64 {
  return loadSigned32(errnoLocation());
}

/** Whether a read or a write that just failed may yet succeed. It waits if the parent left the file non-blocking. */
export function shouldRetry(descriptor: i64, event: i64): boolean {
  if (lastError() !== WOULD_BLOCK) return lastError() === INTERRUPTED;
  const request = stackBytes(8);
  store64(request, descriptor | (event << 32));
  poll(request, 1, -1);
  return true;
}

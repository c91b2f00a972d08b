/** Where a program starts: it takes its stack and its heap, and runs `program.main` on that stack. */
import { initializeHeap } from '../heap/collector.ts';
import { abandonForMemory, STACK_SLACK_BYTES, useStack } from '../heap/exhaustion.ts';
import { MEGABYTE, preferHugePages, reserveMemory } from '../heap/spaces.ts';
import { getrlimit, sysconf } from '../io/libc.ts';
import { below, load64, stackBytes } from '../machine.ts';
import type { Address, i32, i64 } from '../machine.ts';
import { initializeCharacters } from '../values/strings.ts';
import { chooseVectors } from '../values/vectors.ts';
import { keepArguments } from './arguments.ts';
import { exitProgram } from './exit.ts';

type Code = () => void;

/** @symbol program.main */
declare function programMain(): void;
/** @symbol thaw.callOnStack */
declare function callOnStack(top: Address, code: Code): void;

const LARGEST_STACK_BYTES = 1024 * MEGABYTE;
/** This much of the stack keeps small pages. */
const SHALLOW_STACK_BYTES = 2 * MEGABYTE;
/** Of a limit on addresses, this much is left for the executable, the C library and the nursery. */
const OTHER_BYTES = 20 * MEGABYTE;
/** Where addresses are limited, as they always are in WebAssembly, the heap starts at this size or more, and grows. */
const FIRST_HEAP_BYTES = 12 * MEGABYTE;

const PAGE_SIZE = 30;
const PHYSICAL_PAGES = 85;
const DATA_LIMIT = 2;
const ADDRESS_LIMIT = 9;

let stackBottom: Address = 0;
let stackSize = 0;

/** @entry */
export function main(argumentCount: i32, argumentVector: Address): i32 {
  initializeCharacters();
  keepArguments(argumentCount, argumentVector);
  chooseVectors();
  const memory = sysconf(PHYSICAL_PAGES) * sysconf(PAGE_SIZE);
  const addresses = lesser(softLimit(ADDRESS_LIMIT), softLimit(DATA_LIMIT)) - OTHER_BYTES;
  reserveStack(lesser(LARGEST_STACK_BYTES, lesser(memory >> 2, addresses >>> 3)));
  // The heap takes a little over twice its size in addresses. It comes last, so that it can grow in place.
  const heapBytes = lesser(memory - (memory >> 3), (addresses >>> 3) * 3);
  initializeHeap(addresses < 0 ? heapBytes : Math.max(FIRST_HEAP_BYTES, addresses >>> 5), heapBytes);
  callOnStack(stackBottom + stackSize, runProgram);
  return 0;
}

/** As unsigned words, since the absence of a limit is all ones. */
function lesser(left: i64, right: i64): i64 {
  return below(left, right) ? left : right;
}

function softLimit(resource: i64): i64 {
  const limits = stackBytes(16);
  return getrlimit(resource, limits) === 0 ? load64(limits) : -1;
}

function reserveStack(wantedBytes: i64): void {
  for (let bytes = wantedBytes & -MEGABYTE; bytes > STACK_SLACK_BYTES; bytes >>= 1) {
    const bottom = reserveMemory(bytes);
    if (bottom === 0) continue;
    preferHugePages(bottom, bottom + bytes - SHALLOW_STACK_BYTES);
    stackBottom = bottom;
    stackSize = bytes;
    return;
  }
  abandonForMemory();
}

/** The limit holds only from here, since the C library's stack may lie below it. */
function runProgram(): void {
  useStack(stackBottom, stackBottom + stackSize);
  programMain();
  exitProgram(0);
}

/** `<stdlib.h>`, with the system calls on memory and on the process. */
import { Exit, exitBySignal, fail } from '../system.ts';
import { single } from './mathematics.ts';
import { formatMagnitude, hasSign, type Parsed, parseInteger, parseReal } from './numerals.ts';
import { PAGE_BYTES, roundToPage } from './pages.ts';
import type { Imports, Process } from './process.ts';

const MAP = { fixed: 0x10, anonymous: 0x20 };
const REMAP_MAY_MOVE = 1;
const DISCARD_PAGES = 4;
const ADDRESS_LIMIT = 9;
const SYSCONF = { pageSize: 30, processors: 84, physicalPages: 85 };
const UTSNAME = { fieldBytes: 65 };
const MOST_REAL_DIGITS = 17;

export function stdlibFunctions(c: Process): Imports {
  return { ...allocating(c), ...mapping(c), ...converting(c), ...sorting(c), ...random(c), ...surroundings(c) };
}

function allocating(c: Process): Imports {
  const malloc = (bytes: number) => c.blocks.allocate(bytes) || fail('ENOMEM');
  return c.plain(0, {
    malloc,
    calloc(count, size) {
      const address = malloc(count < 0 || size < 0 ? -1 : count * size);
      c.memory.range(address, count * size).fill(0);
      return address;
    },
    realloc: (address, bytes) =>
      (address !== 0 && bytes === 0 ? c.blocks.free(address) : c.blocks.reallocate(address, bytes) || fail('ENOMEM')),
    free: (address) => c.blocks.free(address),
  });
}

function mapping(c: Process): Imports {
  const size = (bytes: number) => (bytes > 0 ? roundToPage(bytes) : fail('EINVAL'));
  const page = (address: number) => (address % PAGE_BYTES === 0 ? address : fail('EINVAL'));
  function discard(address: number, bytes: number): number {
    if (page(address) < 0 || address + size(bytes) > c.memory.bytes.length) fail('ENOMEM');
    c.pages.zero(address, address + size(bytes));
    return address;
  }
  return c.plain(-1, {
    mmap(address, bytes, _protection, flags) {
      if ((flags & MAP.anonymous) === 0) fail('ENODEV');
      if ((flags & MAP.fixed) !== 0) return discard(address, bytes);
      return c.pages.map(size(bytes)) || fail('ENOMEM');
    },
    munmap: (address, bytes) => c.pages.release(page(address), size(bytes)),
    mremap: (address, bytes, wanted, flags) =>
      c.pages.resize(page(address), size(bytes), size(wanted), (flags & REMAP_MAY_MOVE) !== 0) || fail('ENOMEM'),
    // An engine takes no pages back, so clearing them would only cost time.
    madvise: (_address, _bytes, advice) => (advice === DISCARD_PAGES ? fail('EINVAL') : 0),
    getrlimit(resource, limits) {
      for (const at of [limits, limits + 8]) c.memory.putWord(at, resource === ADDRESS_LIMIT ? c.memoryBytes : -1);
    },
    getpagesize: () => PAGE_BYTES,
    sysconf(name) {
      if (name === SYSCONF.physicalPages) return c.memoryBytes / PAGE_BYTES;
      return name === SYSCONF.pageSize ? PAGE_BYTES : name === SYSCONF.processors ? 1 : fail('EINVAL');
    },
  });
}

function converting(c: Process): Imports {
  function parse<Value>(text: bigint, end: bigint, parser: (text: string) => Parsed<Value>): Value {
    const { value, length, isOutOfRange } = parser(numeralAt(Number(text)));
    if (end !== 0n) c.memory.putWord(Number(end), Number(text) + length);
    if (isOutOfRange) c.setError('ERANGE');
    return value;
  }
  /** Stops at the space after it, or reading numbers from a long text would take quadratic time. */
  function numeralAt(start: number): string {
    const { bytes } = c.memory;
    let end = start;
    while (bytes[end] > 0 && bytes[end] <= 32) end++;
    while (bytes[end] > 32 && bytes[end] !== ','.charCodeAt(0)) end++;
    return c.memory.string(start, end - start);
  }
  const strtod = (text: bigint, end = 0n) => parse(text, end, parseReal);
  const integer = (isSigned: boolean) => (text: bigint, end = 0n, base = 10n) =>
    parse(text, end, (numeral) => parseInteger(numeral, Number(base), isSigned));
  const [strtol, strtoul] = [integer(true), integer(false)];
  const labs = (value: bigint) => (value < 0n ? -value : value);
  return {
    strtod, atof: strtod, strtof: (text: bigint, end: bigint) => single(strtod(text, end)),
    strtol, strtoll: strtol, strtoul, strtoull: strtoul, atoi: strtol, atol: strtol, atoll: strtol,
    labs, llabs: labs, abs: (value: bigint) => labs(BigInt.asIntN(32, value)),
    gcvt(real: number, digits: bigint, to: bigint) {
      const magnitude = formatMagnitude(real, 'g', Math.min(Number(digits), MOST_REAL_DIGITS));
      c.memory.putString(Number(to), hasSign(real) ? `-${magnitude}` : magnitude);
      return to;
    },
  };
}

function sorting(c: Process): Imports {
  return c.plain(0, {
    qsort(base, count, size, comparison) {
      if (count * size === 0) return;
      const before = c.memory.range(base, count * size).slice();
      const order = new Uint32Array(count).map((_, index) => base + index * size).sort(c.callback(comparison));
      order.forEach((from, index) =>
        c.memory.bytes.set(before.subarray(from - base, from - base + size), base + index * size));
    },
    bsearch(key, base, count, size, comparison) {
      const compare = c.callback(comparison);
      for (let [low, high] = [0, count]; low < high;) {
        const middle = Math.floor((low + high) / 2);
        const order = compare(key, base + middle * size);
        if (order === 0) return base + middle * size;
        if (order < 0) high = middle;
        else low = middle + 1;
      }
      return 0;
    },
  });
}

/** The sequence that glibc gives: each number is the sum of those 3 and 31 before it, seeded by Park and Miller's. */
function random(c: Process): Imports {
  const [NEAR, FAR, DISCARDED] = [3, 31, 310];
  const state = new Int32Array(FAR);
  let at = -1;
  function seed(first: number): void {
    state[0] = first || 1;
    for (let index = 1; index < FAR; index++) {
      const product = (16807 * state[index - 1]) % 0x7fffffff;
      state[index] = product < 0 ? product + 0x7fffffff : product;
    }
    at = 0;
    for (let count = 0; count < DISCARDED; count++) next();
  }
  function next(): number {
    if (at < 0) seed(1);
    const sum = (state[(at + NEAR) % FAR] += state[at]);
    at = (at + 1) % FAR;
    return sum >>> 1;
  }
  return c.plain(0, { rand: next, random: next, srand: seed, srandom: seed });
}

function surroundings(c: Process): Imports {
  const { system, environment } = c;
  const exitAtOnce = (status: number) => {
    throw new Exit(status & 0xff);
  };
  return {
    ...c.plain(-1, {
      exit: (status) => c.exit(status),
      _exit: exitAtOnce,
      _Exit: exitAtOnce,
      abort() {
        throw exitBySignal('abort');
      },
      atexit: (handler) => void c.exitHandlers.push(c.callback(handler)),
      system(command) {
        if (command === 0) return system.shell !== undefined;
        return (system.shell ?? fail('EPERM')).run(c.memory.string(command), environment);
      },
      setenv(name, value, overwrites) {
        const key = c.memory.string(name);
        if (overwrites || !environment.has(key)) environment.set(key, c.memory.string(value));
      },
      unsetenv: (name) => void environment.delete(c.memory.string(name)),
      getpid: () => system.identity().process,
      gethostname(to, bytes) {
        const { host } = system.identity();
        c.memory.putString(to, host.length < bytes ? host : fail('ENAMETOOLONG'));
      },
      uname(fields) {
        const { system: name, host, release } = system.identity();
        [name, host, release, '', 'wasm32', ''].forEach((field, index) =>
          c.memory.putString(fields + index * UTSNAME.fieldBytes, field.slice(0, UTSNAME.fieldBytes - 1)));
      },
    }),
    ...c.plain(0, {
      __errno_location: () => c.errnoAddress,
      getenv(name) {
        const value = environment.get(c.memory.string(name));
        return value === undefined ? 0 : c.constant(value);
      },
      dlopen: () => fail('ENOSYS'),
      dlsym: () => fail('ENOSYS'),
      dlerror: () => c.constant('shared libraries are not available in WebAssembly'),
    }),
  };
}

/**
 * Which library of glibc holds a symbol, and under which version. It is all decided here, without a look at any
 * library, so that every host writes the same bytes. An import that is not listed names no version. The loader then
 * takes its oldest, or else the only one, which is right also for a name that came after the machine's first glibc.
 */

export const LIBC = 'libc.so.6';
const LIBM = 'libm.so.6';

const MATHEMATICS = new RegExp(`^(${[
  'a?(sin|cos|tan)h?', 'atan2', 'sincos', 'exp(2|10|m1)?', 'log(2|10|1p|b)?', 'ilogb', 'pow', 'sqrt', 'cbrt', 'hypot',
  'erfc?', '[lt]gamma', '[jy][01n]', 'ceil', 'floor', 'trunc', 'l{0,2}(round|rint)', 'nearbyint', 'fabs', 'fmod',
  'remainder', 'remquo', 'fdim', 'fma', 'fmax', 'fmin', 'nan', 'next(after|toward)', 'fe[gs]et(round|env)',
  'fe(clear|test|raise)except', 'roundeven', 'next(up|down)', 'llogb', 'f(max|min)(mag|imum)', 'gamma', 'drem',
  'c(abs|arg|exp|log|pow|sqrt|a?(sin|cos|tan)h?)', 'significand', 'scalb',
].join('|')})[fl]?$`);

/** What the runtime commonly takes, of the names that are as old as glibc. */
export const FIRST_VERSION: readonly string[] = [
  '__libc_start_main', '__errno_location', '_exit', 'close', 'free', 'getenv', 'madvise', 'memchr', 'memcmp', 'memmove',
  'memset', 'mmap', 'mremap', 'open', 'read', 'realloc', 'snprintf', 'strtod', 'sysconf', 'write',
  'acos', 'asin', 'atan2', 'cos', 'fmod', 'sin', 'tan',
];

/** Symbols that came later, or whose older version is a slow wrapper or lives in another library. */
export const LATER_VERSIONS: Readonly<Record<string, readonly string[]>> = {
  'GLIBC_2.3': ['realpath', 'newlocale', 'strtod_l', '__ctype_b_loc'],
  'GLIBC_2.4': ['openat', 'unlinkat', 'fdopendir', 'ppoll'],
  'GLIBC_2.6': ['utimensat', 'futimens'],
  'GLIBC_2.9': ['pipe2', 'dup3'],
  'GLIBC_2.14': ['memcpy'],
  'GLIBC_2.15': ['posix_spawn', 'posix_spawnp'],
  'GLIBC_2.16': ['getauxval', 'aligned_alloc'],
  'GLIBC_2.17': ['clock_gettime', 'clock_getres', 'clock_nanosleep'],
  'GLIBC_2.25': ['getrandom', 'getentropy', 'strfromd'],
  'GLIBC_2.27': ['memfd_create', 'glob'],
  'GLIBC_2.28': ['statx'],
  'GLIBC_2.29': ['exp', 'exp2', 'log', 'log2', 'pow'],
  'GLIBC_2.33': ['stat', 'fstat', 'lstat', 'fstatat'],
  'GLIBC_2.34': ['dlopen', 'dlsym', 'dlerror', 'dlclose', 'dladdr'],
};

/** A port that began with this minor version, or since, has only ever had one version of each function of libm. */
const FIRST_WITHOUT_WRAPPERS = 27;

export interface Import {
  /** As the library spells it. */
  readonly name: string;
  readonly library: string;
  readonly version: string | null;
}

function minorOf(version: string): number {
  return Number(version.split('.')[1]);
}

export function glibcImport(name: string, baseVersion: string): Import {
  const library = MATHEMATICS.test(name) ? LIBM : LIBC;
  const later = Object.keys(LATER_VERSIONS).find((version) => LATER_VERSIONS[version].includes(name));
  if (!later && !FIRST_VERSION.includes(name)) return { name, library, version: null };
  // A port of glibc gives its own first version to everything that is older.
  const isFirst = !later || minorOf(later) <= minorOf(baseVersion)
    || (library === LIBM && minorOf(baseVersion) >= FIRST_WITHOUT_WRAPPERS);
  return { name, library, version: isFirst ? baseVersion : later };
}

/** `<string.h>` and `<ctype.h>`, in the C locale. The module does its own `strlen` and the `mem` functions. */
import { fail } from '../system.ts';
import { errorMessage } from './errors.ts';
import type { Imports, Process } from './process.ts';

const CLASSES = {
  isalnum: /[a-z\d]/i, isalpha: /[a-z]/i, isascii: /[\0-\x7f]/, isblank: /[ \t]/, iscntrl: /[\0-\x1f\x7f]/,
  isdigit: /\d/, isgraph: /[!-~]/, islower: /[a-z]/, isprint: /[ -~]/, ispunct: /[!-/:-@[-`{-~]/,
  isspace: /[ \t-\r]/, isupper: /[A-Z]/, isxdigit: /[\da-f]/i,
};
const CASE_BIT = 32;

function isIn(members: RegExp, code: number): boolean {
  return members.test(String.fromCharCode(code));
}

function tolower(code: number): number {
  return isIn(CLASSES.isupper, code) ? code + CASE_BIT : code;
}

export function stringFunctions(c: Process): Imports {
  const string = (address: number, most = -1) => c.memory.string(address, most < 0 ? Infinity : most);
  const byte = (address: number) => c.memory.view.getUint8(address);
  const found = (start: number, index: number) => (index < 0 ? 0 : start + index);

  const comparer = (fold: (code: number) => number) => (left: number, right: number, most = -1) => {
    for (let at = 0; at !== most; at++) {
      const difference = fold(byte(left + at)) - fold(byte(right + at));
      if (difference !== 0 || byte(left + at) === 0) return difference;
    }
    return 0;
  };
  const [strcmp, strcasecmp] = [comparer((code) => code), comparer(tolower)];

  /** The end of the bytes from `start` on that are in the set, or that are not. */
  function span(start: number, set: string, isMember: boolean): number {
    let end = start;
    while (byte(end) !== 0 && set.includes(String.fromCharCode(byte(end))) === isMember) end++;
    return end;
  }
  function strdup(from: number, most?: number): number {
    const text = string(from, most);
    const copy = c.blocks.allocate(text.length + 1) || fail('ENOMEM');
    return c.memory.putString(copy, text);
  }
  function strcat(to: number, from: number, most?: number): number {
    c.memory.putString(to + c.memory.length(to), string(from, most));
    return to;
  }
  let afterToken = 0;

  return c.plain(0, {
    strcmp, strncmp: strcmp, strcoll: strcmp, strcasecmp, strncasecmp: strcasecmp,
    strdup, strndup: strdup, strcat, strncat: strcat,
    strnlen: (text, most) => string(text, most).length,
    strcpy: (to, from) => c.memory.putString(to, string(from)),
    stpcpy: (to, from) => c.memory.putString(to, string(from)) + c.memory.length(to),
    strncpy(to, from, count) {
      const text = string(from, count);
      c.memory.range(to, count).fill(0);
      c.memory.put(to, text);
      return to;
    },
    strchr(text, code) {
      const end = span(text, String.fromCharCode(code & 0xff), false);
      return byte(end) === (code & 0xff) ? end : 0;
    },
    strrchr: (text, code) => found(text, c.memory.range(text, c.memory.length(text) + 1).lastIndexOf(code & 0xff)),
    strstr: (text, sought) => found(text, string(text).indexOf(string(sought))),
    strspn: (text, set) => span(text, string(set), true) - text,
    strcspn: (text, set) => span(text, string(set), false) - text,
    strpbrk(text, set) {
      const end = span(text, string(set), false);
      return byte(end) === 0 ? 0 : end;
    },
    strtok(text, separators) {
      const start = span(text || afterToken, string(separators), true);
      const end = span(start, string(separators), false);
      afterToken = byte(end) === 0 ? end : c.memory.putString(end, '') + 1;
      return end === start ? 0 : start;
    },
    strerror: (errno) => c.constant(errorMessage(errno | 0)),
    tolower,
    toupper: (code) => (isIn(CLASSES.islower, code) ? code - CASE_BIT : code),
    ...Object.fromEntries(Object.entries(CLASSES).map(([name, members]) =>
      [name, (code: number) => isIn(members, code)])),
  });
}

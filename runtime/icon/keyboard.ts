/** The keyboard functions. If standard input is a terminal, it hands over single keys for the length of a call. */
import { standardInput } from '../io/file.ts';
import { readByte } from '../io/input.ts';
import { poll, WAIT_TO_READ } from '../io/libc.ts';
import { showOutput } from '../io/output.ts';
import { load32, reserve, stackBytes, store32, store64, store8 } from '../machine.ts';
import type { Address, i32, i64 } from '../machine.ts';
import { copyBytes } from '../values/memory.ts';
import { characterString } from '../values/strings.ts';

/** @c tcgetattr */
declare function getTerminalSettings(descriptor: i64, settings: Address): i32;
/** @c tcsetattr */
declare function setTerminalSettings(descriptor: i64, when: i64, settings: Address): i32;

// The C library's `struct termios`.
const SETTINGS_BYTES = 64;
const LOCAL_FLAGS_OFFSET = 12;
const TIMEOUT_OFFSET = 22;
const LEAST_COUNT_OFFSET = 23;
const BY_LINES = 2;
const ECHO = 8;
const AT_ONCE = 0;

const USUAL_SETTINGS = reserve(SETTINGS_BYTES);

/** Tells whether there is a terminal to restore. `echo` is `ECHO` or 0. */
function takeSingleKeys(echo: i64): boolean {
  showOutput();
  if (getTerminalSettings(standardInput.descriptor, USUAL_SETTINGS) !== 0) return false;
  const settings = stackBytes(SETTINGS_BYTES);
  copyBytes(settings, USUAL_SETTINGS, SETTINGS_BYTES);
  store32(settings + LOCAL_FLAGS_OFFSET, (load32(settings + LOCAL_FLAGS_OFFSET) & ~(BY_LINES | ECHO)) | echo);
  store8(settings + TIMEOUT_OFFSET, 0);
  store8(settings + LEAST_COUNT_OFFSET, 1);
  return setTerminalSettings(standardInput.descriptor, AT_ONCE, settings) === 0;
}

function restoreTerminal(): void {
  setTerminalSettings(standardInput.descriptor, AT_ONCE, USUAL_SETTINGS);
}

function readKey(echo: i64): string | undefined {
  const isTerminal = takeSingleKeys(echo);
  const code = readByte(standardInput);
  if (isTerminal) restoreTerminal();
  return code < 0 ? undefined : characterString(code);
}

/** getch(): the next key, without an echo. @builtin getch @quiet */
export function getch(): string | undefined {
  return readKey(0);
}

/** getche(): the next key, with an echo. @builtin getche @quiet */
export function getche(): string | undefined {
  return readKey(ECHO);
}

/** kbhit(): succeeds if `getch` would not wait. @builtin kbhit @quiet */
export function kbhit(): boolean {
  if (standardInput.readAt < standardInput.readEnd) return true;
  const isTerminal = takeSingleKeys(0);
  const request = stackBytes(8);
  store64(request, standardInput.descriptor | (WAIT_TO_READ << 32));
  const ready = poll(request, 1, 0) > 0;
  if (isTerminal) restoreTerminal();
  return ready;
}

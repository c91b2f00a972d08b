/** The codes of graphics events, which programs may name where there are no graphics. */
import type { i64 } from '../machine.ts';

/** @keyword lpress */
export function lpressKeyword(): i64 {
  return -1;
}

/** @keyword mpress */
export function mpressKeyword(): i64 {
  return -2;
}

/** @keyword rpress */
export function rpressKeyword(): i64 {
  return -3;
}

/** @keyword lrelease */
export function lreleaseKeyword(): i64 {
  return -4;
}

/** @keyword mrelease */
export function mreleaseKeyword(): i64 {
  return -5;
}

/** @keyword rrelease */
export function rreleaseKeyword(): i64 {
  return -6;
}

/** @keyword ldrag */
export function ldragKeyword(): i64 {
  return -7;
}

/** @keyword mdrag */
export function mdragKeyword(): i64 {
  return -8;
}

/** @keyword rdrag */
export function rdragKeyword(): i64 {
  return -9;
}

/** @keyword resize */
export function resizeKeyword(): i64 {
  return -10;
}

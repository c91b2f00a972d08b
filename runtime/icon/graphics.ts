/** The keywords of graphics, which are valid without it: the codes of events are constants, and the rest fail. */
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

/** @keyword window */
export function windowKeyword(): boolean {
  return false;
}

/** @keyword x */
export function xKeyword(): boolean {
  return false;
}

/** @keyword y */
export function yKeyword(): boolean {
  return false;
}

/** @keyword row */
export function rowKeyword(): boolean {
  return false;
}

/** @keyword col */
export function colKeyword(): boolean {
  return false;
}

/** @keyword interval */
export function intervalKeyword(): boolean {
  return false;
}

/** @keyword control */
export function controlKeyword(): boolean {
  return false;
}

/** @keyword meta */
export function metaKeyword(): boolean {
  return false;
}

/** @keyword shift */
export function shiftKeyword(): boolean {
  return false;
}

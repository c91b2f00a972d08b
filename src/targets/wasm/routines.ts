/** The code that every program may need and that the low IR cannot express, and the data that it uses. */
import { OVERFLOW_WORDS } from '../../backend/code.ts';
import type { Code } from '../../link/object.ts';
import type { Data } from '../../low/ir.ts';
import { WATERMARK_OFFSET } from '../../low/layout.ts';
import { assemble } from './assemble.ts';
import { FOREIGN_FRAME, HANDLER, LAST_FRAME, OVERFLOW_AREA, STACK_LIMIT, WORD_BYTES } from './convention.ts';
import { BASE } from './frame.ts';

/** `start.main` runs on this until it has made the program's stack. */
const FIRST_STACK = 'thaw.firstStack';
const FIRST_STACK_BYTES = 64 * 1024;

const CONTROL = `
(func $thaw.callOnStack (param $frame i32) (param $top i64) (param $code i64)
  (local.set $frame (i32.sub (i32.and (i32.wrap_i64 ($top)) (i32.const -16)) (i32.const ${BASE})))
  (i64.store ($frame) (i64.const 0))
  (i32.store (i32.const @${LAST_FRAME.name}) ($frame))
  (call_indirect (type i32:) ($frame) (i32.wrap_i64 ($code))))

(func $thaw.escape (param $frame i32)
  (throw))

;; There is one stack, so this serves only to return from a call that catches, whose record lies just below.
(func $thaw.switchStack (param $frame i32) (param $saveAt i64) (param $stackPointer i64)
  (i64.store (i32.const @${HANDLER.name}) (i64.sub ($stackPointer) (i64.const ${WORD_BYTES})))
  (throw))

;; What a prologue does, for a function that puts it off until a rare call.
(func $thaw.openFrame (param $frame i32) (param $size i32)
  (local.set $frame (i32.add ($frame) ($size)))
  (i32.store (i32.const @${LAST_FRAME.name}) ($frame))
  (if (i32.lt_u ($frame) (i32.load (i32.const @${STACK_LIMIT.name}))) (then (call $thaw.stackOverflow (type :))))
  (i64.store (i32.add ($frame) (i32.const ${BASE + WATERMARK_OFFSET})) (i64.const 0)))

(func $thaw.stackOverflow
  (call $heap.stackOverflow (type i32:) (i32.load (i32.const @${LAST_FRAME.name})))
  (unreachable))
`;

/** Declares i32 locals for the addresses and counts among the parameters. `$at64` becomes `$at`. */
function narrowed(...names: string[]): string {
  return names.map((name) => `(local $${name} i32) (local.set $${name} (i32.wrap_i64 ($${name}64)))`).join(' ');
}

function advance(name: string, step: number): string {
  return `(local.tee $${name} (i32.add ($${name}) (i32.const ${step})))`;
}

/** Steps `$at` up to `$to`. `test` gives a bit for each of the 16 places at `$at` that it accepts. */
function search(test: string): string {
  return `(local $bits i32)
  (loop $next
    (if (local.tee $bits ${test}) (then
      (local.set $at (i32.add ($at) (i32.ctz ($bits))))
      (return (i64.extend_i32_u (select ($at) ($to) (i32.lt_u ($at) ($to)))))))
    (br_if $next (i32.lt_u ${advance('at', 16)} ($to))))
  ($to64)`;
}

/** `runtime/values/vectors.ts` says what these do. A swizzle gives zero for an index from 16 up. */
const VECTORS = `
(func $thaw.hasVectors (result i64)
  (i64.const 1))

;; The high five bits of a byte choose a byte of the map, and the low three a bit.
(func $thaw.scanSet (param $at64 i64) (param $to64 i64) (param $map64 i64) (param $flip64 i64) (result i64)
  ${narrowed('at', 'to', 'map', 'flip')}
  (local $low v128) (local $high v128) (local $text v128) (local $index v128) (local $bit v128)
  (local.set $low (v128.load ($map)))
  (local.set $high (v128.load offset=16 ($map)))
  ${search(`(i32.xor ($flip) (i8x16.bitmask (i8x16.eq
    (local.tee $bit (i8x16.swizzle (i64x2.splat (i64.const 0x8040201008040201))
      (v128.and (local.tee $text (v128.load ($at))) (i8x16.splat (i32.const 7)))))
    (v128.and ($bit) (v128.or
      (i8x16.swizzle ($low) (local.tee $index (i8x16.shr_u ($text) (i32.const 3))))
      (i8x16.swizzle ($high) (v128.xor ($index) (i8x16.splat (i32.const 16)))))))))`)})

(func $thaw.scanPair
  (param $at64 i64) (param $to64 i64) (param $first64 i64) (param $last64 i64) (param $distance64 i64) (result i64)
  ${narrowed('at', 'to', 'first', 'last', 'distance')}
  ${search(`(i8x16.bitmask (v128.and
    (i8x16.eq (v128.load ($at)) (i8x16.splat ($first)))
    (i8x16.eq (v128.load (i32.add ($at) ($distance))) (i8x16.splat ($last)))))`)})

(func $thaw.mapRows (param $at64 i64) (param $to64 i64) (param $out64 i64) (param $rows64 i64) (param $end64 i64)
  ${narrowed('at', 'to', 'out', 'rows', 'end')}
  (local $row i32) (local $text v128) (local $result v128)
  (loop $nextBlock
    (local.set $result (local.tee $text (v128.load ($at))))
    (local.set $row ($rows))
    (loop $nextRow
      (local.set $result (v128.xor ($result)
        (i8x16.swizzle (v128.load offset=16 ($row)) (v128.xor (v128.load ($row)) ($text)))))
      (br_if $nextRow (i32.lt_u ${advance('row', 32)} ($end))))
    (v128.store ($out) ($result))
    (drop ${advance('out', 16)})
    (br_if $nextBlock (i32.lt_u ${advance('at', 16)} ($to)))))
`;

/** The engine's own copying and filling leave Wasm, which only a longer run repays. */
const LONG_RUN = 512;

const BYTES = `
;; Going up is safe unless the target starts within the source. The last chunk is read before it can be overwritten.
(func $thaw.memmove (param $to64 i64) (param $from64 i64) (param $count64 i64) (result i64)
  ${narrowed('to', 'from', 'count')}
  (local $done i32) (local $last v128)
  (if (i32.or (i32.gt_u ($count) (i32.const ${LONG_RUN})) (i32.lt_u (i32.sub ($to) ($from)) ($count))) (then
    (memory.copy ($to) ($from) ($count))
    (return ($to64))))
  (if (i32.ge_u ($count) (i32.const 16)) (then
    (local.set $last (v128.load (i32.add ($from) ${advance('count', -16)})))
    (loop $next
      (v128.store (i32.add ($to) ($done)) (v128.load (i32.add ($from) ($done))))
      (br_if $next (i32.lt_u ${advance('done', 16)} ($count))))
    (v128.store (i32.add ($to) ($count)) ($last))
    (return ($to64))))
  (if ($count) (then (loop $next
    (i32.store8 (i32.add ($to) ($done)) (i32.load8_u (i32.add ($from) ($done))))
    (br_if $next (i32.lt_u ${advance('done', 1)} ($count))))))
  ($to64))

(func $thaw.memset (param $to64 i64) (param $byte64 i64) (param $count64 i64) (result i64)
  ${narrowed('to', 'byte', 'count')}
  (if (i32.gt_u ($count) (i32.const ${LONG_RUN})) (then
    (memory.fill ($to) ($byte) ($count))
    (return ($to64))))
  (if (i32.ge_u ($count) (i32.const 16)) (then
    (drop ${advance('count', -16)})
    (loop $next
      (v128.store (i32.add ($to) ($count)) (i8x16.splat ($byte)))
      (br_if $next (i32.gt_s ${advance('count', -16)} (i32.const 0))))
    (v128.store ($to) (i8x16.splat ($byte)))
    (return ($to64))))
  (if ($count) (then (loop $next
    (i32.store8 (i32.add ($to) ${advance('count', -1)}) ($byte))
    (br_if $next ($count)))))
  ($to64))

(func $thaw.memcmp (param $left64 i64) (param $right64 i64) (param $count64 i64) (result i64)
  ${narrowed('left', 'right', 'count')}
  (local $at i32) (local $bits i32) (local $difference i32)
  (block $narrow (loop $next
    (br_if $narrow (i32.lt_u (i32.sub ($count) ($at)) (i32.const 16)))
    (local.set $bits (i8x16.bitmask
      (i8x16.ne (v128.load (i32.add ($left) ($at))) (v128.load (i32.add ($right) ($at))))))
    (local.set $at (i32.add ($at) (i32.ctz (i32.or ($bits) (i32.const 0x10000)))))
    (br_if $next (i32.eqz ($bits)))))
  (block $done (loop $next
    (br_if $done (i32.eq ($at) ($count)))
    (local.set $difference (i32.sub (i32.load8_u (i32.add ($left) ($at))) (i32.load8_u (i32.add ($right) ($at)))))
    (drop ${advance('at', 1)})
    (br_if $next (i32.eqz ($difference)))))
  (i64.extend_i32_s ($difference)))

(func $thaw.memchr (param $at64 i64) (param $byte64 i64) (param $count64 i64) (result i64)
  ${narrowed('at', 'byte', 'count')}
  (local $bits i32)
  (block $narrow (loop $next
    (br_if $narrow (i32.lt_u ($count) (i32.const 16)))
    (if (local.tee $bits (i8x16.bitmask (i8x16.eq (v128.load ($at)) (i8x16.splat ($byte))))) (then
      (return (i64.extend_i32_u (i32.add ($at) (i32.ctz ($bits)))))))
    (drop ${advance('at', 16)})
    (br_if $next ${advance('count', -16)})))
  (if ($count) (then (loop $next
    (if (i32.eq (i32.load8_u ($at)) (i32.and ($byte) (i32.const 255))) (then (return (i64.extend_i32_u ($at)))))
    (drop ${advance('at', 1)})
    (br_if $next ${advance('count', -1)}))))
  (i64.const 0))

(func $thaw.strlen (param $at64 i64) (result i64)
  ${narrowed('at')}
  (drop ${advance('at', -1)})
  (loop $next (br_if $next (i32.load8_u ${advance('at', 1)})))
  (i64.sub (i64.extend_i32_u ($at)) ($at64)))

(func $thaw.strcmp (param $left64 i64) (param $right64 i64) (result i64)
  ${narrowed('left', 'right')}
  (local $byte i32) (local $difference i32)
  (loop $next
    (if (local.tee $difference (i32.sub (local.tee $byte (i32.load8_u ($left))) (i32.load8_u ($right)))) (then
      (return (i64.extend_i32_s ($difference)))))
    (drop ${advance('left', 1)})
    (drop ${advance('right', 1)})
    (br_if $next ($byte)))
  (i64.const 0))
`;

const REALS = Object.entries({ sqrt: 'sqrt', fabs: 'abs', floor: 'floor', ceil: 'ceil', trunc: 'trunc' })
  .map(([name, operator]) => `(func $thaw.${name} (param $x f64) (result f64) (f64.${operator} ($x)))`).join('\n');

export function wasmRoutines(): Code[] {
  return assemble(CONTROL + VECTORS + BYTES + REALS);
}

export function wasmData(): Data[] {
  const zeros = (name: string, count: number): Data =>
    ({ name, section: 'mutable', items: [{ kind: 'zeros', count }] });
  const firstFrame = { kind: 'address', symbol: { name: FIRST_STACK, offset: FIRST_STACK_BYTES - BASE } } as const;
  return [
    zeros(HANDLER.name, WORD_BYTES),
    zeros(OVERFLOW_AREA, OVERFLOW_WORDS * WORD_BYTES),
    { ...zeros(FIRST_STACK, FIRST_STACK_BYTES), alignment: 16 },
    ...[FOREIGN_FRAME, LAST_FRAME].map(({ name }): Data => ({ name, section: 'mutable', items: [firstFrame] })),
  ];
}

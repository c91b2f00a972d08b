/**
 * The memory formats that compiled code and the runtime agree on. This file keeps to the subset,
 * so that the runtime imports it too.
 */

// A pair is a tag, then a payload. A tag that is not negative is the length of a string, and the
// payload is the address of its first byte. Zeroed memory is therefore the empty string.
export const PAIR_BYTES = 16;
export const FAILURE_TAG = -1;
export const NULL_TAG = -2;
export const INTEGER_TAG = -3;
export const REAL_TAG = -4;
/** With this tag or a lower one, the payload is a ref. Classes take their tags from here down. */
export const FIRST_OBJECT_TAG = -16;
/** No class has this tag or a lower one: a language may pack an index into such tags. */
export const FIRST_FREE_TAG = -4096;

// An object is:  header | length, if it has elements | pairs | refs | raw words | elements
// and its size is rounded up to 8. The header says how many of each there are:
//
//   63       48 47      32 31      16 15       4 3            1  0
//   raw words  |   refs   |  pairs   |   -tag   | element kind | 1
//
// The low bit tells a header from the forwarding address that replaces it in a collection.
export const HEADER_BYTES = 8;
export const LENGTH_OFFSET = 8;
export const ELEMENT_KIND_SHIFT = 1;
export const CLASS_SHIFT = 4;
export const PAIR_COUNT_SHIFT = 16;
export const REF_COUNT_SHIFT = 32;
export const RAW_COUNT_SHIFT = 48;

export const NO_ELEMENTS = 0;
export const PAIR_ELEMENTS = 1;
export const REF_ELEMENTS = 2;
export const WORD_ELEMENTS = 3;
export const HALF_WORD_ELEMENTS = 4;
export const BYTE_ELEMENTS = 5;
/** There are no elements, but the word of the length is there, and holds the address of code. */
export const CODE_WORD = 6;

// A suspended generator is an object with this tag and the element kind `CODE_WORD`, so that any
// caller finds the code that resumes it:  header | code | pairs | refs | raw words
export const SUSPENSION_TAG = FIRST_OBJECT_TAG;
export const RESUME_CODE_OFFSET = LENGTH_OFFSET;

// The `base` of a machine frame is its stack pointer during a call, and the address at which that
// call returns stands at `base + RETURN_ADDRESS_OFFSET`. The linker sorts one entry for each call
// of the `thaw` convention between the symbols `thaw.calls.start` and `thaw.calls.end`:
//
//   u32 return address, less `thaw.code.start`  |  u32 stack map, less `thaw.maps.start`
//
// A walk ends at a return address that has no entry. A stack map is a series of 32-bit integers:
//
//   frame size | site | count of roots | for each root: offset of the pointer, tag source
//
// The caller's base is `base + frame size`. Offsets are from `base`, and are negative for registers
// that a cold call saved. No place is listed twice as a pointer. A tag source is an operand, shifted
// left by two, and one of the kinds below.
export const RETURN_ADDRESS_OFFSET = -8;
export const TAG_IN_FRAME = 0;
export const TAG_IS_LENGTH = 1;
export const TAG_IS_OBJECT = 2;
/** The root stands for a row of whole pairs, which starts at its offset. The operand counts them. */
export const TAGS_IN_ROW = 3;

// A map whose site is not 0 goes on with the pairs that the call observes:
//
//   count of words | for each word: its offset, or with `OBSERVED_CONSTANT` its value, shifted left by one
export const OBSERVED_CONSTANT = 1;
/** The site of every call in code that a front end adds to the runtime, which has no place in a program. */
export const LIBRARY_SITE = 1;

// Each frame whose maps list a root has a word at the caller's base plus this offset. The prologue
// clears it, and the collector sets it: the frames beyond a marked one have not run since then.
export const WATERMARK_OFFSET = -16;

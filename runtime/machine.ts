/**
 * The machine types and the intrinsics of the subset (see docs/subset.md). Nothing here has a body:
 * the subset compiler expands each call in place.
 */

export type i64 = number & { readonly machine?: 'i64' };
export type f64 = number & { readonly machine?: 'f64' };
/** An address outside the collected heap, or inside it only until the next collection. */
export type Address = i64;
/** Narrow integers are for the elements of a class and for C: once read, they are `i64`. */
export type u8 = number & { readonly machine?: 'i64'; readonly width?: 'u8' };
export type i32 = number & { readonly machine?: 'i64'; readonly width?: 'i32' };
export type u32 = number & { readonly machine?: 'i64'; readonly width?: 'u32' };

/** Any value of any language. An `object` is an instance of a class; `instanceof` tells which. */
export type Value = null | i64 | f64 | string | object;

/** What a `function*` gives. It may end with `return value`, for a last result that needs no frame. */
export type Results<Result> = Generator<Result, Result | void, void>;

// Values

export declare function isInteger(value: Value | undefined): value is i64;
export declare function isReal(value: Value | undefined): value is f64;
/** The two words of a pair (see `src/low/layout.ts`). The payload of an object changes as it moves. */
export declare function tagOf(value: Value | undefined): i64;
export declare function payloadOf(value: Value | undefined): i64;
/** An object under a tag of the language's own, at or below `FIRST_FREE_TAG`. */
export declare function retag(tag: i64, target: object): object;
/** The payload as an instance of a class, whatever the tag says. */
export declare function payloadAs<Instance extends object>(value: Value): Instance;

// Integers

/** A literal that a JavaScript number cannot hold, as in `wide(0x9e3779b97f4a7c15n)`. */
export declare function wide(literal: bigint): i64;
export declare function addOverflows(left: i64, right: i64): boolean;
export declare function subtractOverflows(left: i64, right: i64): boolean;
export declare function multiplyOverflows(left: i64, right: i64): boolean;
/** `left < right`, as unsigned words. */
export declare function below(left: i64, right: i64): boolean;
export declare function unsignedDivide(left: i64, right: i64): i64;
export declare function unsignedRemainder(left: i64, right: i64): i64;
/** The upper word of the unsigned product. */
export declare function multiplyHigh(left: i64, right: i64): i64;
/** Both are undefined for zero. */
export declare function leadingZeros(word: i64): i64;
export declare function trailingZeros(word: i64): i64;
export declare function byteSwap(word: i64): i64;

// Reals

export declare function toFloat(integer: i64): f64;
/** Rounds toward zero. It is undefined outside the range of `i64`. */
export declare function truncate(real: f64): i64;
export declare function floatBits(real: f64): i64;
export declare function floatFromBits(bits: i64): f64;
export declare function squareRoot(real: f64): f64;
export declare function magnitude(real: f64): f64;

// Memory. A load of a narrow integer extends it with zeros, unless its name says `Signed`.

export declare function load8(address: Address): i64;
export declare function load16(address: Address): i64;
export declare function load32(address: Address): i64;
export declare function loadSigned32(address: Address): i64;
export declare function load64(address: Address): i64;
/** The pair in a root, or in an object whose address is fresh. */
export declare function loadValue(address: Address): Value | undefined;
export declare function store8(address: Address, value: i64): void;
export declare function store16(address: Address, value: i64): void;
export declare function store32(address: Address, value: i64): void;
export declare function store64(address: Address, value: i64): void;
/** Where a string's bytes or an object's header are now. The next allocation may move them. */
export declare function addressOf(target: string | object): Address;
/** Where the first element of an object is now. */
export declare function elementsOf(target: object): Address;
export declare function stringAt(address: Address, length: i64): string;
export declare function objectAt<Instance extends object>(address: Address): Instance;
/** The function whose code is at an address, and the reverse. A generator's code follows `src/low/generators.ts`. */
export declare function codeAt<Code extends (...args: never[]) => unknown>(address: Address): Code;
export declare function addressOfCode(code: (...args: never[]) => unknown): Address;
/** Zeroed static memory, as the initializer of a module's constant. */
export declare function reserve(bytes: i64): Address;
/** Memory in the current frame, of a constant size. */
export declare function stackBytes(bytes: i64): Address;
/** The address of a symbol that the linker or the user's program defines; the name is a literal. */
export declare function symbolAddress(name: string): Address;
/** The base of the caller's frame (see `src/low/layout.ts`). */
export declare function callerFrame(): Address;

// Control

/** 1 or 0 without a branch, for a condition that no processor could predict. */
export declare function bitOf(condition: boolean): i64;
/** The condition, with the hint that it rarely holds. */
export declare function unlikely(condition: boolean): boolean;
export declare function unreachable(): never;
/**
 * The next result of a generator whose state is kept in an object. It starts if `suspension` is null, and leaves
 * that null if it can give no more.
 */
export declare function stepGenerator(
  generator: () => Results<Value>, state: { suspension: object | null },
): Value | undefined;

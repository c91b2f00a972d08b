/**
 * The low IR: a control-flow graph in SSA form over a small set of typed operators.
 *
 * Producers write it with mutable variables (`get` and `set`), which the `ssa` pass removes.
 * Generators and pairs are lowered last, so the back end sees neither `yield` nor a `pair`.
 */

/** The types that a variable, a parameter, a result or a cell of memory can have. */
export type ValueType =
  /** A 64-bit integer, or an address outside the collected heap. */
  | 'word'
  | 'float'
  /** The start of an object, in the heap or in static data, or zero. The collector updates it. */
  | 'ref'
  /** A tag and a payload (see `layout.ts`). The collector updates the payload if the tag says so. */
  | 'pair'
  /** An address inside a movable object or string. It must not be live across a safepoint. */
  | 'derived';

/** A call has type `tuple`, whatever its number of results; `result` picks one out. */
export type Type = ValueType | 'tuple' | 'none';

/** Shift counts are taken modulo 64. Division by zero, or of the least word by -1, is undefined. */
export type WordOperator =
  | 'add' | 'sub' | 'mul' | 'div' | 'rem' | 'udiv' | 'urem' | 'mulHigh' | 'umulHigh'
  | 'and' | 'or' | 'xor' | 'shl' | 'shr' | 'sar';

/** Each gives the word 1 or 0. `eq` and `ne` also compare two refs or two derived addresses. */
export type WordTest =
  | 'eq' | 'ne' | 'lt' | 'le' | 'gt' | 'ge' | 'ult' | 'ule' | 'ugt' | 'uge'
  | 'addOverflows' | 'subOverflows' | 'mulOverflows';

export type FloatOperator = 'fadd' | 'fsub' | 'fmul' | 'fdiv';

/** With a NaN operand, only `fne` gives 1. */
export type FloatTest = 'feq' | 'fne' | 'flt' | 'fle' | 'fgt' | 'fge';

export type UnaryOperator =
  | 'neg' | 'not' | 'fneg' | 'fabs' | 'fsqrt' | 'byteSwap'
  /** Both are undefined for zero. */
  | 'leadingZeros' | 'trailingZeros'
  /** `truncate` rounds toward zero, and is undefined outside the range of a word. */
  | 'toFloat' | 'truncate'
  | 'floatBits' | 'floatFromBits'
  /** A float of single precision is held as the float whose low 32 bits it is. `toSingle` clears the others. */
  | 'toSingle' | 'fromSingle';

/** `add` of a ref or a derived address (first) and a word (second) has type `derived`. */
export type BinaryOperator = WordOperator | WordTest | FloatOperator | FloatTest;

/** How a load or a store touches memory. The width matters only for words. */
export interface Access {
  readonly width: 1 | 2 | 4 | 8;
  readonly signed: boolean;
  /** Accesses to different regions never overlap. The empty name overlaps every region. */
  readonly region: string;
  /** The cell is written once, before any load of it, so no store or call changes it. */
  readonly immutable: boolean;
}

export interface Signature {
  readonly parameters: readonly ValueType[];
  readonly results: readonly ValueType[];
  readonly convention: 'thaw' | 'c';
  /** Of a variadic function of C, how many parameters it names. */
  readonly variadic?: number;
  /** The parameters, and numbered after them the results, that C holds in 32 bits: singles and unsigned integers. */
  readonly halves?: readonly number[];
}

/** What a caller may assume about a function. Each is false unless it is known to hold. */
export interface Traits {
  readonly noReturn?: boolean;
  /** No collection happens on a path that returns, so a call is not a safepoint. */
  readonly noCollect?: boolean;
  /** It writes no memory that the caller can read, on a path that returns. */
  readonly noWrite?: boolean;
  /** A call whose results are unused may be dropped. */
  readonly removable?: boolean;
  /** It is rarely called: the block of a call is laid out of line and costs the hot path nothing. */
  readonly cold?: boolean;
  /** It may read what the calls under way observe, as the report of an error does. */
  readonly reports?: boolean;
  /** Of one call: it is not replaced by the body of an inline callee. */
  readonly outOfLine?: boolean;
}

export interface Call {
  readonly signature: Signature;
  readonly traits: Traits;
  /** The front end's number for the place in the user's program, or 0. Stack maps record it. */
  readonly site: number;
  /** The routine `thaw.escape` makes the innermost such call return at once, with zero results. */
  readonly catches: boolean;
  /** What the collector must update, filled in by the last pass before the back end. */
  roots: Root[];
}

/** A pointer that is live across a call, with the tag that describes it; a plain ref has none. */
export interface Root {
  readonly pointer: Instruction;
  readonly tag: Instruction | null;
}

export interface SymbolAddress {
  readonly name: string;
  readonly offset: number;
}

export interface Variable {
  readonly id: number;
  readonly name: string;
  readonly type: ValueType;
  /** The innermost that it belongs to. */
  readonly extent?: Extent;
}

/** A construct whose variables, and those of the constructs in it, hold nothing of use when it starts. */
export interface Extent {
  /** Control leaves this block only to go on with a fresh start of the construct. Null if there is no such block. */
  start: Block | null;
  readonly outer?: Extent;
}

/** The line of the user's program that code comes from. Only listings read it, so a pass may lose it. */
export interface Origin {
  readonly file: string;
  readonly line: number;
}

/** Every instruction has the same fields in the same order, which keeps the passes monomorphic. */
interface Form<Op extends string, Detail = null> {
  readonly op: Op;
  /** Unique in its function and below `LowFunction.instructionCount`: an index for side tables. */
  id: number;
  type: Type;
  args: Instruction[];
  block: Block;
  detail: Detail;
  origin: Origin | null;
}

export type Instruction =
  /** A signed 64-bit word, or the zero ref. */
  | Form<'constant', bigint>
  | Form<'floatConstant', number>
  /** The address of a function or of data: a word, or a ref if the symbol is a static object. */
  | Form<'symbol', SymbolAddress>
  /** Any value of its type that is safe for the collector to see. */
  | Form<'undefined'>
  /** The parameter with this index. All of them open the body of the entry block. */
  | Form<'parameter', number>
  /** One argument for each predecessor, in their order. */
  | Form<'phi'>
  | Form<'get', Variable>
  | Form<'set', Variable>
  | Form<UnaryOperator>
  | Form<BinaryOperator>
  /** (word condition, if not zero, if zero) */
  | Form<'select'>
  /** The same bits as another of word, ref and derived. It stays in place, since objects move. */
  | Form<'cast'>
  /** (tag, payload): the payload is a word, a float or a ref, or a static string's address. */
  | Form<'pair'>
  /** (length, address): a pair that is known to be a string, so its tag is not negative. */
  | Form<'slice'>
  | Form<'tag'>
  /** Has the type that the tag implies: word, float, ref, or derived for the bytes of a string. */
  | Form<'payload'>
  /** (address) */
  | Form<'load', Access>
  /** (address, value) */
  | Form<'store', Access>
  /**
   * (callee, arguments..., observed...): the callee is a `symbol` for a direct call. The observed pairs, which only a
   * call with a site has, are not passed: the stack map says where they are.
   */
  | Form<'call', Call>
  /** (call): the result with this index. Results directly follow their call. */
  | Form<'result', number>
  /** The address of this many bytes in the frame, aligned to 16. The collector ignores them. */
  | Form<'stackData', number>
  /** The `base` of the caller's frame (see `layout.ts`). A function that has one is not inlined. */
  | Form<'callerFrame'>;

export type Op = Instruction['op'];
export type InstructionOf<Wanted extends Op> = Extract<Instruction, { op: Wanted }>;

/** How a block ends. Its targets are `Block.successors`. */
export type Exit =
  | { readonly op: 'goto'; args: Instruction[] }
  /** (word): to the first successor unless it is zero, else to the second. */
  | { readonly op: 'branch'; args: Instruction[] }
  /** (word): to the successor at the index of the equal case, else to the last one. */
  | { readonly op: 'switch'; args: Instruction[]; cases: bigint[] }
  /** (results...). In a generator the one result is a last value, or the failure pair. */
  | { readonly op: 'return'; args: Instruction[] }
  /** (callee, arguments...): a tail call. */
  | { readonly op: 'jump'; args: Instruction[]; call: Call }
  /** (pair): hands a value to the caller, which may resume the generator at the successor. */
  | { readonly op: 'yield'; args: Instruction[] }
  | { readonly op: 'unreachable'; args: Instruction[] };

export interface Block {
  /** Unique in its function and below `LowFunction.blockCount`. */
  id: number;
  phis: Instruction[];
  body: Instruction[];
  exit: Exit;
  successors: Block[];
  /** One entry for each edge, so a block may appear twice. */
  predecessors: Block[];
  cold: boolean;
}

export interface Declaration {
  readonly name: string;
  /** A generator's is as written, with the one result `pair`: `generators.ts` has its protocol. */
  signature: Signature;
  traits: Traits;
  generator: boolean;
  /** Callers replace their calls with its body when they are optimized. */
  readonly inline: boolean;
}

export interface LowFunction extends Declaration {
  /** The first is the entry, which has no predecessors. */
  blocks: Block[];
  /** Only the module's other functions name it, so it can go once they have all inlined it. */
  readonly disposable?: boolean;
  variables: Variable[];
  instructionCount: number;
  blockCount: number;
  /** That of the instructions that are made from now on. */
  origin: Origin | null;
}

export type DataItem =
  | { readonly kind: 'bytes'; readonly bytes: Uint8Array }
  | { readonly kind: 'word'; readonly value: bigint }
  | { readonly kind: 'address'; readonly symbol: SymbolAddress }
  | { readonly kind: 'zeros'; readonly count: number };

/** Static data, aligned to 8. The sections `pairs` and `refs` hold nothing but roots. */
export interface Data {
  readonly name: string;
  readonly section: 'constant' | 'mutable' | 'pairs' | 'refs';
  readonly items: readonly DataItem[];
  /** A greater power of two, up to the size of a page. The runtime's data has none. */
  readonly alignment?: number;
}

/** A symbol named `c.NAME` is the C library's NAME; any other is defined by some module. */
export interface Module {
  readonly functions: LowFunction[];
  readonly data: Data[];
  /** Its sites say no more than the origins of its calls do, so they may be numbered anew. */
  readonly hasLineSites?: boolean;
}

/** A module that is a part of a program in C, which knows it by these names. */
export interface Part extends Module {
  readonly exports: ReadonlyMap<string, SymbolAddress>;
}

/** The functions that a module may call, whether its own or the runtime's. */
export interface Library {
  declaration(name: string): Declaration | undefined;
  /** The body of an inline function, in SSA form. Callers copy it and never change it. */
  body(name: string): LowFunction | undefined;
}

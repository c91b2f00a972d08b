/**
 * Algebraic rules, tried in order. In a pattern `x` is any value, `#a` a constant, `?c` a word known
 * to be 0 or 1, and a repeated name the same value. The folder has already evaluated operators whose
 * operands are all constant, and moved a constant to the right wherever it can.
 */

const NEGATIONS = [['eq', 'ne'], ['lt', 'ge'], ['le', 'gt'], ['ult', 'uge'], ['ule', 'ugt'], ['feq', 'fne']];

export const RULES: readonly string[] = [
  'add x 0 -> x',
  'add (add x #a) #b -> add x (add #a #b)',
  'add (sub x y) y -> x',
  'add y (sub x y) -> x',
  'sub x x -> 0',
  'sub x #a -> add x (neg #a)',
  'sub 0 x -> neg x',
  'sub (add x y) x -> y',
  'sub (add x y) y -> x',
  'sub (add x #a) (add y #a) -> sub x y',
  'sub x (neg y) -> add x y',
  'mul x 0 -> 0',
  'mul x 1 -> x',
  'mul x -1 -> neg x',
  'mul (mul x #a) #b -> mul x (mul #a #b)',
  'div x 1 -> x',
  'div x -1 -> neg x',
  'rem x 1 -> 0',
  'rem x -1 -> 0',
  'udiv x 1 -> x',
  'urem x 1 -> 0',
  'neg (neg x) -> x',

  'addOverflows x 0 -> 0',
  // A test follows its `sub` in becoming an addition, so that the back end can still fuse the two.
  'subOverflows x -9223372036854775808 -> ge x 0',
  'subOverflows x #a -> addOverflows x (neg #a)',
  'mulOverflows x 0 -> 0',
  'mulOverflows x 1 -> 0',

  'and x 0 -> 0',
  'and x -1 -> x',
  'and x x -> x',
  'and ?c 1 -> ?c',
  'and (and x #a) #b -> and x (and #a #b)',
  'or x 0 -> x',
  'or x -1 -> -1',
  'or x x -> x',
  'or (or x #a) #b -> or x (or #a #b)',
  'xor x 0 -> x',
  'xor x x -> 0',
  'xor x -1 -> not x',
  'xor ?c 1 -> eq ?c 0',
  'not (not x) -> x',
  'shl x 0 -> x',
  'shr x 0 -> x',
  'sar x 0 -> x',
  ...['shl', 'shr', 'sar'].map((shift) => `${shift} x (and y 63) -> ${shift} x y`),
  'byteSwap (byteSwap x) -> x',

  ...NEGATIONS.flatMap(([test, opposite]) => [
    `eq (${test} x y) 0 -> ${opposite} x y`,
    `eq (${opposite} x y) 0 -> ${test} x y`,
  ]),
  'ne ?c 0 -> ?c',
  'eq ?c 1 -> ?c',
  'ne ?c 1 -> eq ?c 0',
  'eq (sub x y) 0 -> eq x y',
  'ne (sub x y) 0 -> ne x y',
  'eq (rem x 2) 0 -> eq (and x 1) 0',
  'ne (rem x 2) 0 -> and x 1',
  'ult x 0 -> 0',
  'uge x 0 -> 1',
  // The tag of an object that may be absent is a choice between constants.
  ...['eq', 'ne', 'lt', 'le', 'gt', 'ge'].map((test) =>
    `${test} (select c #a #b) #k -> select c (${test} #a #k) (${test} #b #k)`),
  'select c x x -> x',
  'select c 1 0 -> ne c 0',
  'select c 0 1 -> eq c 0',

  'fneg (fneg x) -> x',
  'floatBits (floatFromBits x) -> x',
  'floatFromBits (floatBits x) -> x',
];

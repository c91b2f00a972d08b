# A stack machine, which runs a program that sums the lengths of Collatz sequences.
module machine
import printf from "ylib.d"

define(HALT, 0)
define(PUSH, 1)
define(LOAD, 2)
define(STORE, 3)
define(ADD, 4)
define(TIMES, 5)
define(HALVE, 6)
define(ODD, 7)
define(LESS, 8)
define(JUMP, 9)
define(UNLESS, 10)

integer code[200], stack[20], memory[3]
integer filled

integer put(operation, operand)
  integer operation, operand

  code[filled + 1] = operation
  code[filled + 2] = operand
  filled = filled + 2
  return (filled)
end

count(cell)
  integer cell

  put(LOAD, cell); put(PUSH, 1); put(ADD, 0); put(STORE, cell)
end

integer run()
  integer pc, sp, operand, steps

  pc = sp = steps = 0
  for (;;) {
    pc = pc + 2
    operand = code[pc]
    steps = steps + 1
    switch (code[pc - 1]) {
      case HALT: return (steps)
      case PUSH: sp = sp + 1; stack[sp] = operand
      case LOAD: sp = sp + 1; stack[sp] = memory[operand]
      case STORE: memory[operand] = stack[sp]; sp = sp - 1
      case ADD: sp = sp - 1; stack[sp] = stack[sp] + stack[sp + 1]
      case TIMES: sp = sp - 1; stack[sp] = stack[sp] * stack[sp + 1]
      case HALVE: stack[sp] = stack[sp] / 2
      case ODD: stack[sp] = stack[sp] % 2
      case LESS: sp = sp - 1; stack[sp] = stack[sp] < stack[sp + 1]
      case JUMP: pc = operand
      case UNLESS: sp = sp - 1; if (stack[sp + 1] == 0) pc = operand
    }
  }
end

main()
  integer again, ended, even, steps

  count(1); put(LOAD, 1)
  again = put(STORE, 2)
  put(PUSH, 1); put(LOAD, 2); put(LESS, 0)
  ended = put(UNLESS, 0)
  count(3); put(LOAD, 2); put(ODD, 0)
  even = put(UNLESS, 0)
  put(LOAD, 2); put(PUSH, 3); put(TIMES, 0); put(PUSH, 1); put(ADD, 0); put(STORE, 2)
  code[even] = put(JUMP, again)
  put(LOAD, 2); put(HALVE, 0); put(STORE, 2)
  code[ended] = put(JUMP, again)
  put(PUSH, 70000); put(LOAD, 1); put(LESS, 0); put(UNLESS, 0); put(HALT, 0)
  steps = run()
  printf("%d in %d steps\n", memory[3], steps)
end
end

/* The twin of machine.y. Element 0 of each array goes unused. */
#include <stdio.h>

#define HALT 0
#define PUSH 1
#define LOAD 2
#define STORE 3
#define ADD 4
#define TIMES 5
#define HALVE 6
#define ODD 7
#define LESS 8
#define JUMP 9
#define UNLESS 10

static long code[201], stack[21], memory[4];
static long filled;

static long put(long operation, long operand) {
  code[filled + 1] = operation;
  code[filled + 2] = operand;
  filled = filled + 2;
  return filled;
}

static void count(long cell) {
  put(LOAD, cell); put(PUSH, 1); put(ADD, 0); put(STORE, cell);
}

static long run(void) {
  long pc, sp, operand, steps;

  pc = sp = steps = 0;
  for (;;) {
    pc = pc + 2;
    operand = code[pc];
    steps = steps + 1;
    switch (code[pc - 1]) {
      case HALT: return steps;
      case PUSH: sp = sp + 1; stack[sp] = operand; break;
      case LOAD: sp = sp + 1; stack[sp] = memory[operand]; break;
      case STORE: memory[operand] = stack[sp]; sp = sp - 1; break;
      case ADD: sp = sp - 1; stack[sp] = stack[sp] + stack[sp + 1]; break;
      case TIMES: sp = sp - 1; stack[sp] = stack[sp] * stack[sp + 1]; break;
      case HALVE: stack[sp] = stack[sp] / 2; break;
      case ODD: stack[sp] = stack[sp] % 2; break;
      case LESS: sp = sp - 1; stack[sp] = stack[sp] < stack[sp + 1]; break;
      case JUMP: pc = operand; break;
      case UNLESS: sp = sp - 1; if (stack[sp + 1] == 0) pc = operand; break;
    }
  }
}

int main(void) {
  long again, ended, even, steps;

  count(1); put(LOAD, 1);
  again = put(STORE, 2);
  put(PUSH, 1); put(LOAD, 2); put(LESS, 0);
  ended = put(UNLESS, 0);
  count(3); put(LOAD, 2); put(ODD, 0);
  even = put(UNLESS, 0);
  put(LOAD, 2); put(PUSH, 3); put(TIMES, 0); put(PUSH, 1); put(ADD, 0); put(STORE, 2);
  code[even] = put(JUMP, again);
  put(LOAD, 2); put(HALVE, 0); put(STORE, 2);
  code[ended] = put(JUMP, again);
  put(PUSH, 70000); put(LOAD, 1); put(LESS, 0); put(UNLESS, 0); put(HALT, 0);
  steps = run();
  printf("%ld in %ld steps\n", memory[3], steps);
}

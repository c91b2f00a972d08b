/* The twin of life.y. Element 0 of each array goes unused. */
#include <stdio.h>

#define SIDE 200
#define GENERATIONS 1200

static unsigned char even[SIDE * SIDE + 1], odd[SIDE * SIDE + 1];

static long wrap(long i) {
  if (i < 0)
    return SIDE - 1;
  if (i == SIDE)
    return 0;
  return i;
}

static long breed(unsigned char old[], unsigned char new[]) {
  long row, at, above, here, below, left, right, around, alive;

  alive = 0;
  for (row = 0; row < SIDE; row = row + 1) {
    above = wrap(row - 1) * SIDE + 1;
    here = row * SIDE + 1;
    below = wrap(row + 1) * SIDE + 1;
    for (at = 0; at < SIDE; at = at + 1) {
      left = wrap(at - 1);
      right = wrap(at + 1);
      around = old[above + left] + old[above + at] + old[above + right] + old[here + left];
      around = around + old[here + right] + old[below + left] + old[below + at] + old[below + right];
      new[here + at] = (around == 3) | ((around == 2) & old[here + at]);
      alive = alive + new[here + at];
    }
  }
  return alive;
}

int main(void) {
  long i, seed, alive;

  seed = 1;
  for (i = 1; i <= SIDE * SIDE; i = i + 1) {
    seed = seed * 16807 % 2147483647;
    even[i] = seed % 3 == 0;
  }
  for (i = 1; i <= GENERATIONS; i = i + 1) {
    breed(even, odd);
    alive = breed(odd, even);
    if (i % 200 == 0)
      printf("%ld\n", alive);
  }
}

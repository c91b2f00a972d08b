/* The twin of queens.y. Element 0 of each array goes unused. */
#include <stdio.h>

#define LARGEST 12

static long column[LARGEST + 1], rising[2 * LARGEST + 1], falling[2 * LARGEST + 1];
static long size, found;

static void place(long row) {
  long at;

  if (row > size) {
    found = found + 1;
    return;
  }
  for (at = 1; at <= size; at = at + 1)
    if (column[at] == 0 && rising[row + at] == 0 && falling[row - at + size] == 0) {
      column[at] = rising[row + at] = falling[row - at + size] = 1;
      place(row + 1);
      column[at] = rising[row + at] = falling[row - at + size] = 0;
    }
}

int main(void) {
  long round;

  for (round = 1; round <= 3; round = round + 1)
    for (size = 4; size <= LARGEST; size = size + 1) {
      found = 0;
      place(1);
      printf("%ld: %ld\n", size, found);
    }
}

/* The twin of sieve.y. Element 0 of each array goes unused. */
#include <stdio.h>

#define LIMIT 200000
#define ROUNDS 400

static unsigned char composite[LIMIT + 1];
static long widest;

static long sift(long limit) {
  long i, j, count, last;

  for (i = 1; i <= limit; i = i + 1)
    composite[i] = 0;
  count = 0;
  last = 2;
  for (i = 2; i <= limit; i = i + 1)
    if (composite[i] == 0) {
      count = count + 1;
      if (i - last > widest)
        widest = i - last;
      last = i;
      for (j = i + i; j <= limit; j = j + i)
        composite[j] = 1;
    }
  return count;
}

int main(void) {
  long round, total;

  total = 0;
  for (round = 0; round < ROUNDS; round = round + 1)
    total = total + sift(LIMIT - 7 * round);
  printf("%ld primes, gap %ld\n", total, widest);
}

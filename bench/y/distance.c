/* The twin of distance.y. Element 0 of each array goes unused. */
#include <stdio.h>

#define LENGTH 3000
#define CAPACITY 20000
#define ROUNDS 8

static unsigned char first[LENGTH + 1], second[LENGTH + 1];
static long best[CAPACITY + 2];
static long seed;

static long draw(long limit) {
  seed = seed * 48271 % 2147483647;
  return seed % limit;
}

static long least(long a, long b) {
  if (a < b)
    return a;
  return b;
}

static long edits(unsigned char s[], unsigned char t[], long n) {
  long row[LENGTH + 2], i, j, corner, cost;

  for (j = 0; j <= n; j = j + 1)
    row[j + 1] = j;
  for (i = 1; i <= n; i = i + 1) {
    corner = row[1];
    row[1] = i;
    for (j = 1; j <= n; j = j + 1) {
      cost = corner + (s[i] != t[j]);
      corner = row[j + 1];
      row[j + 1] = least(cost, least(corner, row[j]) + 1);
    }
  }
  return row[n + 1];
}

static long pack(long items) {
  long weight, worth, room;

  for (room = 1; room <= CAPACITY + 1; room = room + 1)
    best[room] = 0;
  for (; items > 0; items = items - 1) {
    weight = 1 + draw(300);
    worth = weight + draw(100);
    for (room = CAPACITY + 1; room > weight; room = room - 1)
      if (best[room - weight] + worth > best[room])
        best[room] = best[room - weight] + worth;
  }
  return best[CAPACITY + 1];
}

int main(void) {
  long round, i;

  seed = 11;
  for (round = 1; round <= ROUNDS; round = round + 1) {
    for (i = 1; i <= LENGTH; i = i + 1) {
      first[i] = 'a' + draw(4);
      second[i] = 'a' + draw(4);
    }
    printf("%ld %ld\n", edits(first, second, LENGTH), pack(700));
  }
}

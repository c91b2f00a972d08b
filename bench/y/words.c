/* The twin of words.y. Element 0 of each array goes unused. */
#include <stdio.h>

#define TEXT 1000000
#define BUCKETS 8191
#define ENTRIES 100000
#define ROUNDS 30

static unsigned char text[TEXT + 21], spelling[TEXT + 1];
static long bucket[BUCKETS + 1], chain[ENTRIES + 1], start[ENTRIES + 1], uses[ENTRIES + 1];
static long entries, spelled, seed;

static long draw(long limit) {
  seed = (seed * 1103515245 + 12345) & 2147483647;
  return (seed >> 12) % limit;
}

static void compose(void) {
  long at, word;

  at = 1;
  while (at < TEXT) {
    for (word = draw(1 + draw(20000)) * 37 + 30; word > 0; word = word / 26) {
      text[at] = 'a' + word % 26;
      at = at + 1;
    }
    text[at] = ' ';
    at = at + 1;
  }
  text[at] = 0;
}

static long same(unsigned char s[], long i, unsigned char t[], long j) {
  while (s[i] == t[j]) {
    if (s[i] == 0)
      return 1;
    i = i + 1;
    j = j + 1;
  }
  return 0;
}

static long install(unsigned char word[]) {
  long hash, i, entry;

  hash = 0;
  for (i = 1; word[i]; i = i + 1)
    hash = hash * 33 + word[i];
  hash = hash % BUCKETS + 1;
  for (entry = bucket[hash]; entry; entry = chain[entry])
    if (same(word, 1, spelling, start[entry]))
      return entry;
  entries = entries + 1;
  chain[entries] = bucket[hash];
  bucket[hash] = entries;
  start[entries] = spelled + 1;
  for (i = 1; word[i]; i = i + 1)
    spelling[spelled + i] = word[i];
  spelled = spelled + i;
  return entries;
}

int main(void) {
  unsigned char word[21];
  long round, at, length, entry, most;

  seed = 7;
  compose();
  most = 0;
  for (round = 1; round <= ROUNDS; round = round + 1) {
    length = 0;
    for (at = 1; text[at]; at = at + 1)
      if (text[at] >= 'a' && text[at] <= 'z') {
        length = length + 1;
        word[length] = text[at];
      } else {
        word[length + 1] = 0;
        length = 0;
        entry = install(word);
        uses[entry] = uses[entry] + 1;
        if (uses[entry] > most)
          most = uses[entry];
      }
  }
  printf("%ld words, the commonest %ld times\n", entries, most);
}

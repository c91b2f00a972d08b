# Makes up a text, and counts its words in a hash table with chains.
module words
import printf from "ylib.d"

define(TEXT, 1000000)
define(BUCKETS, 8191)
define(ENTRIES, 100000)
define(ROUNDS, 30)

character text[TEXT + 20], spelling[TEXT]
integer bucket[BUCKETS], chain[ENTRIES], start[ENTRIES], uses[ENTRIES]
integer entries, spelled, seed

integer draw(limit)
  integer limit

  seed = (seed * 1103515245 + 12345) & 2147483647
  return ((seed >> 12) % limit)
end

compose()
  integer at, word

  at = 1
  while (at < TEXT) {
    for (word = draw(1 + draw(20000)) * 37 + 30; word > 0; word = word / 26) {
      text[at] = 'a' + word % 26
      at = at + 1
    }
    text[at] = ' '
    at = at + 1
  }
  text[at] = 0
end

integer same(s, i, t, j)
  character s[], t[]
  integer i, j

  while (s[i] == t[j]) {
    if (s[i] == 0)
      return (1)
    i = i + 1
    j = j + 1
  }
  return (0)
end

integer install(word)
  character word[]
  integer hash, i, entry

  hash = 0
  for (i = 1; word[i]; i = i + 1)
    hash = hash * 33 + word[i]
  hash = hash % BUCKETS + 1
  for (entry = bucket[hash]; entry; entry = chain[entry])
    if (same(word, 1, spelling, start[entry]))
      return (entry)
  entries = entries + 1
  chain[entries] = bucket[hash]
  bucket[hash] = entries
  start[entries] = spelled + 1
  for (i = 1; word[i]; i = i + 1)
    spelling[spelled + i] = word[i]
  spelled = spelled + i
  return (entries)
end

main()
  character word[20]
  integer round, at, length, entry, most

  seed = 7
  compose()
  most = 0
  for (round = 1; round <= ROUNDS; round = round + 1) {
    length = 0
    for (at = 1; text[at]; at = at + 1)
      if (text[at] >= 'a' & text[at] <= 'z') {
        length = length + 1
        word[length] = text[at]
      }
      else {
        word[length + 1] = 0
        length = 0
        entry = install(word)
        uses[entry] = uses[entry] + 1
        if (uses[entry] > most)
          most = uses[entry]
      }
  }
  printf("%d words, the commonest %d times\n", entries, most)
end
end

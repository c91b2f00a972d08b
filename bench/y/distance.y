# Dynamic programming: the edit distance of two strings, and a knapsack.
module distance
import printf from "ylib.d"

define(LENGTH, 3000)
define(CAPACITY, 20000)
define(ROUNDS, 8)

character first[LENGTH], second[LENGTH]
integer best[CAPACITY + 1]
integer seed

integer draw(limit)
  integer limit

  seed = seed * 48271 % 2147483647
  return (seed % limit)
end

integer least(a, b)
  integer a, b

  if (a < b)
    return (a)
  return (b)
end

integer edits(s, t, n)
  character s[], t[]
  integer n, row[LENGTH + 1], i, j, corner, cost

  for (j = 0; j <= n; j = j + 1)
    row[j + 1] = j
  for (i = 1; i <= n; i = i + 1) {
    corner = row[1]
    row[1] = i
    for (j = 1; j <= n; j = j + 1) {
      cost = corner + (s[i] ~= t[j])
      corner = row[j + 1]
      row[j + 1] = least(cost, least(corner, row[j]) + 1)
    }
  }
  return (row[n + 1])
end

integer pack(items)
  integer items, weight, worth, room

  for (room = 1; room <= CAPACITY + 1; room = room + 1)
    best[room] = 0
  for (; items > 0; items = items - 1) {
    weight = 1 + draw(300)
    worth = weight + draw(100)
    for (room = CAPACITY + 1; room > weight; room = room - 1)
      if (best[room - weight] + worth > best[room])
        best[room] = best[room - weight] + worth
  }
  return (best[CAPACITY + 1])
end

main()
  integer round, i

  seed = 11
  for (round = 1; round <= ROUNDS; round = round + 1) {
    for (i = 1; i <= LENGTH; i = i + 1) {
      first[i] = 'a' + draw(4)
      second[i] = 'a' + draw(4)
    }
    printf("%d %d\n", edits(first, second, LENGTH), pack(700))
  }
end
end

# Counts primes with the sieve of Eratosthenes, and finds the widest gap between them.
module sieve
import printf from "ylib.d"

define(LIMIT, 200000)
define(ROUNDS, 400)

character composite[LIMIT]
integer widest

integer sift(limit)
  integer limit, i, j, count, last

  for (i = 1; i <= limit; i = i + 1)
    composite[i] = 0
  count = 0
  last = 2
  for (i = 2; i <= limit; i = i + 1)
    if (composite[i] == 0) {
      count = count + 1
      if (i - last > widest)
        widest = i - last
      last = i
      for (j = i + i; j <= limit; j = j + i)
        composite[j] = 1
    }
  return (count)
end

main()
  integer round, total

  total = 0
  for (round = 0; round < ROUNDS; round = round + 1)
    total = total + sift(LIMIT - 7 * round)
  printf("%d primes, gap %d\n", total, widest)
end
end

# Sorts the same random numbers by quicksort and by heapsort, then searches them.
module sorting
import printf from "ylib.d"

define(COUNT, 100000)
define(ROUNDS, 10)

integer first[COUNT], second[COUNT]
integer seed

integer draw()
  seed = (seed * 1103515245 + 12345) & 2147483647
  return (seed >> 8)
end

swap(v, i, j)
  integer v[], i, j, kept

  kept = v[i]
  v[i] = v[j]
  v[j] = kept
end

quicksort(v, low, high)
  integer v[], low, high, i, j, pivot

  while (low < high) {
    pivot = v[(low + high) / 2]
    i = low
    j = high
    while (i <= j) {
      while (v[i] < pivot)
        i = i + 1
      while (v[j] > pivot)
        j = j - 1
      if (i <= j) {
        swap(v, i, j)
        i = i + 1
        j = j - 1
      }
    }
    quicksort(v, low, j)
    low = i
  }
end

sink(v, parent, n)
  integer v[], parent, n, child

  for (child = 2 * parent; child <= n; child = 2 * parent) {
    if (child < n & v[child + 1] > v[child])
      child = child + 1
    if (v[parent] >= v[child])
      break
    swap(v, parent, child)
    parent = child
  }
end

heapsort(v, n)
  integer v[], n, i

  for (i = n / 2; i >= 1; i = i - 1)
    sink(v, i, n)
  for (i = n; i > 1; i = i - 1) {
    swap(v, 1, i)
    sink(v, 1, i - 1)
  }
end

integer search(v, n, wanted)
  integer v[], n, wanted, low, middle

  low = 1
  while (low < n) {
    middle = (low + n) / 2
    if (v[middle] < wanted)
      low = middle + 1
    else
      n = middle
  }
  return (low)
end

main()
  integer round, i, sum

  seed = 42
  for (round = 1; round <= ROUNDS; round = round + 1) {
    for (i = 1; i <= COUNT; i = i + 1)
      first[i] = second[i] = draw()
    quicksort(first, 1, COUNT)
    heapsort(second, COUNT)
    sum = 0
    for (i = 1; i <= COUNT; i = i + 1)
      sum = (sum * 31 + first[i] + search(second, COUNT, first[i])) % 1000000007
    printf("%d\n", sum)
  }
end
end

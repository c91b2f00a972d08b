# Counts the ways to place queens on boards of growing size, by backtracking.
module queens
import printf from "ylib.d"

define(LARGEST, 12)

integer column[LARGEST], rising[2 * LARGEST], falling[2 * LARGEST]
integer size, found

place(row)
  integer row, at

  if (row > size) {
    found = found + 1
    return
  }
  for (at = 1; at <= size; at = at + 1)
    if (column[at] == 0 & rising[row + at] == 0 & falling[row - at + size] == 0) {
      column[at] = rising[row + at] = falling[row - at + size] = 1
      place(row + 1)
      column[at] = rising[row + at] = falling[row - at + size] = 0
    }
end

main()
  integer round

  for (round = 1; round <= 3; round = round + 1)
    for (size = 4; size <= LARGEST; size = size + 1) {
      found = 0
      place(1)
      printf("%d: %d\n", size, found)
    }
end
end

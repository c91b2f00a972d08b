# Conway's game of life on a torus.
module life
import printf from "ylib.d"

define(SIDE, 200)
define(GENERATIONS, 1200)

character even[SIDE * SIDE], odd[SIDE * SIDE]

integer wrap(i)
  integer i

  if (i < 0)
    return (SIDE - 1)
  if (i == SIDE)
    return (0)
  return (i)
end

integer breed(old, new)
  character old[], new[]
  integer row, at, above, here, below, left, right, around, alive

  alive = 0
  for (row = 0; row < SIDE; row = row + 1) {
    above = wrap(row - 1) * SIDE + 1
    here = row * SIDE + 1
    below = wrap(row + 1) * SIDE + 1
    for (at = 0; at < SIDE; at = at + 1) {
      left = wrap(at - 1)
      right = wrap(at + 1)
      around = old[above + left] + old[above + at] + old[above + right] + old[here + left]
      around = around + old[here + right] + old[below + left] + old[below + at] + old[below + right]
      new[here + at] = (around == 3) | ((around == 2) & old[here + at])
      alive = alive + new[here + at]
    }
  }
  return (alive)
end

main()
  integer i, seed, alive

  seed = 1
  for (i = 1; i <= SIDE * SIDE; i = i + 1) {
    seed = seed * 16807 % 2147483647
    even[i] = seed % 3 == 0
  }
  for (i = 1; i <= GENERATIONS; i = i + 1) {
    breed(even, odd)
    alive = breed(odd, even)
    if (i % 200 == 0)
      printf("%d\n", alive)
  }
end
end

# Solves the sudoku on standard input, whose empty cells are dots or zeros. It always tries next the cell
# with the fewest digits left, and keeps the digits of each row, column and box as bits.
module sudoku

import getc, printf from "ylib.d"

define(CELLS, 81)
define(ROW, ($1) / 9 + 1)
define(COLUMN, ($1) % 9 + 1)
define(BOX, ($1) / 27 * 3 + ($1) % 9 / 3 + 1)

integer grid[CELLS], rows[9], columns[9], boxes[9]

integer taken(cell)
  integer cell

  return (rows[ROW(cell)] | columns[COLUMN(cell)] | boxes[BOX(cell)])
end

# Adds a digit's bit to the cell's row, column and box, or with a negative sign takes it away.
mark(cell, digit, sign)
  integer cell, digit, sign, bit

  bit = sign * (1 << digit)
  rows[ROW(cell)] = rows[ROW(cell)] + bit
  columns[COLUMN(cell)] = columns[COLUMN(cell)] + bit
  boxes[BOX(cell)] = boxes[BOX(cell)] + bit
  grid[cell + 1] = digit * (sign > 0)
end

integer ones(bits)
  integer bits, count

  for (count = 0; bits; count = count + 1)
    bits = bits & (bits - 1)
  return (count)
end

integer solve()
  integer cell, best, digit

  best = -1
  for (cell = 0; cell < CELLS; cell = cell + 1)
    if (grid[cell + 1] == 0 & (best < 0 | ones(taken(cell)) > ones(taken(best))))
      best = cell
  if (best < 0)
    return (1)
  for (digit = 1; digit <= 9; digit = digit + 1)
    if ((taken(best) & (1 << digit)) == 0) {
      mark(best, digit, 1)
      if (solve())
        return (1)
      mark(best, digit, -1)
    }
  return (0)
end

# Gives zero if the puzzle is short, or if its own digits clash.
integer read()
  integer cell, c

  for (cell = 0; cell < CELLS; cell = cell + 1) {
    repeat c = getc() until (c < 0 | c == '.' | (c >= '0' & c <= '9'))
    if (c < 0)
      return (0)
    if (c > '0') {
      if (taken(cell) & (1 << (c - '0')))
        return (0)
      mark(cell, c - '0', 1)
    }
  }
  return (1)
end

integer main()
  integer cell

  if (read() == 0 | solve() == 0) {
    printf("no solution\n")
    return (1)
  }
  for (cell = 1; cell <= CELLS; cell = cell + 1)
    if (cell % 9)
      printf("%d ", grid[cell])
    else
      printf("%d\n", grid[cell])
  return (0)
end
end

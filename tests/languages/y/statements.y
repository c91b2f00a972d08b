module statements
import printf, putc from "ylib.d"

define(NONE, (-1))
define(LOTS, 100000)
define(between, ($1 >= $2 & $1 <= $3))

integer noisy(n)
  integer n
  putc('0' + n)
  return (n)
end

name(n)
  integer n
  switch (n) {
    default: printf("other")
    case NONE: printf("none")
    case 0:
    case 1, 3..5:
      printf("few")
    case 10..LOTS: printf("many")
  }
  putc('.')
end

integer main()
  integer i, j

  name(-1); name(0); name(4); name(2); name(LOTS); name(LOTS + 1); putc('\n')
  for (i = 1; ; i = i + 1) {
    if (i % 2 == 0)
      next
    switch (i) {
      case 7: break
    }
    for (j = 0; j < 9; j = j + 1)
      if (j == 2) break; else putc('a' + j)
  }
  printf(" %d\n", i)
  repeat {
    i = i - 1
    if (i > 4)
      next
    putc('0' + i)
  }
  until (i == 2)
  repeat
    if ((i = i + 1) > 50)
      break
  while (i > 10) i = i / 2
  for (j = 0; j < i; j = j + 1)
    ;
  printf(" %d\n", j)
  if (j > 0)
    if (j > 100)
      printf("large\n")
    else if (between(j + 1, 2, 7))
      printf("small\n")
  if (noisy(1) | noisy(2)) putc('y')
  if (noisy(3) > 5 & noisy(4)) putc('y')
  if (j > 0 & 2) putc('y')
  if (j & 1) putc('y'); else putc('n')
  if (0.25) putc('\n')
  return (j)
end
end

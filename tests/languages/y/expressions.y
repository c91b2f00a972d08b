module expressions
import printf from "ylib.d"

real half(x)
  real x
  return (x / 2)
end

integer sum(a, b)
  int a, b
  return (a + b + 0.9)
end

main()
  integer i, j, minus, a[3]
  real r
  char c[2]

  printf("%d %d %d %d\n", 2 + 3 * 4, -7 / 2, -7 % 3, 1 + 1 << 4)
  printf("%d %d %d %d\n", 017, 'a', '\101', 9223372036854775807 + 1)
  printf("%d %d %d %d\n", 6 & 3, 6 | 3, ~5, -16 >> 2)
  printf("%d %d %d\n", 1 < 2, 2.5 >= 3, 1 ~= 1.0)
  r = i = 7.9
  printf("%d %f %f %d\n", i, r, 1 / 2 + 1 / 2.0, 7.5 % 4)
  printf("%f %d %d %d\n", half(5), sum(1.7, 2), sum(4), sum(1, 2, 3))
  printf("%x\n", 1.0 >> 52)
  minus = -1
  printf("%d %d\n", (1 << 63) / minus, (1 << 63) % minus)
  i = 1
  a[i] = (i = 3)
  j = c[1] = 300
  printf("%d %d %d\n", a[1.5], c[1], j)
  i = 1 +
    2
  j = (i
    + 4)
  printf('%d %d\n', i,
    j)
end
end

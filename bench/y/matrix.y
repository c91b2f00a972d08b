# Multiplies real matrices, and solves a linear system by Gaussian elimination.
module matrix
import printf from "ylib.d"

define(N, 150)
define(ROUNDS, 60)

real a[N * N], b[N * N], c[N * N], x[N]

multiply(product, left, right, n)
  real product[], left[], right[], sum
  integer n, i, j, k

  for (i = 0; i < n; i = i + 1)
    for (j = 1; j <= n; j = j + 1) {
      sum = 0.0
      for (k = 0; k < n; k = k + 1)
        sum = sum + left[i * n + k + 1] * right[k * n + j]
      product[i * n + j] = sum
    }
end

solve(m, v, n)
  real m[], v[], factor
  integer n, i, j, k

  for (k = 1; k < n; k = k + 1)
    for (i = k + 1; i <= n; i = i + 1) {
      factor = m[(i - 1) * n + k] / m[(k - 1) * n + k]
      for (j = k; j <= n; j = j + 1)
        m[(i - 1) * n + j] = m[(i - 1) * n + j] - factor * m[(k - 1) * n + j]
      v[i] = v[i] - factor * v[k]
    }
  for (i = n; i >= 1; i = i - 1) {
    for (j = i + 1; j <= n; j = j + 1)
      v[i] = v[i] - m[(i - 1) * n + j] * v[j]
    v[i] = v[i] / m[(i - 1) * n + i]
  }
end

main()
  integer round, i
  real total

  total = 0.0
  for (round = 1; round <= ROUNDS; round = round + 1) {
    for (i = 1; i <= N * N; i = i + 1) {
      a[i] = (i * round % 17) / 16.0
      b[i] = (i * 7 % 23) / 32.0
    }
    multiply(c, a, b, N)
    for (i = 1; i <= N; i = i + 1) {
      c[(i - 1) * N + i] = c[(i - 1) * N + i] + 5000.0
      x[i] = i
    }
    solve(c, x, N)
    total = total + x[N]
  }
  printf("%.9f\n", total)
end
end

# Moves bodies under their own gravity, and prints their energy.
module orbits
import printf, sqrt from "ylib.d"

define(BODIES, 12)
define(STEPS, 600000)

real x[BODIES], y[BODIES], vx[BODIES], vy[BODIES], mass[BODIES]

advance(dt)
  real dt, dx, dy, square, pull
  integer i, j

  for (i = 1; i <= BODIES; i = i + 1)
    for (j = i + 1; j <= BODIES; j = j + 1) {
      dx = x[i] - x[j]
      dy = y[i] - y[j]
      square = dx * dx + dy * dy + 0.01
      pull = dt / (square * sqrt(square))
      vx[i] = vx[i] - dx * mass[j] * pull
      vy[i] = vy[i] - dy * mass[j] * pull
      vx[j] = vx[j] + dx * mass[i] * pull
      vy[j] = vy[j] + dy * mass[i] * pull
    }
  for (i = 1; i <= BODIES; i = i + 1) {
    x[i] = x[i] + dt * vx[i]
    y[i] = y[i] + dt * vy[i]
  }
end

real motion()
  real sum
  integer i

  sum = 0.0
  for (i = 1; i <= BODIES; i = i + 1)
    sum = sum + 0.5 * mass[i] * (vx[i] * vx[i] + vy[i] * vy[i])
  return (sum)
end

main()
  integer i

  mass[1] = 100.0
  for (i = 2; i <= BODIES; i = i + 1) {
    mass[i] = 0.001 * i
    x[i] = 2.0 * i
    vy[i] = sqrt(100.0 / x[i])
  }
  for (i = 1; i <= STEPS; i = i + 1) {
    advance(0.001)
    if (i % 100000 == 0)
      printf("%.6f\n", motion())
  }
end
end

/* The twin of orbits.y. Element 0 of each array goes unused. */
#include <math.h>
#include <stdio.h>

#define BODIES 12
#define STEPS 600000

static double x[BODIES + 1], y[BODIES + 1], vx[BODIES + 1], vy[BODIES + 1], mass[BODIES + 1];

static void advance(double dt) {
  double dx, dy, square, pull;
  long i, j;

  for (i = 1; i <= BODIES; i = i + 1)
    for (j = i + 1; j <= BODIES; j = j + 1) {
      dx = x[i] - x[j];
      dy = y[i] - y[j];
      square = dx * dx + dy * dy + 0.01;
      pull = dt / (square * sqrt(square));
      vx[i] = vx[i] - dx * mass[j] * pull;
      vy[i] = vy[i] - dy * mass[j] * pull;
      vx[j] = vx[j] + dx * mass[i] * pull;
      vy[j] = vy[j] + dy * mass[i] * pull;
    }
  for (i = 1; i <= BODIES; i = i + 1) {
    x[i] = x[i] + dt * vx[i];
    y[i] = y[i] + dt * vy[i];
  }
}

static double motion(void) {
  double sum;
  long i;

  sum = 0.0;
  for (i = 1; i <= BODIES; i = i + 1)
    sum = sum + 0.5 * mass[i] * (vx[i] * vx[i] + vy[i] * vy[i]);
  return sum;
}

int main(void) {
  long i;

  mass[1] = 100.0;
  for (i = 2; i <= BODIES; i = i + 1) {
    mass[i] = 0.001 * i;
    x[i] = 2.0 * i;
    vy[i] = sqrt(100.0 / x[i]);
  }
  for (i = 1; i <= STEPS; i = i + 1) {
    advance(0.001);
    if (i % 100000 == 0)
      printf("%.6f\n", motion());
  }
}

/* The twin of sorting.y. Element 0 of each array goes unused. */
#include <stdio.h>

#define COUNT 100000
#define ROUNDS 10

static long first[COUNT + 1], second[COUNT + 1];
static long seed;

static long draw(void) {
  seed = (seed * 1103515245 + 12345) & 2147483647;
  return seed >> 8;
}

static void swap(long v[], long i, long j) {
  long kept;

  kept = v[i];
  v[i] = v[j];
  v[j] = kept;
}

static void quicksort(long v[], long low, long high) {
  long i, j, pivot;

  while (low < high) {
    pivot = v[(low + high) / 2];
    i = low;
    j = high;
    while (i <= j) {
      while (v[i] < pivot)
        i = i + 1;
      while (v[j] > pivot)
        j = j - 1;
      if (i <= j) {
        swap(v, i, j);
        i = i + 1;
        j = j - 1;
      }
    }
    quicksort(v, low, j);
    low = i;
  }
}

static void sink(long v[], long parent, long n) {
  long child;

  for (child = 2 * parent; child <= n; child = 2 * parent) {
    if (child < n && v[child + 1] > v[child])
      child = child + 1;
    if (v[parent] >= v[child])
      break;
    swap(v, parent, child);
    parent = child;
  }
}

static void heapsort(long v[], long n) {
  long i;

  for (i = n / 2; i >= 1; i = i - 1)
    sink(v, i, n);
  for (i = n; i > 1; i = i - 1) {
    swap(v, 1, i);
    sink(v, 1, i - 1);
  }
}

static long search(long v[], long n, long wanted) {
  long low, middle;

  low = 1;
  while (low < n) {
    middle = (low + n) / 2;
    if (v[middle] < wanted)
      low = middle + 1;
    else
      n = middle;
  }
  return low;
}

int main(void) {
  long round, i, sum;

  seed = 42;
  for (round = 1; round <= ROUNDS; round = round + 1) {
    for (i = 1; i <= COUNT; i = i + 1)
      first[i] = second[i] = draw();
    quicksort(first, 1, COUNT);
    heapsort(second, COUNT);
    sum = 0;
    for (i = 1; i <= COUNT; i = i + 1)
      sum = (sum * 31 + first[i] + search(second, COUNT, first[i])) % 1000000007;
    printf("%ld\n", sum);
  }
}

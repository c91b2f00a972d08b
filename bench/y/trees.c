/* The twin of trees.y. Element 0 of each array goes unused. */
#include <stdio.h>

#define NODES 30000
#define ROUNDS 35

static long key[NODES + 1], priority[NODES + 1], left[NODES + 1], right[NODES + 1];
static long nodes, seed;

static long draw(void) {
  seed = seed * 48271 % 2147483647;
  return seed;
}

static long insert(long tree, long wanted) {
  long child;

  if (tree == 0) {
    nodes = nodes + 1;
    key[nodes] = wanted;
    priority[nodes] = draw();
    left[nodes] = right[nodes] = 0;
    return nodes;
  }
  if (wanted < key[tree]) {
    child = insert(left[tree], wanted);
    left[tree] = child;
    if (priority[child] > priority[tree]) {
      left[tree] = right[child];
      right[child] = tree;
      return child;
    }
  } else if (wanted > key[tree]) {
    child = insert(right[tree], wanted);
    right[tree] = child;
    if (priority[child] > priority[tree]) {
      right[tree] = left[child];
      left[child] = tree;
      return child;
    }
  }
  return tree;
}

static long paths(long tree, long depth) {
  if (tree == 0)
    return 0;
  return depth + paths(left[tree], depth + 1) + paths(right[tree], depth + 1);
}

int main(void) {
  long round, i, root, total;

  seed = 3;
  total = 0;
  for (round = 1; round <= ROUNDS; round = round + 1) {
    root = nodes = 0;
    for (i = 1; i <= NODES; i = i + 1)
      root = insert(root, draw() % 100000);
    total = total + paths(root, 1);
  }
  printf("%ld\n", total);
}

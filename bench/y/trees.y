# A search tree that is kept balanced by random priorities, with recursive insertion and walks.
module trees
import printf from "ylib.d"

define(NODES, 30000)
define(ROUNDS, 35)

integer key[NODES], priority[NODES], left[NODES], right[NODES]
integer nodes, seed

integer draw()
  seed = seed * 48271 % 2147483647
  return (seed)
end

integer insert(tree, wanted)
  integer tree, wanted, child

  if (tree == 0) {
    nodes = nodes + 1
    key[nodes] = wanted
    priority[nodes] = draw()
    left[nodes] = right[nodes] = 0
    return (nodes)
  }
  if (wanted < key[tree]) {
    child = insert(left[tree], wanted)
    left[tree] = child
    if (priority[child] > priority[tree]) {
      left[tree] = right[child]
      right[child] = tree
      return (child)
    }
  }
  else if (wanted > key[tree]) {
    child = insert(right[tree], wanted)
    right[tree] = child
    if (priority[child] > priority[tree]) {
      right[tree] = left[child]
      left[child] = tree
      return (child)
    }
  }
  return (tree)
end

integer paths(tree, depth)
  integer tree, depth

  if (tree == 0)
    return (0)
  return (depth + paths(left[tree], depth + 1) + paths(right[tree], depth + 1))
end

main()
  integer round, i, root, total

  seed = 3
  total = 0
  for (round = 1; round <= ROUNDS; round = round + 1) {
    root = nodes = 0
    for (i = 1; i <= NODES; i = i + 1)
      root = insert(root, draw() % 100000)
    total = total + paths(root, 1)
  }
  printf("%d\n", total)
end
end

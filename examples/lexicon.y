# Counts words in a tree of letters. Only what it exports can be seen from spelling.y.
module lexicon

import printf, fprintf, exit from "ylib.d"
export enter, list, distinct to "lexicon.d"

define(NODES, 1000000)

character letter[NODES], prefix[100]
integer child[NODES], sibling[NODES], uses[NODES]
integer nodes, distinct

# The child of a node for a letter. Siblings are kept in order.
integer step(parent, c)
  integer parent, c, before, node

  before = 0
  for (node = child[parent]; node & letter[node] < c; node = sibling[node])
    before = node
  if (node & letter[node] == c)
    return (node)
  if ((nodes = nodes + 1) >= NODES) {
    fprintf(2, "too many words\n")
    exit(1)
  }
  letter[nodes] = c
  sibling[nodes] = node
  if (before)
    sibling[before] = nodes
  else
    child[parent] = nodes
  return (nodes)
end

enter(word)
  character word[]
  integer i, node

  node = NODES
  for (i = 1; word[i]; i = i + 1)
    node = step(node, word[i])
  if ((uses[node] = uses[node] + 1) == 1)
    distinct = distinct + 1
end

visit(node, depth, total)
  integer node, depth, total

  for (; node; node = sibling[node]) {
    prefix[depth] = letter[node]
    prefix[depth + 1] = 0
    if (uses[node])
      printf("%4d %6.2f%% %s\n", uses[node], 100.0 * uses[node] / total, prefix)
    visit(child[node], depth + 1, total)
  }
end

list(total)
  integer total

  visit(child[NODES], 1, total)
end
end

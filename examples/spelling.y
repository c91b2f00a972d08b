# Lists the words of its input in order, with how often each occurs. The tree is a module of its own.
module spelling

import getc, printf from "ylib.d"
import enter, list, distinct from "lexicon.d"

define(EOF, (-1))
define(LONGEST, 40)

# Reads the next word in lower case, and gives its length.
integer read(word)
  character word[]
  integer c, length

  length = 0
  while ((c = getc()) ~= EOF) {
    switch (c) {
      case 'A'..'Z': c = c - 'A' + 'a'
      case 'a'..'z':
      default:
        if (length > 0)
          break
        next
    }
    if (length < LONGEST)
      word[length = length + 1] = c
  }
  word[length + 1] = 0
  return (length)
end

main()
  character word[LONGEST + 1]
  integer total

  for (total = 0; read(word); total = total + 1)
    enter(word)
  list(total)
  printf("%d words, %d different\n", total, distinct)
end
end

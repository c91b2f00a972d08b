# Arrays are passed by reference, so a parameter may be another name for a global, or for another parameter.
module arrays
import printf from "ylib.d"

integer shared[2], apart[2], found, rank[6]

integer overlap(a, b)
  integer a[], b[]
  shared[1] = 1
  b[1] = 2
  a[1] = 3
  return (100 * shared[1] + 10 * b[1] + a[1])
end

integer relay(a)
  integer a[]
  return (overlap(apart, a))
end

shout(s)
  character s[]
  s[1] = s[1] - 'a' + 'A'
  printf("%s\n", s)
end

integer depth(n)
  integer n, own[2]
  own[2] = n
  if (n > 0)
    own[1] = depth(n - 1)
  else
    own[1] = 0
  return (own[1] + own[2])
end

queens(file)
  integer file, other
  if (file > 6) {
    found = found + 1
    return
  }
  for (rank[file] = 1; rank[file] <= 6; rank[file] = rank[file] + 1) {
    for (other = 1; other < file; other = other + 1)
      if (rank[other] == rank[file] | rank[other] - rank[file] == file - other |
          rank[file] - rank[other] == file - other)
        break
    if (other == file)
      queens(file + 1)
  }
end

main()
  printf("%d %d %d\n", overlap(shared, shared), overlap(apart, apart), relay(shared))
  shout("quiet")
  queens(1)
  printf("%d %d\n", depth(100000), found)
end
end

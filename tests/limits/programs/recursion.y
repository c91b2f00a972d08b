module deep
import printf from "ylib.d"
integer f(n)
  integer n
  return (f(n + 1) + f(n + 2))
end
main()
  printf("before\n")
  f(1)
end
end

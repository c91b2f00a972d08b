module big
import printf from "ylib.d"
integer f(n)
  integer n, a[10000000]
  a[n] = n
  return (a[n / 2])
end
main()
  printf("before\n")
  printf("%d\n", f(1))
end
end

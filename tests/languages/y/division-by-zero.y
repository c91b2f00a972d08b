module division
import printf from "ylib.d"
integer zero
main()
  printf("before\n")
  printf("%d\n", 1 / zero)
end
end

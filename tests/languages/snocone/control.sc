# Every control structure.
for (i = 1, i = i + 1, i <= 3) line = line && i
for (i = 4, i <= 6, i = i + 1) line = line && i
OUTPUT = line

n = 27
do {
  if (n % 2 == 0) n = n / 2; else n = 3 * n + 1
  steps = steps + 1
} while (n != 1)
OUTPUT = steps

while (n < 4) {
  if (n == 1)
    OUTPUT = "one"
  else if (n == 2)
    OUTPUT = "two"
  else
    go to done
  n = n + 1
}
OUTPUT = "not reached"
done: OUTPUT = 12 / 2 * 3 && " " && 2 ^ 3 ^ 2 && " " && -2 ^ 2
OUTPUT = "b" :<: "a" && "less" || "b" :>=: "a" && "not less"
if (3 :!: "3" && 3 == "3" && ~(3 :: "3")) OUTPUT = "equal, but not identical"
goto END
OUTPUT = "not reached"

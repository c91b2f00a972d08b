# Declarations hold from the start, scope is dynamic, and a procedure can fail or give a variable.
depth = "outer"
nested()
show()
OUTPUT = fibonacci(15)
OUTPUT = half(7) || "odd"
OUTPUT = half(8)
list = cell(1, cell(2, cell(3)))
last(list) = "three"
OUTPUT = item(next(next(list)))

text = "one fish, two fish"
while (text ? "fish" = "frog") count = count + 1
text ? BREAK(",") . first && ", " && REM . second
OUTPUT = count && ": " && second && ", " && first

struct cell {item, next}

procedure show() { show: OUTPUT = depth }

procedure nested() depth {
  depth = "inner"
  show()
}

procedure fibonacci(n) {
  if (n < 2) return n
  fibonacci = fibonacci(n - 1) +
    fibonacci(n - 2)
}

procedure half(n) {
  if (n % 2 != 0) freturn
  return n / 2
}

procedure last(list) {
  while (next(list) :!: "") list = next(list)
  nreturn .item(list)
}

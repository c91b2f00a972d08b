procedure down(n) {
  return down(n + 1) + 1
}
OUTPUT = 'before'
down(1)

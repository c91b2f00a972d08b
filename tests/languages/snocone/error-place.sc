procedure mean(total, count) {
  return total / count
}

OUTPUT = mean(6, 3)
OUTPUT = mean(6, 0)

module library
import printf, fprintf, getc, getch, putch, getlin, putlin from "ylib.d"
import open, create, close, seek, remove, nargs, getarg, exit, sqrt, atan from "ylib.d"

define(EOF, (-1))

main()
  integer file, c, lines, letters
  character line[6]

  printf("[%5d|%-5d|%05d|%o|%x|%c|%3s|%.2f|%e|%%|%q|%d]\n", 42, 42, 42, 8, -1, 'z', "s", 1, 0.5)
  printf("%d %.5f %f\n", 2.9, 4 * atan(1), sqrt(2.25))
  lines = letters = 0
  while ((c = getc()) ~= EOF)
    if (c == '\n') lines = lines + 1
    else letters = letters + 1
  printf("%d %d\n", lines, letters)

  printf("%d ", nargs())
  printf("%d %s %d\n", getarg(2, line, 6), line, getarg(3, line, 6))
  file = create("notes")
  fprintf(file, "%d lines\n", 2)
  seek(file, 2)
  putch(getch(file), 1)
  close(file)
  file = open("notes", 3)
  putlin("end", file)
  close(file)
  file = open("notes", 0)
  while (getlin(line, 6, file) ~= EOF)
    printf("<%s>", line)
  printf("\n%d %d %d %d\n", close(file), remove("notes"), open("notes", 0), getch(file))
  fprintf(2, "done\n")
  exit(4)
end
end

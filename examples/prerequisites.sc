# Reads lines such as "cake: flour eggs", and lists the tasks so that each follows all that it needs.
struct task {needs, state}

tasks = TABLE()
word = SPAN(&LCASE && &UCASE && "-")

procedure visit(name) rest, need {
  if (tasks[name] :: "") tasks[name] = task()
  if (state(tasks[name]) :: "done") return
  if (state(tasks[name]) :: "open") {
    OUTPUT = name && " needs itself"
    &CODE = 1
    go to END
  }
  state(tasks[name]) = "open"
  rest = needs(tasks[name])
  while (rest ? word . need = "") visit(need)
  state(tasks[name]) = "done"
  OUTPUT = name
}

while (line = INPUT)
  if (line ? word . name && ":" && REM . rest) {
    tasks[name] = task(rest)
    all = all && " " && name
  }

while (all ? word . name = "") visit(name)

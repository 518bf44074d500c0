"""Writes twenty random 3-SAT problems to the folder cnf, and lists them in instances.txt."""
import pathlib, random

VARIABLES, CLAUSES = 120, 511  # At this ratio about half can be satisfied.

draw = random.Random(1)
paths = [pathlib.Path(f"cnf/{number}.cnf") for number in range(1, 21)]
for path in paths:
    lines = [f"p cnf {VARIABLES} {CLAUSES}"]
    for _ in range(CLAUSES):
        literals = [draw.choice([-1, 1]) * variable for variable in draw.sample(range(1, VARIABLES + 1), 3)]
        lines.append("{} {} {} 0".format(*literals))
    path.parent.mkdir(exist_ok=True)
    path.write_text("\n".join(lines) + "\n")
pathlib.Path("instances.txt").write_text("".join(f"{path}\n" for path in paths))

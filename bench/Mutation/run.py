"""Measures the laws' power: the share of Stryker.NET's mutants that they kill, with no other tests.

    python3 bench/Mutation/run.py [PART...] [--only FILE...] [--report]

It needs dotnet-stryker on the path. Each part is tried against its own family of laws only, which errs on the low side.
A survivor that gives the same results as the original is listed in equivalent/PART.tsv, with the reason, and does not count.
"""
import argparse
import json
import os
import subprocess
import sys
from collections import Counter
from pathlib import Path

HERE = Path(__file__).resolve().parent
OUTPUT = HERE.parents[1] / "artifacts" / "mutation"

# For each part: the project, its files, and the family of laws.
PARTS = {
    "perturbations": ("Streams", ["Perturbations/*.cs"], "perturbations"),
    "gains": ("Streams", ["Gains/*.cs"], "perturbations"),
    "channels": ("Streams", ["Channels/*.cs"], "channels"),
    "probes": ("Operators", ["Probes/*.cs"], "estimators"),
    "estimators": ("Operators", ["Estimators/*.cs"], "estimators"),
    "rules": ("Operators", ["Rules/*.cs"], "rules"),
}


def mutate(part, only):
    project, files, family = PARTS[part]
    patterns = [word for file in only or files for word in ("--mutate", f"**/{file}")]
    command = ["dotnet-stryker", "--project", f"{project}.csproj", "--output", OUTPUT / part, *patterns]
    subprocess.run(command, cwd=HERE, env={**os.environ, "LAWS": family}, check=True, stdout=sys.stderr)


def one_line(text):
    return " ".join(text.split())


def mutants_of(part):
    """Each mutant's status, its line's number, and its key: the file, the text of that line, and the change."""
    report = json.loads((OUTPUT / part / "reports" / "mutation-report.json").read_text())
    for path, file in report["files"].items():
        lines = file["source"].split("\n")
        for mutant in file["mutants"]:
            number = mutant["location"]["start"]["line"]
            key = (Path(path).name, one_line(lines[number - 1]), one_line(mutant["replacement"]))
            yield mutant["status"], number, key


def equivalents_of(part):
    path = HERE / "equivalent" / f"{part}.tsv"
    rows = path.read_text().splitlines() if path.exists() else []
    return {tuple(row.split("\t")[:3]) for row in rows}


def count(part):
    """Prints the survivors, each as a row for equivalent/PART.tsv that has its line's number in place of a reason."""
    equivalents = equivalents_of(part)
    counts = Counter()
    for status, number, key in mutants_of(part):
        if status in ("Killed", "Timeout"):
            counts["killed"] += 1
            counts["hung"] += status == "Timeout"
        elif status in ("Survived", "NoCoverage") and key in equivalents:
            counts["equivalent"] += 1
        elif status in ("Survived", "NoCoverage"):
            counts["survived"] += 1
            print(*key, f"{status} at line {number}", sep="\t")
    return counts


def summary(name, counts):
    share = counts["killed"] / max(1, counts["killed"] + counts["survived"])
    killed = f"killed {counts['killed']} ({counts['hung']} by hanging)"
    return f"{name:14} {killed}, survived {counts['survived']}, equivalent {counts['equivalent']}: {share:.1%}"


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"some of {', '.join(PARTS)}. Default: all.")
    parser.add_argument("--only", nargs="+", metavar="FILE", help="mutate only these files, such as Rules/Adam.cs")
    parser.add_argument("--report", action="store_true", help="only count the last run again")
    options = parser.parse_args()
    parts = options.parts or list(PARTS)
    for part in parts:
        if part not in PARTS:
            parser.error(f"There is no part '{part}'. Choose from {', '.join(PARTS)}.")

    for part in [] if options.report else parts:
        mutate(part, options.only)

    counts = {part: count(part) for part in parts}
    for name, one in [*counts.items(), ("all", sum(counts.values(), Counter()))]:
        print(summary(name, one))


main()

#!/usr/bin/env bash
# How spsa simulate grows with cores, agents and steps, start-up and report included. Needs GNU time.
set -euo pipefail
export LC_ALL=C
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
dotnet build "$(dirname "$0")/../src/Runner" -c Release -o "$work/tool" -v quiet >&2
cd "$work"

# Prints seconds and peak megabytes. Usage: simulate TOPOLOGY AGENTS STEPS RUNS JOBS
simulate() {
  cat >scenario.toml <<TOML
method = "dspg"
steps = $3
runs = $4
radius = 0.1
gain = 0.001
problem = { kind = "random-quadratics", agents = $2 }
links = { topology = "$1", delivery = 0.5 }
TOML
  command time -f '%e %M' -o usage tool/spsa simulate scenario.toml --jobs "$5" --out out >/dev/null 2>&1
  awk '{ print $1, int($2 / 1024) }' usage
}

# In turns, so that a machine whose speed drifts treats both alike.
for _ in 1 2 3; do echo "$(simulate complete 4 100000 100 1) $(simulate complete 4 100000 100 2)"; done |
  awk '{ one += $1; two += $3 }
       END { printf "A sweep: %.1f s on one core and %.1f s on two, %.2f times as fast\n", one / NR, two / NR, one / two }'
# A run of one step takes the time of all but the steps.
small="$(simulate ring 1000 1 1 1) $(simulate ring 1000 20001 1 1)"
large="$(simulate ring 1000000 1 1 1) $(simulate ring 1000000 61 1 1)"
echo "$small $large $(wc -c <out/report.html)" |
  awk '{ few = ($3 - $1) * 50; many = ($7 - $5) * 1000 / 60
         printf "A ring: %.0f ns an agent step at 1,000 agents and %.0f at 1,000,000, %.2f times; ", few, many, many / few
         printf "%d s to set up; %d MB; a report of %d kB\n", $5, $8, $9 / 1000 }'
echo "$(simulate complete 4 2000000 1 1) $(simulate complete 4 20000000 1 1)" |
  awk '{ printf "Ten times the steps: %d MB, then %d MB\n", $2, $4 }'

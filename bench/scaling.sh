#!/usr/bin/env bash
# How spsa simulate grows with cores, agents, rows and steps, start-up and report included. Needs GNU time.
# Usage: [SPSA=/path/to/another/spsa] scaling.sh [sweep] [ring] [steps] [rows] [cores] [setup]
set -euo pipefail
export LC_ALL=C
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
if [ -n "${SPSA:-}" ]; then
  spsa=$(realpath "$SPSA")
else
  dotnet build "$(dirname "$0")/../src/Runner" -c Release -o "$work/tool" -v quiet >&2
  spsa=$work/tool/spsa
fi
cd "$work"

# Runs scenario.toml, and prints seconds and peak megabytes. Usage: timed JOBS
timed() {
  command time -f '%e %M' -o usage "$spsa" simulate scenario.toml --jobs "$1" --out out >/dev/null 2>&1
  awk '{ print $1, int($2 / 1024) }' usage
}

# Usage: simulate TOPOLOGY AGENTS STEPS RUNS JOBS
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
  timed "$5"
}

# Writes ten inputs, a reading and a label for each row. Usage: table AGENTS ROWS
table() {
  awk -v agents="$1" -v rows="$2" 'BEGIN {
    print "site,t0,t1,t2,t3,t4,t5,t6,t7,t8,t9,y,label"
    for (k = 0; k < agents * rows; k++) {
      line = "s" int(k / rows); y = rand() - 0.5
      for (j = 0; j < 10; j++) { t = int(7 * rand()) - 3; line = line "," t; y += t * cos(j) }
      printf "%s,%.2f,%d\n", line, y, (y > 0 ? 1 : -1)
    }
  }' >data.csv
}

model='w0*t0 + w1*t1 + w2*t2 + w3*t3 + w4*t4 + w5*t5 + w6*t6 + w7*t7 + w8*t8 + w9*t9'
squares="($model - y)^2"
logistic="log(1 + exp(-label*($model)))"

# Usage: fit LOSS STEPS JOBS
fit() {
  cat >scenario.toml <<TOML
method = "gossip"
steps = $2
radius = 0.1
gain = 0.001
shared = { w0 = 0, w1 = 0, w2 = 0, w3 = 0, w4 = 0, w5 = 0, w6 = 0, w7 = 0, w8 = 0, w9 = 0 }
data = { file = "data.csv", agent = "site", loss = "$1" }
links = { topology = "ring", delivery = 0.5 }
TOML
  timed "$3"
}

sweep() {
  # In turns, so that a machine whose speed drifts treats both alike.
  for _ in 1 2 3; do echo "$(simulate complete 4 100000 100 1) $(simulate complete 4 100000 100 2)"; done |
    awk '{ one += $1; two += $3 }
         END { printf "A sweep: %.1f s on one core and %.1f s on two, %.2f times as fast\n", one / NR, two / NR, one / two }'
}

ring() {
  # A run of one step takes the time of all but the steps.
  small="$(simulate ring 1000 1 1 1) $(simulate ring 1000 20001 1 1)"
  large="$(simulate ring 1000000 1 1 1) $(simulate ring 1000000 61 1 1)"
  echo "$small $large $(wc -c <out/report.html)" |
    awk '{ few = ($3 - $1) * 50; many = ($7 - $5) * 1000 / 60
           printf "A ring: %.0f ns an agent step at 1,000 agents and %.0f at 1,000,000, %.2f times; ", few, many, many / few
           printf "%d s to set up; %d MB; a report of %d kB\n", $5, $8, $9 / 1000 }'
}

steps() {
  echo "$(simulate complete 4 2000000 1 1) $(simulate complete 4 20000000 1 1)" |
    awk '{ printf "Ten times the steps: %d MB, then %d MB\n", $2, $4 }'
}

rows() {
  # 20,000 more steps are two evaluations each, of 40,000 rows in all.
  table 4 10000
  echo "$(fit "$squares" 1000 1) $(fit "$squares" 21000 1)" |
    awk '{ printf "Squares of ten weights, 10,000 rows an agent: %.2f ns a row\n", ($3 - $1) / 1.6 }'
}

# Usage: compare NAME LOSS STEPS
compare() {
  echo "$(fit "$2" 1 1) $(fit "$2" "$3" 1) $(cksum <out/results.csv) $(fit "$2" "$3" 2) $(cksum <out/results.csv)" |
    awk -v name="$1" '{
      printf "10,000 agents, %s: %.1f s on one core and %.1f s on two, %.2f times as fast; ", name, $3, $7, $3 / $7
      printf "%.2f without the %.1f s of set-up; ", ($3 - $1) / ($7 - $1), $1
      print ($5 == $9 ? "the same results" : "DIFFERENT RESULTS") }'
}

cores() {
  table 10000 200
  compare squares "$squares" 1500
  compare logistic "$logistic" 500
}

setup() {
  simulate ring 1000000 1 1 2 | awk '{ printf "A ring of 1,000,000: %.1f s and %d MB to set up\n", $1, $2 }'
}

[ $# -gt 0 ] || set -- sweep ring steps rows cores
for part in "$@"; do
  case $part in
    sweep | ring | steps | rows | cores | setup) "$part" ;;
    *) echo "There is no part '$part'. Choose from: sweep, ring, steps, rows, cores, setup." >&2; exit 2 ;;
  esac
done

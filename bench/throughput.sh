#!/usr/bin/env bash
# The share of the ideal throughput that workers reach on an objective that sleeps for 100 ms, start-up included.
# Usage: bench/throughput.sh [WORKERS [BATCH [BUDGET]]]
set -euo pipefail
workers=${1:-8} batch=${2:-250} budget=${3:-5000}
export LC_ALL=C PATH=$PATH:/usr/sbin
work=$(mktemp -d)
started=()
trap 'kill "${started[@]}" 2>/dev/null; wait; rm -rf "$work"' EXIT
dotnet build "$(dirname "$0")/../src/Runner" -c Release -o "$work/tool" -v quiet >&2
dotnet build "$(dirname "$0")/Workers" -c Release -o "$work/code" -v quiet >&2
cd "$work"

nats-server -js -a 127.0.0.1 -p -1 -sd store 2>server.log &
started+=($!)
until grep -qs 'Server is ready' server.log; do sleep 0.1; done
url=nats://$(sed -n 's/.*client connections on //p' server.log)

code/Workers "$url" "$workers" "$batch" "$budget"

for ((i = 0; i < workers; i++)); do
  tool/spsa worker --nats "$url" --queue bench -- sh -c 'sleep 0.1; echo {seed}' >"worker$i.log" 2>&1 &
  started+=($!)
  until grep -qs 'Waiting for' "worker$i.log"; do sleep 0.1; done
done

began=$EPOCHREALTIME
tool/spsa minimize --start x=1,y=1 --batch "$batch" --budget "$budget" --nats "$url" --queue bench --json >answer.json 2>run.log
awk -F'[:,]' -v began="$began" -v ended="$EPOCHREALTIME" -v workers="$workers" '/"evaluations"/ {
  seconds = ended - began
  percent = 10 * $2 / workers / seconds
  printf "With the tool: %d evaluations on %d workers in %.1f s: %.1f%% of the ideal\n", $2, workers, seconds, percent
}' answer.json

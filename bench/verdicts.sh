#!/bin/sh
# Judges generated scenarios with known answers, and prints the counts and each scenario that was misjudged.
# Usage: bench/verdicts.sh [SCENARIOS]
VERDICT_SCENARIOS="${1:-3000}" exec dotnet test "$(dirname "$0")/../tests/Properties" -c Release \
    --filter VerdictTests.Runs_that_leave --logger 'console;verbosity=detailed'

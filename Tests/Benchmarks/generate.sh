#!/bin/bash
# The test card as composite and as RF at 16 MS/s, on one thread.
# Usage: Tests/Benchmarks/generate.sh [SECONDS]
set -euo pipefail

jungle=$(dirname "$0")/../../build/bin/jungle
seconds=${1:-3}

TIMEFORMAT='%U %S'
printf '%-8s %-6s %28s\n' system signal 'x real time, from CPU time'
for run in pal:cvbs ntsc:cvbs secam:cvbs pal:am; do
    { time "$jungle" generate --system "${run%:*}" --signal "${run#*:}" --seconds "$seconds" --threads 1 \
        -o - &>/dev/null; } 2>&1 |
        awk -v run="$run" -v seconds="$seconds" \
            '{ split(run, part, ":"); printf "%-8s %-6s %28.1f\n", part[1], part[2], seconds / ($1 + $2) }'
done

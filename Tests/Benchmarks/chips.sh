#!/bin/bash
# Each chip in its set, from RF at 16 MS/s to picture and sound, on two threads.
# Usage: Tests/Benchmarks/chips.sh [SECONDS]
set -euo pipefail

jungle=${JUNGLE:-$(dirname "$0")/../../build/bin/jungle}
seconds=${1:-5}
rate=16000000
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT

for mode in i m; do
    # hacktv never stops by itself, so it ends on a broken pipe.
    { hacktv -m $mode -s $rate --filter -o - test:colourbars 2>/dev/null || true; } |
        head -c $((seconds * rate * 4)) >"$folder/$mode.cs16"
done

TIMEFORMAT='%R %U %S'
printf '%-10s %12s %22s\n' chip 'x real time' 'CPU ns for each sample'
for run in cxa1870s:m cxa1871s:i cxa2000q:i an5095k:i m52779sp:i; do
    chip=${run%:*}
    { time "$jungle" decode "$folder/${run#*:}.cs16" --rate $rate --preset "$chip" --threads 2 \
        --video-format rgb -o - -o "$folder/sound.wav" >/dev/null 2>"$folder/log"; } 2>"$folder/time" ||
        { cat "$folder/log" >&2 && exit 1; }
    awk -v chip="$chip" -v seconds="$seconds" -v rate=$rate \
        '{ printf "%-10s %12.2f %22.1f\n", chip, seconds / $1, ($2 + $3) * 1e9 / (seconds * rate) }' "$folder/time"
done

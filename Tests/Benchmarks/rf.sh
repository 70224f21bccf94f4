#!/bin/bash
# The reference receiver on RF at 16 MS/s with sound, and on composite at 40 MS/s: its speed and memory on
# two threads, and the front end's own cost on one. Then what stereo adds to the processor time.
# Usage: Tests/Benchmarks/rf.sh [SECONDS]
set -euo pipefail

jungle=${JUNGLE:-$(dirname "$0")/../../build/bin/jungle}
seconds=${1:-4}
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT

# measure TITLE FILE RATE BYTES_PER_SAMPLE HACKTV_ARGUMENTS...
measure() {
    local title=$1 file=$folder/$2 rate=$3 bytes=$4
    shift 4
    # hacktv never stops by itself, so it ends on a broken pipe.
    { hacktv "$@" -s "$rate" -o - test:colourbars 2>/dev/null || true; } |
        head -c $((seconds * rate * bytes)) >"$file"
    local decode=("$jungle" decode "$file" --rate "$rate" --video-format y4m -o - -o "$folder/sound.wav")
    local front wall memory
    front=$("${decode[@]}" --threads 1 --profile 2>&1 >/dev/null | awk '$2 ~ /^front\./ { sum += $1 } END { print sum }')
    read -r wall memory < <(/usr/bin/time -f '%e %M' "${decode[@]}" --threads 2 2>&1 >/dev/null | tail -1)
    awk -v title="$title" -v seconds="$seconds" -v wall="$wall" -v memory="$memory" -v front="$front" \
        'BEGIN { printf "%-22s %12.2f %8.0f %28.1f\n", title, seconds / wall, memory / 1024, front }'
    rm "$file"
}

printf '%-22s %12s %8s %28s\n' signal 'x real time' MB 'front end, ns for each sample'
measure 'RF PAL, 16 MS/s' rf.cs16 16000000 4 -m i --filter
measure 'Composite, 40 MS/s' composite.s16 40000000 2 -m pal

# stereo TITLE COMMAND...: the time in the stereo decoder and in the tuner that feeds it, against the rest of the same run's
# processor time. Two runs, one with and one without, differ by more than that on a shared machine.
stereo() {
    local title=$1
    shift
    { "$@" 2>/dev/null || true; } | head -c $((seconds * 64000000)) >"$folder/rf.cs16"
    /usr/bin/time -f 'whole %U %S' "$jungle" decode "$folder/rf.cs16" --rate 16M --audio auto --video-format y4m -o - \
        -o "$folder/sound.wav" --threads 1 --profile 2>&1 >/dev/null |
        awk -v title="$title" -v seconds="$seconds" '$2 ~ /^(stereo\.|front\.split-sound|=sound)/ { stereo += $1 }
            $1 == "whole" { whole = ($2 + $3) * 1e9 / (seconds * 16e6) }
            END { printf "%-22s %18.1f %+11.1f %%\n", title, stereo, 100 * stereo / (whole - stereo) }'
}

printf '\n%-22s %18s %13s\n' stereo 'ns for each sample' 'against mono'
stereo NICAM hacktv -m i --filter -s 16000000 -o - test:colourbars
stereo A2 hacktv -m g --filter --a2stereo -s 16000000 -o - test:colourbars
stereo BTSC "$jungle" generate --stereo btsc --seconds "$seconds" --format cs16 -o -

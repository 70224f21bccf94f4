#!/bin/bash
# `render` of a 640x480 video as NTSC, in frames for each second of processor time. It needs python3-skimage's photographs.
# Usage: Tests/Benchmarks/render.sh [FRAMES]
set -euo pipefail

jungle=${JUNGLE:-$(dirname "$0")/../../build/bin/jungle}
frames=${1:-300}
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT

photograph=$(/usr/bin/python3 -c 'import skimage; print(skimage.data_dir)')/coffee.png
ffmpeg -v error -loop 1 -i "$photograph" -vf scale=640:480 -frames:v "$frames" -r 30000/1001 -pix_fmt rgb24 \
    -c:v rawvideo "$folder/video.nut"

TIMEFORMAT='%U %S'
for preset in reference cxa1870s cxa2000q; do
    { time "$jungle" render "$folder/video.nut" --preset $preset --system ntsc --size 640x480 --threads 1 \
        --video-format rgb -o - >/dev/null 2>&1; } 2>&1 |
        awk -v preset=$preset -v frames="$frames" '{ printf "%-10s %6.0f\n", preset, frames / ($1 + $2) }'
done

#!/bin/bash
# The editor under Xvfb, playing the test card through each chip with the monitor and two scopes open.
# Usage: Tests/Benchmarks/editor.sh [WIDTHxHEIGHT]
set -euo pipefail

editor=$(dirname "$0")/../../build/bin/jungle-editor
XDG_CONFIG_HOME=$(mktemp -d)
export XDG_CONFIG_HOME
Xvfb -displayfd 3 -screen 0 "${1:-1920x1080}x24" -nolisten tcp -noreset 3>"$XDG_CONFIG_HOME/display" 2>/dev/null &
trap 'kill $!; rm -rf "$XDG_CONFIG_HOME"' EXIT
until [[ -s $XDG_CONFIG_HOME/display ]]; do sleep 0.1; done

for chip in cxa1870s cxa1871s cxa2000q an5095k m52779sp; do
    DISPLAY=:$(<"$XDG_CONFIG_HOME/display") "$editor" $chip --benchmark
done

#!/usr/bin/env bash
# Works the real editor under Xvfb, in an empty folder, with the programs on the PATH.
set -euo pipefail
export XDG_CONFIG_HOME=$PWD/config
editor=

Xvfb -displayfd 3 -screen 0 1280x720x24 -nolisten tcp -noreset 3>display 2>/dev/null &
server=$!
trap 'kill $editor $server 2>/dev/null; wait' EXIT

await() {
    for _ in $(seq 150); do
        "$@" && return
        sleep 0.2
    done
    echo "gave up waiting for: $*" >&2
    exit 1
}
titled() { xdotool search --onlyvisible --name "^$1 - Jungle" >/dev/null; }
start() {
    jungle-editor "$@" &
    editor=$!
    await titled '.*'
    xdotool search --onlyvisible --name ' - Jungle' windowfocus --sync
}
# JUCE reads the pointer and the focus as it goes, so a person's pace is needed.
keys() { xdotool key --delay 150 "$@" && sleep 0.4; }
text() { xdotool type --delay 40 "$1" && sleep 0.4 && keys Return; }
# The mean level of the monitor, from 0 to 255.
brightness() {
    ffmpeg -v error -f x11grab -video_size 300x220 -i "$DISPLAY+950,60" -frames:v 1 -vf scale=1:1:flags=area -pix_fmt gray -f rawvideo - |
        od -An -tu1
}
brighter_than() { (($(brightness) > $1)); }
darker_than() { (($(brightness) < $1)); }
add_node() {
    xdotool mousemove "$2" "$3" sleep 0.3
    keys ctrl+k
    text "$1"
}
save() {
    await titled 'mine\*'
    keys ctrl+s
    await titled mine
}
cabled() { grep -q '"from": "constant.out", "to": "gain.in"' config/jungle/patches/mine.json; }
autosaved() { grep -qs '"noise"' config/jungle/unsaved-*.json; }

await test -s display
DISPLAY=:$(<display)
export DISPLAY
start
await brighter_than 70

echo "recall a chip, and turn its contrast down"
keys ctrl+p
text cxa1870s
await titled cxa1870s
await brighter_than 70
keys ctrl+r
text 12
await darker_than 50

echo "save it"
keys ctrl+s
sleep 1
text mine
await titled mine

echo "add two nodes and cable them"
keys ctrl+1
add_node constant 320 580
add_node gain 600 580
# The sockets are 36 pixels below a node's corner, and these nodes are 125 wide.
xdotool mousemove 445 616 sleep 0.3 mousedown 1 sleep 0.3 mousemove 520 616 sleep 0.3 mousemove 600 616 sleep 0.3 mouseup 1 sleep 0.5
save
cabled

echo "undo and redo"
keys ctrl+z
save
cabled && exit 1
keys ctrl+shift+z
save
cabled

echo "quit and reopen"
keys ctrl+q
wait "$editor"
start config/jungle/patches/mine.json
await titled mine
await brighter_than 8
await darker_than 50

echo "recover after a kill"
add_node noise 400 100
await autosaved
kill -9 "$editor"
wait "$editor" || true
start
sleep 1
keys Return
await titled 'Recovered\*'

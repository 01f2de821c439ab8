#!/usr/bin/env bash
# Installs what is missing, builds TeleGL, and runs a GL app through a private render server.
#
#     ./run.sh                 glxgears
#     ./run.sh APP [ARGS...]   any app
#
# With no display it uses Xvfb, and leaves the last frame as a PNG in the build folder.
set -euo pipefail
root=$(dirname "$(realpath "$0")")
# shellcheck source=.ci/setup.sh
. "$root/.ci/setup.sh"

if [[ ${1-} == -h || ${1-} == --help ]]; then
    sed -n '2,/^[^#]/s/^# \?//p' "$0"
    exit
fi

install_packages build run
[[ -f $build/build.ninja ]] || configure -Dtests=false
compile

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
app=("$@")
options=(--stats "$work/stats.json")
wrapper=()
if xdpyinfo >/dev/null 2>&1; then
    (($#)) || app=(glxgears)
else
    echo "There is no display, so the app runs on Xvfb." >&2
    wrapper=(xvfb-run --auto-servernum --server-args '-screen 0 1920x1200x24')
    options+=(--save-frames "$work/frames")
    (($#)) || app=(sh -c 'timeout --foreground 3 glxgears; [ $? = 124 ]')
fi

# Ctrl-C ends the app, and the summary still follows.
trap : INT
status=0
"${wrapper[@]}" "$build/client/cli/telegl" run "${options[@]}" -- "${app[@]}" || status=$?

if [[ -s $work/stats.json ]]; then
    python3 - "$work/stats.json" >&2 <<'PYTHON'
import json, sys
stats = json.load(open(sys.argv[1]))
if stats["renderer"]:
    print("{renderer} drew {frames_presented} frames, at {frames_per_second:.1f} a second.".format_map(stats))
PYTHON
fi
last=$(find "$work" -name '*.png' | sort -V | tail -n 1)
if [[ -n $last ]]; then
    mv "$last" "$build/last-frame.png"
    echo "The last frame is in $build/last-frame.png" >&2
fi
exit "$status"

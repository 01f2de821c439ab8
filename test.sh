#!/usr/bin/env bash
# Installs what is missing, builds TeleGL, and runs the unit and end-to-end tests.
#
#     ./test.sh                         everything
#     ./test.sh --filter 'link*/*'      arguments go to Criterion
#
# TELEGL_BUILD_DIR names the build folder, and TELEGL_MESON_OPTIONS holds options for `meson setup`.
set -euo pipefail
root=$(dirname "$(realpath "$0")")
# shellcheck source=.ci/setup.sh
. "$root/.ci/setup.sh"

install_packages build run test
read -ra options <<<"${TELEGL_MESON_OPTIONS-}"
configure -Dtests=true -Dserver=true "${options[@]}"
compile

status=0
for program in unit-tests e2e-tests; do
    echo "$program" >&2
    # Tests spend much of their time waiting for other processes, so there is one more job than cores.
    "$build/tests/$program" --jobs $(($(nproc) + 1)) --timeout 180 "$@" || status=1
done
exit "$status"

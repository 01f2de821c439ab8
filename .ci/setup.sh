# shellcheck shell=bash
# The set-up that run.sh, test.sh and .ci/run share. They set `root` to the checkout and source this file.

: "${root:?}"
build=${TELEGL_BUILD_DIR:-$root/build}

# install_packages GROUP... installs what is missing of those groups in .ci/packages.
install_packages() {
    local group names name missing=() as_root=()
    if ! command -v dpkg-query >/dev/null; then
        echo "This is not Debian: install the equivalents of .ci/packages yourself." >&2
        return
    fi
    while read -r group names; do
        [[ -n $group && " $* " == *" $group "* ]] || continue
        for name in $names; do
            [[ $(dpkg-query -W -f '${db:Status-Abbrev}' "$name" 2>/dev/null) == *ii* ]] || missing+=("$name")
        done
    done <"$root/.ci/packages"
    ((${#missing[@]})) || return 0

    if ((EUID != 0)); then
        if ! command -v sudo >/dev/null; then
            echo "There is no sudo here. As root, run: apt-get install ${missing[*]}" >&2
            return 1
        fi
        as_root=(sudo)
    fi
    echo "Installing ${missing[*]}" >&2
    local apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=120)
    "${apt[@]}" update >&2
    "${apt[@]}" install -y --no-install-recommends "${missing[@]}" >&2
}

# configure OPTION... sets up the build folder, and finds newly installed packages when it exists already.
configure() {
    local again=() log
    [[ -f $build/build.ninja ]] && again=(--reconfigure)
    log=$(meson setup "${again[@]}" "$@" "$build" "$root" 2>&1) || {
        echo "$log" >&2
        return 1
    }
}

compile() {
    ninja -C "$build" -j "$(nproc)" >&2
}

# shellcheck shell=bash
# Debian roots, for the tests that need a clean system or another release. They need root and debootstrap.

# make_root SUITE FOLDER installs a minimal system there, unless that has been done. MIRROR names a Debian mirror.
make_root() {
    [[ ! -f $2/var/lib/dpkg/status || -d $2/debootstrap ]] || return 0
    debootstrap --variant=minbase "$1" "$2" ${MIRROR:+"$MIRROR"} >&2
    # Packages must not start their services.
    printf '#!/bin/sh\nexit 101\n' | install /dev/stdin "$2/usr/sbin/policy-rc.d"
    echo '127.0.0.1 localhost' >"$2/etc/hosts" # An installer or a container runtime would.
}

# enter_root FOLDER SCRIPT [SHARED...] runs a Bash script in a root. The SHARED folders keep their paths in there, and
# the machine's GPUs are hidden. The mounts and every process end with the script.
enter_root() {
    # The shell stays as process 1. Criterion in its place would inherit orphans, and spin on them for ever.
    # shellcheck disable=SC2016
    unshare --mount --pid --fork --kill-child sh -ec 'script=$1; shift
        mount --bind "$0" "$0"; mount -t proc proc "$0/proc"; mount --rbind /dev "$0/dev"; mount --rbind /sys "$0/sys"
        [ ! -d /dev/dri ] || mount -t tmpfs none "$0/dev/dri"
        for shared; do mkdir -p "$0$shared"; mount --bind "$shared" "$0$shared"; done
        cd "$0"; pivot_root . mnt; umount -l /mnt
        exec env -i HOME=/root PATH=/usr/sbin:/usr/bin DEBIAN_FRONTEND=noninteractive bash -ec "$script
            exit"' "$@"
}

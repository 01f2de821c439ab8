"""isolated.py [--if-possible] COMMAND...: runs a command in a network namespace that has only loopback.

Real apps look for updates, news and game servers. In here they find none, and the benchmark's traffic stays its own.
"""
import ctypes
import fcntl
import os
import socket
import struct
import sys
from pathlib import Path

CLONE_NEWNS, CLONE_NEWUSER, CLONE_NEWNET = 0x20000, 0x10000000, 0x40000000
MS_REC, MS_PRIVATE = 0x4000, 0x40000
SIOCSIFFLAGS, IFF_UP = 0x8914, 1
X_SOCKETS = Path("/tmp/.X11-unix")


def call(name, *arguments):
    if getattr(ctypes.CDLL(None, use_errno=True), name)(*arguments):
        raise OSError(f"{name}: {os.strerror(ctypes.get_errno())}")


def unshare():
    """An ordinary user gets the right to make the others from a user namespace, and keeps the same ids in it."""
    user, group = os.geteuid(), os.getegid()
    call("unshare", CLONE_NEWNET | CLONE_NEWNS | (CLONE_NEWUSER if user else 0))
    if user:
        for name, text in ("setgroups", "deny"), ("uid_map", f"{user} {user} 1"), ("gid_map", f"{group} {group} 1"):
            Path("/proc/self", name).write_text(text)


def furnish():
    with socket.socket() as any_socket:
        fcntl.ioctl(any_socket, SIOCSIFFLAGS, struct.pack("16sH22x", b"lo", IFF_UP))
    # Xvfb takes a display whose abstract socket is free, and those belong to the network namespace. It would then
    # replace the socket file of an X server outside, so the files get a private folder.
    X_SOCKETS.mkdir(exist_ok=True)
    call("mount", None, b"/", None, ctypes.c_ulong(MS_REC | MS_PRIVATE), None)
    call("mount", b"tmpfs", bytes(X_SOCKETS), b"tmpfs", ctypes.c_ulong(0), b"mode=1777")


def main():
    optional = sys.argv[1] == "--if-possible"
    command = sys.argv[1 + optional:]
    try:
        unshare()
    except OSError as error:
        print(f"Cannot make a network namespace for the apps ({error}). That needs root with CAP_SYS_ADMIN, or a "
              "kernel that allows user namespaces." + " Going on without one." * optional, file=sys.stderr)
        if not optional:
            sys.exit(1)
    else:
        furnish()
    os.execvp(command[0], command)


if __name__ == "__main__":
    main()

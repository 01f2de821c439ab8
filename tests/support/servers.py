"""The servers that the test runners in Python start on loopback."""
import contextlib
import os
import re
import subprocess
import time
from pathlib import Path

BUILD = Path(os.environ.get("TELEGL_BUILD_DIR", Path(__file__).resolve().parents[2] / "build"))
LINK_LIFETIME_S = 24 * 3600


def audit_lines(text):
    """What a client under TELEGL_AUDIT=1 reported in its output."""
    return re.findall(r"telegl: audit:.*", text)


def stop(process):
    process.terminate()
    process.wait()


class Display:
    """An Xvfb for one test at a time, since windows that overlap spoil each other's pixels."""

    def __init__(self, screen="1920x1200x24"):
        self._screen = screen
        self._server = None
        self._name = None

    def name(self):
        """Starts the server if it is not running."""
        if self._server is None or self._server.poll() is not None:
            command = f"Xvfb -displayfd 1 -screen 0 {self._screen} -nolisten tcp -noreset".split()
            self._server = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
            self._name = ":" + self._server.stdout.readline().strip()
            if self._name == ":":
                raise SystemExit("Xvfb did not start")
        return self._name

    def close(self):
        if self._server:
            stop(self._server)


@contextlib.contextmanager
def service(command, log_path, settings=None):
    """Gives the process and the address of a program that says where it listens."""
    with log_path.open("w") as log:
        server = subprocess.Popen(list(map(str, command)), stdout=log, stderr=log, env=os.environ | (settings or {}))
    try:
        deadline = time.monotonic() + 60
        while not (listening := re.search(r"listening on ([\d.:]+)\D", log_path.read_text())):
            if server.poll() is not None or time.monotonic() > deadline:
                raise SystemExit(f"{command[0]} did not start:\n{log_path.read_text()}")
            time.sleep(0.05)
        yield server, listening[1]
    finally:
        stop(server)


def render_server(build, log_path, settings=None):
    return service([build / "server/telegld", "--listen", "127.0.0.1:0", "--config", "/dev/null",
                    "--admin-socket", "none"], log_path, settings)


@contextlib.contextmanager
def slow_link(build, address, round_trip_ms, log_folder, mbit_per_s=0):
    """Gives the address of a relay to a server on 127.0.0.1, or with no delay the server's own."""
    if not round_trip_ms:
        yield address
        return
    host, _, port = address.rpartition(":")
    if host != "127.0.0.1":
        raise SystemExit(f"a slow link needs a server on 127.0.0.1, not at {address}")
    command = [build / "tests/support/slowlink", 0, port, round_trip_ms, mbit_per_s, LINK_LIFETIME_S]
    with service(command, log_folder / f"slowlink-{port}-{round_trip_ms}-{mbit_per_s}.log") as (_, relay):
        yield relay

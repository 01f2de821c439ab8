"""The servers that the test runners in Python start on loopback."""
import contextlib
import os
import re
import subprocess
import time
from pathlib import Path

BUILD = Path(os.environ.get("TELEGL_BUILD_DIR", Path(__file__).resolve().parents[2] / "build"))
LINK_LIFETIME_S = 24 * 3600


def stop(process):
    process.terminate()
    process.wait()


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
def slow_link(build, address, round_trip_ms, log_folder):
    """Gives the address of a relay to a server on 127.0.0.1, or with no delay the server's own."""
    if not round_trip_ms:
        yield address
        return
    host, _, port = address.rpartition(":")
    if host != "127.0.0.1":
        raise SystemExit(f"a slow link needs a server on 127.0.0.1, not at {address}")
    command = [build / "tests/support/slowlink", 0, port, round_trip_ms, 0, LINK_LIFETIME_S]
    with service(command, log_folder / f"slowlink-{port}.log") as (_, relay):
        yield relay

"""Rows about sharing one server."""
import contextlib
import json
import re
import statistics
import subprocess
import time
from pathlib import Path

import glmark
from rig import Figure, Way, median_ratio

SETTLE_S = 3
MEASURE_S = 4
LIGHT_SCENE, GREEDY_SCENE = "build:use-vbo=true", "jellyfish"


class Server:
    """A telegld with TLS and two tenants: "steady", held to 30 frames a second, and "greedy"."""

    def __init__(self, rig, name):
        self._rig, self._folder = rig, rig.directory / name
        self._telegld = [rig.build / "server/telegld", "--config", self._folder / "telegld.conf"]
        self._command("init", "--listen", "127.0.0.1:0", "--drain-time", "0")
        strings = {"steady": self._command("tenant", "add", "steady", "--frame-rate", "30"),
                   "greedy": self._command("tenant", "add", "greedy")}
        self._address = rig.start(self._telegld)
        for tenant, string in strings.items():
            subprocess.run(self._telegl(tenant, "login"), input=string, text=True, stdout=subprocess.DEVNULL,
                           check=True)

    def _command(self, *words):
        return self._rig.run(Way([], ""), [*self._telegld, *words])

    def _telegl(self, tenant, command):
        return ["env", f"TELEGL_LOGINS={self._folder / tenant}", self._rig.build / "client/cli/telegl", command,
                "--server", self._address]

    def sessions(self, tenant):
        return [row for row in json.loads(self._command("sessions", "--json"))["sessions"] if row["tenant"] == tenant]

    @contextlib.contextmanager
    def running(self, tenant, count, scene, *options):
        command = [*self._telegl(tenant, "run"), *options, *glmark.command([scene])]
        apps = [subprocess.Popen(command, env=self._rig.environment, stdout=subprocess.DEVNULL) for _ in range(count)]
        try:
            while sum(row["frames"] > 0 for row in self.sessions(tenant)) < count:
                if any(app.poll() is not None for app in apps):
                    raise SystemExit("glmark2 ended early")
                time.sleep(0.2)
            time.sleep(SETTLE_S)
            yield
        finally:
            for app in apps:
                app.terminate()
                app.wait()

    def rates(self, tenant):
        """What the tenant's one session gains in a second."""
        before, = self.sessions(tenant)
        time.sleep(MEASURE_S)
        after, = self.sessions(tenant)
        seconds = (after["age_ms"] - before["age_ms"]) / 1000
        return {key: (after[key] - before[key]) / seconds for key in ("frames", "cpu_ms", "bytes_sent")}


def fairness(rig):
    """a 30 fps session beside another tenant's eight"""
    server = Server(rig, "fairness")

    def steady_rate(neighbours):
        with server.running("greedy", neighbours, GREEDY_SCENE):
            return server.rates("steady")["frames"]

    with server.running("steady", 1, LIGHT_SCENE):
        alone, crowded = rig.in_turn(steady_rate, 0, 8)
    yield Figure("Frame rate beside 8 greedy sessions ÷ alone", median_ratio(crowded, alone), at_least=0.9,
                 detail=f"{statistics.median(alone):.1f} alone, {statistics.median(crowded):.1f} beside them")


def capacity(rig):
    """what one 30 fps session costs the server"""
    server = Server(rig, "capacity")
    for scene in LIGHT_SCENE, GREEDY_SCENE:
        with server.running("steady", 1, scene, "--quality", "80"):
            rates = server.rates("steady")
            memory = Path(f"/proc/{server.sessions('steady')[0]['worker_pid']}/status").read_text()
        name = scene.split(":")[0]
        yield Figure(f"Worker's processor time, {name}", rates["cpu_ms"] / rates["frames"], "ms a frame",
                     detail=f"at {rates['frames']:.1f} frames a second")
        yield Figure(f"Worker's private memory, {name}", int(re.search(r"RssAnon:\s*(\d+)", memory)[1]) / 1024, "MiB")
        yield Figure(f"Frames at quality 80, {name}", rates["bytes_sent"] / rates["frames"] * 30 * 8e-6, "Mbit/s")

"""The servers of a benchmark run, and the ways to run an app: locally, through virgl and through TeleGL."""
import contextlib
import dataclasses
import itertools
import json
import os
import re
import socket
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

import glmark

PATIENCE_S = 300
ROUND_TRIP_MS = 30
LINK_LIFETIME_S = 7200


@dataclasses.dataclass
class Figure:
    name: str
    value: float
    unit: str = ""
    at_least: float | None = None
    at_most: float | None = None
    detail: str = ""

    def missed(self):
        return ((self.at_least is not None and not self.value >= self.at_least)
                or (self.at_most is not None and not self.value <= self.at_most))


@dataclasses.dataclass
class Way:
    """A command to put before an app's, and the start of the renderer's name that proves the app went that way."""
    prefix: list
    renderer: str


@dataclasses.dataclass
class Probed:
    """What probe.c saw. Each list has an entry for every swap, or for every change to the window."""
    directory: Path
    started_ns: int
    swap_ns: list
    round_trips: list
    cpu_ns: list
    seen: list


def median_ratio(numerators, denominators):
    return statistics.median(a / b for a, b in zip(numerators, denominators))


class Rig(contextlib.ExitStack):
    def __init__(self, build, runs, scenes):
        super().__init__()
        self.build, self.runs, self.scenes = build, runs, scenes
        self.directory = Path(self.enter_context(tempfile.TemporaryDirectory(prefix="telegl-bench-")))
        self._numbers = itertools.count()
        self._ways = {}
        self._stats = self.directory / "stats.json"
        self.environment = {name: value for name, value in os.environ.items()
                            if not name.startswith("TELEGL_") or name == "TELEGL_GPU_PATH"}
        self.environment |= {"XDG_CACHE_HOME": str(self.directory / "cache"),
                             "XDG_CONFIG_HOME": str(self.directory / "config")}
        self.environment["DISPLAY"] = ":" + self.start(
            "Xvfb -displayfd 1 -screen 0 3840x2160x24 -nolisten tcp -noreset".split(), r"(?m)^(\d+)$")
        self._server = self.start([build / "server/telegld", "--listen", "127.0.0.1:0"])
        self.local = self._checked(Way([], ""))

    def start(self, command, ready=r"listening on ([\d.:]+)\D"):
        """Starts a server that lasts as long as the rig, and gives what `ready` finds in its output."""
        log = self.directory / f"{next(self._numbers)}.log"
        with log.open("w") as output:
            process = subprocess.Popen(command, stdout=output, stderr=output, env=self.environment)
        self.callback(process.wait)
        self.callback(process.terminate)
        deadline = time.monotonic() + 60
        while not (found := re.search(ready, log.read_text())):
            if process.poll() is not None or time.monotonic() > deadline:
                raise SystemExit(f"{command[0]} did not start:\n{log.read_text()}")
            time.sleep(0.05)
        return found[1]

    def _checked(self, way):
        renderer = re.search(r"GL_RENDERER: *(.*)", self.run(way, glmark.command(["build"], "64x64", 0.01)))[1]
        if not renderer.startswith(way.renderer):
            raise SystemExit(f"expected {way.renderer}, but {renderer} drew")
        return dataclasses.replace(way, renderer=renderer)

    def _through(self, server, quality):
        return self._checked(Way(["env", f"TELEGL_SERVER={server}", self.build / "client/cli/telegl", "run",
                                  "--quality", quality, "--stats", self._stats, "--"], "TeleGL"))

    def telegl(self, mbit=None, quality="auto"):
        """Over loopback, or with a rate over a link of ROUND_TRIP_MS, on which 0 is unlimited."""
        if (mbit, quality) not in self._ways:
            server = self._server
            if mbit is not None:
                server = self.start([self.build / "tests/support/slowlink", "0", server.split(":")[1],
                                     str(ROUND_TRIP_MS), str(mbit), str(LINK_LIFETIME_S)])
            self._ways[mbit, quality] = self._through(server, quality)
        return self._ways[mbit, quality]

    def telegl_with_tls(self):
        with socket.create_server(("127.0.0.1", 0)) as free:
            address = f"127.0.0.1:{free.getsockname()[1]}"
        telegld, config = self.build / "server/telegld", ["--config", self.directory / "tls/telegld.conf"]
        self.run(self.local, [telegld, "init", *config, "--listen", address, "--public-address", address])
        login = re.search(r"telegl://\S+", self.run(self.local, [telegld, "tenant", "add", "bench", *config]))[0]
        self.start([telegld, *config])
        subprocess.run([self.build / "client/cli/telegl", "login"], input=login, text=True, env=self.environment,
                       stdout=subprocess.DEVNULL, check=True)
        return self._through(address, "lossless")

    def virgl(self):
        # Mesa's side of virgl knows only one socket, so two runs of this row cannot share a machine.
        self.start(["virgl_test_server", "--use-egl-surfaceless", "--multi-clients"], "()")
        time.sleep(1)
        return self._checked(Way(["env", "LIBGL_ALWAYS_SOFTWARE=1", "GALLIUM_DRIVER=virpipe"], "virgl"))

    def run(self, way, command):
        done = subprocess.run([*way.prefix, *command], env=self.environment, capture_output=True, text=True,
                              timeout=PATIENCE_S)
        if done.returncode:
            raise SystemExit(f"{' '.join(map(str, command))} failed:\n{done.stdout[-2000:]}{done.stderr[-2000:]}")
        return done.stdout

    def last_stats(self):
        return json.loads(self._stats.read_text())

    def probe(self, way, command, **settings):
        directory = self.directory / str(next(self._numbers))
        directory.mkdir()
        variables = [f"PROBE_{name.upper()}={value}" for name, value in (settings | {"directory": directory}).items()]
        started_ns = time.monotonic_ns()
        self.run(way, ["env", f"LD_PRELOAD={self.build}/tests/bench/probe.so", *variables, *command])

        def rows(name):
            path = directory / name
            return [tuple(map(int, line.split())) for line in path.read_text().splitlines()] if path.exists() else []

        return Probed(directory, started_ns, *zip(*rows("swaps")), rows("seen"))

    def in_turn(self, measure, *subjects):
        """Measures each subject in turn, several times over, and gives a list of results for each."""
        return zip(*([measure(subject) for subject in subjects] for _ in range(self.runs)))

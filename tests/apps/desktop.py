"""One app, alone on an X server with a window manager and a home folder of its own."""
import contextlib
import json
import os
import shlex
import signal
import subprocess
import sysconfig
import tempfile
import time
from pathlib import Path

from PIL import Image, ImageGrab

import pictures
from counters import Counters
from servers import Display, stop

PATIENCE_S = 240
REST_S = 1.5
MOVING_SHOTS, MOVING_S = 30, 4


class Failure(Exception):
    pass


class Desktop(contextlib.ExitStack):
    def __init__(self, app, build, server, log, slowness=1, cache=None):
        """With no server the app runs on the local driver. `slowness` multiplies every time limit. `cache` is a folder
        for all that the app, the driver and TeleGL's client keep from one start to the next."""
        super().__init__()
        self.app, self.server, self.log, self.slowness = app, server, log, slowness
        self.home = Path(self.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True)))
        (self.home / "output").mkdir()
        for name, text in app.files.items():
            (self.home / name).parent.mkdir(parents=True, exist_ok=True)
            (self.home / name).write_text(text)
        display = Display("1280x800x24")
        self.callback(display.close)
        self.environment = {"PATH": os.environ["PATH"], "DISPLAY": display.name(), "LANG": "C.UTF-8",
                            "HOME": self.home, "XDG_RUNTIME_DIR": self.home, "NO_AT_BRIDGE": "1", "GTK_A11Y": "none",
                            "DBUS_SESSION_BUS_ADDRESS": "disabled:", "PYTHONDONTWRITEBYTECODE": "1",
                            "SDL_AUDIODRIVER": "dummy", "SCENE_CUE": self.home / "move"}
        self.environment |= {"XDG_CACHE_HOME": cache} if cache else {"MESA_SHADER_CACHE_DIR": log.parent}
        self.environment |= {name: os.environ[name] for name in ("TELEGL_AUDIT", "TELEGL_TRACE") if name in os.environ}
        self.process = None
        self.deadline = time.monotonic() + PATIENCE_S * slowness
        manager = subprocess.Popen(["openbox", "--startup", "touch managed"], env=self.environment, cwd=self.home,
                                   stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        self.callback(stop, manager)
        self.wait_until((self.home / "managed").exists, "the window manager")
        self.output_of("xdotool", "mousemove", 0, 799)

        paths = {"programs": Path(__file__).resolve().parent / "programs", "built": build / "tests/apps",
                 "output": self.home / "output",
                 "qt": f"/usr/lib/{sysconfig.get_config_var('MULTIARCH')}/qt5/examples/opengl"}
        words = [word.format_map(paths) for word in shlex.split(app.command)]
        if server:
            words = [build / "client/cli/telegl", "run", "--server", server, "--stats", "stats.json", "--",
                     "sh", "-c", 'ln -s "$TELEGL_COUNTERS" counters && exec "$@"', "sh", *words]
        self.started = time.monotonic()
        with log.open("w") as output:
            self.process = subprocess.Popen(words, env=self.environment, cwd=self.home, stdin=subprocess.DEVNULL,
                                            stdout=output, stderr=output, start_new_session=True)
        self.callback(self.end)

    def end(self):
        self.process.terminate()
        with contextlib.suppress(subprocess.TimeoutExpired):
            self.process.wait(10)
        with contextlib.suppress(ProcessLookupError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()

    def stats(self):
        """Ends the app."""
        self.end()
        return json.loads((self.home / "stats.json").read_text())

    def counters(self):
        """All zero on the local driver, and once the app has ended."""
        try:
            return Counters.read(self.home / "counters")
        except FileNotFoundError:
            return Counters()

    def output_of(self, *words):
        return subprocess.run(list(map(str, words)), env=self.environment, capture_output=True, text=True).stdout

    def wait_until(self, condition, what):
        while not (result := condition()):
            if self.process and self.process.poll() is not None:
                raise Failure(f"it ended with status {self.process.returncode}")
            if time.monotonic() > self.deadline:
                raise Failure(f"no sign of {what}")
            time.sleep(0.1)
        return result

    def describe_window(self):
        active = self.output_of("xdotool", "getactivewindow").strip()
        report = active and self.output_of("xwininfo", "-id", active)
        return self.app.title in report and "Height" in report and report

    def window(self):
        """The left, top, right and bottom of the app's window, once it has started."""
        self.wait_until(lambda: self.app.says in self.log.read_text(errors="replace"), f'"{self.app.says}"')
        report = self.wait_until(self.describe_window, "its window")
        fields = dict(line.strip().split(":", 1) for line in report.splitlines() if ":" in line)
        left, top, width, height = (int(fields[name]) for name in (
            "Absolute upper-left X", "Absolute upper-left Y", "Width", "Height"))
        return max(left, 0), max(top, 0), min(left + width, 1280), min(top + height, 800) - self.app.ignored_rows

    def screenshot(self, box):
        return ImageGrab.grab(box, xdisplay=self.environment["DISPLAY"])

    def detailed_screenshot(self):
        def attempt():
            shot = self.screenshot(self.window())
            return pictures.has_detail(shot) and shot
        return self.wait_until(attempt, "a picture")

    def still_picture(self, expected=None):
        """The window once it rests. A picture that is not the expected one gets longer to change."""
        picture, since = self.detailed_screenshot(), time.monotonic()
        while time.monotonic() - since < (REST_S if expected in (None, picture) else 10 * REST_S * self.slowness):
            time.sleep(0.2)
            if (later := self.detailed_screenshot()) != picture:
                picture, since = later, time.monotonic()
            if time.monotonic() > self.deadline:
                raise Failure("the picture does not rest")
        return picture

    def await_motion(self):
        for _ in range(5):
            before = self.detailed_screenshot()
            self.wait_until(lambda: self.detailed_screenshot() != before, "motion")

    def moving_picture(self):
        """One screenshot, and the average of many."""
        box, shots = self.window(), []
        for _ in range(MOVING_SHOTS):
            time.sleep(MOVING_S / MOVING_SHOTS)
            shots.append(self.screenshot(box))
        return shots[-1], pictures.average(shots)

    def written_picture(self):
        try:
            status = self.process.wait(PATIENCE_S * self.slowness)
        except subprocess.TimeoutExpired:
            raise Failure("it does not end") from None
        files = sorted((self.home / "output").glob("*.png"))
        if status or not files:
            raise Failure(f"it ended with status {status} and {len(files)} pictures")
        picture = Image.open(files[-1]).convert("RGB")
        if not pictures.has_detail(picture):
            raise Failure("its picture is blank")
        return picture

    def start_dragging(self):
        left, top, right, bottom = self.window()
        button, across, down = self.app.drag
        x, y = int(left + across * (right - left)), int(top + down * (bottom - top))
        words = ["mousemove", x, y, "sleep", 0.3, "mousedown", button]
        for step in range(3600):
            words += ["mousemove", x + abs((2 * step + 100) % 200 - 100), y, "sleep", 1 / 60]
        self.callback(stop, subprocess.Popen(["xdotool", *map(str, words)], env=self.environment))

    def set_moving(self):
        """The scene must be there already."""
        if self.app.drag:
            self.start_dragging()
        elif self.app.cue == "file":
            self.environment["SCENE_CUE"].touch()
        elif self.app.cue:
            self.output_of("xdotool", "key", self.app.cue)
        self.await_motion()

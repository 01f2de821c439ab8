"""The processes of a run: X servers, the render server and the tests."""
import contextlib
import os
import re
import shlex
import signal
import subprocess
import tempfile
import time

from suites import PIGLIT

VERDICT = re.compile(rb'PIGLIT: \{"result": "(\w+)"')


def stop(process):
    process.terminate()
    process.wait()


class Display:
    """An Xvfb for one test at a time, since windows that overlap spoil each other's pixels."""

    def __init__(self, screen="1920x1200x24"):
        self._screen = screen
        self._server = None
        self._name = None

    def environment(self):
        if self._server is None or self._server.poll() is not None:
            command = f"Xvfb -displayfd 1 -screen 0 {self._screen} -nolisten tcp -noreset".split()
            self._server = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
            self._name = ":" + self._server.stdout.readline().strip()
            if self._name == ":":
                raise SystemExit("Xvfb did not start")
        return os.environ | {"DISPLAY": self._name, "PIGLIT_PLATFORM": "mixed_glx_egl",
                             "PIGLIT_SOURCE_DIR": str(PIGLIT)}

    def close(self):
        if self._server:
            stop(self._server)


@contextlib.contextmanager
def service(command, log_path):
    """Gives the process and the address of a program that says where it listens."""
    with log_path.open("w") as log:
        server = subprocess.Popen(list(map(str, command)), stdout=log, stderr=log)
    try:
        deadline = time.monotonic() + 60
        while not (listening := re.search(r"listening on ([\d.:]+)\D", log_path.read_text())):
            if server.poll() is not None or time.monotonic() > deadline:
                raise SystemExit(f"{command[0]} did not start:\n{log_path.read_text()}")
            time.sleep(0.05)
        yield server, listening[1]
    finally:
        stop(server)


def render_server(program, log_path):
    return service([program, "--listen", "127.0.0.1:0", "--config", "/dev/null", "--admin-socket", "none"], log_path)


def renderer(prefix, display):
    info = subprocess.run([*prefix, "glxinfo", "-B"], env=display.environment(), capture_output=True, text=True,
                          timeout=60)
    found = re.search(r"OpenGL renderer string: (.*)", info.stdout)
    if not found:
        raise SystemExit(f"glxinfo found no renderer:\n{info.stderr}")
    return found[1]


def run_test(prefix, command, display, timeout):
    """Gives the verdict and the end of the test's output."""
    program, *arguments = shlex.split(command)
    path = PIGLIT / "bin" / program
    if not path.exists():
        return "absent", b""
    with tempfile.TemporaryFile() as stdout, tempfile.TemporaryFile() as stderr:
        test = subprocess.Popen([*prefix, path, *arguments], cwd=PIGLIT, env=display.environment(),
                                stdin=subprocess.DEVNULL, stdout=stdout, stderr=stderr, start_new_session=True)
        try:
            status = test.wait(timeout)
        except subprocess.TimeoutExpired:
            os.killpg(test.pid, signal.SIGKILL)
            test.wait()
            status = None
        stdout.seek(0)
        stderr.seek(0)
        printed = stdout.read()
        output = printed[-8000:] + stderr.read()[-8000:]
    verdicts = VERDICT.findall(printed)
    if status is None:
        return "timeout", output
    if not verdicts or (verdicts[-1] == b"pass" and status != 0):
        return "crash", output
    return verdicts[-1].decode(), output

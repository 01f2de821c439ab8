"""Runs one of piglit's tests."""
import os
import re
import shlex
import signal
import subprocess
import tempfile
from typing import NamedTuple

from servers import audit_lines
from suites import PIGLIT

VERDICT = re.compile(rb'PIGLIT: \{"result": "(\w+)"')


class Side(NamedTuple):
    """How the tests of the local run, or of the one through TeleGL, are started."""
    prefix: list
    platform: str
    settings: dict


def environment(side, display):
    settings = os.environ | side.settings | {"PIGLIT_PLATFORM": side.platform, "PIGLIT_SOURCE_DIR": str(PIGLIT)}
    # Some tests use GLX whatever the platform is. They must not find an X server, whose driver would be another.
    settings.pop("DISPLAY", None)
    return settings if side.platform == "surfaceless_egl" else settings | {"DISPLAY": display.name()}


def renderer(side, display):
    info = subprocess.run([*side.prefix, PIGLIT / "bin/glinfo", "-auto"], env=environment(side, display),
                          capture_output=True, text=True, timeout=60)
    found = re.search(r"GL_RENDERER = (.*)", info.stdout)
    if not found:
        raise SystemExit(f"glinfo found no renderer:\n{info.stdout}{info.stderr}")
    return found[1]


def run_test(side, command, display, timeout):
    """Gives the verdict and the end of the test's output."""
    program, *arguments = shlex.split(command)
    path = PIGLIT / "bin" / program
    if not path.exists():
        return "absent", b""
    with tempfile.TemporaryFile() as stdout, tempfile.TemporaryFile() as stderr:
        test = subprocess.Popen([*side.prefix, path, *arguments], cwd=PIGLIT, env=environment(side, display),
                                stdin=subprocess.DEVNULL, stdout=stdout, stderr=stderr, start_new_session=True)
        try:
            status = test.wait(timeout)
        except subprocess.TimeoutExpired:
            os.killpg(test.pid, signal.SIGKILL)
            test.wait()
            status = None
        stdout.seek(0)
        stderr.seek(0)
        printed, said = stdout.read(), stderr.read()
    output = printed[-8000:] + said[-8000:]
    if audit := audit_lines(said.decode(errors="replace")):
        return "audit", "\n".join([*dict.fromkeys(audit), ""]).encode() + output
    verdicts = VERDICT.findall(printed)
    if status is None:
        return "timeout", output
    if not verdicts or (verdicts[-1] == b"pass" and status != 0):
        return "crash", output
    return verdicts[-1].decode(), output

"""Runs one of piglit's tests."""
import os
import re
import shlex
import signal
import subprocess
import tempfile

from servers import audit_lines
from suites import PIGLIT

VERDICT = re.compile(rb'PIGLIT: \{"result": "(\w+)"')


def environment(display):
    return os.environ | {"DISPLAY": display.name(), "PIGLIT_PLATFORM": "mixed_glx_egl",
                         "PIGLIT_SOURCE_DIR": str(PIGLIT)}


def renderer(prefix, display):
    info = subprocess.run([*prefix, "glxinfo", "-B"], env=environment(display), capture_output=True, text=True,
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
        test = subprocess.Popen([*prefix, path, *arguments], cwd=PIGLIT, env=environment(display),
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

"""A process of the interpreter, which runs one program after another and is started again when it has died."""
import os
import select
import signal
import subprocess
import tempfile
import time


class Died(Exception):
    """The process crashed or hung. The text says how."""


class Interpreter:
    def __init__(self, command, settings, is_telegl, timeout):
        self._command, self._settings, self._is_telegl, self._timeout = command, settings, is_telegl, timeout
        self._process = None

    def _start(self):
        self._log = tempfile.TemporaryFile("a+", errors="replace")
        self._log_read = 0
        self._process = subprocess.Popen(self._command, env=os.environ | self._settings, stdin=subprocess.PIPE,
                                         stdout=subprocess.PIPE, stderr=self._log, start_new_session=True)

    def said(self):
        """The lines that it wrote to standard error since the last call."""
        data = os.pread(self._log.fileno(), 1 << 20, self._log_read)
        self._log_read += len(data)
        return data.decode(errors="replace").splitlines()

    def _exchange(self, text):
        try:
            self._process.stdin.write(text.encode())
            self._process.stdin.flush()
        except BrokenPipeError:
            pass  # Reading then finds the end.
        output, deadline = b"", time.monotonic() + self._timeout
        while not output.endswith(b"\nend\n"):
            if not select.select([self._process.stdout], [], [], max(0, deadline - time.monotonic()))[0]:
                self.stop(patience=0)
                raise Died("\n".join(["hung", *self.said()[-5:]]))
            if not (more := os.read(self._process.stdout.fileno(), 1 << 20)):
                raise Died("\n".join([f"ended with status {self.stop()}", *self.said()[-5:]]))
            output += more
        return output.decode().splitlines()

    def run(self, program, lines):
        """Gives the answer to each line."""
        if not self._process:
            self._start()
        renderer, *answers, _ = self._exchange(program.encode(lines))
        if renderer.startswith("TeleGL (") != self._is_telegl:
            raise SystemExit(f"the wrong renderer answered: {renderer}")
        assert len(answers) == len(lines)
        return answers

    def stop(self, patience=10):
        """Gives the exit status."""
        process, self._process = self._process, None
        if not process:
            return 0
        try:
            process.communicate(timeout=patience)
        except subprocess.TimeoutExpired:
            os.killpg(process.pid, signal.SIGKILL)
            process.communicate()
        return process.returncode

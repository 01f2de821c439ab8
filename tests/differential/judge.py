"""Runs one program on both sides, says how it fails, and shrinks it."""
import dataclasses
import re
import time

from compare import first_difference, query_enum
from interpreter import Died
from names import defined_steps
from program import STEP
from servers import audit_lines


class Undefined(Exception):
    """The local driver crashes on the program, or does not agree with itself. That is the generator's fault."""


@dataclasses.dataclass
class Failure:
    program: object
    lines: list
    kind: object  # What must stay the same while the program shrinks.
    text: str
    line: object = None

    def symptom(self):
        """Equal for failures that look alike before they are shrunk."""
        if not self.line:
            # Nothing tells two crashes apart but their programs.
            return self.kind if audit_lines(self.kind) else (self.kind, *(line.function for line in self.lines))
        if self.line.function == "GetError":
            before = [line.function for line in self.lines[:self.lines.index(self.line)] if line.function]
            return self.text, *before[-1:]
        return re.sub(r"Get(Boolean|Integer(64)?|Float|Double)", "Get", self.line.function), query_enum(self.line)

    def __str__(self):
        program = self.program
        lines = self.lines[:self.lines.index(self.line) + 1] if self.line else self.lines
        lines = [line for line in lines if not line.is_guard]
        return "\n    ".join([f"seed {program.seed}: {program.api}, {program.threads} thread(s)", *map(str, lines),
                              *(f"// {line}" for line in self.text.splitlines())])


class Judge:
    def __init__(self, local, witness):
        """`witness` is the local driver with other names and another heap, which shows what is undefined."""
        self._local, self._witness = local, witness

    def _reference(self, program):
        """The lines that pass their guards, and the local answers. Guards raise errors, so those take a second run."""
        lines = [line for step in program.steps for line in (STEP, *step)]
        try:
            answers = self._local.run(program, lines)
            kept = [pair for pair in zip(lines, answers) if pair[1] != "-" and pair[0] is not STEP]
            lines = [line for line, _ in kept if not line.is_guard]
            return lines, [answer for _, answer in kept] if len(lines) == len(kept) else self._local.run(program, lines)
        except Died as death:
            raise Undefined(Failure(program, [line for line in lines if line is not STEP], "local death",
                                    f"the local driver {death}")) from None

    def failure(self, program, subject):
        lines, expected = self._reference(program)
        try:
            answers = subject.run(program, lines)
        except Died as death:
            return Failure(program, lines, str(death).splitlines()[0], f"it {death}")
        said = subject.said()
        audit = audit_lines("\n".join(said))
        if difference := first_difference(lines, expected, answers):
            text = "\n".join([f"expected {difference.local}, got {difference.remote}", *audit[:1]])
            is_error = difference.line.function == "GetError"
            # A session serves many programs, so its end may not come again. Its reason is then all that there is.
            reason = said[-5:] if "CONTEXT_LOST" in str(difference.remote) else []
            return Failure(program, lines, text if is_error else difference.line, "\n".join([text, *reason]),
                           difference.line)
        return Failure(program, lines, re.sub(r"\b\d+\b", "N", audit[0]), audit[0]) if audit else None

    def check_defined(self, program):
        if failure := self.failure(program, self._witness):
            raise Undefined(failure)

    def _retry(self, failure, steps, subject, is_fresh):
        if is_fresh:
            subject.stop()
        try:
            again = self.failure(dataclasses.replace(failure.program, steps=defined_steps(steps)), subject)
        except Undefined as undefined:
            again = undefined.args[0]
        return again if again and again.kind == failure.kind else None

    def shrink(self, failure, subject, seconds):
        """Leaves out ever smaller runs of steps, for as long as the failure stays."""
        deadline, steps = time.monotonic() + seconds, failure.program.steps
        # What the client remembers of the first run may hide the failure. Then each trial gets a new session.
        is_fresh = not self._retry(failure, steps, subject, False)
        if is_fresh and not self._retry(failure, steps, subject, True):
            return dataclasses.replace(failure, text=failure.text + "\nit did not fail again, so it was not shrunk")
        if failure.line:
            last = next(index for index, step in enumerate(steps) if failure.line in step)
            failure = self._retry(failure, steps[:last + 1], subject, is_fresh) or failure
        # Most steps only ask, and few of those matter, so they are first left out all at once.
        for asking in r"(Get(?!Error|UniformLocation)|Is).*", "GetError":
            steps = [step for step in failure.program.steps
                     if failure.line in step or not all(re.fullmatch(asking, line.function) for line in step)]
            failure = self._retry(failure, steps, subject, is_fresh) or failure
        size = len(failure.program.steps)
        while size > 1 and time.monotonic() < deadline:
            size = (size + 1) // 2
            end = len(failure.program.steps)
            while end > 0 and time.monotonic() < deadline:
                steps, start = failure.program.steps, max(0, end - size)
                if not any(failure.kind in step for step in steps[start:end]):
                    failure = self._retry(failure, steps[:start] + steps[end:], subject, is_fresh) or failure
                end = min(start, len(failure.program.steps))
        return failure

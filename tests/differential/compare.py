"""Compares the answers of two runs: names by identity, matrices to a few ulps, and all else exactly."""
import collections
import os
import struct
from typing import NamedTuple

from api import ENUMS, FUNCTIONS
from names import name_class
from program import Out

MATRIX_ULPS = 8
UNWRITTEN = "cd"
ERRORS = {ENUMS[name]: "GL_" + name for name in (
    "NO_ERROR INVALID_ENUM INVALID_VALUE INVALID_OPERATION STACK_OVERFLOW STACK_UNDERFLOW OUT_OF_MEMORY "
    "INVALID_FRAMEBUFFER_OPERATION CONTEXT_LOST").split()}
# What the enum of a query that gives a name ends with, and the classes that the name may be of.
NAME_QUERIES = {
    ("FRAMEBUFFER_BINDING",): ["framebuffer"],
    ("RENDERBUFFER_BINDING",): ["renderbuffer"],
    ("BUFFER_BINDING", "VERTEX_BINDING_BUFFER", "DATA_STORE_BINDING", "TEXTURE_BUFFER"): ["buffer"],
    ("VERTEX_ARRAY_BINDING",): ["array"],
    ("SAMPLER_BINDING",): ["sampler"],
    ("CURRENT_PROGRAM", "ACTIVE_PROGRAM", "_SHADER"): ["program"],
    ("PROGRAM_PIPELINE_BINDING",): ["pipeline"],
    ("TRANSFORM_FEEDBACK_BINDING",): ["feedback"],
    ("CURRENT_QUERY",): ["query"],
    ("LIST_INDEX", "LIST_BASE"): ["list"],
    ("IMAGE_BINDING_NAME",): ["texture"],
    ("OBJECT_NAME",): ["texture", "renderbuffer"],
}


class Difference(NamedTuple):
    line: object
    local: str
    remote: str


def query_enum(call):
    return next((a for a in reversed(call.arguments) if isinstance(a, str)), "")


def named_classes(call):
    if call.function == "GetAttachedShaders":
        return ["program"]
    enum = "" if "Boolean" in call.function else query_enum(call)
    if enum.startswith("TEXTURE_BINDING_"):
        return ["texture"]
    return next((classes for endings, classes in NAME_QUERIES.items() if enum.endswith(endings)), [])


def values(call, answer):
    """What the call wrote to its last array, if that is short enough to have been printed."""
    outs = [p for a, p in zip(call.arguments, FUNCTIONS[call.function].parameters) if isinstance(a, Out)]
    digits = answer.rpartition(" ")[2]
    if not outs or not digits.startswith("=") or outs[-1].type == "void" and outs[-1].pointers == 1:
        return None
    letter = "Q" if outs[-1].pointers == 2 else outs[-1].format
    data = bytes.fromhex(digits[1:] + UNWRITTEN * (-(len(digits) // 2) % struct.calcsize(letter)))
    return [value for value, in struct.iter_unpack(letter, data)]


class Identities:
    """The variables that have had each name. A query may give the name of a deleted object that is still attached."""

    def __init__(self):
        self._holders = collections.defaultdict(set)

    def note(self, line, answer):
        for variable, name in zip(line.makes, answer.split()[1:] if line.function else [line.chosen]):
            if int(name):
                self._holders[name_class(variable.kind), int(name)].add(str(variable))

    def of(self, classes, name):
        return set().union(*(self._holders[kind, name] for kind in classes)) or {str(int(name))}


def show(line, answer, identities):
    if line.function == "GetError":
        return ERRORS.get(int(answer[2:]), answer[2:])
    found = values(line, answer) if line.function else None
    if found is None:
        return answer[2:]
    classes = named_classes(line)
    return "{" + ", ".join(" or ".join(sorted(identities.of(classes, value))) if classes else repr(value)
                           for value in found) + "}"


def excerpts(local, remote):
    """Cuts long runs of bytes down to where they first differ."""
    if not local.startswith("=") or not remote.startswith("=") or len(local + remote) < 100:
        return local, remote
    start = (len(os.path.commonprefix([local, remote])) - 1) // 8 * 4
    return (f"{text[1 + 2 * start:][:32]}... from byte {start} of {len(text) // 2}" for text in (local, remote))


def agree(line, answers, identities):
    if line.makes and line.makes[0].kind != "location":
        return len({tuple(name == "0" for name in answer.split()) for answer in answers}) == 1
    if not line.function.startswith("Get"):
        return answers[0] == answers[1] or line.function and not line.is_compared
    classes = named_classes(line)
    if answers[0] == answers[1] and not classes or not line.is_compared:
        return True
    local, remote = (values(line, answer) for answer in answers)
    if not local or not remote or len(local) != len(remote):
        return answers[0] == answers[1]
    if line.function == "GetBufferPointerv":
        return bool(local[0]) == bool(remote[0])
    if classes:
        return all(identities[0].of(classes, a) & identities[1].of(classes, b) for a, b in zip(local, remote))
    if any(str(argument).endswith("_MATRIX") for argument in line.arguments):
        tolerance = MATRIX_ULPS * 2 ** -23 * max(map(abs, local))
        return all(abs(a - b) <= tolerance for a, b in zip(local, remote))
    return answers[0] == answers[1]


def first_difference(lines, local, remote):
    identities = Identities(), Identities()
    for line, *answers in zip(lines, local, remote):
        for side, answer in zip(identities, answers) if line.makes else ():
            side.note(line, answer)
        if not agree(line, answers, identities):
            shown = [show(line, answer, side) for answer, side in zip(answers, identities)]
            return Difference(line, *excerpts(*(shown if shown[0] != shown[1] else (text[2:] for text in answers))))
    return None

"""A GL program: steps of calls, as the interpreter reads them and as people do.

A step is the unit of shrinking. Any choice of a program's steps is again a defined program, once names.py and the
steps' own guards have dropped what has lost its footing.

An argument is a number, the name of an enum (several with + between them), a list of those, or one of the classes here.
"""
import dataclasses
import functools
import struct

from api import APIS, ENUMS, FUNCTIONS

POOL_FLOATS = 1 << 19


@dataclasses.dataclass(eq=False)
class Variable:
    """An object's name, or a location. It is set once, so it stands for the object's identity."""
    index: int
    kind: str
    context: int | None = None  # For an object that contexts do not share.
    target: str = ""  # What the generator means it for.
    size: int = 0

    def __str__(self):
        return f"{self.kind}{self.index}"


@dataclasses.dataclass
class Made:
    """The array that glGen* fills."""
    variables: list


@dataclasses.dataclass
class Out:
    size: int = 1024


@dataclasses.dataclass
class Pool:
    offset: int


@dataclasses.dataclass
class Text:
    strings: list


@functools.cache
def enum_value(text):
    return sum(ENUMS[name] for name in text.split("+"))


def number(value, letter):
    value = enum_value(value) if isinstance(value, str) else value
    if letter in "fd":
        return float(value)
    return int(value) % (1 << 8 * struct.calcsize(letter))


def encode_argument(value, parameter):
    letter = parameter.format
    match value:
        case Variable():
            return f"{'V' if letter == 'q' else 'v'}{value.index}"
        case Made():
            return "g" + ",".join(str(variable.index) for variable in value.variables)
        case [Variable(), *_]:
            return "a" + ",".join(str(variable.index) for variable in value)
        case list():
            packing = f"{len(value)}{letter if letter in 'fd' else letter.upper()}"
            return "x" + struct.pack(packing, *(number(element, letter) for element in value)).hex()
        case Out():
            return f"o{value.size}"
        case Pool():
            return f"p{value.offset}"
        case Text():
            return "xs"[parameter.pointers - 1] + "".join(text + "\0" for text in value.strings).encode().hex()
    if parameter.pointers or letter == "q":
        return f"l{int(value)}"
    return f"{letter if letter in 'fd' else 'i'}{number(value, letter)}"


def show_argument(value):
    match value:
        case str():
            return " | ".join("GL_" + name for name in value.split("+"))
        case Made():
            return "{" + ", ".join(f"&{variable}" for variable in value.variables) + "}"
        case list():
            return "{" + ", ".join(map(show_argument, value)) + "}"
        case Out():
            return "out"
        case Pool():
            return f"pool + {value.offset}"
        case Text():
            return ", ".join('"' + text.replace("\n", "\\n") + '"' for text in value.strings)
    return str(value)


class Line:
    """A line other than a call. `makes` is the variables that it sets, and `uses` those that it reads."""
    function, arguments, is_guard = "", (), False

    def __init__(self, code, text, makes=(), uses=()):
        self.code, self.text, self.makes, self.uses = code, text, makes, uses

    def __str__(self):
        return self.text


class Switch(Line):
    def __init__(self, context):
        super().__init__(f"context {context}", f"/* in context {context} */")
        self.context = context


class Guard(Line):
    """A condition for the rest of its step. Only a local run evaluates it, so TeleGL's client learns nothing."""
    is_guard = True


class Call(Line):
    def __init__(self, function, arguments, result=None, mapping=None, is_compared=True):
        """`result` is a variable to set. `mapping` is (buffer, size, access)."""
        self.function, self.arguments, self.result, self.is_compared = function, arguments, result, is_compared
        returned, parameters = FUNCTIONS[function]
        assert len(arguments) == len(parameters), function
        if mapping:
            kept = f"m{mapping[0].index},{mapping[1]},{number(mapping[2], 'i')}"
        elif result:
            kept = encode_argument(result, returned)
        else:
            kept = {"void": "-", "GLboolean": "b"}.get(returned.type, "i")
        self.code = " ".join(["call", "gl" + function, kept, *map(encode_argument, arguments, parameters)])
        self.makes = [result] if result else [v for a in arguments if isinstance(a, Made) for v in a.variables]
        self.uses = [v for a in arguments for v in (a if isinstance(a, list) else [a]) if isinstance(v, Variable)]

    def __str__(self):
        start = f"{self.result} = " if self.result else ""
        return f"{start}gl{self.function}({', '.join(map(show_argument, self.arguments))});"


STEP = Line("step", "")
DESTROY = Line("destroy", "/* context 1 is destroyed */")
DRAWABLE = Guard("drawable", "/* if the arrays are readable */")


@dataclasses.dataclass
class Program:
    seed: int
    api: str
    threads: int
    steps: list

    def encode(self, lines):
        return "\n".join([f"{APIS.index(self.api)} {self.threads} {len(lines)}", *(line.code for line in lines), ""])

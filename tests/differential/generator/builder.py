"""Builds a program step by step, from calls and from patterns of calls.

A pattern is a function and its arguments, with spaces between them:

    Light{f,i}v     one of these functions, of those that the API has. Get and Geti are glGet* and glGet*i_v of any type
    A|B|3           one of these
    FRONT 3 0.5     an enum, a number
    face            a value of this domain in domains.py. For a pointer it is four of them, and `face*2` is two
    @texture        an object of this class, 0 or a bad name
    @@texture       the same, but never one that was deleted
    $0              the first argument of the call that a query belongs to
    ?               room for the result
"""
import functools
import itertools
import random
import re

from api import AVAILABLE, FUNCTIONS
from generator.domains import DOMAINS
from names import Names
from program import Call, Guard, Out, Variable, encode_argument

TYPES = "{Boolean,Integer,Integer,Integer64,Float,Double}"
SHORTHANDS = {"Get": f"Get{TYPES}v", "Geti": f"Get{TYPES}i_v"}
UNSHARED = {"array", "framebuffer", "feedback", "pipeline", "query"}
BAD_ENUMS = (0x1234, 0, "TEXTURE_WIDTH", 0x10B71)
BAD_NAME = 77777


class Unavailable(Exception):
    """The step needs a function or an object that is not there."""


@functools.cache
def functions(pattern, api):
    parts = re.split(r"[{}]", SHORTHANDS.get(pattern, pattern))
    names = ["".join(choice) for choice in itertools.product(*(part.split(",") for part in parts))]
    assert any(name in FUNCTIONS for name in names), pattern
    return [name for name in names if api is None and name in FUNCTIONS or api and name in AVAILABLE[api]]


@functools.cache
def literal(word):
    return word if word[0].isupper() else float(word) if "." in word else int(word, 0)


class Builder:
    def __init__(self, seed, api):
        self.random, self.api = random.Random(seed), api
        self.steps, self.lines = [], []
        self.names = Names()
        self.variables = []
        self.queries = []  # The patterns that read what was set, with their setters' arguments.
        self.bad_rate = self.pick([0, 0.02, 0.05, 0.2])
        self.uses_ext_framebuffers = api == "compat" and self.chance(0.4)
        self.chooses_list_names = self.chance(0.5)
        self.leaves_primitives_open = api == "compat" and self.chance(0.2)
        self.has_nested_lists = False
        self.vertex_colour = self.pick(["Color3f unit", "Color4f unit"])
        self.chosen_names = set()
        self.last = {}  # By class, the object that was last picked.
        self.mapped = {}  # By buffer, the access of its last persistent mapping.
        self._favourites = {}

    def pick(self, choices):
        if not choices:
            raise Unavailable
        return self.random.choice(choices)

    def chance(self, probability):
        return self.random.random() < probability

    def is_bad(self):
        return self.chance(self.bad_rate)

    def favourite(self, key, choices, count=3):
        """Mostly one of a few choices that the program keeps to, so that its calls meet each other."""
        if key not in self._favourites:
            self._favourites[key] = self.random.choices(choices, k=self.random.randint(1, count))
        return self.pick(self._favourites[key] if self.chance(0.85) else choices)

    def step(self, action):
        """Adds what `action` does as one step, or nothing if that is not possible or not defined."""
        self.lines = []
        try:
            action(self)
        except Unavailable:
            return False
        trial = self.names.copy()
        if not self.lines or not all(map(trial.admits, self.lines)):
            return False
        self.names = trial
        self.steps.append(self.lines)
        return True

    def variable(self, kind, **properties):
        context = self.names.context if kind in UNSHARED else None
        self.variables.append(Variable(len(self.variables), kind, **{"context": context} | properties))
        return self.variables[-1]

    def object(self, kind, condition=lambda variable: True):
        """One that may be used here, which may have been deleted."""
        usable = [variable for variable in self.variables if variable.kind == kind and variable in self.names.usable
                  and variable.context in (None, self.names.context) and condition(variable)]
        live = [variable for variable in usable if variable not in self.names.deleted]
        self.last[kind] = self.pick(live[-4:] if live and self.chance(0.8) else usable)
        return self.last[kind]

    def has_called(self, expression):
        """Whether an earlier step has a call whose text starts like this, as in `glEnable.GL_BLEND`."""
        return any(re.match(expression, str(line)) for step in self.steps for line in step if line.function)

    def has(self, pattern):
        return bool(functions(pattern, self.api))

    def value(self, word, earlier=()):
        word = self.pick(word.split("|"))
        if word == "?":
            return Out()
        if word[0] == "$":
            return earlier[int(word[1:])]
        if word[0] == "@" and self.is_bad():
            return self.pick([0, BAD_NAME])
        if word[0] == "@":
            return self.object(word.lstrip("@"), lambda variable: word[1] != "@" or variable not in self.names.deleted)
        if not word[0].islower():
            return literal(word)
        good, bad = DOMAINS[word]
        if bad and self.is_bad():
            return literal(self.pick(bad))
        return literal(self.favourite(word, good) if good[0][0].isupper() or "index" in word else self.pick(good))

    def _argument(self, word, parameter, earlier):
        word, _, count = word.partition("*")
        if parameter.pointers and word != "?" and (count or parameter.type != "void"):
            if word[0] == "@":
                return [self.object(word[1:]) for _ in range(int(count))]
            return [self.value(word, earlier) for _ in range(int(count or 4))]
        if parameter.type == "GLenum" and not parameter.pointers and self.chance(self.bad_rate / 3):
            return self.pick(BAD_ENUMS)
        return self.value(word, earlier)

    def make_call(self, pattern, *arguments, earlier=(), **options):
        """The pattern's words give the first arguments, and `arguments` the rest."""
        name, *words = pattern.split()
        function = self.pick(functions(name, self.api))
        parameters = FUNCTIONS[function].parameters
        # One word may stand for all the remaining arguments, as in `Color{3,4}f unit`.
        words += words[-1:] * (len(parameters) - len(words) - len(arguments))
        values = [self._argument(word, parameter, earlier) for word, parameter in zip(words, parameters)]
        return Call(function, [*values, *arguments], **options)

    def call(self, pattern, *arguments, **options):
        """Adds the call to the step, and gives its arguments."""
        call = self.make_call(pattern, *arguments, **options)
        # The specification refuses a vertex array that was never bound. Mesa 22 takes it if it last looked that one up.
        if re.match(r"(Get|Enable|Disable)?VertexArray", call.function) and call.arguments[0] in (
                self.names.usable - self.names.deleted):
            self.need("=", 1, "IsVertexArray", call.arguments[0])
        self.lines.append(call)
        return call.arguments

    def need(self, operator, wanted, function, *arguments):
        """Skips the rest of the step unless the call gives (=), or does not give (!), what is wanted."""
        call = self.make_call(function, *arguments)
        wanted = wanted if isinstance(wanted, str) else encode_argument(wanted, FUNCTIONS["IsList"].parameters[0])
        self.lines.append(Guard(f"need {operator} {wanted.lstrip('i')} {call.code.removeprefix('call ')}",
                                f"/* if {call} {operator}= {wanted} */", uses=call.uses))

    def need_state(self, pname, operator, wanted):
        self.need(operator, wanted, "GetIntegerv", pname, Out(4))

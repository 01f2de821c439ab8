"""Drops the steps whose outcome would depend on which names a driver picks.

A deleted name may be used only until the next name of its class is made, since that may or may not be the same number.
Display lists and the attribute stacks hold objects by name, so once such an object is deleted no more of its class are
made. Binding a deleted name makes a second object of that name, and GL does not say which of the two a pop restores.
The rules take every call to succeed, which errs on the safe side.
"""
import copy
import re

from program import DESTROY, Switch

STACKED = {"texture", "buffer", "array"}
PUSHED_BY = {"PushAttrib": "texture", "PushClientAttrib": "buffer"}
DRAW = re.compile(r"(Multi)?Draw(Range)?(Arrays|Elements)|Dispatch|Begin$")


def name_class(kind):
    return "program" if kind == "shader" else kind


class Names:
    def __init__(self):
        self.context = 0
        self.usable, self.deleted, self.listed = set(), set(), set()
        self.compiling, self.generated, self.frozen = set(), set(), set()
        self.second_renderbuffers = set()  # Those that context 1 has used.
        self.has_pushed = False
        self.pushed, self.remade = set(), set()  # Classes.
        self.program_users = set()  # Pairs of a program and a context that may have compiled it for the device.
        self.may_draw = True

    def copy(self):
        other = copy.copy(self)
        vars(other).update({key: set(value) for key, value in vars(self).items() if isinstance(value, set)})
        return other

    def admits(self, line):
        """Takes note of the line, and tells whether it is defined."""
        if isinstance(line, Switch):
            self.context = line.context
        if line is DESTROY:
            self.usable = {variable for variable in self.usable if variable.context != 1}
            # Mesa 22 frees a renderbuffer's old storage through the context that made it, even if that is gone.
            self.usable -= self.second_renderbuffers
            self.compiling.discard(1)
            return self.context == 0
        if any(variable.context not in (None, self.context) for variable in (*line.uses, *line.makes)):
            return False
        if not self.usable.issuperset(line.uses):
            return False
        if self.context == 1:
            self.second_renderbuffers.update(variable for variable in line.uses if variable.kind == "renderbuffer")
        if self.context in self.compiling:
            self.listed.update(line.uses)
        self._note_call(line)
        self._note_programs(line)
        if self.pushed & self.remade or not self.may_draw and DRAW.match(line.function):
            return False
        return all(self._admits_new(variable, line) for variable in line.makes)

    def _note_call(self, line):
        if line.function == "NewList":
            self.compiling.add(self.context)
        elif line.function == "EndList":
            self.compiling.discard(self.context)
        elif line.function.startswith("Push") and "Attrib" in line.function:
            self.has_pushed = True
        elif line.function.startswith("Delete"):
            self.deleted.update(line.uses)
        elif line.function.startswith("Bind"):
            self.remade.update(variable.kind for variable in self.deleted.intersection(line.uses))
        if line.function in PUSHED_BY:
            self.pushed.add(PUSHED_BY[line.function])
        if self.deleted:
            self.frozen.update(name_class(variable.kind) for variable in self.deleted if variable in self.listed)
            if self.has_pushed and line.function.startswith("Delete"):
                self.frozen.update(STACKED.intersection(variable.kind for variable in line.uses))

    def _note_programs(self, line):
        """If one context frees what another has compiled, Mesa 22 unbinds the other's shaders, and a draw crashes."""
        frees = line.function in ("LinkProgram", "DeleteProgram")
        for variable in (*line.uses, *line.makes):
            if variable.kind == "program" and (frees or line.function.startswith(("Use", "CreateShaderProgram"))):
                self.program_users.add((variable, self.context))
                if (frees or variable in self.deleted) and (variable, 1 - self.context) in self.program_users:
                    self.may_draw = False

    def _admits_new(self, variable, line):
        kind = name_class(variable.kind)
        self.usable.add(variable)
        if not line.function:
            # The app chose the name. A small one may already have been handed out.
            return self.context not in self.compiling and (kind not in self.generated or line.chosen >= 1000)
        self.generated.add(kind)
        expired = {other for other in self.deleted if name_class(other.kind) == kind}
        self.usable -= expired
        self.deleted -= expired
        return kind not in self.frozen


def defined_steps(steps):
    names, kept = Names(), []
    for step in steps:
        trial = names.copy()
        if all(map(trial.admits, step)):
            names = trial
            kept.append(step)
    return kept

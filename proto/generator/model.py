"""A function as the emitters see it: the registry's declaration, joined with its annotations."""
import re
from dataclasses import dataclass

from .annotations import split_call
from .inference import dimensions, infer_kind
from .kinds import KINDS, Kind
from .registry import Command, ContractError, Declaration

WIRE_RULES = {"draw", "returns", "waits", "wire"}
CLIENT_HOOKS = {"local", "key", "learn", "before", "check", "instead", "mirror", "listed", "listing", "after", "floor",
                "form", "echo"}
WORKER_HOOKS = {"guard", "run", "then", "trait", "claims"}
HOOKS = WIRE_RULES | CLIENT_HOOKS | WORKER_HOOKS
WIDE_TYPES = {"GLintptr": "int64_t", "GLsizeiptr": "int64_t", "GLint64": "int64_t", "GLint64EXT": "int64_t",
              "GLuint64": "uint64_t", "GLuint64EXT": "uint64_t", "GLdouble": "double", "GLclampd": "double"}
ELEMENT_SIZES = {"void": 1, "GLchar": 1, "GLcharARB": 1, "GLboolean": 1, "GLbyte": 1, "GLubyte": 1, "GLshort": 2,
                 "GLushort": 2, "GLhalfNV": 2} | dict.fromkeys(WIDE_TYPES, 8)
MAX_BLOBS = 3  # TGL_CALL_BLOBS


@dataclass
class Parameter:
    declaration: Declaration
    kind_name: str
    arguments: list[str]
    slot: int = 0

    @property
    def name(self) -> str:
        return self.declaration.name

    @property
    def kind(self) -> Kind:
        return KINDS[self.kind_name]

    @property
    def element_size(self) -> int:
        return ELEMENT_SIZES.get(self.declaration.base_type, 4)

    @property
    def wire_type(self) -> str:
        base = self.declaration.base_type
        return self.kind.wire_type or WIDE_TYPES.get(base, "float" if base in ("GLfloat", "GLclampf") else "uint32_t")

    @property
    def fixed_size(self) -> int:
        """Its bytes in the call's fixed part: always a multiple of 4."""
        if self.kind_name == "fixed":
            return -(-int(self.arguments[0]) * self.element_size // 4) * 4
        return 0 if not self.kind.scalar else 8 if self.wire_type in WIDE_TYPES.values() else 4

    def expand(self, template: str) -> str:
        return template.format(*self.arguments, all=", ".join(self.arguments), p=self.name, e=self.element_size,
                               slot=self.slot)


@dataclass
class Function:
    command: Command
    parameters: list[Parameter]
    hooks: dict[str, list[str]]
    opcode: int = 0

    @property
    def name(self) -> str:
        return self.command.name

    @property
    def result_type(self) -> str:
        return self.command.result.c_type

    @property
    def is_internal(self) -> bool:
        return self.name.startswith("Tgl")

    @property
    def is_on_wire(self) -> bool:
        return self.hook("wire") != "none"

    @property
    def returns(self) -> tuple[str, list[str]]:
        return split_call(self.hook("returns") or ("nothing" if self.result_type == "void" else "value"))

    @property
    def has_reply(self) -> bool:
        return self.returns[0] != "nothing" or any(parameter.kind.receive for parameter in self.parameters)

    @property
    def fixed_size(self) -> int:
        return sum(parameter.fixed_size for parameter in self.parameters) + 4 * (self.returns[0] == "new_name")

    def hook(self, key: str) -> str:
        return self.hooks.get(key, [""])[-1]

    def signature(self, *leading: str) -> str:
        declared = (f"{parameter.c_type} {parameter.name}" for parameter in self.command.parameters)
        return ", ".join([*leading, *declared]) or "void"

    def argument_list(self, *leading: str) -> str:
        return ", ".join([*leading, *(parameter.name for parameter in self.command.parameters)])


def call_hook(hook: str, first_argument: str) -> str:
    name, arguments = split_call(hook)
    return f"{name}({', '.join([first_argument, *arguments])})"


def define(head: str, lines: list[str]) -> str:
    return head + " {\n" + "".join(f"    {line}\n" for line in lines) + "}\n"


def build_function(command: Command, rules: list[tuple[str, str]]) -> Function:
    names = [parameter.name for parameter in command.parameters]
    hooks: dict[str, list[str]] = {}
    kinds: dict[str, str] = {}
    for key, value in rules:
        value = re.sub(r"\$(\d+)", lambda place: names[int(place[1]) - 1], value)
        value = value.replace("$sides", dimensions(names)).replace("$last", names[-1] if names else "")
        if key.startswith("@") and key[1:] in HOOKS:
            hooks.setdefault(key[1:], []).append(value)
        elif key == "$last" or key in names:
            kinds[names[-1] if key == "$last" else key] = value
        else:
            raise ContractError(f"gl{command.name} has no parameter or hook '{key}'")
    function = Function(command, [], hooks)
    if "listed" in hooks and hooks.keys() & {"check", "mirror"}:
        raise ContractError(f"gl{command.name} cannot both go into display lists and run at once")
    if not function.is_on_wire:
        if not function.hook("instead"):
            raise ContractError(f"gl{command.name} is neither sent nor implemented in the client")
        return function
    if command.result.indirection or command.result.base_type == "GLsync":
        raise ContractError(f"gl{command.name} cannot be carried: it returns a pointer")
    for declaration in command.parameters:
        kind, arguments = split_call(kinds.get(declaration.name) or infer_kind(command, declaration))
        if kind not in KINDS:
            raise ContractError(f"gl{command.name}: no such kind of parameter: {kind}")
        slot = sum(bool(parameter.kind.blob) for parameter in function.parameters)
        if slot == MAX_BLOBS and KINDS[kind].blob:
            raise ContractError(f"gl{command.name} has more than {MAX_BLOBS} parameters of variable size")
        function.parameters.append(Parameter(declaration, kind, arguments, slot))
    return function
